//! The changes that a rule made to one cube.

use super::reason::Reason;
use crate::arithmetic::Interval;

/// One change that a rule made to a cube.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) reason: Reason,
    /// The sample, and then the floats that the rule chose freely.
    pub(crate) evidence: Vec<f64>,
    /// The edges that it left, if it shrank the cube.
    pub(crate) kept: Option<Vec<Interval>>,
    /// The bound that it left.
    pub(crate) bound: f64,
}

/// One cube's turn with the rule.
#[derive(Clone, Debug)]
pub(crate) struct CubeRecord {
    /// The edges on entry.
    pub(crate) edges: Vec<Interval>,
    pub(crate) inherited: f64,
    pub(crate) depth: u32,
    /// Every shrink, and the step that set the bound, in order.
    pub(crate) steps: Vec<Step>,
    /// Whether the record before this one is that of the lower half of the same split.
    pub(crate) is_upper_half: bool,
}

impl CubeRecord {
    pub(crate) fn bound(&self) -> f64 {
        self.steps
            .last()
            .map_or(f64::NEG_INFINITY, |step| step.bound)
    }

    /// The edges that the rule left.
    pub(crate) fn kept(&self) -> &[Interval] {
        let shrunk = self.steps.iter().rev().find_map(|step| step.kept.as_ref());
        shrunk.unwrap_or(&self.edges)
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let edges = size_of_val(&self.edges[..]);
        let step = |step: &Step| size_of_val(step) + size_of_val(&step.evidence[..]) + edges;
        size_of_val(self) + edges + self.steps.iter().map(step).sum::<usize>()
    }
}
