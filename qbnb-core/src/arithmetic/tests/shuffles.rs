//! The operations that move values between lanes.

use crate::arithmetic::{InstructionSet, Kernel, Vector, rows_in};

const VALUES: [f64; 8] = [5.0, 3.0, 8.0, 2.0, 7.0, 1.0, 6.0, 4.0];

fn lanes<V: Vector>(vector: V) -> Vec<f64> {
    let mut values = vec![0.0; V::LEN];
    vector.store(&mut values);
    values
}

struct Shuffles;

impl Kernel for Shuffles {
    type Output = ();

    fn run<V: Vector>(self) {
        let (vector, values) = (V::load(&VALUES), &VALUES[..V::LEN]);
        let (first, second) = vector.interleave(-vector);
        let in_turn: Vec<f64> = values.iter().flat_map(|&x| [x, -x]).collect();
        assert_eq!([lanes(first), lanes(second)].concat(), in_turn);

        let swapped: Vec<f64> =
            (values.chunks(2).flat_map(|pair| pair.iter().rev().copied())).collect();
        assert_eq!(lanes(vector.swap_neighbours()), swapped);

        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        assert_eq!(vector.least_lane(), least);

        for bits in 0..1_u32 << V::LEN {
            let flags: [f64; 8] = std::array::from_fn(|lane| f64::from(bits >> lane & 1));
            let kept = (0..V::LEN).filter(|&lane| flags[lane] > 0.0);
            let mask = V::load(&flags).gt(V::splat(0.0));
            assert!(rows_in(mask, 16).eq(kept.clone().map(|lane| 16 + lane)));
            let kept: Vec<f64> = kept.map(|lane| values[lane]).collect();
            let compressed = vector.compress(mask);
            assert_eq!(lanes(compressed)[..kept.len()], kept, "mask {bits:b}");
        }
    }
}

#[test]
fn lanes_move_as_they_should_on_every_instruction_set() {
    for set in InstructionSet::available() {
        set.run(Shuffles);
    }
}
