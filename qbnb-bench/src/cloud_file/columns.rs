//! Which columns hold the coordinates.

use super::error::Cause;

/// Names of a column that numbers the rows.
const ROW_NUMBERS: [&str; 4] = ["", "id", "index", "unnamed: 0"];

/// Whether a column headed `heading` answers to `name`, whatever its case and unit.
fn answers_to(heading: &str, name: &str) -> bool {
    let bare = heading.split(['(', '[']).next().unwrap_or(heading);
    [heading, bare]
        .iter()
        .any(|form| form.trim().eq_ignore_ascii_case(name))
}

/// Whether `headings` name the axes x and y.
pub(super) fn name_axes(headings: &[String]) -> bool {
    ["x", "y"]
        .iter()
        .all(|axis| headings.iter().any(|heading| answers_to(heading, axis)))
}

/// The columns of a table.
#[derive(Debug)]
pub(super) struct Columns<'a> {
    /// One for each column, or none.
    pub(super) headings: &'a [String],
    /// For each column, whether it holds numbers rather than labels.
    pub(super) numeric: Vec<bool>,
}

impl Columns<'_> {
    /// The indices of the `wanted` columns; failing that of x, y and z; failing that of all numbers.
    pub(super) fn select(
        &self,
        wanted: &[String],
        notes: &mut Vec<String>,
    ) -> Result<Vec<usize>, Cause> {
        if !wanted.is_empty() {
            return wanted.iter().map(|name| self.find(name.trim())).collect();
        }
        let all = 0..self.numeric.len();
        let chosen: Vec<usize> = if name_axes(self.headings) {
            let axes = ["x", "y", "z"]
                .into_iter()
                .filter(|axis| !self.named(axis).is_empty());
            axes.map(|axis| self.find(axis)).collect::<Result<_, _>>()?
        } else {
            all.clone()
                .filter(|&column| self.numeric[column] && !self.numbers_rows(column))
                .collect()
        };
        let others = all.filter(|column| !chosen.contains(column));
        let others: Vec<String> = others.map(|column| self.describe(column)).collect();
        if !others.is_empty() {
            notes.push(format!(
                "columns not taken as coordinates: {}",
                others.join(", ")
            ));
        }
        if chosen.is_empty() {
            Err(Cause::NoPoints)
        } else {
            Ok(chosen)
        }
    }

    fn named(&self, name: &str) -> Vec<usize> {
        (0..self.headings.len())
            .filter(|&column| answers_to(&self.headings[column], name))
            .collect()
    }

    fn find(&self, name: &str) -> Result<usize, Cause> {
        match (&self.named(name)[..], name.parse::<usize>()) {
            (&[column], _) => Ok(column),
            ([], Ok(number)) if (1..=self.numeric.len()).contains(&number) => Ok(number - 1),
            (found, _) => Err(Cause::Column {
                name: name.to_owned(),
                found: found.len(),
            }),
        }
    }

    fn numbers_rows(&self, column: usize) -> bool {
        let heading = self.headings.first().filter(|_| column == 0);
        heading.is_some_and(|heading| {
            ROW_NUMBERS
                .iter()
                .any(|name| heading.eq_ignore_ascii_case(name))
        })
    }

    fn describe(&self, column: usize) -> String {
        match self.headings.get(column) {
            Some(heading) if !heading.is_empty() => format!("{heading:?}"),
            _ => (column + 1).to_string(),
        }
    }
}
