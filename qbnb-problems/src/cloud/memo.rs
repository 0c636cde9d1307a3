//! Keeps slow inner minimisations, as a search that is stopped has no time to repeat its best one.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use qbnb_core::Error;
use qbnb_core::objective::Objective;
use qbnb_core::rule::Cube;

use super::pace::STRIDE;

/// The latest result is kept, and the lowest of the others. One search needs only its best, but
/// its threads run ahead of it, and several searches may share a problem.
const KEPT: usize = 4;

/// An index for each point of a cloud, and the mean squared distance that they give.
pub(super) type Choice = (Vec<usize>, f64);

struct Entry {
    point: Vec<f64>,
    choice: Choice,
}

/// Some values of one function of a point. Clones share them.
#[derive(Clone)]
pub(super) struct Memo(Option<Arc<Mutex<Vec<Arc<Entry>>>>>);

impl Memo {
    /// For a function that takes up to this many `operations`. A quick one is not worth keeping.
    pub(super) fn new(operations: usize) -> Self {
        Self((operations >= STRIDE).then(Arc::default))
    }

    /// What `choose` gives at `point`. It is called unless that is known.
    pub(super) fn recall_or(
        &self,
        point: &[f64],
        choose: impl FnOnce() -> Result<Choice, Error>,
    ) -> Result<Choice, Error> {
        let Some(entries) = &self.0 else {
            return choose();
        };
        let lock = || entries.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().iter().find(|entry| entry.point == point).cloned();
        if let Some(entry) = known {
            return Ok(entry.choice.clone());
        }
        let choice = choose()?;
        let entry = Arc::new(Entry {
            point: point.to_vec(),
            choice: choice.clone(),
        });
        let mut entries = lock();
        entries.sort_by(|a, b| a.choice.1.total_cmp(&b.choice.1));
        entries.truncate(KEPT - 1);
        entries.push(entry);
        Ok(choice)
    }

    /// As [`Cube::offer`], for the `problem` whose evaluations this keeps. A `point` that may become
    /// the best is evaluated first, while there is time.
    pub(super) fn offer(
        &self,
        problem: &impl Objective,
        cube: &mut Cube<'_>,
        point: &[f64],
        value: f64,
    ) -> Result<(), Error> {
        if self.0.is_some() && value < cube.upper_bound() {
            problem.evaluate(point)?;
        }
        cube.offer(point, value);
        Ok(())
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memo").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_and_the_latest_are_kept_and_an_interruption_is_not() {
        let memo = Memo::new(STRIDE);
        let recall = |x: usize| memo.recall_or(&[x as f64], || Err(Error::Interrupted));
        assert!(recall(1).is_err());
        for x in [5, 1, 7, 2, 8, 3, 9] {
            let choose = || Ok((vec![x], x as f64));
            memo.recall_or(&[x as f64], choose).unwrap();
        }
        let kept: Vec<usize> = (0..10).flat_map(recall).flat_map(|kept| kept.0).collect();
        assert_eq!(kept, [1, 2, 3, 9]);
    }
}
