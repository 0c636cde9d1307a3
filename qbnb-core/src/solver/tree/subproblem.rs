//! The function of one tree with its rule and sampler, behind one trait object.
//!
//! The search calls it once a batch, so the loop is compiled once and costs nothing for it.

use std::borrow::Borrow;
use std::marker::PhantomData;

use crate::arithmetic::Interval;
use crate::cube::Batch;
use crate::error::Error;
use crate::expression::with_room;
use crate::objective::{Objective, Part};
use crate::rule::Rule;
use crate::sampler::Sampler;

pub(crate) trait Subproblem: Send + Sync {
    fn objective(&self) -> &dyn Objective;

    /// The axis of the whole problem that each variable is.
    fn axes(&self) -> &[usize];

    /// As [`Part`] has it.
    fn has_enclosed_constants(&self) -> bool;

    /// As [`Rule::prepare`], unless that has succeeded before.
    fn prepare(&mut self) -> Result<(), Error>;

    /// As [`Objective::built_bytes`].
    fn built_bytes(&self) -> usize;

    /// As [`Objective::isolate`].
    fn isolate(&self, cube: &[Interval]) -> Option<Vec<Interval>>;

    /// Samples and bounds every cube of `batch`.
    fn bound(&self, batch: &mut Batch) -> Result<(), Error>;

    /// As [`Rule::improve`].
    fn improve(&self, point: &mut [f64], tolerance: f64) -> Result<Option<f64>, Error>;

    /// As [`Rule::polish`].
    fn polish(&self, point: &mut [f64]) -> Result<Option<f64>, Error>;

    /// As [`Rule::guess`].
    fn guess(&self, upper_bound: f64) -> Result<Option<Vec<f64>>, Error>;

    /// As [`Rule::cross_check`].
    fn cross_check(&self, point: &[f64], lower_bound: f64) -> Result<(), Error>;
}

/// Joins `rule` and `sampler` to a `part`, whose objective is owned or borrowed, and has `room`
/// bytes for each tape of derivatives.
pub(crate) fn compose<'a, O: Objective + 'a>(
    part: Part<impl Borrow<O> + Send + Sync + 'a>,
    rule: impl Rule<O> + 'a,
    sampler: impl Sampler<O> + 'a,
    room: usize,
) -> Box<dyn Subproblem + 'a> {
    Box::new(Composed {
        part,
        rule,
        sampler,
        room,
        is_prepared: false,
        of: PhantomData,
    })
}

struct Composed<O, B, R, P> {
    part: Part<B>,
    rule: R,
    sampler: P,
    room: usize,
    is_prepared: bool,
    of: PhantomData<O>,
}

impl<O, B: Borrow<O>, R, P> Composed<O, B, R, P> {
    fn on_objective<T>(&self, work: impl FnOnce(&O) -> T) -> T {
        with_room(self.room, || work(self.part.objective.borrow()))
    }
}

impl<O: Objective, B: Borrow<O> + Send + Sync, R: Rule<O>, P: Sampler<O>> Subproblem
    for Composed<O, B, R, P>
{
    fn objective(&self) -> &dyn Objective {
        self.part.objective.borrow()
    }

    fn axes(&self) -> &[usize] {
        &self.part.axes
    }

    fn has_enclosed_constants(&self) -> bool {
        self.part.has_enclosed_constants
    }

    fn prepare(&mut self) -> Result<(), Error> {
        if !self.is_prepared {
            // A copy, since an attempt that is broken off may leave it half prepared.
            let mut rule = self.rule.clone();
            self.on_objective(|objective| rule.prepare(objective))?;
            (self.rule, self.is_prepared) = (rule, true);
        }
        Ok(())
    }

    fn built_bytes(&self) -> usize {
        self.on_objective(O::built_bytes)
    }

    fn isolate(&self, cube: &[Interval]) -> Option<Vec<Interval>> {
        self.on_objective(|objective| objective.isolate(cube))
    }

    fn bound(&self, batch: &mut Batch) -> Result<(), Error> {
        self.on_objective(|objective| {
            self.sampler.sample_batch(objective, batch)?;
            self.rule.bound_batch(objective, batch)
        })
    }

    fn improve(&self, point: &mut [f64], tolerance: f64) -> Result<Option<f64>, Error> {
        self.on_objective(|objective| self.rule.improve(objective, point, tolerance))
    }

    fn polish(&self, point: &mut [f64]) -> Result<Option<f64>, Error> {
        self.on_objective(|objective| self.rule.polish(objective, point))
    }

    fn guess(&self, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        self.on_objective(|objective| self.rule.guess(objective, upper_bound))
    }

    fn cross_check(&self, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.on_objective(|objective| self.rule.cross_check(objective, point, lower_bound))
    }
}
