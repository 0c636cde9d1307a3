//! Table 2: functions like Rastrigin's, with the minimiser inside the box or on its faces.

use std::time::Duration;

use qbnb_core::Status;
use rand_mt::Mt;

use super::rastrigin;
use crate::contender::Contender;
use crate::error::StudyError;
use crate::report::{Cell, Section, Table, format};
use crate::run::{Label, Run};
use crate::runner::{Allowance, Runner};

const ALLOWANCE: Allowance = Allowance {
    cubes: 2_000_000,
    time: Duration::from_secs(600),
};
const INSTANCES: u32 = 10;
/// A smaller difference between two values of these functions is rounding.
const ROUNDING: f64 = 1e-12;

/// One half of the table, with the paper's mean cubes and errors for its three methods.
struct Half {
    delta: f64,
    caption: &'static str,
    printed: [(f64, f64); 3],
}

const ON_FACES: Half = Half {
    delta: -1.0,
    caption: "δ = −1, which pushes the minimiser to the faces. Means over ten instances.",
    printed: [(9.9e3, 8.6e-9), (2.5e3, 2.5e-4), (1.3e3, 0.0)],
};
const INSIDE: Half = Half {
    delta: 1.0,
    caption: "δ = +1, with the minimiser at the origin. Means over ten instances.",
    printed: [(9.9e3, 0.0), (5.1e3, 0.0), (5.1e3, 0.0)],
};

/// The runs of one method, one for each instance.
type Column = Vec<Run>;

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let (on_faces, inside) = (columns(runner, &ON_FACES)?, columns(runner, &INSIDE)?);
    let means = |columns: &[Column]| {
        let means: Vec<_> = columns[..3].iter().map(mean_cubes).collect();
        means.join(" / ")
    };
    let mut section = Section::new(
        "Table 2: minimisers on the boundary",
        format!(
            "Mean cubes of Lipschitz gradient / qBnB(2) / constrained-qBnB(2): {} on the faces, \
             and {} inside.",
            means(&on_faces),
            means(&inside)
        ),
    );
    section
        .text(
            "Each instance is Σ αᵢ(1 − cos 2πxᵢ) + δ‖x‖² on [−5.12, 5.12]³, with random weights α. \
             The paper does not list them. The first three numbers of a Mersenne Twister seeded \
             with 1 to 10 give its printed means when the author's code is run, so those are used \
             here. The error is the distance from the best value that any method found, and 0 if \
             it is below 10⁻¹².",
        )
        .table(table(&ON_FACES, &on_faces))
        .table(table(&INSIDE, &inside))
        .text(
            "We agree with the paper on plain qBnB(2): the same cubes, and a wrong answer when the \
             minimiser is on a face, where the gradient does not vanish. Its gap closes around a \
             value that is too high. qbnb tests for this at the end, and reports a contradiction \
             in place of convergence.",
        )
        .heading("Why the other two columns differ from the paper")
        .text(
            "The paper finds constrained-qBnB(2) seven times faster than the gradient rule on the \
             faces. With the rules as the paper states them, that reverses: the gradient rule \
             needs about half as many cubes. The printed figures come from two places where the \
             author's code departs from the text.",
        )
        .text(
            "First, the code finds the faces that a cube touches by testing centre + half-width = \
             5.12 in floating point. After some halvings that fails, the cube is sampled at its \
             centre, and the cube of the minimiser is discarded. All ten runs at δ = −1 end early, \
             with the lower bound above the upper by 0.03 to 1.9. That is the printed 1.3×10³. \
             qbnb tracks faces exactly, so it does the whole proof, and pays for the faces at \
             δ = +1 too.",
        )
        .text(
            "Second, the code's gradient rule is not equation (5). It subtracts L₂r²/2 from the \
             function's value at a corner, where (5) has the tangent plane's, and this is not \
             always a valid bound. It also takes its upper bounds from the centres, which approach \
             a minimiser on a face only slowly. We take them from the corner, as the paper says, \
             and a corner can land on such a minimiser at once.",
        )
        .text(
            "The paper's other conclusions stand: inside the box the quasi-bounds need half the \
             cubes of the gradient rule or fewer, with no derivatives, and constrained-qBnB(2) is \
             right in both cases.",
        );
    Ok(section)
}

