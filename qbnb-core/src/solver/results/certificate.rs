//! What a search that keeps a record can show.

use super::solution::Solution;
use crate::certificate::{Certificate, CertificateError, Subject, Visit};
use crate::error::Error;
use crate::solver::scheduling::Scheduler;
use crate::solver::tree::Tree;

/// The proof of the solution so far.
pub(crate) fn certificate(scheduler: &Scheduler<'_>) -> Result<Certificate, CertificateError> {
    let trees = scheduler.trees();
    let histories: Option<Vec<_>> = trees.iter().map(Tree::history).collect();
    let histories = histories.ok_or(CertificateError::NotRecorded)?;
    let solution = Solution::of(scheduler)?;
    if solution.lower_bound() == f64::NEG_INFINITY {
        return Err(CertificateError::NoLowerBound);
    } else if solution.upper_bound() == f64::INFINITY {
        return Err(Error::NoDefinedPoint.into());
    }
    let parts = trees
        .iter()
        .zip(histories)
        .map(|(tree, history)| history.prove(tree.subproblem().axes(), tree.lower_bound()));
    Ok(Certificate {
        subject: Subject::of(scheduler.task().objective()),
        lower_bound: solution.lower_bound(),
        upper_bound: solution.upper_bound(),
        point: solution.point().to_vec(),
        parts: parts.collect::<Result<_, _>>()?,
    })
}

/// Each cube that `trees` have bounded, if they all have a record.
pub(crate) fn visits<'a>(trees: &'a [Tree<'_>]) -> Option<Vec<Visit<'a>>> {
    let mut visits = Vec::new();
    for tree in trees {
        let (axes, upper_bound) = (tree.subproblem().axes(), tree.incumbent().upper_bound());
        visits.extend(tree.history()?.visits(axes, upper_bound));
    }
    Some(visits)
}
