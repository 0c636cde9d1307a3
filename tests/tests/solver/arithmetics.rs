//! Problems in the arithmetics of another crate, and their formulas as a researcher reads them.

use num_dual::{Dual64, DualNum, HyperHyperDual64 as Dual};
use qbnb_core::arithmetic::{Binary, Interval, Number, Unary};
use qbnb_core::formula::Step;
use qbnb_core::{Error, Problem, Traced};

use crate::common::{in_one, in_two};
use crate::formula::{Formula, Random};

/// The adapter for num-dual's numbers.
#[derive(Clone)]
struct Adapted<D>(D);

impl<D: DualNum<Primitive = f64> + Copy> Number for Adapted<D> {
    fn from_range(_: Interval) -> Self {
        Self(D::from(1.0) * f64::NAN)
    }

    fn from_constant(enclosure: Interval) -> Self {
        Self(D::from(enclosure.midpoint()))
    }

    fn range(&self) -> Interval {
        self.0.re().into()
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0 * other.0)
    }

    fn unary(&self, operation: Unary) -> Option<Self> {
        let function = match operation {
            Unary::Recip => D::recip,
            Unary::Sqrt => D::sqrt,
            Unary::Exp => D::exp,
            Unary::ExpM1 => D::exp_m1,
            Unary::Ln => D::ln,
            Unary::Sin => D::sin,
            Unary::Cos => D::cos,
            Unary::Atan => D::atan,
            Unary::Sinh => D::sinh,
            Unary::Cosh => D::cosh,
            Unary::Tanh => D::tanh,
            Unary::Asinh => D::asinh,
            _ => return None,
        };
        Some(Self(function(&self.0)))
    }
}

