//! A rule's claim to hold on each part of a sum, made for it by its user.

use crate::Error;
use crate::objective::Objective;
use crate::rule::{Batch, Cube, Inner, Rule};

/// The same rule, with the claim that it is valid on each part of a sum. See [`Rule::separates`] for
/// when that is true: nothing checks it.
///
/// `Then(Auto, rule)` minimises the parts one by one only if `rule` makes that claim.
///
/// The paper's rules leave it out, so that they bound the cubes that the paper counts, but it is
/// true of them all. A computed constant is computed for each part. A stated one holds for each part
/// if it does for the sum, whose derivatives have those of the parts as their blocks.
///
/// ```
/// use qbnb_core::rule::{ConstrainedQbnb2, OnDomain, PartByPart};
/// use qbnb_core::{Solver, Status, problem};
///
/// #[problem(domain = [0.0..=6.0; 20])]
/// fn waves(x: &[f64; 20]) -> f64 {
///     x.iter().map(|x| x.sin()).sum()
/// }
///
/// let solver = Solver::new().rule(PartByPart(ConstrainedQbnb2::new(OnDomain)));
/// let solution = solver.max_cubes(10_000).minimize(&waves::problem()?)?;
/// assert_eq!(solution.status(), Status::Converged);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct PartByPart<R>(pub R);

impl<O: Objective + ?Sized, R: Rule<O>> Rule<O> for PartByPart<R> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        Some(Inner::at(|rule| &rule.0, |rule| &mut rule.0))
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.0.bound(objective, cube)
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        self.0.bound_batch(objective, batch)
    }

    fn separates(&self) -> bool {
        true
    }
}
