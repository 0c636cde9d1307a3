//! The runs as CSV and JSON. Floats are exact, and in JSON an infinite one is null.

use std::borrow::Cow;
use std::io;

use qbnb_core::Generation;
use serde::Serialize;

use crate::run::Run;

#[derive(Serialize)]
struct Row<'a> {
    experiment: Cow<'a, str>,
    problem: Cow<'a, str>,
    method: Cow<'a, str>,
    constants: Cow<'a, str>,
    status: Cow<'a, str>,
    refuted: bool,
    lower_bound: f64,
    upper_bound: f64,
    gap: f64,
    cubes: u64,
    seconds: f64,
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    row: Row<'a>,
    point: &'a [f64],
    generations: Vec<Depth>,
}

#[derive(Serialize)]
struct Depth {
    cubes: u64,
    least_bound: f64,
    upper_bound: f64,
    seconds: f64,
}

/// The row of `run`, with each piece of text as `text` spells it.
fn row<'a>(run: &'a Run, text: fn(&'a str) -> Cow<'a, str>) -> Row<'a> {
    let solution = run.solution();
    Row {
        experiment: text(run.experiment()),
        problem: text(run.problem()),
        method: text(run.method()),
        constants: text(run.constants()),
        status: text(solution.status().name()),
        refuted: run.is_refuted(),
        lower_bound: solution.lower_bound(),
        upper_bound: solution.upper_bound(),
        gap: solution.gap(),
        cubes: solution.cubes(),
        seconds: run.elapsed.as_secs_f64(),
    }
}

fn record(run: &Run) -> Record<'_> {
    let depth = |generation: &Generation| Depth {
        cubes: generation.cubes(),
        least_bound: generation.least_bound(),
        upper_bound: generation.upper_bound(),
        seconds: generation.elapsed().as_secs_f64(),
    };
    Record {
        row: row(run, Cow::Borrowed),
        point: run.solution().point(),
        generations: run.solution().generations().iter().map(depth).collect(),
    }
}

/// `text`, after an apostrophe if a spreadsheet would take it for a formula. Quotes do not stop that.
fn inert(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

pub(super) fn csv(runs: &[Run]) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    runs.iter()
        .try_for_each(|run| writer.serialize(row(run, inert)))?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

pub(super) fn json(runs: &[Run]) -> io::Result<Vec<u8>> {
    let records: Vec<_> = runs.iter().map(record).collect();
    Ok(serde_json::to_vec_pretty(&records)?)
}
