//! Probes of what the bounds take for granted about a thread's floating-point unit.

use std::hint::black_box;

use super::vector::{Mask, Vector};
use crate::error::Error;

/// Checks that this thread rounds to nearest and keeps subnormal numbers, as every bound assumes.
///
/// A host program or a library that it loads can change either, and new threads inherit that.
pub(crate) fn check_environment() -> Result<(), Error> {
    match fault() {
        None => Ok(()),
        Some(fault) => Err(Error::FloatingPointEnvironment { fault }),
    }
}

/// Results are compared as bits, since the mode also changes how floats compare.
#[inline(never)]
fn fault() -> Option<&'static str> {
    // Three quarters of a unit in the last place: only rounding to nearest takes both sums away from 0.
    let (one, step) = (black_box(1.0_f64), black_box(0.75 * f64::EPSILON));
    let away = (1.0 + f64::EPSILON).to_bits();
    if (one + step).to_bits() != away || (black_box(-one) - step).abs().to_bits() != away {
        return Some("does not round to nearest");
    }
    // This is 0 if the arguments are read as zero, or if the result is flushed to it.
    let least = black_box(f64::from_bits(1));
    ((least + black_box(least)).to_bits() != 2).then_some("treats subnormal numbers as zero")
}

/// Whether vectors of type `V` round in a direction as they should. That reads the sign of a zero
/// from a fused multiply-add, which an emulator can get wrong: Valgrind 3.19 does.
#[inline(always)]
pub(super) fn rounds_correctly<V: Vector>() -> bool {
    let [three, five, tiny] = black_box([3.0, 5.0, 1e-200]);
    let (three, five, tiny) = (V::splat(three), V::splat(five), V::splat(tiny));
    let (fifteen, nine) = (three * five, three * three);
    // An exact result stays as it is, and one that underflows does not.
    let cases = [
        (three.mul_up(five), 15.0),
        (three.mul_down(five), 15.0),
        (fifteen.div_up(five), 3.0),
        (fifteen.div_down(five), 3.0),
        (nine.sqrt_up(), 3.0),
        (nine.sqrt_down(), 3.0),
        (tiny.mul_up(tiny), f64::from_bits(1)),
        (tiny.mul_down(tiny), 0.0),
    ];
    let mut is_right = true;
    for (found, expected) in cases {
        is_right &= found.eq_lanes(V::splat(expected)).all();
    }
    is_right
}
