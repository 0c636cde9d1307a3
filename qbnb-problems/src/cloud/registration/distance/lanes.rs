//! Points in single precision, laid out so that the compiler vectorises loops over them.

use std::array::from_fn;

use crate::cloud::registration::shape::Point;

/// The number of points that are bounded at once.
pub(super) const LANES: usize = 16;

/// One number for each point of a block.
pub(super) type Lanes = [f32; LANES];

/// A factor that takes off more than the relative error of a few dozen operations.
pub(super) const ROUND_DOWN: f32 = 1.0 - 32.0 * f32::EPSILON;

/// Some points of the source, in units of its radius. The last block is padded with weight zero.
pub(super) struct Block {
    pub(super) coordinates: [Lanes; 3],
    norms: Lanes,
    weights: Lanes,
}

impl Block {
    pub(super) fn new(points: &[Point], radius: f64) -> Self {
        let point = |lane: usize| match points.get(lane) {
            Some(point) if radius > 0.0 => point / radius,
            _ => Point::zeros(),
        };
        Self {
            coordinates: from_fn(|axis| from_fn(|lane| point(lane)[axis] as f32)),
            norms: from_fn(|lane| point(lane).norm() as f32),
            weights: from_fn(|lane| f32::from(lane < points.len())),
        }
    }

    /// Σ d² and Σ max(0, d - `turn` |p| - `shift`)² over the `distances` d, rounded down.
    #[inline]
    pub(super) fn sums(&self, distances: &Lanes, turn: f32, shift: f32) -> [f64; 2] {
        let (mut squares, mut remainders) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            // One factor covers the reach, and the squares and sums that follow.
            let distance = distances[lane] * self.weights[lane] * ROUND_DOWN;
            let remainder = positive(distance - turn * self.norms[lane] - shift);
            squares[lane] = distance * distance;
            remainders[lane] = remainder * remainder;
        }
        [total(&squares), total(&remainders)]
    }
}

fn total(lanes: &Lanes) -> f64 {
    let quarter =
        |lane: usize| (lanes[lane] + lanes[lane + 4]) + (lanes[lane + 8] + lanes[lane + 12]);
    f64::from((quarter(0) + quarter(2)) + (quarter(1) + quarter(3)))
}

// The standard `min`, `max`, `round` and `as` take care of NaN and overflow, which makes them slow.

/// From here to twice this, the floats are the whole numbers.
const WHOLE: f32 = (1 << 23) as f32;

pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The greater of `x` and zero.
pub(super) fn positive(x: f32) -> f32 {
    if x > 0.0 { x } else { 0.0 }
}

/// The whole number nearest to an `x` in `0..WHOLE`.
pub(super) fn round(x: f32) -> f32 {
    (x + WHOLE) - WHOLE
}

/// A whole `x` in `0..WHOLE`, as an integer.
pub(super) fn whole(x: f32) -> u32 {
    (x + WHOLE).to_bits() - WHOLE.to_bits()
}
