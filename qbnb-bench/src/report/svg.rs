//! Draws a chart as SVG, with plotters.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::chart::{Axis, Chart, Colour, Point, Scale, Series, Shape};
use super::format::power_of_ten;

const WIDTH: i32 = 560;
const PLOT_HEIGHT: i32 = 400;
const LEGEND_ROW: i32 = 22;
/// The margins of the plot and of the legend.
const LEFT: i32 = 72;
const RIGHT: i32 = 20;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

pub(super) fn draw(chart: &Chart) -> io::Result<String> {
    let places = legend_places(&chart.series);
    let height = places.last().map_or(PLOT_HEIGHT, |place| place.1) + LEGEND_ROW;
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
    (area.fill(&WHITE))
        .and_then(|()| draw_plot(&area, chart))
        .and_then(|()| draw_legend(&area, &chart.series, &places))
        .and_then(|()| area.present())
        .map_err(io::Error::other)?;
    drop(area);
    Ok(svg)
}

fn rgb(Colour([red, green, blue]): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}

fn font(size: i32) -> TextStyle<'static> {
    TextStyle {
        color: rgb(Colour::INK).to_backend_color(),
        ..("sans-serif", size).into()
    }
}

fn draw_plot(area: &Area<'_>, chart: &Chart) -> Drawn {
    let points = || (chart.series.iter()).flat_map(|series| series.shape.points());
    let x = Ruler::covering(chart.x, points().map(|point| point.0));
    let y = Ruler::covering(chart.y, points().map(|point| point.1));
    let (x_ends, y_ends) = (x.range(), y.range());
    let mut plot = ChartBuilder::on(&area.split_vertically(PLOT_HEIGHT).0)
        .margin_top(38)
        .margin_left(8)
        .margin_right(RIGHT)
        .x_label_area_size(46)
        .y_label_area_size(LEFT - 8)
        .build_cartesian_2d(x, y)?;
    area.draw_text(&chart.title, &font(20), (LEFT, 12))?;
    plot.configure_mesh()
        .x_desc(chart.x.label)
        .y_desc(chart.y.label)
        .x_label_formatter(&|&place| tick_label(chart.x, place))
        .y_label_formatter(&|&place| tick_label(chart.y, place))
        .label_style(font(16))
        .axis_desc_style(font(17))
        .axis_style(rgb(Colour::GREY))
        .bold_line_style(BLACK.mix(if chart.has_grid { 0.08 } else { 0.0 }))
        .max_light_lines(0)
        .draw()?;

    let pixel = |&(x, y): &Point| plot.backend_coord(&(chart.x.place(x), chart.y.place(y)));
    for series in &chart.series {
        let pixels: Vec<_> = match series.shape {
            Shape::Level(height) if y_ends.contains(&chart.y.place(height)) => {
                let end = |x| plot.backend_coord(&(x, chart.y.place(height)));
                vec![end(x_ends.start), end(x_ends.end)]
            }
            _ => series.shape.points().iter().map(pixel).collect(),
        };
        draw_marks(area, series, &pixels)?;
    }
    Ok(())
}

/// Draws `pixels` in the shape and colour of `series`.
fn draw_marks(area: &Area<'_>, series: &Series, pixels: &[Pixel]) -> Drawn {
    let colour = rgb(series.colour);
    let path =
        |pixels: &[Pixel], width| area.draw(&PathElement::new(pixels, colour.stroke_width(width)));
    let dots = |radius| {
        (pixels.iter()).try_for_each(|&at| area.draw(&Circle::new(at, radius, colour.filled())))
    };
    let mut pairs = pixels.as_chunks::<2>().0.iter();
    match series.shape {
        Shape::Line(_) => path(pixels, 2).and_then(|()| dots(2)),
        Shape::Curve(_) => path(pixels, 2),
        Shape::Dots(_) => dots(3),
        Shape::Crosses(_) => (pixels.iter())
            .try_for_each(|&at| area.draw(&Cross::new(at, 6, colour.stroke_width(3)))),
        Shape::Segments(_) => pairs.try_for_each(|ends| path(ends, 3)),
        Shape::Boxes(_) => pairs.try_for_each(|&corners| {
            area.draw(&Rectangle::new(corners, colour.mix(0.16).filled()))?;
            area.draw(&Rectangle::new(corners, colour.mix(0.6)))
        }),
        Shape::Level(_) => area.draw(&DashedPathElement::new(
            pixels.to_vec(),
            6,
            4,
            colour.stroke_width(2),
        )),
    }
}

/// Where each entry of the legend begins. They run in rows below the plot, and so hide no data.
fn legend_places(series: &[Series]) -> Vec<Pixel> {
    let mut next = (LEFT, PLOT_HEIGHT + LEGEND_ROW / 2 + 4);
    let place = |series: &Series| {
        // The viewer chooses the font, so this allows for a wide one.
        let width = 46 + 15 * series.label.chars().take(100).count() as i32 / 2;
        if next.0 > LEFT && next.0 + width > WIDTH {
            next = (LEFT, next.1 + LEGEND_ROW);
        }
        let place = next;
        next.0 += width;
        place
    };
    series.iter().map(place).collect()
}

fn draw_legend(area: &Area<'_>, series: &[Series], places: &[Pixel]) -> Drawn {
    let style = font(16).pos(Pos::new(HPos::Left, VPos::Center));
    series.iter().zip(places).try_for_each(|(series, &(x, y))| {
        let key: &[Pixel] = match series.shape {
            Shape::Dots(_) | Shape::Crosses(_) => &[(x + 9, y)],
            Shape::Boxes(_) => &[(x, y - 6), (x + 18, y + 6)],
            _ => &[(x, y), (x + 18, y)],
        };
        draw_marks(area, series, key)?;
        area.draw_text(&series.label, &style, (x + 25, y))
    })
}

fn tick_label(axis: Axis, place: f64) -> String {
    match axis.scale {
        Scale::Logarithmic => power_of_ten(place.round() as i32),
        // Adding zero turns -0 into 0.
        _ => ((place * 1e9).round() / 1e9 + 0.0)
            .to_string()
            .replace('-', "−"),
    }
}

/// The stretch of an axis that a chart shows, in [places](Axis::place).
struct Ruler {
    linear: RangedCoordf64,
    has_whole_ticks: bool,
}

impl Ruler {
    fn covering(axis: Axis, values: impl Iterator<Item = f64>) -> Self {
        let places = values.map(|value| (axis.place(value), axis.place(value)));
        let (mut start, mut end) = places
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let has_whole_ticks = axis.scale != Scale::Linear;
        if has_whole_ticks {
            (start, end) = (start.floor(), end.ceil());
        }
        let margin = if start < end {
            0.03 * (end - start)
        } else {
            1.0
        };
        Self {
            linear: (start - margin..end + margin).into(),
            has_whole_ticks,
        }
    }
}

impl Ranged for Ruler {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, pixels: (i32, i32)) -> i32 {
        self.linear.map(place, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let mut ticks = self.linear.key_points(hint);
        ticks.retain(|tick| !self.has_whole_ticks || (tick - tick.round()).abs() < 1e-9);
        ticks
    }

    fn range(&self) -> Range<f64> {
        self.linear.range()
    }
}
