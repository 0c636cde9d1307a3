//! Linearisation, propagation and affine forms, against the values at points.

use qbnb_core::arithmetic::{Binary, InstructionSet, Interval, Kernel, Table, Unary, Vector};
use qbnb_core::audit::Audit;
use qbnb_core::formula::{AffineForms, Formula as Steps, Propagator};
use qbnb_core::rule::{AffineBound, Propagation};
use qbnb_core::{Error, Problem, Traced};

use crate::common::{in_one, in_two};
use crate::formula::{Formula, Random};

#[rustfmt::skip]
const SMOOTH_AT_A_HALF: [Unary; 25] = {
    use Unary::*;
    [
        Neg, Square, Recip, Sqrt, Cbrt, Abs, Exp, ExpM1, Ln, Ln1p, XLnX, Sin, Cos, Tan, Asin, Acos,
        Atan, Sinh, Cosh, Tanh, Asinh, Atanh, Powi(3), Powi(4), Powi(-3),
    ]
};

fn around(centre: f64, radius: f64) -> Interval {
    Interval::between(centre - radius, centre + radius)
}

#[test]
fn each_rest_is_as_narrow_as_the_second_difference() {
    let cases = SMOOTH_AT_A_HALF.map(|operation| (operation, 0.5));
    for (operation, centre) in cases.into_iter().chain([(Unary::Acosh, 1.5)]) {
        let (radius, f) = (1e-3, |x: f64| operation.apply(&x));
        let linear = operation.linearise(around(centre, radius));
        let misses =
            [-radius, 0.0, radius].map(|d| f(centre + d) - linear.slopes()[0] * (centre + d));
        let rest = linear.rest() + around(0.0, 1e-14);
        assert!(
            misses.iter().all(|&miss| rest.contains(miss)),
            "{operation:?}"
        );
        // No line comes nearer than half the second difference.
        let least = 0.5 * (misses[0] + misses[2] - 2.0 * misses[1]).abs();
        assert!(rest.width() <= 1.05 * least + 1e-13, "{operation:?}");
    }
    for operation in [
        Binary::Mul,
        Binary::Div,
        Binary::Pow,
        Binary::Atan2,
        Binary::Min,
    ] {
        let linear = operation.linearise(around(1.5, 1e-4), around(0.5, 1e-4));
        assert!(linear.rest().width() < 1e-6, "{operation:?}");
    }
}

/// Random formulas, each with a box, a point of it at which it is defined, and its value there.
fn cases() -> impl Iterator<Item = (String, Problem, Vec<Interval>, Vec<f64>, Interval)> {
    let count = std::env::var("QBNB_CASES").map_or(1500, |count| count.parse().unwrap());
    (0..count).flat_map(|seed| {
        let mut random = Random::new(seed);
        let (dimension, depth) = (1 + random.below(3), 1 + random.below(4));
        let formula = Formula::random(&mut random, dimension, depth, false);
        let problem = formula.problem(&vec![-4.0..=4.0; dimension]);
        (0..8).filter_map(move |_| {
            let (cube, point) = random.cube_and_point(dimension);
            let name = format!("seed {seed}: {formula:?} at {point:?} in {cube:?}");
            let value = formula.enclosure(&point)?;
            Some((name, problem.clone()?, cube, point, value))
        })
    })
}

#[test]
fn propagation_keeps_every_point_with_an_allowed_value() {
    let (mut all, mut narrowed) = (0, 0);
    for (name, problem, cube, point, value) in cases() {
        let (mut propagator, mut edges) =
            (Propagator::new(problem.formula().unwrap()), cube.clone());
        for _ in 0..3 {
            assert!(!propagator.narrow(&mut edges, value).unwrap(), "{name}");
        }
        let mut pairs = edges.iter().zip(&point);
        assert!(
            pairs.all(|(edge, &x)| edge.contains(x)),
            "{edges:?}, {name}"
        );
        (all, narrowed) = (all + 1, narrowed + usize::from(edges != cube));
    }
    assert!(2 * narrowed > all, "{narrowed} of {all}");
}