/// The weights of an instance: the first doubles of MT19937, each from 27 + 26 bits as in MATLAB.
fn weights(seed: u32) -> [f64; 3] {
    let mut twister = Mt::new(seed);
    [(); 3].map(|()| {
        let (high, low) = (twister.next_u32() >> 5, twister.next_u32() >> 6);
        (u64::from(high) << 26 | u64::from(low)) as f64 / (1_u64 << 53) as f64
    })
}

/// The paper's three methods, the caller's, and the default solver.
fn columns(runner: &mut Runner<'_>, half: &Half) -> Result<Vec<Column>, StudyError> {
    let contenders = runner.with_guests([
        Contender::lipschitz_gradient(),
        Contender::qbnb2(),
        Contender::constrained_qbnb2(),
    ]);
    let mut columns = vec![Column::new(); contenders.len() + 1];
    for seed in 1..=INSTANCES {
        let name = format!("delta={:+} seed={seed}", half.delta);
        let mut case = rastrigin::case(name, &weights(seed), half.delta)?;
        let label = Label {
            problem: case.name.clone(),
            method: Runner::DEFAULT_SOLVER.into(),
            constants: "",
        };
        let solver = runner.solver(ALLOWANCE);
        let proved = runner.record(label, None, || solver.minimize(&case.problem))?;
        case.minimum = proved.solution().upper_bound();
        for (column, contender) in columns.iter_mut().zip(&contenders) {
            column.push(runner.run(contender, &case, ALLOWANCE)?);
        }
        columns[contenders.len()].push(proved);
    }
    Ok(columns)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values.sum::<f64>() / f64::from(INSTANCES)
}

fn mean_cubes(column: &Column) -> String {
    let cubes = column.iter().map(|run| run.solution().cubes() as f64);
    format::count(mean(cubes).round() as u64)
}

fn table(half: &Half, columns: &[Column]) -> Table {
    let value = |run: &Run| run.solution().upper_bound();
    let best = |instance: usize| {
        let values = columns.iter().map(|column| value(&column[instance]));
        values.fold(f64::INFINITY, f64::min)
    };
    let error = |column: &Column| {
        let error = mean((column.iter().enumerate()).map(|(index, run)| value(run) - best(index)));
        Cell::new(format::scientific(if error < ROUNDING {
            0.0
        } else {
            error
        }))
    };
    let printed = |part: fn(&(f64, f64)) -> f64| {
        (0..columns.len()).map(move |index| {
            let figure = half.printed.get(index).map(part);
            Cell::of_paper(figure.map_or("–".into(), format::scientific))
        })
    };
    let methods = columns.iter().map(|column| column[0].method());
    let mut table = Table::new(half.caption, [""].into_iter().chain(methods));
    table
        .row("cubes, paper", printed(|figures| figures.0))
        .row("cubes, ours", columns.iter().map(mean_cubes).map(Cell::new))
        .row("error, paper", printed(|figures| figures.1))
        .row("error, ours", columns.iter().map(error))
        .row("outcome", columns.iter().map(outcome));
    table
}

fn outcome(column: &Column) -> Cell {
    let share = |what: &str, test: fn(&Run) -> bool| {
        let count = column.iter().filter(|run| test(run)).count();
        (count > 0).then(|| format!("{count} of {INSTANCES} {what}"))
    };
    let is_contradicted = |run: &Run| run.solution().status() == Status::Contradicted;
    let gaps = column.iter().map(|run| run.solution().gap());
    let widest = format!("gap up to {}", format::gap(gaps.fold(0.0, f64::max)));
    share("wrong", Run::is_refuted)
        .or_else(|| share("contradicted", is_contradicted))
        .map(Cell::warning)
        .or_else(|| {
            share("unfinished", |run| !run.is_finished())
                .map(|text| Cell::warning(text).with_detail(widest))
        })
        .unwrap_or_else(|| Cell::new("all converged"))
}
