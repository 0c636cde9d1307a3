//! A picture of a search in one or two dimensions.

mod function;
mod tiles;

use std::collections::{BTreeMap, HashSet};
use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use qbnb_core::arithmetic::Interval;
use qbnb_core::certificate::{Reason, Visit};
use qbnb_core::{Problem, Solution};

use function::{Chart, Drawn, draw_map, graph};
use tiles::{Tile, tiles};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const SIZE: (u32, u32) = (1200, 680);
const FONT: &str = "sans-serif";
const MINIMIZER: RGBColor = RGBColor(214, 20, 20);
/// The width of a column of the legend, and the height of a row.
const LEGEND_CELL: (i32, i32) = (190, 24);

/// The SVG of `problem`, the cubes of its search if there is a record of them, and its minimisers.
pub fn draw(
    (name, problem): (&str, &Problem),
    solution: &Solution,
    visits: Option<Vec<Visit<'_>>>,
) -> Result<String, Box<dyn Error>> {
    let caption = match visits {
        Some(_) => "The cubes, by what discarded them",
        None => "No record of the cubes: the search was resumed, shared or too long",
    };
    let tiles = tiles(problem.domain(), visits.unwrap_or_default());
    let title = format!(
        "{name}: {} after {} cubes",
        solution.status(),
        solution.cubes()
    );

    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (panels, legend) = root
            .titled(&title, (FONT, 26))?
            .split_vertically(SIZE.1 - 100);
        let ranges: Vec<_> = problem
            .domain()
            .edges()
            .iter()
            .map(|edge| span(edge.lo(), edge.hi()))
            .collect();
        if let [x, y] = &ranges[..] {
            let (left, right) = panels.split_horizontally(SIZE.0 / 2);
            let mut map = chart(&left, "The function, darker where it is lower", x, y)?;
            draw_map(&mut map, problem)?;
            draw_minimizers(&mut map, solution)?;
            let mut cubes = chart(&right, caption, x, y)?;
            draw_tiles(&mut cubes, &tiles)?;
            draw_minimizers(&mut cubes, solution)?;
        } else {
            draw_graph(&panels, caption, problem, solution, &tiles)?;
        }
        draw_legend(&legend, &tiles)?;
        root.present()?;
    }
    // Smoothing would leave seams between the cells of the map.
    Ok(svg.replacen(
        "<rect ",
        "<style>rect { shape-rendering: crispEdges }</style>\n<rect ",
        1,
    ))
}

fn draw_graph(
    area: &Area<'_>,
    caption: &str,
    problem: &Problem,
    solution: &Solution,
    tiles: &[Tile],
) -> Drawn {
    let (points, edge) = (graph(problem), problem.domain().edges()[0]);
    // A search that stopped before its first point has no finite upper bound.
    let values = points.iter().map(|point| point.1);
    let values = values
        .chain([solution.upper_bound()])
        .filter(|value| value.is_finite());
    let lowest = values.clone().reduce(f64::min).unwrap_or(0.0);
    let highest = values.fold(lowest, f64::max);
    let margin = 0.05 * highest - 0.05 * lowest;
    let mut chart = chart(
        area,
        caption,
        &span(edge.lo(), edge.hi()),
        &span(lowest - margin, highest + margin),
    )?;
    draw_tiles(&mut chart, tiles)?;
    for piece in points.split(|point| point.1.is_nan()) {
        chart.draw_series(LineSeries::new(
            piece.iter().copied(),
            BLACK.stroke_width(2),
        ))?;
    }
    draw_minimizers(&mut chart, solution)
}

fn chart<'a, 'b>(
    area: &'a Area<'b>,
    caption: &str,
    x: &Range<f64>,
    y: &Range<f64>,
) -> Result<Chart<'a, 'b>, Box<dyn Error>> {
    let mut chart = ChartBuilder::on(area)
        .caption(caption, (FONT, 19))
        .margin(14)
        .margin_right(24)
        .x_label_area_size(26)
        .y_label_area_size(54)
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 15))
        .draw()?;
    Ok(chart)
}

/// A range that is not empty.
fn span(lo: f64, hi: f64) -> Range<f64> {
    if lo < hi { lo..hi } else { lo - 1.0..hi + 1.0 }
}

/// The corners of a box. One of a single variable takes up `height`.
fn corners(edges: &[Interval], height: Range<f64>) -> [(f64, f64); 2] {
    let y = edges.get(1).map_or(height, |edge| edge.lo()..edge.hi());
    [(edges[0].lo(), y.start), (edges[0].hi(), y.end)]
}

fn draw_tiles(chart: &mut Chart<'_, '_>, tiles: &[Tile]) -> Drawn {
    let mut drawn = HashSet::new();
    for tile in tiles {
        let corners = corners(&tile.edges, chart.y_range());
        // The pixels bound the size of the file, however many cubes there were.
        let [a, b] = corners.map(|corner| chart.backend_coord(&corner));
        if a.0 == b.0 || a.1 == b.1 || !drawn.insert([a, b]) {
            continue;
        }
        let has_outline = a.0.abs_diff(b.0).min(a.1.abs_diff(b.1)) > 2;
        let styles = [colour(tile.reason).filled(), WHITE.mix(0.8).into()];
        let styles = styles.into_iter().take(1 + usize::from(has_outline));
        chart.draw_series(styles.map(|style| Rectangle::new(corners, style)))?;
    }
    Ok(())
}

