//! The best point of one search tree, and the local searches that look for a better one.

use super::subproblem::Subproblem;
use crate::arithmetic::Interval;
use crate::cube::BestSeen;
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Objective;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// A point whose value the objective has confirmed.
#[derive(Clone, Debug)]
pub(crate) struct Best {
    pub(crate) point: Vec<f64>,
    /// Its upper end is the upper bound, and its width the rounding noise there.
    pub(crate) value: Interval,
}

/// Its upper bound never rises, and is attained at a point of the domain.
#[derive(Clone, Debug, Default)]
pub(crate) struct Incumbent {
    best: Option<Best>,
    /// A point at which the function is undefined.
    undefined: Option<Vec<f64>>,
    /// The number of cubes from which on even a sample that is no better gets a local search.
    next_local_search: u64,
}

impl Incumbent {
    pub(crate) fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    pub(crate) fn undefined(&self) -> Option<&[f64]> {
        self.undefined.as_deref()
    }

    pub(crate) fn upper_bound(&self) -> f64 {
        self.best().map_or(f64::INFINITY, |best| best.value.hi())
    }

    /// The gap that rounding leaves at the best point, however small the cubes.
    pub(super) fn noise(&self) -> f64 {
        self.best().map_or(0.0, |best| 2.0 * best.value.width())
    }

    /// How far above a local minimum rounding may leave a search in floats.
    pub(crate) fn blur(&self) -> f64 {
        4.0 * self.noise()
    }

    /// How far above the best value a rule in floats may put the bound of a minimiser's cube. Its
    /// rounding is not known exactly.
    pub(crate) fn overshoot(&self) -> f64 {
        self.noise().max(1e-13 * self.upper_bound().abs())
    }

    /// Makes `point` the best one, if it lies in the domain and its confirmed value is lower.
    pub(crate) fn consider(&mut self, objective: &dyn Objective, point: &[f64], value: f64) {
        if value < self.upper_bound()
            && objective.domain().contains(point)
            && let Some(value) = objective
                .confirm(point, value)
                .filter(|value| value.hi() < self.upper_bound())
        {
            self.best = Some(Best {
                point: point.to_vec(),
                value,
            });
        }
    }

    /// Tries the subproblem's share of a point of the whole problem as the best one, and returns it.
    pub(super) fn consider_start(
        &mut self,
        subproblem: &dyn Subproblem,
        start: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let objective = subproblem.objective();
        let point: Vec<f64> = subproblem.axes().iter().map(|&axis| start[axis]).collect();
        let value = objective.evaluate(&point)?;
        self.consider(objective, &point, value);
        Ok(point)
    }

    /// Looks for a first upper bound, from the caller's `start` or else from the centre.
    pub(super) fn seed(
        &mut self,
        subproblem: &dyn Subproblem,
        start: Option<&[f64]>,
        tolerance: f64,
    ) -> Result<(), Error> {
        let domain = subproblem.objective().domain();
        let point = match start {
            Some(start) => self.consider_start(subproblem, start)?,
            None => domain.centre(),
        };
        self.next_local_search = 8;
        self.search_from(subproblem, point, tolerance)?;
        match subproblem.guess(self.upper_bound() - tolerance)? {
            Some(guess) if domain.contains(&guess) => {
                self.search_from(subproblem, guess, tolerance)
            }
            _ => Ok(()),
        }
    }

    /// Has `objective` look for a point at which it is undefined. Returns whether one is known.
    pub(super) fn find_undefined(&mut self, objective: &dyn Objective) -> Result<bool, Error> {
        if self.undefined.is_none() {
            self.undefined = objective.find_undefined_point()?;
        }
        Ok(self.undefined.is_some())
    }

    /// Takes in what an unfinished round has `seen`, without a local search.
    pub(super) fn consider_seen(&mut self, objective: &dyn Objective, seen: &BestSeen) {
        self.undefined = self.undefined.take().or_else(|| seen.undefined.clone());
        if let Some(sample) = &seen.best {
            self.consider(objective, &sample.point, sample.value);
        }
    }

