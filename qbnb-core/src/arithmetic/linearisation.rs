//! Each operation as a linear function of its operands, and an interval for what that misses.

use super::interval::Interval;
use super::operation::{Binary, Unary};
use super::vector::Vector;

/// An operation over the ranges of its operands a and b, or of a alone.
///
/// Wherever it is defined there, its result lies in `slopes[0]·a + slopes[1]·b + rest`, and in
/// `range`. Where it is smooth, the width of the rest falls with the square of theirs.
///
/// ```
/// use qbnb_core::arithmetic::{Interval, Unary};
///
/// // On [1, 3], x² lies between its tangent at 2 and the chord.
/// let square = Unary::Square.linearise(Interval::new(1.0, 3.0).unwrap());
/// assert_eq!(square.slopes(), [4.0, 0.0]);
/// assert_eq!(square.rest(), Interval::new(-4.0, -3.0).unwrap());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Linearisation<V = f64> {
    slopes: [V; 2],
    rest: Interval<V>,
    range: Interval<V>,
}

impl<V: Vector> Linearisation<V> {
    /// The finite factors of the operands. They are zero where no line does better than the range.
    #[must_use]
    #[inline(always)]
    pub fn slopes(&self) -> [V; 2] {
        self.slopes
    }

    /// Encloses the result less the linear terms.
    #[must_use]
    #[inline(always)]
    pub fn rest(&self) -> Interval<V> {
        self.rest
    }

    /// Encloses the result.
    #[must_use]
    #[inline(always)]
    pub fn range(&self) -> Interval<V> {
        self.range
    }

    /// The one with no slope, and `rest` to begin an expansion with.
    #[inline(always)]
    fn starting_at(rest: Interval<V>, range: Interval<V>) -> Self {
        Self {
            slopes: [V::splat(0.0); 2],
            rest,
            range,
        }
    }

    /// Adds s·(x - c), for the `operand` x with its middle c, and any s in `slope`.
    #[inline(always)]
    fn with_term(mut self, operand: usize, slope: Interval<V>, x: Interval<V>) -> Self {
        // s·(x - c) = α·x - α·c + (s - α)(x - c), for any α.
        let (factor, centre) = (slope.midpoint(), middle(x));
        self.slopes[operand] = factor;
        self.rest =
            self.rest - centre.scale(factor) + (slope - Interval::point(factor)) * (x - centre);
        self
    }

    /// Falls back to the range where this does not hold, or leaves as much unknown.
    #[inline(always)]
    fn only_where(self, holds: V::Mask) -> Self {
        let (gains, zero) = (
            holds & self.rest.width().lt(self.range.width()),
            V::splat(0.0),
        );
        let [first, second] = self.slopes;
        Self {
            slopes: [
                V::select(gains, first, zero),
                V::select(gains, second, zero),
            ],
            rest: Interval::select(gains, self.rest, self.range),
            range: self.range,
        }
    }
}

impl Unary {
    /// The operation as a linear function over `x`.
    #[must_use]
    #[inline(always)]
    pub fn linearise<V: Vector>(self, x: Interval<V>) -> Linearisation<V> {
        match self {
            Self::Neg => linear([-1.0, 0.0], -x),
            Self::Square => {
                // x² = 2c·x - c² + (x - c)². If 2c overflows, so does the rest.
                let centre = middle(x);
                let square = Linearisation {
                    slopes: [centre.lo() + centre.lo(), V::splat(0.0)],
                    rest: (x - centre).square() - centre.square(),
                    range: x.square(),
                };
                square.only_where(everywhere::<V>())
            }
            _ => out_of_line!(linearise_function(self, x)),
        }
    }
}

impl Binary {
    /// The operation as a linear function over `a` × `b`.
    #[must_use]
    #[inline(always)]
    pub fn linearise<V: Vector>(self, a: Interval<V>, b: Interval<V>) -> Linearisation<V> {
        match self {
            Self::Add => linear([1.0, 1.0], a + b),
            Self::Sub => linear([1.0, -1.0], a - b),
            Self::Meet => linear([1.0, 0.0], a.meet(b)),
            Self::Mul => {
                // With middles p and q: a·b = q·a + p·b - p·q + (a - p)(b - q).
                let (p, q) = (middle(a), middle(b));
                let product = Linearisation {
                    slopes: [q.lo(), p.lo()],
                    rest: (a - p) * (b - q) - p.scale(q.lo()),
                    range: a * b,
                };
                product.only_where(everywhere::<V>())
            }
            Self::Div => out_of_line!(quotient(a, b)),
            Self::Max => out_of_line!(maximum(a, b)),
            Self::Min => out_of_line!({
                // min(a, b) = -max(-a, -b).
                let negated = maximum(-a, -b);
                Linearisation {
                    slopes: negated.slopes,
                    rest: -negated.rest,
                    range: -negated.range,
                }
            }),
            Self::Pow => out_of_line!(power(a, b)),
            Self::Atan2 => out_of_line!(angle(a, b)),
        }
    }
}

