//! Moves open cubes from the ranks that have many to those that run dry.

use super::link::{Link, Topic};
use crate::error::Error;
use crate::solver::scheduling::Scheduler;
use crate::solver::tree::{Place, Tree};
use crate::storage::{Decoder, Encoder, Malformed};

/// A rank is given cubes by one that has more than this many times as many.
const IMBALANCE: usize = 4;
/// Roughly the most bytes that one rank sends another at one meeting.
const MAX_SHIPMENT: usize = 1 << 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Shipment {
    from: usize,
    to: usize,
    cubes: usize,
}

/// Pairs the poorest rank with the richest, the next poorest with the next richest, and so on.
fn plan(loads: &[usize]) -> Vec<Shipment> {
    let mut ranks: Vec<usize> = (0..loads.len()).collect();
    ranks.sort_by_key(|&rank| loads[rank]);
    let pairs = ranks.iter().zip(ranks.iter().rev());
    pairs
        .take_while(|&(&to, &from)| loads[from] > (IMBALANCE * loads[to]).max(1))
        .map(|(&to, &from)| Shipment {
            from,
            to,
            cubes: (loads[from] - loads[to]) / 2,
        })
        .collect()
}

/// Evens out `loads`, the numbers of open cubes on each rank.
pub(super) fn rebalance(
    link: &Link,
    scheduler: &mut Scheduler<'_>,
    loads: &[usize],
) -> Result<(), Error> {
    let shipments = plan(loads);
    if shipments.is_empty() {
        return Ok(());
    }
    let (nothing, mut cubes) = (Link::message(Topic::Cubes), Link::message(Topic::Cubes));
    let mut outgoing = vec![&nothing.0[..]; loads.len()];
    if let Some(shipment) = shipments
        .iter()
        .find(|shipment| shipment.from == link.rank())
    {
        let load = loads[shipment.from];
        scheduler.update_trees(|trees| pack(trees, shipment.cubes, load, &mut cubes));
        outgoing[shipment.to] = &cubes.0;
    }
    scheduler.update_trees(|trees| link.exchange(&outgoing, |input| unpack(trees, input)))?;
    scheduler.wake();
    Ok(())
}

/// Takes about `wanted` of the `load` cubes out of `trees`, evenly spaced. Nobody knows how much
/// work lies under a cube, but so the two shares are alike in age, depth and bound.
fn pack(trees: &mut [Tree<'_>], wanted: usize, load: usize, out: &mut Encoder) {
    let largest = trees
        .iter()
        .map(|tree| tree.frontier().bytes_per_cube())
        .max();
    let wanted = wanted.min(MAX_SHIPMENT / largest.unwrap_or(1));
    let mut credit = load / 2;
    let mut is_given = || {
        credit += wanted;
        credit.checked_sub(load).map(|rest| credit = rest).is_some()
    };
    for (index, tree) in trees.iter_mut().enumerate() {
        for (edges, state) in tree.give_away(&mut is_given).iter() {
            out.size(index);
            out.cube(edges, state);
        }
    }
}

/// Opens the cubes that another rank has [packed](pack).
fn unpack(trees: &mut [Tree<'_>], input: &mut Decoder<'_>) -> Result<(), Malformed> {
    let mut edges = Vec::new();
    while !input.is_empty() {
        let tree = &mut trees[input.index(trees.len())?];
        let state = input.cube(tree.objective().domain(), &mut edges)?;
        tree.receive(Place::Open, &edges, state)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_poorest_get_half_the_difference_from_the_richest() {
        let shipment = |from, to, cubes| Shipment { from, to, cubes };
        assert_eq!(
            plan(&[50, 0, 1000, 10, 40]),
            [shipment(2, 1, 500), shipment(0, 3, 20)]
        );
        assert_eq!(plan(&[100, 30]), []);
        assert_eq!(plan(&[1, 0, 0]), []);
    }
}