#[test]
fn dual_numbers_evaluate_a_problem() {
    let mut compared = 0;
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let formula = Formula::random(&mut random, 3, 3, true);
        let Some(problem) = formula.problem(&vec![-1.0..=1.0; 3]) else {
            continue;
        };
        let mut x = [(); 3].map(|()| Dual::from_re(random.between(-1.0, 1.0)));
        (x[0].eps1, x[1].eps2, x[2].eps3) = (1.0, 1.0, 1.0);
        let (expected, point) = (formula.dual(&x), x.map(Adapted));
        let value = problem.value(&point).unwrap().0;
        let slope = problem.gradient(&point).unwrap()[0].0;
        let bend = problem.hessian(&point).unwrap()[(0, 1)].0;
        let third = expected.eps1eps2eps3;
        for (found, expected) in [
            (value.re, expected.re),
            (value.eps2, expected.eps2),
            (value.eps1eps2eps3, third),
            (slope.re, expected.eps1),
            (slope.eps2eps3, third),
            (bend.eps3, third),
        ] {
            if expected.abs() < 1e6 {
                let allowed = 1e-8 * expected.abs().max(1.0);
                assert!((found - expected).abs() <= allowed, "{formula:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 1500);
}

#[test]
fn an_operation_that_an_adapter_lacks_is_unknown_and_not_constant() {
    let x = Adapted(Dual64::from_re(0.5).derivative());
    let value = in_one(0.0..=1.0, |x| x.tan()).value(&[x]).unwrap();
    assert!(value.0.eps.is_nan());
}

/// Σ slopeᵢ·εᵢ + rest, with the basic operations alone. It is neither `Copy` nor `PartialEq`.
#[derive(Clone)]
struct Basic {
    slopes: Vec<Interval>,
    rest: Interval,
}

impl Basic {
    fn variables(cube: &[Interval]) -> Vec<Self> {
        let variable = |(axis, edge): (usize, &Interval)| {
            let rest = Interval::from(edge.midpoint());
            let mut slopes = vec![0.0.into(); axis];
            slopes.push((*edge - rest).magnitude().into());
            Self { slopes, rest }
        };
        cube.iter().enumerate().map(variable).collect()
    }

    fn spread(&self) -> Interval {
        let sizes = self.slopes.iter().map(|&slope| slope.hull(-slope));
        sizes.fold(0.0.into(), |sum, size| sum + size)
    }

    fn combined(&self, a: Interval, other: &Self, b: Interval, rest: Interval) -> Self {
        let slope = |of: &Self, axis: usize| of.slopes.get(axis).copied().unwrap_or(0.0.into());
        let axes = 0..self.slopes.len().max(other.slopes.len());
        let slopes = axes.map(|axis| a * slope(self, axis) + b * slope(other, axis));
        Self {
            slopes: slopes.collect(),
            rest,
        }
    }
}

impl Number for Basic {
    fn from_range(rest: Interval) -> Self {
        let slopes = Vec::new();
        Self { slopes, rest }
    }

    fn range(&self) -> Interval {
        self.rest + self.spread()
    }

    fn plus(&self, other: &Self) -> Self {
        self.combined(1.0.into(), other, 1.0.into(), self.rest + other.rest)
    }

    fn times(&self, other: &Self) -> Self {
        let rest = self.rest * other.rest + self.spread() * other.spread();
        self.combined(other.rest, other, self.rest, rest)
    }
}

fn meets(a: Interval, b: Interval) -> bool {
    a.lo() <= b.hi() && b.lo() <= a.hi()
}

#[test]
fn the_basic_operations_enclose_every_formula() {
    let mut compared = 0;
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let formula = Formula::random(&mut random, 2, 3, false);
        let Some(problem) = formula.problem(&vec![-4.0..=4.0; 2]) else {
            continue;
        };
        let (cube, point) = random.cube_and_point(2);
        let Some(expected) = formula.enclosure(&point) else {
            continue;
        };
        let x = Basic::variables(&cube);
        let steps = problem.formula().unwrap();
        let by_steps = &steps.evaluate(&x).unwrap()[steps.root()];
        for found in [&problem.value(&x).unwrap(), by_steps] {
            assert!(meets(found.range(), expected), "{formula:?} on {cube:?}");
        }
        if problem.enclose(&cube).unwrap().1.is_smooth() {
            let slope = formula.dual(&[Dual::from_re(point[0]).derivative1(), point[1].into()]);
            let found = problem.gradient(&x).unwrap()[0].range();
            let near = Interval::between(-1e-9, 1e-9).scale(slope.eps1.abs().max(1.0));
            let expected = Interval::from(slope.eps1) + near;
            assert!(meets(found, expected), "{formula:?} on {cube:?}");
        }
        compared += 1;
    }
    assert!(compared > 900);
}

#[test]
fn the_fallback_is_of_second_order() {
    // Its slope vanishes at 1, where its value is 1 - sin 1.
    let problem = in_one(0.0..=2.0, |x| {
        x - x.ln() + (x - 1.0) * 1.0_f64.cos() - x.sin()
    });
    let width = |radius: f64| {
        let x = Basic::variables(&[Interval::between(1.0 - radius, 1.0 + radius)]);
        problem.value(&x).unwrap().range().width()
    };
    assert!(width(1e-2) < 2e-4 && width(1e-4) < 2e-8);
}

#[test]
fn an_inexact_constant_arrives_as_its_enclosure() {
    let problem = in_one(1.0..=9.0, |x| x.log10());
    let formula = problem.formula().unwrap();
    let values = formula.evaluate(&Basic::variables(&[1.0.into()])).unwrap();
    let is_constant = |step: &Step| matches!(step, Step::Constant(_));
    let range = values[formula.steps().iter().position(is_constant).unwrap()].range();
    // The float nearest to ln 10 is above it.
    let ln_10 = std::f64::consts::LN_10;
    assert!(range.lo() < ln_10 && ln_10 <= range.hi() && range.width() < 1e-14);
    assert!(
        formula
            .to_string()
            .contains(&format!("[{}, {}]", range.lo(), range.hi()))
    );
}

#[test]
fn residuals_and_constraints_are_evaluated_too() {
    let fit = in_two([0.0..=9.0, 0.0..=9.0], |x, y| {
        7.0 + (x * y - 1.0).powi(2) + 4.0 * ((x - y).sqrt() - 3.0).powi(2)
    });
    let point = [Dual64::from_re(5.0).derivative(), 1.0.into()].map(Adapted);
    let (residuals, constant) = fit.residuals_at(&point).unwrap();
    let mut residuals: Vec<_> = residuals.iter().map(|r| (r.0.re, r.0.eps)).collect();
    residuals.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(
        (residuals, constant.0.re),
        (vec![(-2.0, 0.5), (4.0, 1.0)], 7.0)
    );

    let formula = fit.formula().unwrap();
    let [constraint] = formula.constraints() else {
        panic!("{formula}");
    };
    let value = formula.evaluate(&point).unwrap()[constraint.step()].0;
    assert_eq!((value.re, value.eps), (4.0, 1.0));
    assert_eq!(constraint.range(), Interval::between(0.0, f64::INFINITY));

    let refusal = in_one(0.0..=1.0, |x| x).residuals_at(&[0.5]);
    assert!(matches!(refusal, Err(Error::NotASumOfSquares)));
    assert!(formula.evaluate(&[0.5]).is_err() && fit.residuals_at(&[0.5]).is_err());
}

#[test]
fn a_backward_walk_gives_the_gradient() {
    let problem = in_two([0.0..=9.0, 0.0..=9.0], |x, y| (x * y + x).powi(2) + 3.0 * y);
    let formula = problem.formula().unwrap();
    let values = formula.evaluate(&[2.0, 5.0]).unwrap();
    let (mut adjoints, mut gradient) = (vec![0.0; values.len()], [0.0; 2]);
    adjoints[formula.root()] = 1.0;
    for (index, &step) in formula.steps().iter().enumerate().rev() {
        let partials = match step {
            Step::Binary(Binary::Add, ..) => [1.0, 1.0],
            Step::Binary(Binary::Mul, a, b) => [values[b], values[a]],
            Step::Unary(Unary::Square, a) => [2.0 * values[a], 0.0],
            _ => [0.0; 2],
        };
        for (operand, partial) in step.operands().zip(partials) {
            adjoints[operand] += partial * adjoints[index];
        }
        if let Step::Variable(axis) = step {
            gradient[axis] = adjoints[index];
        }
    }
    assert_eq!(gradient, [2.0 * 12.0 * 6.0, 2.0 * 12.0 * 2.0 + 3.0]);
}

#[test]
fn a_formula_prints_with_the_brackets_that_it_needs() {
    let text = |f: fn(Traced, Traced) -> Traced| {
        let problem = in_two([2.0..=3.0, 0.5..=1.0], f);
        problem.formula().unwrap().to_string()
    };
    assert_eq!(text(|x, y| x - (y - 1.5)), "f = x0 - (x1 - 1.5)");
    assert_eq!(text(|x, y| x / (x * y)), "f = x0 / (x0 * x1)");
    assert_eq!(text(|x, y| (x + y).powi(3)), "f = (x0 + x1)^3");
    assert_eq!(text(|x, y| (-x).powi(3) - y), "f = (-x0)^3 - x1");
    assert_eq!(text(|x, y| y.atan2(x)), "f = atan2(x1, x0)");
    assert_eq!(text(|_, _| 1e300.into()), "f = 1e300");
    assert_eq!(
        text(|x, y| (x - y).sqrt()),
        "t2 = x0 - x1\nf = sqrt(t2)\nwhere t2 >= 0"
    );
}

#[test]
fn a_deep_formula_prints_in_short_lines() {
    let problem = Problem::trace([0.0..=1.0], |x| (0..100_000).fold(x[0], |x, _| x.cos())).unwrap();
    let text = problem.formula().unwrap().to_string();
    assert_eq!(text.matches("cos(").count(), 100_000);
    assert!(text.lines().all(|line| line.len() < 100));
}

#[test]
fn every_scalar_is_a_number() {
    fn value_plus_slope<T: qbnb_core::arithmetic::Scalar>(problem: &Problem, x: T) -> T {
        T::plus(
            problem.value(&[x]).unwrap(),
            problem.gradient(&[x]).unwrap()[0],
        )
    }
    assert_eq!(
        value_plus_slope(&in_one(0.0..=4.0, |x| x * x), 3.0_f32),
        15.0
    );
}
