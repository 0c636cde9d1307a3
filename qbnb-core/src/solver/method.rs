//! An objective with its rule and sampler, behind one trait object.
//!
//! The search calls it once a batch, so the loop is compiled once and costs nothing for it.

use std::borrow::Borrow;
use std::marker::PhantomData;

use crate::cube::Batch;
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::Rule;
use crate::sampler::Sampler;

pub(super) trait Method: Send + Sync {
    fn objective(&self) -> &dyn Objective;

    /// Samples and bounds every cube of `batch`.
    fn bound(&self, batch: &mut Batch) -> Result<(), Error>;

    /// As [`Rule::improve`].
    fn improve(&self, point: &mut [f64], tolerance: f64) -> Result<Option<f64>, Error>;

    /// As [`Rule::guess`].
    fn guess(&self, upper_bound: f64) -> Result<Option<Vec<f64>>, Error>;

    /// As [`Rule::cross_check`].
    fn cross_check(&self, point: &[f64], lower_bound: f64) -> Result<(), Error>;
}

/// The method of `rule` and `sampler` on an objective, which is owned or borrowed.
pub(super) fn prepare<'a, O: Objective + 'a>(
    objective: impl Borrow<O> + Send + Sync + 'a,
    mut rule: impl Rule<O> + 'a,
    sampler: impl Sampler<O> + 'a,
) -> Result<Box<dyn Method + 'a>, Error> {
    rule.prepare(objective.borrow())?;
    Ok(Box::new(Composed {
        objective,
        rule,
        sampler,
        of: PhantomData,
    }))
}

struct Composed<O, B, R, P> {
    objective: B,
    rule: R,
    sampler: P,
    of: PhantomData<O>,
}

impl<O: Objective, B: Borrow<O> + Send + Sync, R: Rule<O>, P: Sampler<O>> Method
    for Composed<O, B, R, P>
{
    fn objective(&self) -> &dyn Objective {
        self.objective.borrow()
    }

    fn bound(&self, batch: &mut Batch) -> Result<(), Error> {
        self.sampler.sample_batch(self.objective.borrow(), batch)?;
        self.rule.bound_batch(self.objective.borrow(), batch)
    }

    fn improve(&self, point: &mut [f64], tolerance: f64) -> Result<Option<f64>, Error> {
        self.rule.improve(self.objective.borrow(), point, tolerance)
    }

    fn guess(&self, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        self.rule.guess(self.objective.borrow(), upper_bound)
    }

    fn cross_check(&self, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.rule
            .cross_check(self.objective.borrow(), point, lower_bound)
    }
}
