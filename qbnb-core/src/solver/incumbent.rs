//! The best point of one search tree, and the local searches that look for a better one.

use super::method::Method;
use crate::arithmetic::Interval;
use crate::cube::Sample;
use crate::error::Error;
use crate::objective::Objective;

/// A point whose value the objective has confirmed.
#[derive(Clone, Debug)]
pub(super) struct Best {
    pub(super) point: Vec<f64>,
    /// Its upper end is the upper bound, and its width the rounding noise there.
    pub(super) value: Interval,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Incumbent {
    pub(super) best: Option<Best>,
    /// The number of cubes from which on even a sample that is no better gets a local search.
    pub(super) next_local_search: u64,
}

impl Incumbent {
    pub(super) fn upper_bound(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(f64::INFINITY, |best| best.value.hi())
    }

    /// The gap that rounding leaves at the best point, however small the cubes.
    pub(super) fn noise(&self) -> f64 {
        self.best
            .as_ref()
            .map_or(0.0, |best| 2.0 * best.value.width())
    }

    /// How far above a local minimum rounding may leave a search in floats.
    pub(super) fn blur(&self) -> f64 {
        4.0 * self.noise()
    }

    /// How far above the best value a rule in floats may put the bound of a minimiser's cube. Its
    /// rounding is not known exactly.
    pub(super) fn overshoot(&self) -> f64 {
        self.noise().max(1e-13 * self.upper_bound().abs())
    }

    /// Makes `point` the best one, if it lies in the domain and its confirmed value is lower.
    pub(super) fn consider(&mut self, objective: &dyn Objective, point: &[f64], value: f64) {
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

    /// Takes in the best sample of a batch, after `cubes` cubes, and searches on from it if it is
    /// clearly better than any before, or if a search is due anyway.
    pub(super) fn follow_up(
        &mut self,
        method: &dyn Method,
        sample: Sample,
        cubes: u64,
        tolerance: f64,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        if sample.value < self.upper_bound() - tolerance || cubes >= self.next_local_search {
            // Spaced geometrically, they take a share of the time that falls as the search goes on.
            self.next_local_search = 2 * cubes + 32;
            outcome = self.search_from(method, sample.point.clone(), tolerance);
        }
        self.consider(method.objective(), &sample.point, sample.value);
        outcome
    }

    /// Takes the best point on to a local minimiser, unless rounding accounts for all that it is
    /// above `least_bound`. A gain within rounding is not taken, so a second call changes nothing.
    ///
    /// Returns whether the rule had a try.
    pub(super) fn polish(&mut self, method: &dyn Method, least_bound: f64) -> Result<bool, Error> {
        let worthwhile = self.upper_bound() - self.blur();
        let Some(best) = self.best.as_ref().filter(|_| least_bound < worthwhile) else {
            return Ok(false);
        };
        let (mut point, mut polished) = (best.point.clone(), Self::default());
        let value = method.polish(&mut point)?;
        if let Some(value) = value.filter(|&value| value < worthwhile) {
            polished.consider(method.objective(), &point, value);
        }
        if polished.upper_bound() < worthwhile {
            self.best = polished.best;
        }
        Ok(value.is_some())
    }

    pub(super) fn search_from(
        &mut self,
        method: &dyn Method,
        mut point: Vec<f64>,
        tolerance: f64,
    ) -> Result<(), Error> {
        if let Some(value) = method.improve(&mut point, tolerance)? {
            self.consider(method.objective(), &point, value);
        }
        Ok(())
    }
}