/// Rings each region that is too small to see, and fills the boxes of the others.
fn draw_minimizers(chart: &mut Chart<'_, '_>, solution: &Solution) -> Drawn {
    const MOST_BOXES: usize = 1 << 20;
    let Some(minimizers) = solution.minimizers() else {
        return Ok(());
    };
    let (level, mut drawn) = (solution.upper_bound(), HashSet::new());
    for edges in minimizers.boxes().take(MOST_BOXES) {
        let [a, b] = corners(&edges, level..level).map(|corner| chart.backend_coord(&corner));
        if drawn.insert([a, b]) {
            let block = Rectangle::new(
                [(-1, 1), (b.0 - a.0 + 1, b.1 - a.1 - 1)],
                MINIMIZER.filled(),
            );
            chart.draw_series([EmptyElement::at(corners(&edges, level..level)[0]) + block])?;
        }
    }
    for region in minimizers.regions() {
        let corners = corners(region.edges(), level..level);
        let [a, b] = corners.map(|corner| chart.backend_coord(&corner));
        if a.0.abs_diff(b.0).max(a.1.abs_diff(b.1)) < 8 {
            let rings = [WHITE.stroke_width(4), MINIMIZER.stroke_width(2)];
            chart.draw_series(rings.map(|style| Circle::new(corners[0], 7, style)))?;
        }
    }
    Ok(())
}

fn draw_legend(area: &Area<'_>, tiles: &[Tile]) -> Drawn {
    let label = |reason: Reason| match reason {
        Reason::Unstated => "the rule's bound",
        _ => reason.name(),
    };
    let reasons: BTreeMap<_, _> = tiles
        .iter()
        .map(|tile| (label(tile.reason), colour(tile.reason)))
        .collect();
    let columns = SIZE.0 as i32 / LEGEND_CELL.0;
    for ((label, colour), index) in [("may hold a minimiser", MINIMIZER)]
        .into_iter()
        .chain(reasons)
        .zip(0..)
    {
        let (x, y) = (
            68 + index % columns * LEGEND_CELL.0,
            4 + index / columns * LEGEND_CELL.1,
        );
        area.draw(&Rectangle::new([(x, y), (x + 16, y + 16)], colour.filled()))?;
        area.draw(&Text::new(label, (x + 22, y + 2), (FONT, 17)))?;
    }
    Ok(())
}

fn colour(reason: Reason) -> RGBColor {
    match reason {
        Reason::Value => RGBColor(150, 190, 230),
        Reason::Monotonicity => RGBColor(240, 215, 120),
        Reason::MeanValue => RGBColor(110, 195, 160),
        Reason::SectionMeanValue => RGBColor(185, 205, 100),
        Reason::GaussNewton => RGBColor(165, 125, 90),
        Reason::Concavity => RGBColor(240, 175, 200),
        Reason::Qbnb2 => RGBColor(235, 145, 60),
        Reason::QuadraticModel => RGBColor(150, 115, 200),
        Reason::Newton => RGBColor(40, 90, 160),
        _ => RGBColor(175, 180, 185),
    }
}

#[cfg(test)]
mod tests {
    use qbnb_core::objective::Objective;
    use qbnb_core::{Cancellation, Domain, Solver};

    use super::*;

    /// Its every evaluation is broken off.
    struct TooSlow(Domain);

    impl Objective for TooSlow {
        fn domain(&self) -> &Domain {
            &self.0
        }

        fn evaluate(&self, _: &[f64]) -> Result<f64, qbnb_core::Error> {
            Err(qbnb_core::Error::Interrupted)
        }
    }

    #[test]
    fn a_search_without_an_upper_bound_is_drawn() {
        let stop = Cancellation::default();
        stop.cancel();
        let solver = Solver::with_curvature(1.0).cancellation(stop);
        let solver = solver.minimizers(1e-6, 100);
        for dimension in [1, 2] {
            let problem = Problem::trace(vec![-1.0..=1.0; dimension], |x| x[0].sin()).unwrap();
            let solution = solver.minimize(&TooSlow(problem.domain().clone())).unwrap();
            assert_eq!(solution.upper_bound(), f64::INFINITY);
            assert!(serde_json::json!(solution)["upper_bound"].is_null());
            let svg = draw(("early", &problem), &solution, None).unwrap();
            assert!(svg.contains("early: cancelled") && !svg.contains("NaN"));
        }
    }

    #[test]
    fn a_graph_breaks_where_the_function_is_undefined() {
        // Undefined between -0.5 and 0.5, and least at ±√1.25.
        let problem = Problem::trace([-2.0..=2.5], |x| (x[0] * x[0] - 0.25).ln().powi(2)).unwrap();
        let mut search = Solver::new()
            .minimizers(1e-6, 100)
            .record(true)
            .start(&problem)
            .unwrap();
        let solution = search.run().unwrap();
        let svg = draw(("gap", &problem), &solution, search.visits()).unwrap();
        let is_graph =
            |line: &&str| line.starts_with("<polyline") && line.contains(r#"stroke-width="2""#);
        assert_eq!(svg.lines().filter(is_graph).count(), 2);
        assert_eq!(svg.matches("<circle").count(), 2 * 2);
    }
}
