//! A proved enclosure of a problem's value at one point, whose upper end is an upper bound.

use super::problem::Problem;
use crate::arithmetic::{Interval, Kernel, Vector, dispatch_scalar};
use crate::formula::AffineForms;

/// An enclosure that is wider than this share of its size has lost more than rounding explains.
const SUSPECT_WIDTH: f64 = 1e-12;
/// Any short formula loses digits near a zero of its value. One of fewer operations than the first
/// of these is suspect only if its enclosure is also wider than the second.
const SHORT_FORMULA: (usize, f64) = (200, 1e-10);
/// Past these, affine forms would take too much memory or time.
const MAX_OPERATIONS: usize = 1_000_000;
const MAX_DIMENSION: usize = 64;

/// Encloses the value at `point`, if it is proved to be defined there and has a finite upper end.
/// The width is the rounding noise.
pub(super) fn enclose_at(problem: &Problem, point: &[f64]) -> Option<Interval> {
    let around = |radius: f64| -> Option<Vec<Interval>> {
        let edge = |&x: &f64| Interval::new(x - radius, x + radius);
        point.iter().map(edge).collect()
    };
    let cube = around(0.0)?;
    let (mut value, regularity) = problem.enclose(&cube).ok()?;
    if !regularity.is_defined_everywhere() {
        return None;
    }
    let operations = problem.traced().order.len();
    let (short, noticeable) = SHORT_FORMULA;
    let tolerated = if operations < short { noticeable } else { 0.0 };
    let is_suspect =
        value.width() >= SUSPECT_WIDTH * value.magnitude() && value.width() > tolerated;
    // If the deadline breaks the forms off, the wider enclosure still holds.
    if is_suspect
        && operations <= MAX_OPERATIONS
        && point.len() <= MAX_DIMENSION
        && let Some(range) = dispatch_scalar(ByAffineForms(problem, &cube))
    {
        // The margin lets a checker confirm it with forms of its own, which round otherwise.
        let margin = range.width().mul_up(4.0);
        value = value.meet(range + Interval::between(-margin, margin));
    }
    if !value.hi().is_finite() {
        return None;
    }
    // At a zero, cos and exp are exact, and nowhere near it. The noise is that of its neighbours.
    let is_lucky = value.width() == 0.0 && point.contains(&0.0);
    let nearby = is_lucky.then(|| problem.enclose(&around(1e-150)?).ok());
    Some(match nearby.flatten() {
        Some((near, regularity)) if regularity.is_lipschitz() => {
            Interval::new(value.hi() - near.width(), value.hi()).unwrap_or(value)
        }
        _ => value,
    })
}

/// Along a recurrence even rounding errors grow exponentially in intervals. Affine forms let them cancel.
struct ByAffineForms<'a>(&'a Problem, &'a [Interval]);

impl Kernel for ByAffineForms<'_> {
    type Output = Option<Interval>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let formula = self.0.formula().ok()?;
        let mut forms = AffineForms::new(formula, [formula.root()]).ok()?;
        Some(forms.enclose(self.1).ok()?[0].range())
    }
}
