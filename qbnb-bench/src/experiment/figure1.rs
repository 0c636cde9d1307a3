//! Figure 1: lower bounds against quasi-lower bounds, in one dimension.

use qbnb_core::problem;
use qbnb_core::rule::{Lipschitz, Qbnb2, Refined};

use super::watched::{Seen, Watched};
use crate::error::StudyError;
use crate::report::chart::{Axis, Chart, Colour, Shape};
use crate::report::{Section, format};
use crate::run::Label;
use crate::runner::Runner;

/// The generation whose bounds are drawn, which has eight intervals.
const DEPTH: u32 = 3;

#[problem(domain = [2.7..=7.5])]
fn two_sines(&[x]: &[f64; 1]) -> f64 {
    x.sin() + (10.0 * x / 3.0).sin()
}

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let problem = two_sines::problem()?;
    let label = |method: &str| Label {
        problem: "two_sines".into(),
        method: method.into(),
        constants: "refined",
    };
    let task = (&problem, 1e-4);
    let lower = Watched::search(runner, label("Lipschitz"), task, Lipschitz::new(Refined))?;
    let quasi = Watched::search(runner, label("qBnB(2)"), task, Qbnb2::new(Refined))?;

    let kept = |search: &Watched| drawn(search).filter(|cube| search.keeps(cube)).count();
    let total = |search: &Watched| format::count(search.run.solution().cubes());
    let mut section = Section::new(
        "Figure 1: lower bounds and quasi-lower bounds",
        format!(
            "Of eight intervals, lower bounds keep {} and quasi-lower bounds {}.",
            kept(&lower),
            kept(&quasi)
        ),
    );
    section
        .text(
            "A lower bound must stay under the function on its interval. A quasi-lower bound must \
             do so only on an interval that holds a global minimiser. It may therefore assume that \
             the slope vanishes somewhere inside, which makes it much tighter. Either way, an \
             interval is discarded once its bound is above the best value found.",
        )
        .charts([bounds(&lower, &quasi), survivors(&lower, &quasi)])
        .text(format!(
            "The paper's figure is a sketch. These are two real searches on sin x + sin(10x/3), to \
             a tolerance of 10⁻⁴. Where a quasi-lower bound passes above the curve in (a), it is no \
             lower bound, and need not be. In (b) the Lipschitz rule keeps ever more intervals \
             around the minimiser, and bounds {} in all. qBnB(2) soon keeps only one, and \
             bounds {}.",
            total(&lower),
            total(&quasi)
        ));
    Ok(section)
}

fn drawn(search: &Watched) -> impl Iterator<Item = &Seen> {
    search.cubes.iter().filter(|cube| cube.depth == DEPTH)
}

fn bounds(lower: &Watched, quasi: &Watched) -> Chart {
    let level = |cube: &Seen| {
        let edge = cube.edges[0];
        [(edge.lo(), cube.bound), (edge.hi(), cube.bound)]
    };
    let levels = |search| Shape::Segments(drawn(search).map(level).collect());
    let curve = (0..=80).map(|step| 2.7 + 0.06 * f64::from(step));
    let curve = curve.map(|x| (x, two_sines(&[x]))).collect();
    let samples = drawn(quasi).map(|cube| (cube.sample[0], cube.value));
    let kept = drawn(quasi).filter(|cube| quasi.keeps(cube));
    let kept = kept.map(|cube| [(cube.edges[0].lo(), -3.0), (cube.edges[0].hi(), 1.0)]);
    let best = quasi.upper_bound(DEPTH);

    let title = "(a) Lower bounds and quasi-lower bounds";
    let mut chart = Chart::new("figure1a", title, Axis::linear("x"), Axis::linear("value"));
    chart
        .add(
            "kept by qBnB(2)",
            Colour::GREEN,
            Shape::Boxes(kept.collect()),
        )
        .add("function", Colour::INK, Shape::Curve(curve))
        .add("samples", Colour::INK, Shape::Dots(samples.collect()))
        .add("best value", Colour::RED, Shape::Level(best))
        .add("lower bound (Lipschitz)", Colour::BLUE, levels(lower))
        .add("quasi-lower bound (qBnB(2))", Colour::GREEN, levels(quasi));
    chart
}

fn survivors(lower: &Watched, quasi: &Watched) -> Chart {
    let by_depth = |search: &Watched| {
        let kept = |depth| {
            let cubes = search.cubes.iter().filter(|cube| cube.depth == depth);
            cubes.filter(|cube| search.keeps(cube)).count() as f64
        };
        let depths = 0..search.run.solution().generations().len() as u32;
        Shape::Line(depths.map(|depth| (depth.into(), kept(depth))).collect())
    };
    let (x, y) = (Axis::whole("depth"), Axis::logarithmic("intervals kept"));
    let mut chart = Chart::new("figure1b", "(b) The intervals kept at each depth", x, y);
    chart.add("Lipschitz", Colour::BLUE, by_depth(lower)).add(
        "qBnB(2)",
        Colour::GREEN,
        by_depth(quasi),
    );
    chart
}
