//! The records of one search tree, and which cube came of which.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::arithmetic::Interval;
use crate::cube::{CubeRecord, Reason, Step};

/// The record of every cube that one tree has bounded, each after that of its parent.
#[derive(Debug, Default)]
pub(crate) struct History {
    pub(super) records: Vec<CubeRecord>,
    bytes: usize,
}

impl History {
    pub(crate) fn extend(&mut self, records: Vec<CubeRecord>) {
        self.bytes += records.iter().map(CubeRecord::bytes).sum::<usize>();
        self.records.extend(records);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The cubes in the order in which they were bounded. `axes` are the tree's variables, and
    /// `upper_bound` its best value.
    pub(crate) fn visits<'a>(
        &'a self,
        axes: &'a [usize],
        upper_bound: f64,
    ) -> impl Iterator<Item = Visit<'a>> {
        let visit = move |(record, children): (_, Range<usize>)| Visit {
            record,
            axes,
            is_leaf: children.is_empty(),
            upper_bound,
        };
        self.records.iter().zip(self.children()).map(visit)
    }

    /// For each record, those of the cubes that came of it: none, itself again, or its two halves.
    ///
    /// A cube carries no name through the search, so it is known by its edges and its bound, which
    /// its children inherit. Cubes that agree in both can stand in for each other.
    pub(super) fn children(&self) -> Vec<Range<usize>> {
        // Going backwards, this has the children that each cube has next.
        let mut next = FxHashMap::default();
        let mut children = vec![0..0; self.records.len()];
        let mut end = self.records.len();
        for (index, record) in self.records.iter().enumerate().rev() {
            let own = next.get(&key(record.kept(), record.kept(), record.bound()));
            children[index] = own.cloned().unwrap_or_default();
            if !record.is_upper_half {
                let last = &self.records[end - 1];
                next.insert(
                    key(&record.edges, &last.edges, record.inherited),
                    index..end,
                );
                end = index;
            }
        }
        children
    }
}

/// The cube with this `bound` that has the lower ends of `first` and the upper ends of `last`.
fn key(first: &[Interval], last: &[Interval], bound: f64) -> Vec<u64> {
    let ends = first.iter().zip(last).flat_map(|(a, b)| [a.lo(), b.hi()]);
    ends.chain([bound]).map(f64::to_bits).collect()
}

/// A cube that a search bounded, from [`Search::visits`](crate::Search::visits).
#[derive(Clone, Copy, Debug)]
pub struct Visit<'a> {
    record: &'a CubeRecord,
    axes: &'a [usize],
    is_leaf: bool,
    upper_bound: f64,
}

impl<'a> Visit<'a> {
    /// The variable that each edge belongs to: all of them, or those of one part of a sum.
    #[must_use]
    pub fn axes(&self) -> &'a [usize] {
        self.axes
    }

    /// The cube as the rule got it.
    #[must_use]
    pub fn edges(&self) -> &'a [Interval] {
        &self.record.edges
    }

    /// The cube as the rule left it.
    #[must_use]
    pub fn kept(&self) -> &'a [Interval] {
        self.record.kept()
    }

    /// Each time that the rule shrank it: the reason, and what was left.
    pub fn cuts(&self) -> impl Iterator<Item = (Reason, &'a [Interval])> + use<'a> {
        (self.record.steps.iter()).filter_map(|step| Some((step.reason, step.kept.as_deref()?)))
    }

    /// How many splits lie between the domain and this cube.
    #[must_use]
    pub fn depth(&self) -> u32 {
        self.record.depth
    }

    /// Its quasi-lower bound, on the function or on its part of a sum.
    #[must_use]
    pub fn bound(&self) -> f64 {
        self.record.bound()
    }

    /// The reason for that bound, unless it is -∞.
    #[must_use]
    pub fn reason(&self) -> Option<Reason> {
        let sets_bound = |step: &&Step| step.bound == self.bound();
        let step = self.record.steps.iter().find(sets_bound)?;
        (step.bound > f64::NEG_INFINITY).then_some(step.reason)
    }

    /// Whether its bound is above the best value of the same part, so that it holds no minimiser.
    #[must_use]
    pub fn is_discarded(&self) -> bool {
        self.bound() > self.upper_bound
    }

    /// Whether the search did no more with it: it was neither split nor bounded again.
    #[must_use]
    pub fn is_leaf(&self) -> bool {
        self.is_leaf
    }
}
