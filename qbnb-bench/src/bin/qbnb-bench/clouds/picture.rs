//! Clouds as SVG: one view of the plane, or three along the first three axes.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::failure::Failure;

/// The side of a view, in pixels.
const VIEW: u32 = 480;
/// The height of a line of the legend, and the width of an entry.
const ENTRY: (u32, u32) = (24, 120);
/// More points are [`thinned`] for a layer, to keep the file small and quick to make.
const MOST_POINTS: usize = 3000;

/// About the most points of all layers together, if there are many layers.
const MOST_IN_ALL: usize = 10 * MOST_POINTS;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Points that are drawn alike.
#[derive(Debug)]
pub struct Layer<'a> {
    name: String,
    colour: RGBColor,
    /// The radius of a dot in pixels, unless the layer is crowded.
    radius: u32,
    points: Vec<&'a [f64]>,
}

impl<'a> Layer<'a> {
    /// Dots in the colour of this `index`.
    pub fn dots(
        name: impl Into<String>,
        index: usize,
        points: impl Iterator<Item = &'a [f64]>,
    ) -> Self {
        Self {
            name: name.into(),
            colour: COLOURS[index % COLOURS.len()],
            radius: 2,
            points: points.collect(),
        }
    }

    /// Grey dots, large enough to show behind others.
    pub fn backdrop(name: &str, points: impl Iterator<Item = &'a [f64]>) -> Self {
        Self {
            colour: RGBColor(190, 190, 190),
            radius: 4,
            ..Self::dots(name, 0, points)
        }
    }

    /// Large black dots.
    pub fn marks(name: &str, points: impl Iterator<Item = &'a [f64]>) -> Self {
        Self {
            colour: BLACK,
            radius: 5,
            ..Self::dots(name, 0, points)
        }
    }
}

/// Of the `count` points of a layer, one in this many is drawn. All layers together have `total`.
pub fn step(count: usize, total: usize) -> usize {
    let for_all = total.div_ceil(MOST_IN_ALL).min(count);
    count.div_ceil(MOST_POINTS).max(for_all).max(1)
}

/// Those of `points` that are drawn.
pub fn thinned<I: ExactSizeIterator>(points: I) -> impl Iterator<Item = I::Item> {
    let step = step(points.len(), points.len());
    points.step_by(step)
}

/// The picture of `layers`, the last on top.
pub fn draw(layers: &[Layer<'_>]) -> Result<String, Failure> {
    let mut svg = String::new();
    draw_views(&mut svg, layers)
        .map_err(|error| Failure::other(format_args!("cannot draw the picture: {error}")))?;
    Ok(svg)
}

fn draw_views(svg: &mut String, layers: &[Layer<'_>]) -> Result<(), Box<dyn Error>> {
    let points = || layers.iter().flat_map(|layer| &layer.points);
    let views: &[[usize; 2]] = match points().next().map_or(0, |point| point.len()) {
        ..=2 => &[[0, 1]],
        _ => &[[0, 1], [0, 2], [1, 2]],
    };
    let width = VIEW * views.len() as u32;
    let per_line = width / ENTRY.1;
    let height = VIEW + ENTRY.0 * (layers.len() as u32).div_ceil(per_line);
    let root = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
    root.fill(&WHITE)?;
    let (above, legend) = root.split_vertically(VIEW);

    let ranges = ranges(|axis| points().map(move |point| coordinate(point, axis)));
    for (area, &axes) in above.split_evenly((1, views.len())).iter().zip(views) {
        draw_view(area, layers, axes, &ranges)?;
    }
    for (index, layer) in (0..).zip(layers) {
        let (x, y) = (
            (index % per_line * ENTRY.1 + 16) as i32,
            (index / per_line * ENTRY.0 + 10) as i32,
        );
        legend.draw(&Circle::new((x, y), 5, layer.colour.filled()))?;
        legend.draw(&Text::new(
            layer.name.as_str(),
            (x + 10, y - 5),
            ("sans-serif", 15),
        ))?;
    }
    Ok(root.present()?)
}

fn draw_view(
    area: &Area<'_>,
    layers: &[Layer<'_>],
    [across, up]: [usize; 2],
    ranges: &[Range<f64>; 3],
) -> Result<(), Box<dyn Error>> {
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .set_left_and_bottom_label_area_size(56)
        .build_cartesian_2d(ranges[across].clone(), ranges[up].clone())?;
    let names = ["x", "y", "z"];
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(6)
        .y_labels(6)
        .x_desc(names[across])
        .y_desc(names[up])
        .label_style(("sans-serif", 14))
        .draw()?;
    for layer in layers {
        let count = layer.points.len();
        let radius = if count > MOST_POINTS / 3 {
            layer.radius / 2
        } else {
            layer.radius
        };
        let dot = |point: &&[f64]| {
            Circle::new(
                (coordinate(point, across), coordinate(point, up)),
                radius,
                layer.colour.filled(),
            )
        };
        chart.draw_series(layer.points.iter().map(dot))?;
    }
    Ok(())
}

fn coordinate(point: &[f64], axis: usize) -> f64 {
    point.get(axis).copied().unwrap_or(0.0)
}

/// Ranges of one length around the `values` on each axis, so that shapes keep their proportions.
fn ranges<I: Iterator<Item = f64>>(values: impl Fn(usize) -> I) -> [Range<f64>; 3] {
    let ends = [0, 1, 2].map(|axis| {
        (
            values(axis).fold(f64::INFINITY, f64::min),
            values(axis).fold(f64::NEG_INFINITY, f64::max),
        )
    });
    // The axes need room for distinct labels, even around a single point.
    let reach =
        |&(least, greatest): &(f64, f64)| (0.55 * (greatest - least)).max(1e-9 * greatest.abs());
    let half = ends.iter().map(reach).fold(1e-100, f64::max);
    ends.map(|(least, greatest)| least.midpoint(greatest) - half..least.midpoint(greatest) + half)
}
