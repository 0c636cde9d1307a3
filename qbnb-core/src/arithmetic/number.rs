//! The seam for arithmetics of other crates.

use super::interval::Interval;
use super::linearisation::Linearisation;
use super::operation::{Binary, Unary};

/// A number in which a [`Problem`](crate::Problem) can be evaluated: a McCormick relaxation, an
/// affine form, a Taylor model, a slope or a dual number.
///
/// Four methods are required. An operation that [`unary`](Self::unary) or [`binary`](Self::binary)
/// does not offer is made of those. Differences, whole powers and quotients become sums, products and
/// reciprocals, and [`Binary::Meet`] its first form. Any other is replaced by its [`Linearisation`]
/// over the operands' ranges. So a type that encloses its sums and products encloses every formula,
/// with any operation that a later release adds.
///
/// ```
/// use qbnb_core::Problem;
/// use qbnb_core::arithmetic::{Interval, Number};
///
/// /// slope·x + rest, for one variable x in [-1, 1].
/// #[derive(Clone)]
/// struct Line {
///     slope: Interval,
///     rest: Interval,
/// }
///
/// impl Number for Line {
///     fn from_range(rest: Interval) -> Self {
///         Self { slope: 0.0.into(), rest }
///     }
///
///     fn range(&self) -> Interval {
///         self.slope.hull(-self.slope) + self.rest
///     }
///
///     fn plus(&self, other: &Self) -> Self {
///         Self { slope: self.slope + other.slope, rest: self.rest + other.rest }
///     }
///
///     fn times(&self, other: &Self) -> Self {
///         let square = self.slope * other.slope * Interval::between(0.0, 1.0);
///         let slope = self.slope * other.rest + self.rest * other.slope;
///         Self { slope, rest: self.rest * other.rest + square }
///     }
/// }
///
/// let problem = Problem::trace([-1.0..=1.0], |x| (x[0] / 10.0).exp() - x[0] / 10.0)?;
/// let x = Line { slope: 1.0.into(), rest: 0.0.into() };
/// assert!(problem.value(&[x])?.range().lo() > 0.999);
/// assert!(problem.value(problem.domain().edges())?.lo() < 0.81);
/// # Ok::<(), qbnb_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a problem cannot be evaluated in `{Self}`",
    note = "use `f64` or `Interval`, or implement `qbnb_core::arithmetic::Number` for a type of your own"
)]
pub trait Number: Clone {
    /// Whether results are claimed to hold the exact ones. They are then refused in a
    /// floating-point mode in which intervals would be wrong.
    const ENCLOSES: bool = true;

    /// A quantity of which nothing is known but that it stays within `range`, which may be
    /// unbounded. It may depend on the variables in any way, so its derivatives are unknown.
    fn from_range(range: Interval) -> Self;

    /// Every value that this may have.
    fn range(&self) -> Interval;

    /// The sum.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;

    /// The product.
    #[must_use]
    fn times(&self, other: &Self) -> Self;

    /// A constant that lies in `enclosure`, which is wider than a point if no float equals it.
    ///
    /// A type with derivatives should override this, to give them as zero.
    fn from_constant(enclosure: Interval) -> Self {
        Self::from_range(enclosure)
    }

    /// The result of `operation`, or `None` to leave it to the fallback.
    fn unary(&self, operation: Unary) -> Option<Self> {
        let _ = operation;
        None
    }

    /// The result of `operation` on this and `other`, or `None` to leave it to the fallback.
    fn binary(&self, operation: Binary, other: &Self) -> Option<Self> {
        let _ = (operation, other);
        None
    }
}

impl Unary {
    /// The result in any [`Number`]: its own, or else the fallback's.
    #[inline]
    pub fn apply<T: Number>(self, x: &T) -> T {
        x.unary(self).unwrap_or_else(|| match self {
            Self::Neg => x.times(&constant(-1.0)),
            Self::Square => x.times(x),
            Self::Powi(0) => constant(1.0),
            Self::Powi(n @ 1..) => power(x, n.unsigned_abs()),
            Self::Powi(n) => Self::Recip.apply(&power(x, n.unsigned_abs())),
            _ => linear(self.linearise(x.range()), &[x]),
        })
    }
}

impl Binary {
    /// The result in any [`Number`]: its own, or else the fallback's.
    #[inline]
    pub fn apply<T: Number>(self, a: &T, b: &T) -> T {
        a.binary(self, b).unwrap_or_else(|| match self {
            Self::Add => a.plus(b),
            Self::Sub => a.plus(&Unary::Neg.apply(b)),
            Self::Mul => a.times(b),
            Self::Div => a.times(&Unary::Recip.apply(b)),
            Self::Meet => a.clone(),
            _ => linear(self.linearise(a.range(), b.range()), &[a, b]),
        })
    }
}

fn constant<T: Number>(value: f64) -> T {
    T::from_constant(Interval::point(value))
}

/// xⁿ for n ≥ 1, by squaring.
fn power<T: Number>(x: &T, n: u32) -> T {
    (0..n.ilog2()).rev().fold(x.clone(), |power, bit| {
        let square = Unary::Square.apply(&power);
        if n >> bit & 1 == 1 {
            square.times(x)
        } else {
            square
        }
    })
}

fn linear<T: Number>(form: Linearisation, operands: &[&T]) -> T {
    let terms = operands.iter().zip(form.slopes());
    terms
        .filter(|&(_, slope)| slope != 0.0)
        .fold(T::from_range(form.rest()), |sum, (x, slope)| {
            sum.plus(&x.times(&constant(slope)))
        })
}
