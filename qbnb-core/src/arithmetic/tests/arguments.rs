//! Seeded arguments, rich in the values at which arithmetic goes wrong.

use std::f64::consts::{E, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, PI, SQRT_2};

use rand_mt::Mt64;

use crate::arithmetic::Interval;

/// Zeros, extremes, edges of domains, and places where a kernel changes its method.
const SPECIAL: [f64; 31] = [
    0.0,
    1.0,
    f64::INFINITY,
    f64::MAX,
    5e-324,
    2.0,
    0.5,
    f64::MIN_POSITIVE,
    1e-162,
    1e-17,
    1.0 / E,
    LN_2 / 2.0,
    SQRT_2 - 1.0,
    FRAC_1_SQRT_2,
    SQRT_2,
    PI / 4.0,
    FRAC_PI_2,
    PI,
    // The float that is nearest to a multiple of π/2, among those that are reduced.
    45.553_093_477_052,
    20.0,
    27.0,
    40.0,
    708.396_418_532_264_1,
    709.782_712_893_384,
    710.475_860_073_943_9,
    745.133_219_101_941_1,
    281_474_976_710_656.0,
    1e22,
    3.273_390_607_896_142e150,
    1.340_780_792_994_259_7e154,
    1e300,
];

/// The number of random cases for each operation.
pub fn cases() -> usize {
    std::env::var("QBNB_ARITHMETIC_CASES").map_or(150, |count| count.parse().unwrap())
}

pub fn interval(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

/// The first `count` special values, with both signs.
fn special(count: usize) -> impl Iterator<Item = f64> {
    SPECIAL.into_iter().take(count).flat_map(|x| [x, -x])
}

/// Each special value and its two neighbours, as points.
pub fn special_points() -> impl Iterator<Item = Interval> {
    let points = special(SPECIAL.len()).flat_map(|x| [x.next_down(), x, x.next_up()]);
    points.filter_map(|x| Interval::new(x, x))
}

/// Every interval whose ends are among the first `count` special values.
pub fn special_intervals(count: usize) -> Vec<Interval> {
    let from = |lo| special(count).filter_map(move |hi| Interval::new(lo, hi));
    special(count).flat_map(from).collect()
}

pub struct Arguments(Mt64);

impl Arguments {
    pub fn new(seed: u64) -> Self {
        Self(Mt64::new(seed))
    }

    fn below(&mut self, count: u64) -> u64 {
        self.0.next_u64() % count
    }

    /// Uniform in [0, 1), with a random last bit at every size.
    fn unit(&mut self) -> f64 {
        self.0.next_u64() as f64 / 2f64.powi(64) * (1.0 - f64::EPSILON)
    }

    /// Any float but NaN.
    pub fn float(&mut self) -> f64 {
        let size = match self.below(10) {
            0 => SPECIAL[self.below(SPECIAL.len() as u64) as usize],
            1 => f64::from_bits(self.below(f64::INFINITY.to_bits())),
            2 => {
                let bits = self.below(49);
                self.below(2 << bits) as f64 * FRAC_PI_2
            }
            3 => 1.0 + (self.unit() - 0.5) * 0.5f64.powi(self.below(53) as i32),
            4 => self.unit() * 2f64.powi(self.below(120) as i32 - 60),
            5 => self.unit() * 750.0,
            6 => self.below(33) as f64 / 4.0,
            7 => self.unit() * 8.0,
            _ => self.unit(),
        };
        let size = match self.below(6) {
            0 => size.next_up(),
            1 => size.next_down(),
            _ => size,
        };
        if self.below(3) == 0 { -size } else { size }
    }

    /// A point, a narrow interval, one a few units wide, or one with unrelated ends.
    pub fn interval(&mut self) -> Interval {
        loop {
            let a = self.float();
            let b = match self.below(4) {
                0 => a,
                1 => a + a * 0.5f64.powi(self.below(53) as i32),
                2 => a + self.unit() * 7.0,
                _ => self.float(),
            };
            if let Some(interval) = Interval::new(a.min(b), a.max(b)) {
                return interval;
            }
        }
    }
}