#[test]
fn propagation_inverts_each_operation() {
    #[rustfmt::skip]
    let functions: [fn(Traced) -> Traced; 32] = [
        |x| x.powi(2), |x| x.powi(3), |x| x.powi(4), |x| x.powi(-2), |x| x.recip(), |x| x.sqrt(),
        |x| x.cbrt(), |x| x.abs(), |x| x.exp(), |x| x.exp_m1(), |x| x.ln(), |x| x.ln_1p(),
        |x| (x + 19.0).sin(), |x| (x - 20.0).cos(), |x| (x + 9.0).tan(), |x| x.asin(), |x| x.acos(),
        |x| x.atan(), |x| x.sinh(), |x| x.cosh(), |x| x.tanh(), |x| x.asinh(),
        |x| (x + 1.0).acosh(), |x| x.atanh(), |x| x.powf(1.7), |x| Traced::from(3.0).powf(x),
        |x| 3.0 / x, |x| x / -3.0, |x| 2.0 - 5.0 * x, |x| x.min(0.6), |x| x.max(0.4), |x| (-x).powi(5),
    ];
    for (index, function) in functions.into_iter().enumerate() {
        let problem = in_one(0.25..=0.875, function);
        let mut edges = problem.domain().edges().to_vec();
        let value = problem.value(&[Interval::from(0.5)]).unwrap();
        let mut propagator = Propagator::new(problem.formula().unwrap());
        assert!(!propagator.narrow(&mut edges, value).unwrap(), "{index}");
        assert!(
            edges[0].contains(0.5) && edges[0].width() < 1e-12,
            "{index}: {edges:?}"
        );
    }
}

#[test]
fn propagation_finds_where_a_function_is_defined() {
    let problem = in_two([-9.0..=9.0, -9.0..=9.0], |x, y| {
        (x - 1.0).ln() + (y / 2.0).asin()
    });
    let mut propagator = Propagator::new(problem.formula().unwrap());
    let mut edges = problem.domain().edges().to_vec();
    assert!(!propagator.narrow(&mut edges, Interval::entire()).unwrap());
    assert_eq!(edges, [around(5.0, 4.0), around(0.0, 2.0)]);
    edges[1] = around(3.0, 0.5);
    assert!(propagator.narrow(&mut edges, Interval::entire()).unwrap());
    assert!(
        propagator
            .narrow(&mut edges[..1], Interval::entire())
            .is_err()
    );
}

/// Checks the affine form on `cube` against the `value` at `point`.
fn assert_form_holds(
    problem: &Problem,
    cube: &[Interval],
    point: &[f64],
    value: Interval,
    name: &str,
) {
    let formula = problem.formula().unwrap();
    let mut forms = AffineForms::new(formula, [formula.root()]).unwrap();
    let form = &forms.enclose(cube).unwrap()[0];
    let mut at_point = form.rest();
    for ((edge, &x), &slope) in cube.iter().zip(point).zip(form.slopes()) {
        at_point = at_point + (Interval::from(x) - edge.midpoint().into()).scale(slope);
    }
    for found in [at_point, form.range()] {
        let meets = found.lo() <= value.hi() && value.lo() <= found.hi();
        assert!(meets, "{value} is not in {found}, {name}");
    }
}

#[test]
fn an_affine_form_holds_every_value() {
    for (name, problem, cube, point, value) in cases() {
        assert_form_holds(&problem, &cube, &point, value, &name);
    }
}

#[test]
fn condensed_forms_stay_narrow_along_a_long_rotation() {
    // A pendulum, for 3,000 steps, through which intervals grow by 10³⁰.
    macro_rules! swing {
        ($x:expr) => {
            (0..3000).fold($x, |[angle, speed], _| {
                let speed = speed - 0.025 * angle.sin();
                [angle + 0.025 * speed, speed]
            })[0]
        };
    }
    let problem = in_two([0.0..=2.0, -1.0..=1.0], |x, y| swing!([x, y]));
    let cube = [around(1.0, 1e-5), around(0.25, 1e-5)];
    assert!(problem.value(&cube).unwrap().width() > 1.0);
    let mut random = Random::new(1);
    for _ in 0..4 {
        let point = cube.map(|edge| random.pick(&[edge.lo(), edge.midpoint(), edge.hi()]));
        assert_form_holds(&problem, &cube, &point, around(swing!(point), 1e-11), "");
    }
    let formula = problem.formula().unwrap();
    let mut forms = AffineForms::new(formula, [formula.root()]).unwrap();
    assert!(forms.enclose(&cube).unwrap()[0].rest().width() < 1e-3);
}

