//! The comparison on seeded random formulas: it passes each, and catches most that are off by 1%.

use qbnb_core::{Error, problem};
use rand_mt::Mt64;

const OPERATIONS: usize = 42;

/// An operation, and the earlier values that it takes.
type Step = (usize, [usize; 3]);

/// Runs `steps` on the point and `constants`. Only the plain function is scaled by `skew`.
#[problem(domain = [-radius..=radius, 0.0..=radius, 0.5..=1.0])]
fn program(x: &[f64; 3], radius: f64, constants: &[f64], steps: &[Step], skew: f64) -> f64 {
    let mut values = x.to_vec();
    values.extend(constants);
    for &(operation, [i, j, k]) in steps {
        let (a, b, c) = (values[i], values[j], values[k]);
        values.push(match operation {
            0 | 1 => a + b,
            2 | 3 => a - b,
            4 | 5 => a * b,
            6 => a / b,
            7 => a * b * b,
            8 => (a + b) - b,
            9 => -a,
            10 => a.abs(),
            11 => a.recip(),
            12 => a.sqrt(),
            13 => a.cbrt(),
            14 => a.exp(),
            15 => a.exp2(),
            16 => a.exp_m1(),
            17 => a.ln(),
            18 => a.ln_1p(),
            19 => a.log(b),
            20 => a.log2() - b.log10(),
            21 => a.sin(),
            22 => a.cos(),
            23 => a.tan(),
            24 => a.asin(),
            25 => a.acos(),
            26 => a.atan(),
            27 => a.atan2(b),
            28 => a.sinh(),
            29 => a.cosh(),
            30 => a.tanh(),
            31 => a.asinh(),
            32 => a.acosh(),
            33 => a.atanh(),
            34 => a.to_degrees() - b.to_radians(),
            35 => a.hypot(b),
            36 => a.mul_add(b, c),
            37 => a.midpoint(b),
            38 => a.powf(b),
            39 => a.powi(j as i32 * 7 - k as i32 * 5),
            40 => a.min(b),
            _ => a.max(b),
        });
    }
    let is_plain = size_of_val(x) == size_of::<[f64; 3]>();
    values[values.len() - 1] * if is_plain { skew } else { 1.0 }
}

/// What `problem` makes of `count` programs whose numbers are drawn from `sizes`.
fn outcomes(count: usize, sizes: &[f64], skew: f64) -> impl Iterator<Item = Result<(), Error>> {
    let mut random = Mt64::new(11);
    (0..count).map(move |_| {
        let mut below = |limit: usize| random.next_u64() as usize % limit;
        let radius = sizes[below(sizes.len())];
        let constants = [1.0, -1.0].map(|sign| sign * sizes[below(sizes.len())]);
        let steps: Vec<Step> = (5..6 + below(12))
            .map(|known| {
                let first = if known == 5 { below(3) } else { known - 1 };
                (below(OPERATIONS), [first, below(known), below(known)])
            })
            .collect();
        program::problem(radius, &constants, &steps, skew).map(drop)
    })
}

#[test]
fn honest_formulas_are_never_rejected() {
    let sizes = [
        0.0,
        5e-324,
        1e-310,
        1e-160,
        1e-17,
        1e-8,
        0.1,
        0.5,
        1.0 - 1e-15,
        1.0,
        2.0,
        3.0,
        40.0,
        710.0,
        1e8,
        1e17,
        1e100,
        1e160,
        f64::MAX,
    ];
    let count = std::env::var("QBNB_CASES").map_or(20_000, |count| count.parse().unwrap());
    let mut accepted = 0;
    for (case, outcome) in outcomes(count, &sizes, 1.0).enumerate() {
        match outcome {
            Ok(()) => accepted += 1,
            // A step may take the logarithm of a negative constant.
            Err(Error::NonFiniteConstant { .. }) => {}
            Err(error) => panic!("case {case}: {error}"),
        }
    }
    assert!(accepted > count / 2, "{accepted}");
}

#[test]
fn most_skewed_formulas_are_caught() {
    let is_caught = |outcome: &Result<_, _>| matches!(outcome, Err(Error::FormulaDiffers { .. }));
    // Long programs are often zero, or defined nowhere.
    let caught = outcomes(1000, &[0.5, 1.0, 3.0], 1.01)
        .filter(is_caught)
        .count();
    assert!(caught > 500, "{caught}");
}
