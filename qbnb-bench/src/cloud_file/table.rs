//! Delimited text: XYZ, CSV, TSV, and a count followed by points.

use qbnb_problems::cloud::Cloud;

use super::columns::{Columns, name_axes};
use super::error::{Cause, Fault};
use super::layout::{self, Layout};
use super::number::{self, Coordinates};
use super::row::{self, Row, Splitter};
use super::text;

/// The delimiter and the layout are judged from this many lines.
const SAMPLE_LINES: usize = 500;

pub(super) fn read(text: &str, wanted: &[String], notes: &mut Vec<String>) -> Result<Cloud, Fault> {
    let lines = text::lines(text).filter(|(_, line)| row::comment(line).is_none());
    let sample: Vec<_> = lines.clone().take(SAMPLE_LINES).collect();
    let mut splitter = Splitter::detect(&sample);
    let mut sample: Vec<Row> = rows(&mut splitter, sample.into_iter())
        .map(without_units)
        .collect();
    let mut layout = Layout::detect(&sample, notes)?;
    sample.retain(|row| row.line >= layout.start);
    if layout.headings.is_empty() {
        layout.headings = commented_header(text, &mut splitter, &layout).unwrap_or_default();
    }

    let holds_values = |column| sample.iter().any(|row| number::is_value(row.field(column)));
    let columns = Columns {
        headings: &layout.headings,
        numeric: (0..layout.width).map(holds_values).collect(),
    };
    let columns = columns.select(wanted, notes)?;

    // Semicolons are what spreadsheets use where the comma is the decimal mark.
    let mut coordinates = Coordinates::new(splitter.delimiter() == b';' && layout.width > 1);
    for row in rows(
        &mut splitter,
        lines.filter(|&(line, _)| line >= layout.start),
    ) {
        if !row.fits(layout.width) {
            return Err(Cause::Ragged {
                expected: layout.width,
                found: row.fields.len(),
            }
            .at(row.line));
        }
        for &column in &columns {
            match row.field(column) {
                "" => return Err(Cause::MissingValue(column + 1).at(row.line)),
                field => coordinates.push(field, row.line)?,
            }
        }
    }
    let cloud = coordinates.into_cloud(columns.len())?;
    check_first_row(&layout, &sample[0], cloud.size(), notes)?;
    Ok(cloud)
}

/// The rows of `lines` that have something in them.
fn rows<'a>(
    splitter: &mut Splitter,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> impl Iterator<Item = Row> {
    lines
        .map(|(line, text)| splitter.split(line, text))
        .filter(|row| !row.fields.is_empty())
}

/// Drops the units of a header such as `x (mm) y (mm)`, which white space splits off their names.
fn without_units(mut row: Row) -> Row {
    if name_axes(&row.fields) {
        let before = row.fields.len();
        row.fields.retain(|field| !field.starts_with(['(', '[']));
        row.cells -= before - row.fields.len();
    }
    row
}

/// The names in a comment such as `# x y z`, as NumPy and CloudCompare write their headers.
fn commented_header(text: &str, splitter: &mut Splitter, layout: &Layout) -> Option<Vec<String>> {
    let above = text::lines(text).take_while(|&(line, _)| line < layout.start);
    let comments = above.filter_map(|(line, text)| Some((line, row::comment(text)?)));
    let header = rows(splitter, comments).map(without_units).last()?;
    // Prose may mention x and y too, so the comment must start with them.
    let starts_with_axes = header.fields.get(..2).is_some_and(name_axes);
    (starts_with_axes && header.fields.len() == layout.width).then_some(header.fields)
}

/// Checks the announced count, and that the `first` of `size` points is not something else.
fn check_first_row(
    layout: &Layout,
    first: &Row,
    size: usize,
    notes: &mut Vec<String>,
) -> Result<(), Fault> {
    match layout.count {
        Some((line, announced)) if announced != size => {
            return Err(Cause::WrongCount {
                announced,
                found: size,
            }
            .at(line));
        }
        None if layout.headings.is_empty() => {
            if layout::count(first) == Some(size - 1) {
                return Err(Cause::AmbiguousCount.at(first.line));
            }
            // pandas heads unnamed columns 0, 1, 2.
            let numbered = first
                .fields
                .iter()
                .enumerate()
                .all(|(column, field)| *field == column.to_string());
            if numbered && layout.width > 1 {
                notes.push(format!(
                    "line {} is taken as a point, not as column numbers",
                    first.line
                ));
            }
        }
        _ => {}
    }
    Ok(())
}
