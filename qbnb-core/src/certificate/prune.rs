//! From the record of a search to the part of it that a proof needs.

use super::error::CertificateError;
use super::history::History;
use super::proof::{Argument, Move, Part};
use crate::cube::{Reason, Step};

impl History {
    /// The proof of `lower_bound`, which no cube that the search left is below.
    ///
    /// A cube whose own bound reaches it is closed, whatever the search went on to do there. So no
    /// bound that a cube inherited is ever used: its parent would have been closed first.
    pub(crate) fn prove(&self, axes: &[usize], lower_bound: f64) -> Result<Part, CertificateError> {
        let children = self.children();
        let (mut moves, mut stack) = (Vec::new(), vec![0]);
        while let Some(index) = stack.pop() {
            let record = self.records.get(index);
            let record = record.ok_or(CertificateError::NotRecorded)?;
            for step in &record.steps {
                if step.bound >= lower_bound && step.bound == record.bound() {
                    moves.push(Move::Close(argument(step)?));
                    break;
                } else if let Some(kept) = &step.kept {
                    moves.push(Move::Shrink(argument(step)?, kept.clone()));
                }
            }
            if record.bound() >= lower_bound {
                continue;
            } else if children[index].is_empty() {
                return Err(CertificateError::NotRecorded);
            }
            if let [lower, upper] = &self.records[children[index].clone()] {
                let differs = |&axis: &usize| lower.edges[axis] != upper.edges[axis];
                let axis = (0..axes.len()).find(differs).unwrap_or(0);
                let at = lower.edges[axis].hi();
                moves.push(Move::Split { axis, at });
            }
            stack.extend(children[index].clone().rev());
        }
        Ok(Part {
            axes: axes.to_vec(),
            lower_bound,
            moves,
        })
    }
}

fn argument(step: &Step) -> Result<Argument, CertificateError> {
    // A witness is a free choice, and a rule that met no finite one chose zero.
    let finite = |&x: &f64| if x.is_finite() { x } else { 0.0 };
    let evidence = match step.reason {
        Reason::Unstated => return Err(CertificateError::NoReason),
        Reason::Value | Reason::Monotonicity | Reason::Concavity => Vec::new(),
        Reason::Propagation | Reason::Affine => Vec::new(),
        _ => step.evidence.iter().map(finite).collect(),
    };
    Ok(Argument {
        reason: step.reason,
        evidence,
    })
}
