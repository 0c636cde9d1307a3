//! Looks for a point of the domain at which a formula is undefined.
//!
//! A search for the minimum may never come across one: it discards cubes for their values first.

use super::enclosure::Enclosures;
use super::lipschitz::halves;
use super::problem::Problem;
use crate::arithmetic::{Interval, Table};
use crate::deadline::Deadline;
use crate::error::Error;

/// The most boxes that are followed at once.
const BEAM: usize = 16;
/// How often each edge may be halved, which is enough to single out a float of the edge's size.
const HALVINGS: usize = 60;
/// About how many operations each kind of look may take, or evaluations if that is more.
const WORK: usize = 2_000_000;
const EVALUATIONS: usize = 1000;

/// A point at which `problem` is proved undefined, if a brief look finds one.
pub(super) fn find_undefined_point(problem: &Problem) -> Result<Option<Vec<f64>>, Error> {
    if problem.working()?.regularity.is_defined_everywhere() {
        return Ok(None);
    }
    let cost = problem.value_tape()?.tape.len() + problem.dimension();
    let evaluations = (WORK / cost).max(EVALUATIONS);
    match in_a_corner(problem, evaluations)? {
        None => by_halving(problem, evaluations),
        found => Ok(found),
    }
}

/// Flattens the domain onto one face after another, each of which leaves the function in doubt.
/// Where the enclosures are tight and the operands monotonic, that ends in an undefined corner.
fn in_a_corner(problem: &Problem, evaluations: usize) -> Result<Option<Vec<f64>>, Error> {
    let edges = problem.domain().edges();
    let (mut faces, mut enclosures) = (Table::of_intervals(edges), Enclosures::default());
    faces.reset(faces.columns(), 2);
    let mut corner = Vec::new();
    for (axis, edge) in edges.iter().enumerate().take(evaluations) {
        let ends = [edge.lo(), edge.hi()];
        (0..2).for_each(|row| faces.store_interval(row, axis, Interval::point(ends[row])));
        problem.enclose_rows(None, (&faces, false), &mut enclosures)?;
        let is_undefined = |&row: &usize| enclosures.regularity(row).is_defined_nowhere();
        let is_doubtful = |&row: &usize| !enclosures.regularity(row).is_defined_everywhere();
        if let Some(row) = (0..2).find(is_undefined) {
            corner.push(ends[row]);
            corner.extend(edges[axis + 1..].iter().map(|edge| edge.midpoint()));
            return Ok(Some(corner));
        }
        let Some(kept) = (0..2).find(is_doubtful) else {
            break;
        };
        (0..2).for_each(|row| faces.store_interval(row, axis, Interval::point(ends[kept])));
        corner.push(ends[kept]);
    }
    Ok(None)
}

/// Halves the boxes that leave the function in doubt, and tries their centres and two corners.
fn by_halving(problem: &Problem, evaluations: usize) -> Result<Option<Vec<f64>>, Error> {
    let (domain, n) = (problem.domain().edges(), problem.dimension());
    let (mut boxes, mut enclosures) = (vec![domain.to_vec()], Enclosures::default());
    let mut spent = 0;
    for _ in 0..HALVINGS * n {
        // Three points and two halves for each box.
        spent += 5 * boxes.len();
        if spent > evaluations {
            break;
        }
        let places: [fn(Interval) -> f64; 3] = [Interval::midpoint, Interval::lo, Interval::hi];
        let mut points = Table::new(n, places.len() * boxes.len());
        let tries = (places.iter()).flat_map(|place| boxes.iter().map(move |cube| (place, cube)));
        for (row, (&place, cube)) in tries.enumerate() {
            points.set_row(row, cube.iter().copied().map(place));
        }
        points.pad();
        problem.enclose_rows(None, (&points, true), &mut enclosures)?;
        let is_undefined = |&row: &usize| enclosures.regularity(row).is_defined_nowhere();
        if let Some(row) = (0..points.rows()).find(is_undefined) {
            return Ok(Some(points.row(row).collect()));
        }

        boxes = boxes
            .into_iter()
            .flat_map(|cube| halves(cube, domain))
            .collect();
        let mut cubes = Table::new(2 * n, boxes.len());
        for (row, cube) in boxes.iter().enumerate() {
            cubes.set_intervals(row, cube.iter().copied());
        }
        cubes.pad();
        problem.enclose_rows(None, (&cubes, false), &mut enclosures)?;
        let mut rows = 0..;
        boxes.retain(|_| {
            let is_doubtful = |row| !enclosures.regularity(row).is_defined_everywhere();
            rows.next().is_some_and(is_doubtful)
        });
        if boxes.is_empty() {
            break;
        } else if boxes.len() > BEAM {
            // Spread evenly, from the first to the last.
            let kept = |index: usize| boxes[index * (boxes.len() - 1) / (BEAM - 1)].clone();
            boxes = (0..BEAM).map(kept).collect();
        }
        Deadline::check_current()?;
    }
    Ok(None)
}
