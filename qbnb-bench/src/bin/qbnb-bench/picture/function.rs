//! Draws the function itself.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use qbnb_core::Problem;
use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Objective;

pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The samples along a graph, the cells along each side of a map, and the shades of a map.
const SAMPLES: usize = 1200;
const CELLS: usize = 200;
const SHADES: usize = 16;

/// The points of the graph of a function of one variable. The value is NaN where it has none.
pub fn graph(problem: &Problem) -> Vec<(f64, f64)> {
    let places = (0..=SAMPLES)
        .map(|index| along(problem.domain().edges()[0], index as f64 / SAMPLES as f64));
    places.map(|x| (x, value(problem, &[x]))).collect()
}

/// Shades a function of two variables by quantile, so that its valleys show whatever its range.
pub fn draw_map(chart: &mut Chart<'_, '_>, problem: &Problem) -> Drawn {
    let place = |axis: usize, cell: f64| along(problem.domain().edges()[axis], cell / CELLS as f64);
    let middle = |axis, cell: usize| place(axis, cell as f64 + 0.5);
    let values: Vec<f64> = (0..CELLS * CELLS)
        .map(|cell| value(problem, &[middle(0, cell % CELLS), middle(1, cell / CELLS)]))
        .collect();
    let mut sorted: Vec<f64> = values.iter().copied().filter(|x| x.is_finite()).collect();
    sorted.sort_by(f64::total_cmp);
    let shade = |value: &f64| {
        let rank = sorted.partition_point(|other| other < value);
        value.is_finite().then(|| rank * SHADES / sorted.len())
    };
    for (row, values) in values.chunks(CELLS).enumerate() {
        let mut column = 0;
        for run in values.chunk_by(|a, b| shade(a) == shade(b)) {
            let corner =
                |column: usize, row: usize| (place(0, column as f64), place(1, row as f64));
            let corners = [corner(column, row), corner(column + run.len(), row + 1)];
            column += run.len();
            let cell = |shade| Rectangle::new(corners, blue(shade).filled());
            chart.draw_series(shade(&run[0]).map(cell))?;
        }
    }
    Ok(())
}

fn blue(shade: usize) -> RGBColor {
    let share = shade as f64 / (SHADES - 1) as f64;
    let mix = |dark: f64, light: f64| (dark + share * (light - dark)) as u8;
    RGBColor(mix(16.0, 240.0), mix(56.0, 246.0), mix(120.0, 252.0))
}

fn along(edge: Interval, share: f64) -> f64 {
    edge.lo() * (1.0 - share) + edge.hi() * share
}

fn value(problem: &Problem, point: &[f64]) -> f64 {
    let value = problem
        .evaluate(point)
        .ok()
        .filter(|value| value.is_finite());
    value.unwrap_or(f64::NAN)
}
