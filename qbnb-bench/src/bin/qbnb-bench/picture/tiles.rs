//! The pieces of the domain that a search discarded, and why.

use std::cmp::Reverse;

use qbnb_core::Domain;
use qbnb_core::arithmetic::Interval;
use qbnb_core::certificate::{Reason, Visit};

/// A box without a global minimiser.
#[derive(Clone, Debug)]
pub struct Tile {
    pub edges: Vec<Interval>,
    pub reason: Reason,
}

/// The discarded pieces of `visits`. Those of different parts of a sum overlap, and the one that was
/// discarded at the least depth comes last, to be drawn on top.
pub fn tiles(domain: &Domain, mut visits: Vec<Visit<'_>>, upper_bound: f64) -> Vec<Tile> {
    visits.sort_by_key(|visit| Reverse(visit.depth()));
    let mut tiles = Vec::new();
    for visit in visits {
        let mut add = |local: &[Interval], reason| {
            let mut edges = domain.edges().to_vec();
            (visit.axes().iter().zip(local)).for_each(|(&axis, &edge)| edges[axis] = edge);
            tiles.push(Tile { edges, reason });
        };
        let mut rest = visit.edges().to_vec();
        for (reason, kept) in visit.cuts() {
            for (axis, &kept) in kept.iter().enumerate() {
                let edge = rest[axis];
                for (lo, hi) in [(edge.lo(), kept.lo()), (kept.hi(), edge.hi())] {
                    if lo < hi {
                        rest[axis] = Interval::between(lo, hi);
                        add(&rest, reason);
                    }
                }
                rest[axis] = kept;
            }
        }
        if let Some(reason) = visit.reason()
            && visit.is_leaf()
            && visit.bound() > upper_bound
        {
            add(&rest, reason);
        }
    }
    tiles
}
