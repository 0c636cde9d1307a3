//! What the commands print, for people and as JSON.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use qbnb_core::{Problem, Solution, Solver};
use serde::Serialize;
use serde_json::{Value, json};

use crate::failure::Failure;

/// Prints `text` and a line end. A reader that has left, as `head` does, is no failure.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match writeln!(output, "{text}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::other(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Prints `value` on one line. Every finite float reads back exactly, and the others are null.
pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(serde_json::to_string(value).map_err(Failure::other)?)
}

/// An object with the fields of a solution, all null.
pub fn blank_solution() -> Result<Value, Failure> {
    // Only a search makes a solution, and this one takes microseconds.
    let solution = Solver::new().minimize(&Problem::trace([0.0..=1.0], |x| x[0])?)?;
    let mut fields = json!(solution);
    for (_, value) in fields.as_object_mut().into_iter().flatten() {
        *value = Value::Null;
    }
    Ok(fields)
}

/// A solution, and whatever a command adds to it: lines for people, and fields for `--json`.
#[derive(Debug)]
pub struct Printout {
    lines: Vec<String>,
    /// An object.
    fields: Value,
    saved: Result<(), Failure>,
}

impl Printout {
    /// `set_up` is the time spent before the search, as on tracing. It counts in the total.
    pub fn new(solution: &Solution, set_up: Duration) -> Self {
        let elapsed = set_up + solution.elapsed();
        let mut fields = json!(solution);
        fields["seconds"] = json!(elapsed.as_secs_f64());
        Self {
            lines: vec![
                solution.to_string(),
                format!("gap {:.1e} in {elapsed:.1?}", solution.gap()),
            ],
            fields,
            saved: Ok(()),
        }
    }

    /// Holds back a failure to save the checkpoint until the result has been printed.
    pub fn after_save(self, saved: Result<(), Failure>) -> Self {
        Self { saved, ..self }
    }

    /// Gives `point` in the JSON in place of the search's own coordinates, and people neither.
    pub fn restate_point(&mut self, point: Vec<f64>) -> &mut Self {
        let kept = self.lines[0]
            .lines()
            .filter(|line| !line.starts_with("at "));
        self.lines[0] = kept.collect::<Vec<_>>().join("\n");
        self.field("point", point)
    }

    /// Adds a line for people.
    pub fn line(&mut self, line: impl Display) -> &mut Self {
        self.lines.push(line.to_string());
        self
    }

    /// Adds a field to the JSON object.
    pub fn field(&mut self, name: &'static str, value: impl Into<Value>) -> &mut Self {
        self.fields[name] = value.into();
        self
    }

    /// Prints the fields if `json`, and otherwise the lines. Then fails if the last save did.
    pub fn print(&self, json: bool) -> Result<(), Failure> {
        self.print_with(json, &[])
    }

    /// As [`print`](Self::print), with more fields: `lists` that are too long to be worth copying.
    pub fn print_with(&self, json: bool, lists: &[(&str, &[usize])]) -> Result<(), Failure> {
        #[derive(Serialize)]
        struct Object<'a> {
            #[serde(flatten)]
            fields: &'a Value,
            #[serde(flatten)]
            lists: BTreeMap<&'a str, &'a [usize]>,
        }

        let printed = if json {
            print_json(&Object {
                fields: &self.fields,
                lists: lists.iter().copied().collect(),
            })
        } else {
            print(self.lines.join("\n"))
        };
        Failure::gather([printed, self.saved.clone()])
    }
}
