//! Each operation backwards: where its operands have to lie, given a range for its result.
//!
//! The range y of a result lies within the operation's own enclosure. Each function returns an
//! interval that holds every member of the operand that can give a result in y. If none can, any
//! interval will do.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::arithmetic::{Binary, Interval, Mask, ROUNDER, Unary, Vector};

/// The float `PI` is below π, by less than one step.
const HALF_TURN: Interval = Interval::between(PI, PI.next_up());

/// Where in `x` the `operation` can give a result in `y`.
#[inline(always)]
pub(super) fn operand<V: Vector>(operation: Unary, x: Interval<V>, y: Interval<V>) -> Interval<V> {
    let inverse = match operation {
        Unary::Neg => return -y,
        Unary::Abs => return either(x, -y, y),
        Unary::Square | Unary::Cosh => {
            let size = match operation {
                Unary::Square => y.sqrt(),
                _ => Unary::Acosh.enclose(y),
            };
            return either(x, -size, size);
        }
        Unary::Recip => return factor(x, y, Interval::exactly(1.0)),
        Unary::Powi(0) | Unary::Sign | Unary::XLnX => return x,
        Unary::Powi(n) => return root(x, n, y),
        Unary::Sin | Unary::Cos | Unary::Tan => return angle(operation, x, y),
        Unary::Atan => return tangent(y),
        Unary::Sqrt => Unary::Square,
        Unary::Cbrt => Unary::Powi(3),
        Unary::Exp => Unary::Ln,
        Unary::Ln => Unary::Exp,
        Unary::ExpM1 => Unary::Ln1p,
        Unary::Ln1p => Unary::ExpM1,
        Unary::Asin => Unary::Sin,
        Unary::Acos => Unary::Cos,
        Unary::Sinh => Unary::Asinh,
        Unary::Asinh => Unary::Sinh,
        Unary::Tanh => Unary::Atanh,
        Unary::Atanh => Unary::Tanh,
        Unary::Acosh => Unary::Cosh,
    };
    inverse.enclose(y)
}

/// Where in `x` an operand of `operation` can give a result in `y`, with the `other` operand.
#[inline(always)]
pub(super) fn one_of_two<V: Vector>(
    operation: Binary,
    is_first: bool,
    [x, other]: [Interval<V>; 2],
    y: Interval<V>,
) -> Interval<V> {
    let infinity = V::splat(f64::INFINITY);
    let (divisor, dividend) = match (operation, is_first) {
        (Binary::Add, _) => return y - other,
        (Binary::Sub, true) => return y + other,
        (Binary::Sub, false) => return other - y,
        (Binary::Div, true) => return y * other,
        // Neither operand is below their minimum, and it is this one if it cannot be the other.
        (Binary::Min, _) => {
            return Interval::between(y.lo(), V::select(other.lo().gt(y.hi()), y.hi(), infinity));
        }
        (Binary::Max, _) => {
            return Interval::between(V::select(other.hi().lt(y.lo()), y.lo(), -infinity), y.hi());
        }
        (Binary::Pow, true) => {
            return Interval::select(other.contains_zero(), x, y.pow(other.recip()));
        }
        // The second form is there to enclose, and nothing says where it is defined.
        (Binary::Meet, true) => return y,
        (Binary::Meet, false) | (Binary::Atan2, _) => return x,
        (Binary::Mul, _) => (other, y),
        (Binary::Div, false) => (y, other),
        // b ln a = ln y. A base that may be zero allows any exponent, as zero times it would.
        (Binary::Pow, false) => {
            let (is_positive, zero) = (other.lo().gt(V::splat(0.0)), Interval::exactly(0.0));
            (
                Interval::select(is_positive, other.ln(), zero),
                Interval::select(is_positive, y.ln(), zero),
            )
        }
    };
    factor(x, divisor, dividend)
}

/// Where in `x` its product with a member of `other` can lie in `product`.
#[inline(always)]
fn factor<V: Vector>(x: Interval<V>, other: Interval<V>, product: Interval<V>) -> Interval<V> {
    let zero = V::splat(0.0);
    let mut quotient = product / other;
    let has_both_signs = other.lo().lt(zero) & other.hi().gt(zero);
    if has_both_signs.any() {
        let (below, above) = (
            other.min(Interval::exactly(0.0)),
            other.max(Interval::exactly(0.0)),
        );
        let branches = either(x, product / below, product / above);
        quotient = Interval::select(has_both_signs, branches, quotient);
    }
    // Zero times anything is zero.
    Interval::select(other.contains_zero() & product.contains_zero(), x, quotient)
}

