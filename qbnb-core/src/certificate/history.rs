//! The records of one search tree, and which cube came of which.

use rustc_hash::FxHashMap;

use crate::arithmetic::Interval;
use crate::cube::{Reason, Record, Split, Step};

/// The record of every cube that one tree has bounded, each after that of its parent.
#[derive(Debug, Default)]
pub(crate) struct History {
    pub(super) records: Vec<Record>,
    bytes: usize,
}

impl History {
    pub(crate) fn extend(&mut self, records: Vec<Record>) {
        self.bytes += records.iter().map(Record::bytes).sum::<usize>();
        self.records.extend(records);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The cubes in the order in which they were bounded. `axes` are the tree's variables.
    pub(crate) fn visits<'a>(&'a self, axes: &'a [usize]) -> impl Iterator<Item = Visit<'a>> {
        let visit = move |(record, children): (_, Vec<_>)| Visit {
            record,
            axes,
            is_leaf: children.is_empty(),
        };
        self.records.iter().zip(self.children()).map(visit)
    }

    /// For each record, those of the cubes that came of it: none, itself again, or its two halves.
    ///
    /// A cube carries no name through the search, so it is known by its edges and by the bound that
    /// it inherited. Cubes that agree in both can stand in for each other.
    pub(super) fn children(&self) -> Vec<Vec<usize>> {
        let key = |edges: &[Interval], inherited: f64| -> Vec<u64> {
            let ends = edges.iter().flat_map(|edge| [edge.lo(), edge.hi()]);
            ends.chain([inherited]).map(f64::to_bits).collect()
        };
        // Going backwards, this has the next record of each cube.
        let mut next = FxHashMap::default();
        let mut children = vec![Vec::new(); self.records.len()];
        for (index, record) in self.records.iter().enumerate().rev() {
            let find = |edges: &[Interval]| next.get(&key(edges, record.bound())).copied();
            let found: Option<Vec<usize>> = match record.split {
                Split::Across { axis, at } => halves(record.kept(), axis as usize, at)
                    .iter()
                    .map(|half| find(half))
                    .collect(),
                Split::Whole => find(record.kept()).map(|child| vec![child]),
                Split::Never => None,
            };
            children[index] = found.unwrap_or_default();
            next.insert(key(&record.edges, record.inherited), index);
        }
        children
    }
}

fn halves(edges: &[Interval], axis: usize, at: f64) -> [Vec<Interval>; 2] {
    [(edges[axis].lo(), at), (at, edges[axis].hi())].map(|(lo, hi)| {
        let mut half = edges.to_vec();
        half[axis] = Interval::between(lo, hi);
        half
    })
}

/// A cube that a search bounded, from [`Search::visits`](crate::Search::visits).
#[derive(Clone, Copy, Debug)]
pub struct Visit<'a> {
    record: &'a Record,
    axes: &'a [usize],
    is_leaf: bool,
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

    /// How many splits lie between the domain and this cube.
    #[must_use]
    pub fn depth(&self) -> u32 {
        self.record.depth
    }

    /// Its quasi-lower bound. Above the search's upper bound, it holds no minimiser.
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

    /// Whether the search did no more with it: it was neither split nor bounded again.
    #[must_use]
    pub fn is_leaf(&self) -> bool {
        self.is_leaf
    }
}
