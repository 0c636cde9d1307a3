//! The cubes on which a rule is tried.

use crate::arithmetic::Interval;
use crate::domain::Domain;

/// The lengths of an edge, relative to the longest that a cube of its size has.
const ASPECTS: [f64; 4] = [1.0, 1.0, 0.5, 1.0 / 32.0];

/// Cube number `shape` of those whose edges are up to `size` times the domain's. It holds every
/// point of the domain that is within `precision` times those edges of `minimizer`.
///
/// A shape is the same at every size. Shape 0 has the minimiser at its centre, 1 and 2 have it in
/// opposite corners, and the rest mix corners, faces and thin edges. A cube that would stick out of
/// the domain is pushed back against its face.
pub(super) fn around(
    domain: &Domain,
    minimizer: &[f64],
    precision: f64,
    size: f64,
    shape: usize,
) -> Vec<Interval> {
    let edge = |(axis, (range, &x)): (usize, (&Interval, &f64))| {
        let random = scramble((shape * domain.dimension() + axis) as u64);
        let (below, aspect) = match shape {
            0 => (0.5, 1.0),
            1 => (0.0, 1.0),
            2 => (1.0, 1.0),
            _ => {
                let anywhere = (random >> 32) as f64 / f64::from(u32::MAX);
                (
                    [0.0, 1.0, anywhere][(random >> 2) as usize % 3],
                    ASPECTS[random as usize % 4],
                )
            }
        };
        let share = |share: f64| (share * range.hi() - share * range.lo()).min(f64::MAX);
        let (width, margin) = (share(size * aspect), share(precision));
        let (lo, hi) = (
            x - margin - below * width,
            x + margin + (1.0 - below) * width,
        );
        let (out_below, out_above) = ((range.lo() - lo).max(0.0), (hi - range.hi()).max(0.0));
        Interval::between(
            (lo - out_above).max(range.lo()),
            (hi + out_below).min(range.hi()),
        )
    };
    domain
        .edges()
        .iter()
        .zip(minimizer)
        .enumerate()
        .map(edge)
        .collect()
}

/// Bits that look random, and are the same in every run.
fn scramble(seed: u64) -> u64 {
    // Multiplying by 2⁶⁴ over the golden ratio mixes upward, and the shift mixes back down.
    (0..3).fold(seed + 1, |bits, _| {
        let mixed = bits.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ (mixed >> 29)
    })
}