#[test]
fn affine_forms_refuse_what_they_cannot_do() {
    // Every sine is needed by two sums, of which the second starts after the first has ended.
    let problem = Problem::trace([0.0..=1.0], |x| {
        let sines: Vec<_> = (1..40_000).map(|k| (x[0] * f64::from(k)).sin()).collect();
        let sum: Traced = sines.iter().sum();
        sines.iter().fold(sum, |total, &sine| total * sine)
    });
    let problem = problem.unwrap();
    let formula = problem.formula().unwrap();
    let mut forms = AffineForms::new(formula, [formula.root()]).unwrap();
    let refusal = forms.enclose(problem.domain().edges());
    assert!(matches!(refusal, Err(Error::TooLarge { .. })));
    assert!(forms.enclose(&[]).is_err());
    assert!(AffineForms::<f64>::new(formula, [formula.steps().len()]).is_err());
}

/// What both tools give for each row of a table of boxes.
struct BothTools<'a>(&'a Steps, &'a Table);

impl Kernel for BothTools<'_> {
    type Output = Vec<Vec<f64>>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self(formula, cubes) = self;
        let mut forms = AffineForms::<V>::new(formula, [formula.root()]).unwrap();
        let mut propagator = Propagator::<V>::new(formula);
        let mut results = Table::new(8, cubes.rows());
        for row in (0..cubes.rows()).step_by(V::LEN) {
            let mut edges = [cubes.load_interval(row, 0), cubes.load_interval(row, 1)];
            let form = &forms.enclose(&edges).unwrap()[0];
            let allowed = Interval::splat(around(0.5, 0.5));
            let is_empty = propagator.narrow(&mut edges, allowed).unwrap();
            let [first, second] = edges.map(|edge| Interval::select(is_empty, allowed, edge));
            for (column, result) in [form.range(), form.rest(), first, second]
                .into_iter()
                .enumerate()
            {
                results.store_interval(row, column, result);
            }
        }
        (0..cubes.rows())
            .map(|row| results.row(row).collect())
            .collect()
    }
}

#[test]
fn a_lane_does_not_depend_on_its_neighbours() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let formula = Formula::random(&mut random, 2, 4, false);
        let Some(problem) = formula.problem(&vec![-4.0..=4.0; 2]) else {
            continue;
        };
        let mut cubes = Table::new(4, 16);
        for row in 0..cubes.rows() {
            for (axis, edge) in random.cube_and_point(2).0.into_iter().enumerate() {
                cubes.store_interval(row, axis, edge);
            }
        }
        let on = |set: InstructionSet| set.run(BothTools(problem.formula().unwrap(), &cubes));
        for set in InstructionSet::available() {
            assert_eq!(on(set), on(InstructionSet::Plain), "{set}: {formula:?}");
        }
    }
}

#[test]
fn both_rules_pass_the_audit() {
    let inside = in_two([-1.0..=3.0, -5.0..=2.5], |x, y| {
        (x - 1.0).exp() - x + (y - x).cosh()
    });
    let at_an_edge = in_two([-1.0..=2.0, 0.5..=3.0], |x, y| x.sqrt() + x * y + y.ln());
    let at_a_kink = in_two([-1.0..=2.0, -2.0..=1.5], |x, y| {
        (x - y).abs() + x.max(-2.0 * x)
    });
    for (problem, minimizer) in [
        (&inside, [1.0, 1.0]),
        (&at_an_edge, [0.0, 0.5]),
        (&at_a_kink, [0.0, 0.0]),
    ] {
        let audit = Audit::new(problem, [minimizer]);
        for report in [audit.check(&Propagation), audit.check(&AffineBound)] {
            let report = report.unwrap();
            assert!(report.violations().is_empty(), "{report}");
        }
    }
    let report = Audit::new(&inside, [[1.0, 1.0]])
        .check(&AffineBound)
        .unwrap();
    assert!(report.order().is_some_and(|order| order > 1.9), "{report}");
}