    /// Takes in the best sample of a round, after `cubes` cubes, and searches on from it if it is
    /// clearly better than any before, or if a search is due anyway.
    pub(super) fn follow_up(
        &mut self,
        subproblem: &dyn Subproblem,
        seen: BestSeen,
        cubes: u64,
        tolerance: f64,
    ) -> Result<(), Error> {
        self.undefined = self.undefined.take().or(seen.undefined);
        let Some(sample) = seen.best else {
            return Ok(());
        };
        let mut outcome = Ok(());
        if sample.value < self.upper_bound() - tolerance || cubes >= self.next_local_search {
            // Spaced geometrically, they take a share of the time that falls as the search goes on.
            self.next_local_search = 2 * cubes + 32;
            outcome = self.search_from(subproblem, sample.point.clone(), tolerance);
        }
        self.consider(subproblem.objective(), &sample.point, sample.value);
        outcome
    }

    /// Takes the best point on to a local minimiser, unless rounding accounts for all that it is
    /// above `least_bound`. A gain within rounding is not taken, so a second call changes nothing.
    ///
    /// Returns whether the rule had a try.
    pub(super) fn polish(
        &mut self,
        subproblem: &dyn Subproblem,
        least_bound: f64,
    ) -> Result<bool, Error> {
        let worthwhile = self.upper_bound() - self.blur();
        let Some(best) = self.best.as_ref().filter(|_| least_bound < worthwhile) else {
            return Ok(false);
        };
        let (mut point, mut polished) = (best.point.clone(), Self::default());
        let value = subproblem.polish(&mut point)?;
        if let Some(value) = value.filter(|&value| value < worthwhile) {
            polished.consider(subproblem.objective(), &point, value);
        }
        if polished.upper_bound() < worthwhile {
            self.best = polished.best;
        }
        Ok(value.is_some())
    }

    fn search_from(
        &mut self,
        subproblem: &dyn Subproblem,
        mut point: Vec<f64>,
        tolerance: f64,
    ) -> Result<(), Error> {
        if let Some(value) = subproblem.improve(&mut point, tolerance)? {
            self.consider(subproblem.objective(), &point, value);
        }
        Ok(())
    }

    /// Adds the points of `other`. Any order of merging gives the same, so all ranks agree.
    pub(super) fn merge(&mut self, other: Self) {
        if let Some(best) = other.best {
            let is_better =
                |old: &Best| (best.value.hi(), &best.point) < (old.value.hi(), &old.point);
            if self.best().is_none_or(is_better) {
                self.best = Some(best);
            }
        }
        if let Some(point) = other.undefined
            && self.undefined.as_ref().is_none_or(|old| point < *old)
        {
            self.undefined = Some(point);
        }
    }

    pub(super) fn next_local_search(&self) -> u64 {
        self.next_local_search
    }

    /// Spaces the local searches as a saved search did, whose next was due at `cubes`.
    pub(super) fn resume_local_searches(&mut self, cubes: u64) {
        self.next_local_search = cubes;
    }

    pub(super) fn encode_points(&self, out: &mut Encoder) {
        out.option(self.best(), |out, best| {
            out.floats(&best.point);
            out.interval(&best.value);
        });
        out.option(self.undefined(), Encoder::floats);
    }

    pub(super) fn decode_points(
        input: &mut Decoder<'_>,
        domain: &Domain,
    ) -> Result<Self, Malformed> {
        Ok(Self {
            best: input.option(|input| {
                let (point, value) = (input.point(domain)?, input.interval()?);
                require(value.hi().is_finite(), "the best value is infinite")?;
                Ok(Best { point, value })
            })?,
            undefined: input.option(|input| input.point(domain))?,
            next_local_search: 0,
        })
    }
}
