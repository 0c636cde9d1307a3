//! Appendix B: first-order against second-order bounds, on registration and k-means.

use std::time::Duration;

use qbnb_core::objective::Objective;
use qbnb_core::rule::Rule;
use qbnb_problems::cloud::{Cloud, CloudError, FirstOrder, KMeans, Registration, SecondOrder};
use rand_mt::Mt;

use crate::error::StudyError;
use crate::report::chart::{Axis, Chart, Colour, Shape};
use crate::report::{Cell, Section, Table, format};
use crate::run::{Label, Run};
use crate::runner::{Allowance, Runner};

const ALLOWANCE: Allowance = Allowance {
    cubes: 100_000,
    time: Duration::from_secs(10),
};
const TOLERANCES: [f64; 7] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/// The most by which noise moves a coordinate, in clouds that span [-1, 1].
const NOISES: [f64; 3] = [0.03, 0.1, 0.3];

/// Rotations with rational entries, so that the clouds are the same on every platform.
const PLANE_TURN: [&[f64]; 2] = [&[-0.6, -0.8], &[0.8, -0.6]];
const SPACE_TURN: [&[f64]; 3] = [&[0.36, 0.48, -0.8], &[-0.8, 0.6, 0.0], &[0.48, 0.64, 0.6]];

/// The runs of one rule on one problem, at each tolerance up to the first that it cannot reach.
type Curve = Vec<Run>;

/// The chart and the table of one kind of problem, and its curves at the last noise level.
struct Panel {
    chart: Chart,
    table: Table,
    noisiest: [Curve; 2],
}

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let panels = [
        panel(
            runner,
            ("closest-2d", "Closest point, 20 points in the plane"),
            |noise| {
                let (source, target) = noisy_copy(20, &PLANE_TURN, noise)?;
                Registration::closest_point(&source, &target)
            },
        )?,
        panel(
            runner,
            ("bijective-2d", "Bijective, 20 points in the plane"),
            |noise| {
                let (source, target) = noisy_copy(20, &PLANE_TURN, noise)?;
                Registration::bijective(&source, &target)
            },
        )?,
        panel(
            runner,
            ("bijective-3d", "Bijective, 8 points in space"),
            |noise| {
                let (source, target) = noisy_copy(8, &SPACE_TURN, noise)?;
                Registration::bijective(&source, &target)
            },
        )?,
        panel(
            runner,
            ("k-means", "k-means, 3 clusters of 10 points on a line"),
            |noise| KMeans::new(&clusters(noise)?, 3),
        )?,
    ];
    let [first, second] = panels[0].noisiest.each_ref().map(reach);
    let mut section = Section::new(
        "Appendix B: registration and k-means",
        format!(
            "On the noisiest closest-point problem the first-order bound {first}, and the second-order bound {second}."
        ),
    );
    section
        .text(
            "These functions are minima over matchings or assignments, so they have kinks. The \
             paper proves that the quasi-lower bound is of second order all the same, and gives no \
             figures. Here a random cloud in [−1, 1] is turned, moved and given uniform noise, and \
             is then registered back. The clusters are the same noise around three centres. Each \
             cube costs one evaluation.",
        )
        .charts(panels.iter().map(|panel| panel.chart.clone()))
        .text(
            "A first-order bound, such as Go-ICP's, keeps ever more cubes around the minimiser as \
             they shrink. Its count grows with a power of 1 / tolerance, which is a straight line \
             on these axes, and starts to do so once the tolerance is below the minimum. The \
             second-order bound keeps a fixed number, so each further digit costs the same. For \
             k-means it is exact once every point is sure of its cluster, and further digits are free.",
        );
    for panel in panels {
        section.table(panel.table);
    }
    Ok(section)
}

