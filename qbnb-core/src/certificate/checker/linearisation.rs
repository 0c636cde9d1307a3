//! Each operation as a linear function of its operands, with an enclosure of what that misses.

use inari::Interval;

use super::jet;
use super::program::point;
use super::regularity::is_smooth;
use crate::arithmetic::{Arithmetic, Binary, Unary};

/// The result lies in `slopes[0]·a + slopes[1]·b + rest`.
pub(super) struct Plane {
    pub(super) slopes: [f64; 2],
    pub(super) rest: Interval,
}

impl Plane {
    /// From f ∈ `start` + Σ sᵢ·(xᵢ - cᵢ), for operands xᵢ with middles cᵢ, and `terms` (sᵢ, xᵢ).
    fn of_expansion(start: Interval, terms: &[(Interval, Interval)]) -> Self {
        let (mut slopes, mut rest) = ([0.0; 2], start);
        for (factor, &(slope, x)) in slopes.iter_mut().zip(terms) {
            *factor = if slope.is_empty() { 0.0 } else { slope.mid() };
            rest += (slope - point(*factor)) * (x - middle(x)) - point(*factor) * middle(x);
        }
        Self { slopes, rest }
    }

    /// This, if it leaves less unknown than the `range` of the result does.
    fn if_better_than(self, range: Interval) -> Option<Self> {
        (self.rest.wid() < range.wid()).then_some(self)
    }
}

/// The plane of `operation` over `x`, if one does better than its `range`.
pub(super) fn unary(operation: Unary, x: Interval, range: Interval) -> Option<Plane> {
    let plane = match operation {
        Unary::Neg => return Some(exact([-1.0, 0.0])),
        Unary::Abs => {
            // |x| = max(x, -x). What the difference of the weights loses goes to the rest.
            let Plane { slopes, rest } = maximum(x, -x);
            let slope = point(slopes[0]) - point(slopes[1]);
            let rest = rest + (slope - middle(slope)) * x;
            Plane {
                slopes: [slope.mid(), 0.0],
                rest,
            }
        }
        _ if operation == Unary::Sign || !is_smooth(operation, x) => return None,
        _ => {
            // Taylor's theorem, with the second derivative somewhere in x.
            let along = |x: Interval| jet::unary(operation, [x, point(1.0), point(0.0)]);
            let ([value, slope, _], [_, _, bend]) = (along(middle(x)), along(x));
            Plane::of_expansion(value + bend * half_square(x), &[(slope, x)])
        }
    };
    plane.if_better_than(range)
}

/// The plane of `operation` over `a` × `b`, if one does better than its `range`.
pub(super) fn binary(
    operation: Binary,
    a: Interval,
    b: Interval,
    range: Interval,
) -> Option<Plane> {
    let (p, q) = (middle(a), middle(b));
    let at_middle = p.binary(operation, q);
    let plane = match operation {
        Binary::Add => return Some(exact([1.0, 1.0])),
        Binary::Sub => return Some(exact([1.0, -1.0])),
        Binary::Meet => return Some(exact([1.0, 0.0])),
        Binary::Mul => Plane::of_expansion(at_middle + (a - p) * (b - q), &[(q, a), (p, b)]),
        // a/b = p/q + (a - p)/q - (a/b)(b - q)/q.
        Binary::Div if !b.contains(0.0) => {
            Plane::of_expansion(at_middle, &[(q.recip(), a), (-range / q, b)])
        }
        Binary::Max => maximum(a, b),
        Binary::Min => {
            let Plane { slopes, rest } = maximum(-a, -b);
            Plane {
                slopes,
                rest: -rest,
            }
        }
        // Taylor's theorem in the base at the exponent q, and then the mean value in the exponent.
        Binary::Pow if a.inf() > 0.0 => {
            let bend = q * (q - point(1.0)) * range / a.sqr();
            let terms = [(q * at_middle / p, a), (range * a.ln(), b)];
            Plane::of_expansion(at_middle + bend * half_square(a), &terms)
        }
        // The mean value theorem, off the cut.
        Binary::Atan2 if b.inf() > 0.0 || !a.contains(0.0) => {
            let squared_radius = a.sqr() + b.sqr();
            let terms = [(b / squared_radius, a), (-a / squared_radius, b)];
            Plane::of_expansion(at_middle, &terms)
        }
        Binary::Div | Binary::Pow | Binary::Atan2 => return None,
    };
    plane.if_better_than(range)
}

/// For α + β = 1 in [0, 1], max(a, b) - α·a - β·b = max(β (a - b), α (b - a)), which is not negative.
fn maximum(a: Interval, b: Interval) -> Plane {
    let lead = a - b;
    let share = match lead.sup() / lead.wid() {
        _ if lead.inf() >= 0.0 => 1.0,
        share if share > 0.0 => share.min(1.0),
        _ => 0.0,
    };
    // One of these is at least ½, so they add up to exactly 1.
    let second = 1.0 - share;
    let first = 1.0 - second;
    let excess = (point(second) * lead).max(point(-first) * lead);
    Plane {
        slopes: [first, second],
        rest: excess.max(point(0.0)),
    }
}

fn exact(slopes: [f64; 2]) -> Plane {
    Plane {
        slopes,
        rest: point(0.0),
    }
}

pub(super) fn middle(x: Interval) -> Interval {
    point(x.mid())
}

fn half_square(x: Interval) -> Interval {
    point(0.5) * (x - middle(x)).sqr()
}
