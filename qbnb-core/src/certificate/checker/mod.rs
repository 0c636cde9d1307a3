//! Replays a certificate in inari, one cube at a time.
//!
//! It takes from the rest of the crate only expressions: the formula as traced, its parts, their
//! rewritten forms and their symbolic derivatives. It encloses them, decides where they are defined
//! and smooth, and draws each conclusion with code of its own. That some of this repeats what the
//! solver does is its purpose.

mod affine;
mod audit;
mod entries;
mod function;
mod jet;
mod linearisation;
mod lipschitz;
mod program;
mod propagation;
mod reasons;
mod regularity;
mod replay;
mod residuals;
mod verdict;

use rug::Float;

use self::function::Function;
use self::program::point;
pub use self::verdict::{Rejection, Verified};
use super::proof::{Certificate, Subject};
use crate::arithmetic::check_environment;
use crate::error::Error;
use crate::expression::Constants;
use crate::objective::Problem;

impl Certificate {
    /// Checks that the minimum of `problem` lies between the bounds, and that the point attains the
    /// upper one. This computes with inari, and shares no bounding code with the solver.
    ///
    /// # Errors
    /// The first thing found that does not hold.
    pub fn verify(&self, problem: &Problem) -> Result<Verified, Rejection> {
        check_environment().map_err(unchecked)?;
        let subject = Subject::of(problem);
        if subject.digest != self.subject.digest {
            return Err(Rejection::OtherFunction);
        } else if subject.domain != self.subject.domain {
            return Err(Rejection::OtherDomain);
        } else if !problem.domain().contains(&self.point) {
            return Err(Rejection::PointOutside);
        }
        let mut functions = self.functions(problem)?;
        audit::compare(problem, &mut functions, &self.point)?;
        self.check_upper_bound(problem, &mut functions)?;

        let proved = exact_sum(self.parts.iter().map(|part| part.lower_bound));
        if proved < self.lower_bound {
            return Err(Rejection::LowerBound {
                claimed: self.lower_bound,
                proved: proved.to_f64_round(rug::float::Round::Down),
            });
        }
        let mut verified = Verified::default();
        // The heading has five lines, and each part and each move one.
        let mut line = 6;
        for (part, function) in self.parts.iter().zip(&mut functions) {
            replay::check(part, function, line, &mut verified)?;
            line += 1 + part.moves.len();
        }
        Ok(verified)
    }

    /// The function that each part of the proof is about. They add up to `problem`.
    fn functions(&self, problem: &Problem) -> Result<Vec<Function>, Rejection> {
        let parts = (self.parts.len() > 1).then(|| problem.separate(Constants::Exact));
        let functions: Result<Vec<_>, _> = match parts.transpose().map_err(unchecked)?.flatten() {
            Some(parts) => parts
                .into_iter()
                .map(|part| Function::new(&part.objective, part.axes))
                .collect(),
            None => Function::new(problem, (0..problem.dimension()).collect()).map(|one| vec![one]),
        };
        let functions = functions.map_err(unchecked)?;
        let claimed = self.parts.iter().map(|part| &part.axes);
        if claimed.eq(functions.iter().map(|function| &function.axes)) {
            Ok(functions)
        } else {
            Err(Rejection::OtherParts)
        }
    }

    fn check_upper_bound(
        &self,
        problem: &Problem,
        functions: &mut [Function],
    ) -> Result<(), Rejection> {
        let at: Vec<_> = self.point.iter().map(|&x| point(x)).collect();
        let (as_traced, regularity) = function::Values::as_traced(problem).on(&at);
        let mut is_defined = !regularity.is_defined_nowhere;
        let mut highs = Vec::new();
        for function in functions.iter_mut() {
            let at = function.project(&at);
            let (value, regularity) = function.values.on(&at);
            is_defined &= regularity.is_defined_everywhere;
            highs.push(value.sup());
        }
        if !is_defined {
            return Err(Rejection::PointUndefined);
        }
        // The formula as traced rounds after each term of a sum, so it may be too wide to decide.
        // The parts then do, unless it contradicts them. A recurrence needs affine forms for that.
        let (claimed, mut by_parts) = (self.upper_bound, exact_sum(highs.iter().copied()));
        if as_traced.sup() > claimed && by_parts > claimed {
            by_parts = exact_sum(functions.iter().zip(highs).map(|(function, high)| {
                high.min(affine::range(&function.values, &function.project(&at)).sup())
            }));
        }
        if as_traced.sup() <= claimed || as_traced.inf() <= claimed && by_parts <= claimed {
            Ok(())
        } else {
            let proved = by_parts.to_f64_round(rug::float::Round::Up);
            Err(Rejection::UpperBound { claimed, proved })
        }
    }
}

fn unchecked(cause: Error) -> Rejection {
    Rejection::Unchecked {
        cause: cause.to_string(),
    }
}

/// A sum without rounding, in the MPFR that inari is built on.
fn exact_sum(terms: impl IntoIterator<Item = f64>) -> Float {
    // Floats span 2,098 binary places, and the rest is room for carries.
    terms.into_iter().fold(Float::new(2200), |sum, x| sum + x)
}
