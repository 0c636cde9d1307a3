//! Two rules in a row.

use crate::Error;
use crate::objective::Objective;
use crate::rule::{Batch, Cube, Guarantee, Inner, Rule};

/// The first rule, and then the second on the cubes that still need work, packed into full lanes.
///
/// The larger of two quasi-lower bounds is one too. Put the cheaper rule first. The parts of a
/// sum are minimised one by one only if both rules [allow it](Rule::separates).
#[derive(Clone, Copy, Debug, Default)]
pub struct Then<A, B>(pub A, pub B);

// This is the one place that says how two answers combine, so it may leave no method to its default.
#[deny(clippy::missing_trait_methods)]
impl<O: Objective + ?Sized, A: Rule<O>, B: Rule<O>> Rule<O> for Then<A, B> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        None::<Inner<Self, A>>
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(objective, batch))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        self.0.bound_batch(objective, batch)?;
        batch.pack();
        if batch.is_empty() {
            Ok(())
        } else {
            self.1.bound_batch(objective, batch)
        }
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.0.prepare(objective)?;
        self.1.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.0.guarantee().and(self.1.guarantee())
    }

    fn improve(
        &self,
        objective: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        let first = self.0.improve(objective, point, tolerance)?;
        Ok(self.1.improve(objective, point, tolerance)?.or(first))
    }

    fn polish(&self, objective: &O, point: &mut [f64]) -> Result<Option<f64>, Error> {
        let first = self.0.polish(objective, point)?;
        Ok(self.1.polish(objective, point)?.or(first))
    }

    fn guess(&self, objective: &O, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        match self.0.guess(objective, upper_bound)? {
            None => self.1.guess(objective, upper_bound),
            guess => Ok(guess),
        }
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.0.cross_check(objective, point, lower_bound)?;
        self.1.cross_check(objective, point, lower_bound)
    }

    fn memo_name(&self) -> String {
        match (self.0.memo_name(), self.1.memo_name()) {
            (name, none) | (none, name) if none.is_empty() => name,
            (first, second) => format!("{first}, then {second}"),
        }
    }

    fn separates(&self) -> bool {
        self.0.separates() && self.1.separates()
    }
}