fn panel<O: Objective>(
    runner: &mut Runner<'_>,
    (name, title): (&str, &str),
    problem: impl Fn(f64) -> Result<O, CloudError>,
) -> Result<Panel, StudyError>
where
    FirstOrder: Rule<O>,
    SecondOrder: Rule<O>,
{
    let head = TOLERANCES.map(|tolerance| Cell::new(format::scientific(tolerance)));
    let mut panel = Panel {
        chart: Chart::new(
            format!("appendix-b-{name}"),
            title,
            Axis::logarithmic("1 / tolerance"),
            Axis::logarithmic("evaluations"),
        ),
        table: Table::new(
            format!("{title}: evaluations by tolerance."),
            [Cell::new("")].into_iter().chain(head),
        ),
        noisiest: Default::default(),
    };
    for (level, noise) in NOISES.into_iter().enumerate() {
        let (problem, name) = (problem(noise)?, format!("{name} noise={noise}"));
        panel.noisiest = [
            curve(runner, (&name, &problem), ("first order", FirstOrder))?,
            curve(runner, (&name, &problem), ("second order", SecondOrder))?,
        ];
        // Warm colours for the first order, and cool ones for the second.
        for (curve, colours) in panel.noisiest.iter().zip([[1, 4, 3], [6, 0, 2]]) {
            let label = format!("{}, noise {noise}", curve[0].method());
            let finished = TOLERANCES
                .iter()
                .zip(curve)
                .filter(|(_, run)| run.is_finished());
            let points =
                finished.map(|(tolerance, run)| (tolerance.recip(), run.solution().cubes() as f64));
            panel.chart.add(
                &label,
                Colour::nth(colours[level]),
                Shape::Line(points.collect()),
            );
            panel.table.row(
                label,
                (0..TOLERANCES.len()).map(|index| cell(curve.get(index))),
            );
        }
    }
    Ok(panel)
}

fn curve<O: Objective>(
    runner: &mut Runner<'_>,
    (name, problem): (&str, &O),
    (method, rule): (&str, impl Rule<O>),
) -> Result<Curve, StudyError> {
    let solver = runner.solver(ALLOWANCE).rule(rule);
    let mut curve = Curve::new();
    for tolerance in TOLERANCES {
        if curve.last().is_none_or(Run::is_finished) {
            let label = Label {
                problem: format!("{name} tolerance={tolerance:e}"),
                method: method.into(),
                constants: "",
            };
            curve.push(runner.record(label, None, || {
                solver.clone().tolerance(tolerance).minimize(problem)
            })?);
        }
    }
    Ok(curve)
}

fn cell(run: Option<&Run>) -> Cell {
    match run {
        Some(run) if run.is_finished() => Cell::new(format::cubes_or_gap(run)),
        Some(run) => Cell::warning(format::cubes_or_gap(run)),
        None => Cell::new("–"),
    }
}

/// How far a curve came, in words.
fn reach(curve: &Curve) -> String {
    let words = |run: &Run| {
        let (gap, cubes) = (run.solution().gap(), run.solution().cubes());
        format!(
            "has a gap of {} after {} evaluations",
            format::gap(gap),
            format::count(cubes)
        )
    };
    curve.last().map(words).unwrap_or_default()
}

/// Numbers that are uniform in [-1, 1], and the same in every run.
fn uniform() -> impl FnMut() -> f64 {
    let mut twister = Mt::new(1);
    move || f64::from(twister.next_u32()) / f64::from(1_u32 << 31) - 1.0
}

/// A random cloud under `turn`, a shift and `noise`, and the cloud itself.
fn noisy_copy(size: usize, turn: &[&[f64]], noise: f64) -> Result<(Cloud, Cloud), CloudError> {
    let mut random = uniform();
    let target = Cloud::new((0..size).map(|_| turn.iter().map(|_| random()).collect::<Vec<_>>()))?;
    let image = |point: &[f64]| {
        let turned = turn
            .iter()
            .map(|row| row.iter().zip(point).map(|(r, x)| r * x).sum::<f64>());
        turned
            .map(|x| x + 0.5 + noise * random())
            .collect::<Vec<_>>()
    };
    Ok((Cloud::new(target.points().map(image))?, target))
}

fn clusters(noise: f64) -> Result<Cloud, CloudError> {
    let mut random = uniform();
    Cloud::new(
        [-0.7, 0.1, 0.6]
            .repeat(10)
            .into_iter()
            .map(|centre| [centre + noise * random()]),
    )
}
