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
pub fn tiles(domain: &Domain, mut visits: Vec<Visit<'_>>) -> Vec<Tile> {
    visits.sort_by_key(|visit| Reverse(visit.depth()));
    let mut tiles = Vec::new();
    for visit in visits {
        let mut add = |local: &[Interval], reason| {
            let mut edges = domain.edges().to_vec();
            for (&axis, &edge) in visit.axes().iter().zip(local) {
                edges[axis] = edge;
            }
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
            && visit.is_discarded()
        {
            add(&rest, reason);
        }
    }
    tiles
}

#[cfg(test)]
mod tests {
    use qbnb_core::{Problem, Solver};

    use super::*;

    #[test]
    fn the_tiles_of_a_sum_cover_all_but_the_minimiser() {
        // The parts have the minima 100 and -1, and neither is that of the whole.
        let problem = Problem::trace([-3.0..=2.0, 0.0..=6.0], |x| {
            100.0 + (x[0] - 0.3).powi(2) + x[1].sin()
        })
        .unwrap();
        let mut search = Solver::new()
            .minimizers(1e-6, 100)
            .record(true)
            .start(&problem)
            .unwrap();
        search.run().unwrap();
        let tiles = tiles(problem.domain(), search.visits().unwrap());
        let is_tiled = |x, y| {
            let holds = |tile: &Tile| tile.edges[0].contains(x) && tile.edges[1].contains(y);
            tiles.iter().any(holds)
        };
        let (x, y) = (0.3, 1.5 * std::f64::consts::PI);
        assert!(!tiles.iter().any(|tile| {
            let mut axes = tile.edges.iter().zip([x, y]);
            axes.all(|(edge, at)| edge.lo() + 1e-9 < at && at < edge.hi() - 1e-9)
        }));
        for step in 0..=50 {
            let along = f64::from(step) / 10.0;
            assert!(step == 33 || is_tiled(along - 3.0, y), "{step}");
            assert!(is_tiled(x, along), "{step}");
        }
    }
}
