//! Builds McCormick relaxations as an arithmetic, makes a rule of them, audits it, and compares its
//! cubes with qBnB(2)'s.
//!
//! `cargo run -p qbnb-core --example custom_arithmetic`

use qbnb_core::arithmetic::{Interval, Number, Unary};
use qbnb_core::audit::Audit;
use qbnb_core::rule::{Cube, Guarantee, Qbnb2, Refined, Rule};
use qbnb_core::{Error, Problem, Solver, problem};

/// A linear function: its value at the sample, and then its slopes. Missing entries are zero.
#[derive(Clone)]
struct Plane(Vec<f64>);

impl Plane {
    /// factor·self + shift.
    fn mapped(&self, factor: f64, shift: f64) -> Self {
        Self(self.0.iter().map(|entry| factor * entry).collect()).plus(&Self(vec![shift]))
    }

    fn plus(&self, other: &Self) -> Self {
        let entry = |i: usize| self.0.get(i).unwrap_or(&0.0) + other.0.get(i).unwrap_or(&0.0);
        Self((0..self.0.len().max(other.0.len())).map(entry).collect())
    }
}

/// A function on a cube: its range, and the tangents at the sample of a convex function below it and
/// of a concave one above it.
#[derive(Clone)]
struct McCormick(Interval, Plane, Plane);

impl McCormick {
    fn variable(axis: usize, range: Interval, sample: f64) -> Self {
        let mut entries = vec![0.0; axis + 2];
        (entries[0], entries[axis + 1]) = (sample, 1.0);
        Self(range, Plane(entries.clone()), Plane(entries))
    }

    /// A plane below factor·self + shift.
    fn below_line(&self, factor: f64, shift: f64) -> Plane {
        let Self(_, below, above) = self;
        if factor >= 0.0 { below } else { above }.mapped(factor, shift)
    }

    /// A plane below sign·self·y. For each corner (p, q), (x - p)(y - q) has one sign on the cube.
    fn below_product(&self, y: &Self, sign: f64) -> Plane {
        let plane = |p: f64, q: f64| {
            self.below_line(q, -p * q)
                .plus(&y.below_line(sign * p, 0.0))
        };
        let (x_range, y_range) = (self.range(), y.range().scale(sign));
        let low = plane(x_range.lo(), y_range.lo());
        let high = plane(x_range.hi(), y_range.hi());
        if low.0[0] > high.0[0] { low } else { high }
    }

    /// A convex function `f`, given with its slope, that is least at `lowest`. It lies above each
    /// tangent, and below its chord.
    fn convex(&self, operation: Unary, lowest: f64, f: fn(f64) -> (f64, f64)) -> Self {
        let Self(range, below, above) = self;
        let (lo, hi) = (range.lo(), range.hi());
        let x = lowest.max(below.0[0]).min(above.0[0]).clamp(lo, hi);
        let (value, slope) = f(x);
        let chord = (f(hi).0 - f(lo).0) / (hi - lo).max(f64::MIN_POSITIVE);
        let below = self.below_line(slope, value - slope * x);
        let above = self.below_line(-chord, chord * lo - f(lo).0);
        Self(operation.enclose(*range), below, above.mapped(-1.0, 0.0))
    }
}

impl Number for McCormick {
    fn from_range(range: Interval) -> Self {
        Self(range, Plane(vec![range.lo()]), Plane(vec![range.hi()]))
    }

    fn range(&self) -> Interval {
        self.0
    }

    fn plus(&self, Self(range, below, above): &Self) -> Self {
        Self(self.0 + *range, self.1.plus(below), self.2.plus(above))
    }

    fn times(&self, other: &Self) -> Self {
        let above = self.below_product(other, -1.0).mapped(-1.0, 0.0);
        Self(self.0 * other.0, self.below_product(other, 1.0), above)
    }

    /// Every other operation, such as the sine below, is left to the fallback.
    fn unary(&self, operation: Unary) -> Option<Self> {
        match operation {
            Unary::Square => Some(self.convex(operation, 0.0, |x| (x * x, 2.0 * x))),
            Unary::Exp => Some(self.convex(operation, f64::MIN, |x| (x.exp(), x.exp()))),
            _ => None,
        }
    }
}

/// Bounds a cube by the least value on it of the plane below the function.
#[derive(Clone)]
struct Relaxation;

impl Rule<Problem> for Relaxation {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let axes = || cube.edges().zip(cube.sample());
        let variable = |(axis, (edge, x))| McCormick::variable(axis, edge, x);
        let variables: Vec<_> = axes().enumerate().map(variable).collect();
        let McCormick(range, Plane(below), _) = problem.value(&variables)?;
        let fall = |((edge, x), &slope): ((Interval, f64), &f64)| {
            (slope * (edge.lo() - x)).min(slope * (edge.hi() - x))
        };
        let least = below[0] + axes().zip(&below[1..]).map(fall).sum::<f64>();
        Ok(least.max(range.lo()))
    }

    /// The planes are computed in floats.
    fn guarantee(&self) -> Guarantee {
        Guarantee::UpToRounding
    }

    /// It knows nothing but the formula that it is given, so it holds for each part of a sum.
    fn separates(&self) -> bool {
        true
    }
}

/// With eˣ ≥ 1 + x and |x·y| ≤ (x² + y²)/2, its minimum is 1, at the origin.
#[problem(domain = [-2.0..=3.0, -4.0..=1.0])]
fn rippled_bowl(&[x, y]: &[f64; 2]) -> f64 {
    x.exp() - x + x * x + x * y + y * y + (3.0 * (x - y)).sin().powi(2)
}

fn main() -> Result<(), Error> {
    let problem = rippled_bowl::problem()?;
    println!("{}\n", problem.formula()?);

    let report = Audit::new(&problem, [[0.0, 0.0]]).check(&Relaxation)?;
    println!("the audit: {report}");
    assert!(report.violations().is_empty());

    let relaxed = Solver::new().rule(Relaxation).minimize(&problem)?;
    let paper = Solver::new().rule(Qbnb2::new(Refined)).minimize(&problem)?;
    println!("\nwith McCormick: {relaxed}\n\nwith qBnB(2): {paper}");
    assert!(relaxed.lower_bound() <= 1.0 && relaxed.gap() <= 1e-8);
    Ok(())
}
