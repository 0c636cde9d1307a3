//! Figure 2: the sampling scheme (12) of constrained-qBnB(2).

use qbnb_core::problem;
use qbnb_core::rule::{ConstrainedQbnb2, Refined};

use super::watched::{Seen, Watched};
use crate::error::StudyError;
use crate::report::chart::{Axis, Chart, Colour, Shape};
use crate::report::{Section, format};
use crate::run::Label;
use crate::runner::{Runner, TOLERANCE};

/// Its minimum is 0.01, at (1, 0.6) on the right face.
#[problem(domain = [0.0..=1.0; 2])]
fn rippled_slope(&[x, y]: &[f64; 2]) -> f64 {
    (x - 1.1).powi(2) + 0.25 * (y - 0.6).powi(2) + 0.05 * (1.0 - (12.0 * (y - 0.6)).cos())
}

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let label = Label {
        problem: "rippled_slope".into(),
        method: "constrained-qBnB(2)".into(),
        constants: "refined",
    };
    let (problem, rule) = (rippled_slope::problem()?, ConstrainedQbnb2::new(Refined));
    let search = Watched::search(runner, label, (&problem, TOLERANCE), rule)?;

    let solution = search.run.solution();
    let mut section = Section::new(
        "Figure 2: sampling on the faces",
        format!(
            "With a minimiser on a face, constrained-qBnB(2) has a gap of {} after {} cubes.",
            format::gap(solution.gap()),
            format::count(solution.cubes())
        ),
    );
    section
        .text(
            "At a minimiser on a face of the box the gradient need not vanish, but it points \
             straight across that face. So constrained-qBnB(2) samples a cube on every face that \
             the cube touches, and midway on the other axes. The step from the minimiser to the \
             sample is then at right angles to the gradient, which is all that the bound needs.",
        )
        .charts([
            partition("figure2a", "(a) The cubes at depth 4", &search, 4),
            partition("figure2b", "(b) The cubes at depth 8", &search, 8),
        ])
        .text(
            "Both panels are from one real search, on (x − 1.1)² + (y − 0.6)²/4 + \
             (1 − cos 12(y − 0.6))/20. Its minimiser is (1, 0.6), on the right face.",
        );
    Ok(section)
}

/// The cubes that tile the box once the generation at `depth` is complete.
fn partition(name: &'static str, title: &str, search: &Watched, depth: u32) -> Chart {
    let is_leaf = |cube: &&Seen| cube.depth == depth || cube.depth < depth && !search.keeps(cube);
    let leaves = || search.cubes.iter().filter(is_leaf);
    let corners = |cube: &Seen| {
        let (x, y) = (cube.edges[0], cube.edges[1]);
        [(x.lo(), y.lo()), (x.hi(), y.hi())]
    };
    let boxes = |kept: bool| {
        let chosen = leaves().filter(|cube| search.keeps(cube) == kept);
        Shape::Boxes(chosen.map(corners).collect())
    };
    let samples = |on_face: bool| {
        let is_on_face = |cube: &Seen| cube.sample.iter().any(|&x| x == 0.0 || x == 1.0);
        let chosen = leaves().filter(|cube| is_on_face(cube) == on_face);
        Shape::Dots(
            chosen
                .map(|cube| (cube.sample[0], cube.sample[1]))
                .collect(),
        )
    };
    let mut chart = Chart::new(name, title, Axis::linear("x"), Axis::linear("y"));
    chart
        .without_grid()
        .add("discarded", Colour::GREY, boxes(false))
        .add("kept", Colour::GREEN, boxes(true))
        .add("sample at the centre", Colour::INK, samples(false))
        .add("sample on a face", Colour::BLUE, samples(true))
        .add("minimiser", Colour::RED, Shape::Crosses(vec![(1.0, 0.6)]));
    chart
}