/// Where in `x` its power `n`, which is not 0, can lie in `y`.
#[inline(always)]
fn root<V: Vector>(x: Interval<V>, n: i32, y: Interval<V>) -> Interval<V> {
    let power = if n < 0 { y.recip() } else { y };
    let exponent = Interval::exactly(f64::from(n).abs()).recip();
    let positive = power.max(Interval::exactly(0.0)).pow(exponent);
    if n % 2 == 0 {
        either(x, -positive, positive)
    } else {
        // An odd root rises, and is that of the positive part less that of the negative part.
        positive - (-power).max(Interval::exactly(0.0)).pow(exponent)
    }
}

/// The tangents of the members of `y` between ±π/2.
#[inline(always)]
fn tangent<V: Vector>(y: Interval<V>) -> Interval<V> {
    // Each end that is near its pole is given up. The other only moves outward with it.
    let (steep, infinity) = (V::splat(FRAC_PI_2 - 1e-9), V::splat(f64::INFINITY));
    let inner = y.max(Interval::point(-steep)).min(Interval::point(steep));
    let inner = Unary::Tan.enclose(inner);
    Interval::between(
        V::select(y.lo().lt(-steep), -infinity, inner.lo()),
        V::select(y.hi().gt(steep), infinity, inner.hi()),
    )
}

/// Where in `x` the sine, cosine or tangent can lie in `y`.
#[inline(always)]
fn angle<V: Vector>(operation: Unary, x: Interval<V>, y: Interval<V>) -> Interval<V> {
    let half_turn = Interval::<V>::splat(HALF_TURN);
    if operation == Unary::Tan {
        let allowed = Unary::Atan.enclose(y);
        let gap = (allowed.hi(), half_turn.lo().add_down(allowed.lo()));
        return without_gaps(x, gap, half_turn);
    }
    // The distance to the nearest peak lies in `allowed`. That leaves a gap around each peak, and
    // one around each trough.
    let peak = half_turn.scale(V::splat(if operation == Unary::Sin { 0.5 } else { 0.0 }));
    let (allowed, turn) = (Unary::Acos.enclose(y), half_turn + half_turn);
    let (after, before) = (peak + allowed, peak - allowed);
    let around_peak = (before.hi(), after.lo());
    let around_trough = (after.hi(), before.lo().add_down(turn.lo()));
    without_gaps(without_gaps(x, around_peak, turn), around_trough, turn)
}

/// `x` with each end moved out of the open `gap`, which repeats with `period`.
#[inline(always)]
fn without_gaps<V: Vector>(
    x: Interval<V>,
    (start, end): (V, V),
    period: Interval<V>,
) -> Interval<V> {
    let lo = past_gap(x.lo(), (start, end), period);
    let hi = -past_gap(-x.hi(), (-end, -start), period);
    // Ends that have crossed were in one gap, and the point beyond it shows that nothing is left.
    Interval::between(lo, hi.max(lo))
}

/// `x`, or the end of the copy of the gap in which it lies.
#[inline(always)]
fn past_gap<V: Vector>(x: V, (start, end): (V, V), period: Interval<V>) -> V {
    // Any whole number of periods gives a gap. This takes the one nearest to x.
    let rounder = V::splat(ROUNDER);
    let count = (x - V::splat(0.5) * (start + end)) / period.lo();
    let count = V::select(count.abs().lt(V::splat(1e15)), count, V::splat(0.0));
    let shift = period.scale(count + rounder - rounder);
    // Rounded inward.
    let (start, end) = (start.add_up(shift.hi()), end.add_down(shift.lo()));
    V::select(start.lt(x) & x.lt(end), end, x)
}

/// Holds the members of `x` that are in `first` or in `second`.
#[inline(always)]
fn either<V: Vector>(x: Interval<V>, first: Interval<V>, second: Interval<V>) -> Interval<V> {
    let misses_first = first.hi().lt(x.lo()) | first.lo().gt(x.hi());
    let misses_second = second.hi().lt(x.lo()) | second.lo().gt(x.hi());
    let one = Interval::select(misses_first, second, first);
    Interval::select(misses_first | misses_second, one, first.hull(second))
}
