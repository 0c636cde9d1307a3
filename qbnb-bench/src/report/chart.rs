//! What a chart shows, apart from how it is drawn.

pub(crate) type Point = (f64, f64);

/// Labelled series over two axes.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    /// The stem of its file's name.
    pub(super) name: String,
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) has_grid: bool,
    pub(super) series: Vec<Series>,
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) label: String,
    pub(super) colour: Colour,
    pub(super) shape: Shape,
}

impl Chart {
    pub(crate) fn new(name: impl Into<String>, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            x,
            y,
            has_grid: true,
            series: Vec::new(),
        }
    }

    /// Adds a series over the earlier ones. Points that the axes cannot show are left out.
    pub(crate) fn add(&mut self, label: &str, colour: Colour, mut shape: Shape) -> &mut Self {
        let fits = |&(x, y): &Point| self.x.place(x).is_finite() && self.y.place(y).is_finite();
        match &mut shape {
            Shape::Line(points)
            | Shape::Curve(points)
            | Shape::Dots(points)
            | Shape::Crosses(points) => points.retain(fits),
            Shape::Segments(pairs) | Shape::Boxes(pairs) => {
                pairs.retain(|pair| pair.iter().all(fits));
            }
            Shape::Level(_) => {}
        }
        let label = label.to_owned();
        self.series.push(Series {
            label,
            colour,
            shape,
        });
        self
    }

    pub(crate) fn without_grid(&mut self) -> &mut Self {
        self.has_grid = false;
        self
    }
}

/// The data of a series, and how they are marked.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Measurements, marked and joined.
    Line(Vec<Point>),
    Curve(Vec<Point>),
    Dots(Vec<Point>),
    Crosses(Vec<Point>),
    Segments(Vec<[Point; 2]>),
    /// Shaded rectangles, by opposite corners.
    Boxes(Vec<[Point; 2]>),
    /// A dashed line across the chart at this height.
    Level(f64),
}

impl Shape {
    /// The points that the axes have to cover.
    pub(super) fn points(&self) -> &[Point] {
        match self {
            Self::Line(points)
            | Self::Curve(points)
            | Self::Dots(points)
            | Self::Crosses(points) => points,
            Self::Segments(pairs) | Self::Boxes(pairs) => pairs.as_flattened(),
            Self::Level(_) => &[],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(super) label: &'static str,
    pub(super) scale: Scale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Linear,
    Whole,
    Logarithmic,
}

impl Axis {
    pub(crate) fn linear(label: &'static str) -> Self {
        let scale = Scale::Linear;
        Self { label, scale }
    }

    /// A linear axis with ticks at whole numbers only.
    pub(crate) fn whole(label: &'static str) -> Self {
        let scale = Scale::Whole;
        Self { label, scale }
    }

    pub(crate) fn logarithmic(label: &'static str) -> Self {
        let scale = Scale::Logarithmic;
        Self { label, scale }
    }

    /// Where `value` lies along the axis.
    pub(super) fn place(self, value: f64) -> f64 {
        match self.scale {
            Scale::Logarithmic => value.log10(),
            Scale::Linear | Scale::Whole => value,
        }
    }
}

/// Red, green and blue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Colour(pub(super) [u8; 3]);

/// The hues are Okabe and Ito's, which colour-blind readers can tell apart.
impl Colour {
    pub(crate) const BLUE: Self = Self([0, 114, 178]);
    pub(crate) const GREEN: Self = Self([0, 158, 115]);
    pub(crate) const RED: Self = Self([213, 94, 0]);
    pub(crate) const INK: Self = Self([34, 34, 34]);
    pub(crate) const GREY: Self = Self([140, 140, 140]);
    const ORANGE: Self = Self([230, 159, 0]);
    const PURPLE: Self = Self([204, 121, 167]);
    const SKY: Self = Self([86, 180, 233]);

    /// The colour of the series at `index` in a comparison.
    pub(crate) fn nth(index: usize) -> Self {
        let all = [
            Self::BLUE,
            Self::ORANGE,
            Self::GREEN,
            Self::PURPLE,
            Self::RED,
            Self::INK,
            Self::SKY,
            Self::GREY,
        ];
        all[index % all.len()]
    }
}
