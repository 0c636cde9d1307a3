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
/// About how many operations the whole look may take.
const WORK: usize = 2_000_000;

/// Halves the boxes on which intervals cannot show `problem` to be defined, and tries their centres
/// and two corners. A point that it returns is proved undefined.
pub(super) fn find_undefined_point(problem: &Problem) -> Result<Option<Vec<f64>>, Error> {
    if problem.working()?.regularity.is_defined_everywhere() {
        return Ok(None);
    }
    let (domain, n) = (problem.domain().edges(), problem.dimension());
    let work_per_round = 8 * BEAM * (problem.value_tape()?.tape.len() + n);
    let (mut boxes, mut enclosures) = (vec![domain.to_vec()], Enclosures::default());
    for _ in 0..(WORK / work_per_round).clamp(2, HALVINGS * n) {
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
