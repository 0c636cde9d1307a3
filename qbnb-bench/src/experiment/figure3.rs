//! Figure 3: five algorithms on Rastrigin's function.

use std::time::Duration;

use qbnb_core::{Generation, Status};

use super::rastrigin;
use crate::contender::Contender;
use crate::error::StudyError;
use crate::report::chart::{Axis, Chart, Colour, Shape};
use crate::report::{Cell, Section, Table, format};
use crate::run::Run;
use crate::runner::{Allowance, Runner, TOLERANCE};

const ALLOWANCE: Allowance = Allowance {
    cubes: 8_000_000,
    time: Duration::from_secs(600),
};
/// The greatest dimension in an ordinary study, and in a full one.
const DIMENSIONS: (usize, usize) = (4, 6);
/// A smaller gap is drawn here, since 0 has no place on a logarithmic axis.
const LEAST_GAP: f64 = 1e-12;

/// The runs of one method, from one dimension up.
struct Ladder {
    method: String,
    runs: Vec<Run>,
}

impl Ladder {
    fn in_plane(&self) -> &Run {
        &self.runs[1]
    }
}

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let contenders = runner.with_guests([
        Contender::lipschitz(),
        Contender::alpha_bb(),
        Contender::qbnb2(),
        Contender::qbnb3(),
        Contender::qbnb23(),
    ]);
    let dimensions = if runner.limits.is_full {
        DIMENSIONS.1
    } else {
        DIMENSIONS.0
    };
    let ladders = (contenders.iter())
        .map(|contender| climb(runner, contender, dimensions))
        .collect::<Result<Vec<_>, _>>()?;

    let outcomes: Vec<_> = (ladders.iter().map(Ladder::in_plane))
        .map(|run| format!("{} {}", run.method(), format::cubes_or_gap(run)))
        .collect();
    let mut section = Section::new(
        "Figure 3: five algorithms on Rastrigin's function",
        format!("Cubes in two dimensions: {}.", outcomes.join(", ")),
    );
    section
        .text(
            "Rastrigin's function has 11 local minima along each axis of [−5.12, 5.12]. Every \
             search here is breadth first, with the constants of the paper's section 6.2. Panels \
             (a) to (c) are in two dimensions.",
        )
        .charts(charts(&ladders))
        .text(
            "The paper's plots show the same things. A rule of first order suffers from \
             clustering: each halving of its gap doubles its cubes, so the Lipschitz rule comes \
             nowhere near the tolerance in the plane. Rules of higher order do most of their work \
             early, while the cubes are too large to discard, and qBnB(3) takes longest to leave \
             that stage. αBB needs about as few cubes as they do, but solves a convex problem on \
             each.",
        )
        .text(
            "The sudden drop in (c) is finite termination. The paper's text credits it to αBB, \
             qBnB(2) and qBnB(2+3), a misprint: it is qBnB(3) that has it, and not qBnB(2). The \
             drop ends at 10⁻¹⁰, the accuracy of the inner Newton iteration. A gap below 10⁻¹² is \
             drawn at that level. Panel (d) has only the searches that finished.",
        )
        .table(by_dimension(&ladders, dimensions));
    Ok(section)
}

/// Runs `contender` in the first two dimensions, and then in more for as long as it finishes.
fn climb(
    runner: &mut Runner<'_>,
    contender: &Contender,
    dimensions: usize,
) -> Result<Ladder, StudyError> {
    let mut runs: Vec<Run> = Vec::new();
    for dimension in 1..=dimensions {
        if dimension > 2 && !runs.last().is_some_and(Run::is_finished) {
            break;
        }
        let name = format!("rastrigin d={dimension}");
        let case = rastrigin::case(name, &vec![10.0; dimension], 1.0)?;
        runs.push(runner.run(contender, &case, ALLOWANCE)?);
    }
    let method = contender.name.clone();
    Ok(Ladder { method, runs })
}

fn charts(ladders: &[Ladder]) -> [Chart; 4] {
    let chart = |name, title, x, y, line: &dyn Fn(&Ladder) -> Vec<(f64, f64)>| {
        let mut chart = Chart::new(name, title, Axis::whole(x), Axis::logarithmic(y));
        for (index, ladder) in ladders.iter().enumerate() {
            chart.add(
                &ladder.method,
                Colour::nth(index),
                Shape::Line(line(ladder)),
            );
        }
        chart
    };
    let cubes = |ladder: &Ladder| {
        let mut total = 0;
        by_depth(ladder.in_plane(), |generation| {
            total += generation.cubes();
            total as f64
        })
    };
    let time = |ladder: &Ladder| {
        by_depth(ladder.in_plane(), |generation| {
            generation.elapsed().as_secs_f64()
        })
    };
    let gap = |ladder: &Ladder| {
        by_depth(ladder.in_plane(), |generation| {
            (generation.upper_bound() - generation.least_bound()).max(LEAST_GAP)
        })
    };
    let total_time = |ladder: &Ladder| {
        let finished = (1..).zip(&ladder.runs).filter(|(_, run)| run.is_finished());
        finished
            .map(|(dimension, run)| (f64::from(dimension), run.elapsed.as_secs_f64()))
            .collect()
    };
    let mut gaps = chart(
        "figure3c",
        "(c) Gap by depth",
        "depth",
        "upper − lower bound",
        &gap,
    );
    gaps.add("tolerance", Colour::GREY, Shape::Level(TOLERANCE));
    [
        chart(
            "figure3a",
            "(a) Cubes by depth",
            "depth",
            "cubes so far",
            &cubes,
        ),
        chart(
            "figure3b",
            "(b) Time by depth",
            "depth",
            "seconds so far",
            &time,
        ),
        gaps,
        chart(
            "figure3d",
            "(d) Time by dimension",
            "dimension",
            "seconds",
            &total_time,
        ),
    ]
}

/// A `measure` of each complete generation of `run`.
fn by_depth(run: &Run, measure: impl FnMut(&Generation) -> f64) -> Vec<(f64, f64)> {
    let generations = run.solution().generations();
    // A limit may cut the last generation short, and its least bound then bounds nothing.
    let is_cut = run.solution().status() != Status::Converged;
    let complete = generations.len().saturating_sub(is_cut.into());
    let measures = generations[..complete].iter().map(measure);
    (0..).map(f64::from).zip(measures).collect()
}

fn by_dimension(ladders: &[Ladder], dimensions: usize) -> Table {
    let methods = ladders.iter().map(|ladder| ladder.method.as_str());
    let mut table = Table::new(
        "Time and cubes by dimension. A method is not tried past a dimension that it did not finish.",
        ["dimension"].into_iter().chain(methods),
    );
    for index in 0..dimensions {
        let cell = |ladder: &Ladder| ladder.runs.get(index).map_or(Cell::new("–"), Cell::of_run);
        table.row(index + 1, ladders.iter().map(cell));
    }
    table
}
