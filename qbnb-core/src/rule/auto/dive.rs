//! A greedy descent of the interval value, for a good place to start a local search.

use crate::Error;
use crate::arithmetic::{Interval, Table};
use crate::objective::{Enclosures, Objective, Problem};

/// The slices into which an edge is cut: one vector's worth.
const SLICES: usize = 8;
/// How often each edge is cut, which leaves 1/512 of it.
const ROUNDS: usize = 3;
/// About how many operations a dive may take.
const WORK: usize = 5_000_000;

/// The end of a [`dive`], or another point that has a value if none has been found so far.
pub(super) fn guess(problem: &Problem, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
    let end = dive(problem, upper_bound)?;
    if upper_bound.is_finite() {
        return Ok(end);
    }
    // What overflows does so far from the origin, or towards one end of its range.
    let nearest_to_zero = |edge: Interval| 0.0_f64.clamp(edge.lo(), edge.hi());
    let places: [fn(Interval) -> f64; 3] = [nearest_to_zero, Interval::lo, Interval::hi];
    let edges = problem.domain().edges();
    let others = places.map(|place| edges.iter().copied().map(place).collect());
    let has_value = |point: &Vec<f64>| problem.confirm(point, f64::NAN).is_some();
    Ok(end.into_iter().chain(others).find(has_value))
}

/// Cuts one edge after another down to the slice with the lowest interval value, and returns the
/// centre of what is left. Gives up once that cannot hold a value below `upper_bound`.
fn dive(problem: &Problem, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
    let mut cube = problem.domain().edges().to_vec();
    let (mut slices, mut values) = (Table::new(2 * cube.len(), SLICES), Enclosures::default());
    for (axis, &edge) in cube.iter().enumerate() {
        (0..SLICES).for_each(|row| slices.store_interval(row, axis, edge));
    }
    let passes = (ROUNDS * cube.len()).min(WORK / problem.cost());
    for axis in (0..cube.len()).cycle().take(passes) {
        let edge = cube[axis];
        let cut = |index: usize| {
            let share = index as f64 / SLICES as f64;
            (edge.lo() * (1.0 - share) + edge.hi() * share).clamp(edge.lo(), edge.hi())
        };
        let slice =
            |index: usize| Interval::point(cut(index)).hull(Interval::point(cut(index + 1)));
        (0..SLICES).for_each(|row| slices.store_interval(row, axis, slice(row)));
        problem.enclose_boxes(&slices, &mut values)?;
        let rank = |row: usize| (values.value::<f64>(row).lo(), values.value::<f64>(row).hi());
        let candidates = (0..SLICES).filter(|&row| {
            !values.regularity(row).is_defined_nowhere() && rank(row).0 < upper_bound
        });
        let Some(best) = candidates.reduce(|a, b| if rank(b) < rank(a) { b } else { a }) else {
            return Ok(None);
        };
        cube[axis] = slice(best);
        (0..SLICES).for_each(|row| slices.store_interval(row, axis, cube[axis]));
    }
    Ok((passes >= cube.len()).then(|| cube.iter().map(|edge| edge.midpoint()).collect()))
}