#[inline(always)]
fn linearise_function<V: Vector>(operation: Unary, x: Interval<V>) -> Linearisation<V> {
    if operation == Unary::Abs {
        // |x| = max(x, -x). The weights are multiples of 2⁻⁵³ up to 1, so they subtract exactly.
        let Linearisation { slopes, rest, .. } = maximum(x, -x);
        let size = Linearisation {
            slopes: [slopes[0] - slopes[1], V::splat(0.0)],
            rest,
            range: x.abs(),
        };
        return size.only_where(everywhere::<V>());
    }
    // Taylor: f(x) = f(c) + f'(c)(x - c) + ½ f''(ξ)(x - c)², for some ξ between c and x.
    let (centre, range) = (middle(x), operation.enclose(x));
    let value = operation.enclose(centre);
    let bend = operation.second_derivative(x, range) * half_square(x - centre);
    Linearisation::starting_at(value + bend, range)
        .with_term(0, operation.derivative(centre, value), x)
        .only_where(operation.is_smooth_on(x, range))
}

#[inline(always)]
fn quotient<V: Vector>(a: Interval<V>, b: Interval<V>) -> Linearisation<V> {
    // With middles p and q: a/b = p/q + (a - p)/q - (a/b)(b - q)/q, and a/b lies in its range.
    let (p, q, range) = (middle(a), middle(b), a / b);
    Linearisation::starting_at(p / q, range)
        .with_term(0, q.recip(), a)
        .with_term(1, -range / q, b)
        .only_where(!b.contains_zero())
}

#[inline(always)]
fn maximum<V: Vector>(a: Interval<V>, b: Interval<V>) -> Linearisation<V> {
    let (zero, one, lead) = (V::splat(0.0), V::splat(1.0), a - b);
    // The weights of the chord. One of them is at least ½, so they add up to exactly 1.
    let share = lead.hi() / lead.width();
    let share = V::select(share.gt(zero), share, zero).min(one);
    let second = one - V::select(lead.lo().ge(zero), one, share);
    let first = one - second;
    // max(a, b) - α·a - β·b = max(β (a - b), α (b - a)), which is never negative.
    let excess = lead.scale(second).max((-lead).scale(first));
    let maximum = Linearisation {
        slopes: [first, second],
        rest: excess.max(Interval::point(zero)),
        range: a.max(b),
    };
    maximum.only_where(everywhere::<V>())
}

#[inline(always)]
fn power<V: Vector>(a: Interval<V>, b: Interval<V>) -> Linearisation<V> {
    // Taylor in the base at the middle exponent q, and from there the mean value in the exponent.
    let (p, q, range) = (middle(a), middle(b), a.pow(b));
    let value = p.pow(q);
    let second_derivative = q * (q - Interval::exactly(1.0)) * range / a.square();
    Linearisation::starting_at(value + second_derivative * half_square(a - p), range)
        .with_term(0, q * value / p, a)
        .with_term(1, range * a.ln(), b)
        .only_where(a.lo().gt(V::splat(0.0)))
}

#[inline(always)]
fn angle<V: Vector>(y: Interval<V>, x: Interval<V>) -> Linearisation<V> {
    // The mean value theorem, on a box that stays off the cut and the origin.
    let squared_radius = x.square() + y.square();
    Linearisation::starting_at(middle(y).atan2(middle(x)), y.atan2(x))
        .with_term(0, x / squared_radius, y)
        .with_term(1, -y / squared_radius, x)
        .only_where(x.lo().gt(V::splat(0.0)) | !y.contains_zero())
}

/// An operation that is linear.
#[inline(always)]
fn linear<V: Vector>([first, second]: [f64; 2], range: Interval<V>) -> Linearisation<V> {
    Linearisation {
        slopes: [V::splat(first), V::splat(second)],
        rest: Interval::exactly(0.0),
        range,
    }
}

#[inline(always)]
fn middle<V: Vector>(x: Interval<V>) -> Interval<V> {
    Interval::point(x.midpoint())
}

#[inline(always)]
fn half_square<V: Vector>(x: Interval<V>) -> Interval<V> {
    x.square().scale_positive(Interval::exactly(0.5))
}

#[inline(always)]
fn everywhere<V: Vector>() -> V::Mask {
    V::splat(0.0).le(V::splat(0.0))
}
