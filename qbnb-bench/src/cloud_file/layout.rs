//! Where a table's points start, and what stands above them.

use std::collections::BTreeMap;

use super::columns::name_axes;
use super::error::{Cause, Fault};
use super::row::Row;

/// The shape of a table, judged from its first rows.
#[derive(Debug)]
pub(super) struct Layout {
    /// The line of the first point.
    pub(super) start: usize,
    /// The number of columns.
    pub(super) width: usize,
    /// The names of the columns, or none.
    pub(super) headings: Vec<String>,
    /// The line that announces the number of points, and that number.
    pub(super) count: Option<(usize, usize)>,
}

impl Layout {
    /// Sorts the rows above the first point into titles, a count and a header.
    pub(super) fn detect(rows: &[Row], notes: &mut Vec<String>) -> Result<Self, Fault> {
        let first = first_point(rows)?;
        let (above, point) = (&rows[..first], &rows[first]);
        let header = header(above, point)?;
        let mut layout = Self {
            start: point.line,
            width: header.unwrap_or(point).fields.len(),
            headings: header.map(|row| row.fields.clone()).unwrap_or_default(),
            count: None,
        };
        for row in above {
            let place = header.map(|header| row.line.cmp(&header.line));
            if place.is_some_and(|place| place.is_eq()) {
                continue;
            }
            if let (Some(count), None) = (count(row), layout.count) {
                layout.count = Some((row.line, count));
            } else if header.is_some_and(|header| is_units(row, header)) {
                notes.push(format!("line {} is taken as units", row.line));
            } else if place.is_some_and(|place| place.is_gt()) || row.numbers() == row.fields.len()
            {
                // A damaged point: reading it as one will name its fault.
                layout.start = row.line;
                break;
            } else if header.is_none() && resembles_point(row, layout.width) {
                return Err(Cause::AmbiguousTitle.at(row.line));
            } else {
                notes.push(format!("line {} is taken as a title", row.line));
            }
        }
        Ok(layout)
    }
}

/// The whole number that is all there is in `row`.
pub(super) fn count(row: &Row) -> Option<usize> {
    match &row.fields[..] {
        [field] => field.parse().ok(),
        _ => None,
    }
}

/// The index of the first row with the commonest number of numbers.
fn first_point(rows: &[Row]) -> Result<usize, Fault> {
    let mut tally = BTreeMap::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.numbers() > 0) {
        let (_, votes) = tally
            .entry((row.numbers(), row.fields.len()))
            .or_insert((index, 0));
        *votes += 1;
    }
    // A tie goes to the last entry, which has the most numbers.
    let commonest = tally.into_values().max_by_key(|&(_, votes)| votes);
    commonest.map(|(index, _)| index).ok_or_else(|| {
        match rows.iter().find(|row| row.values() > 0) {
            Some(row) => {
                Cause::NotANumber(row.fields.join(" ").chars().take(40).collect()).at(row.line)
            }
            None => Cause::NoPoints.into(),
        }
    })
}

/// The row that names the columns of `point`.
fn header<'a>(above: &'a [Row], point: &Row) -> Result<Option<&'a Row>, Fault> {
    let words = || above.iter().rev().filter(|row| row.values() == 0);
    let fits = |row: &&Row| point.fits(row.fields.len());
    if let Some(row) = words().filter(|row| name_axes(&row.fields)).find(fits) {
        return Ok(Some(row));
    }
    match words().next() {
        Some(row) if fits(&row) => Ok(Some(row)),
        // Taking a header that does not fit as a title would read the wrong columns.
        Some(row) if name_axes(&row.fields) && row.fields.len() < point.fields.len() + 2 => {
            Err(Cause::Ragged {
                expected: row.fields.len(),
                found: point.fields.len(),
            }
            .at(point.line))
        }
        _ => Ok(None),
    }
}

/// Whether `row` is words right below `header`, such as `mm, mm, -`.
fn is_units(row: &Row, header: &Row) -> bool {
    let dashes = row.fields.iter().filter(|field| *field == "-").count();
    row.line == header.line + 1 && row.values() == dashes && dashes < row.fields.len()
}

fn resembles_point(row: &Row, width: usize) -> bool {
    (row.fits(width) && row.values() > 0) || 2 * row.numbers() > row.fields.len()
}
