//! Derivatives of random formulas against num-dual, in every arithmetic and on every instruction set.

use num_dual::HyperHyperDual64 as Dual;
use qbnb_core::Problem;
use qbnb_core::arithmetic::{InstructionSet, Interval, Scalar};
use qbnb_core::objective::{Differentiable, TwiceDifferentiable};
use qbnb_core::rule::{Batch, Quantity};

use crate::formula::{Formula, Random};

const N: usize = 3;

/// A formula, a point at which it is smooth and of modest size, and its derivatives there.
struct Case {
    formula: Formula,
    problem: Problem,
    point: [f64; N],
    /// The value, then the gradient, the Hessian and the third derivatives in row order.
    expected: Vec<f64>,
}

fn cases(count: usize) -> impl Iterator<Item = Case> {
    let case = |seed| {
        let mut random = Random::new(seed);
        let formula = Formula::random(&mut random, N, 4, false);
        // Floats that `f32` holds exactly.
        let point: [f64; N] = std::array::from_fn(|_| f64::from(random.between(-1.5, 2.0) as f32));
        let problem = formula.problem(&vec![-2.0..=2.0; N])?;
        problem
            .enclose(&point.map(|x| Interval::new(x - 0.01, x + 0.01).unwrap()))
            .ok()
            .filter(|e| e.1.is_smooth())?;
        let along = |index: usize| {
            let mut x = point.map(Dual::from_re);
            (
                x[index / (N * N)].eps1,
                x[index / N % N].eps2,
                x[index % N].eps3,
            ) = (1.0, 1.0, 1.0);
            formula.dual(&x)
        };
        let duals: Vec<Dual> = (0..N * N * N).map(along).collect();
        let mut expected = vec![duals[0].re];
        expected.extend(duals[..N].iter().map(|dual| dual.eps3));
        expected.extend(duals[..N * N].iter().map(|dual| dual.eps2eps3));
        expected.extend(duals.iter().map(|dual| dual.eps1eps2eps3));
        expected
            .iter()
            .all(|value| value.abs() < 1e4)
            .then_some(Case {
                formula,
                problem,
                point,
                expected,
            })
    };
    (0..).filter_map(case).take(count)
}

impl Case {
    fn derivatives<T: Scalar>(&self, from: impl Fn(f64) -> T) -> Vec<T> {
        let (problem, point) = (&self.problem, self.point.map(from));
        let mut all = vec![problem.value(&point).unwrap()];
        all.extend(problem.gradient(&point).unwrap().iter());
        all.extend(problem.hessian(&point).unwrap().iter());
        all.extend(problem.third_derivatives(&point).unwrap().iter().flatten());
        all
    }

    /// Checks that `found` agrees with the expected values from `first` on.
    #[track_caller]
    fn check(&self, first: usize, found: impl IntoIterator<Item = f64>, accuracy: f64) {
        let scale = self
            .expected
            .iter()
            .fold(1.0, |scale, value| value.abs().max(scale));
        for (index, (found, expected)) in found.into_iter().zip(&self.expected[first..]).enumerate()
        {
            assert!(
                (found - expected).abs() <= accuracy * scale,
                "entry {}: {found} for {expected} at {:?} in {:?}",
                first + index,
                self.point,
                self.formula
            );
        }
    }
}

#[test]
fn every_scalar_agrees_with_num_dual() {
    for case in cases(1500) {
        case.check(0, case.derivatives(|x| x), 1e-8);
        let enclosures = case.derivatives(Interval::from);
        case.check(0, enclosures.iter().map(|x| x.lo()), 1e-7);
        case.check(0, enclosures.iter().map(|x| x.hi()), 1e-7);
        case.check(
            1,
            case.problem
                .gradient_at(&case.point)
                .unwrap()
                .iter()
                .copied(),
            1e-8,
        );
        case.check(
            1 + N,
            case.problem
                .hessian_at(&case.point)
                .unwrap()
                .iter()
                .copied(),
            1e-8,
        );
    }
    for case in cases(200) {
        case.check(
            0,
            case.derivatives(|x| x as f32).into_iter().map(f64::from),
            1e-2,
        );
    }
}

#[test]
fn lanes_enclose_the_derivatives_on_every_instruction_set() {
    let widest = InstructionSet::current();
    for set in InstructionSet::available() {
        set.select().unwrap();
        for case in cases(200) {
            // Cubes of many sizes around the point, which leave the last vector part full.
            let around = |k: i32| {
                case.point
                    .map(|x| Interval::new(x - 0.5_f64.powi(k + 1), x).unwrap())
            };
            let cubes: Vec<_> = (0..37).map(around).collect();
            let mut batch =
                Batch::new(case.problem.domain(), cubes.iter().map(|cube| &cube[..])).unwrap();
            case.check(0, [batch.evaluate(&case.problem).unwrap().get(36, 0)], 1e-7);
            for quantity in [Quantity::Gradient, Quantity::Hessian] {
                batch.enclose(&case.problem, quantity).unwrap();
            }
            let (first, second) = (
                batch.enclosures(Quantity::Gradient),
                batch.enclosures(Quantity::Hessian),
            );
            for row in 0..cubes.len() {
                let mut found: Vec<Interval> = vec![first.value(row)];
                found.extend((0..N).map(|axis| first.gradient::<f64>(row, axis)));
                found.extend(
                    (0..N * N).map(|index| second.hessian::<f64>(row, index / N, index % N)),
                );
                let nearest = found
                    .iter()
                    .zip(&case.expected)
                    .map(|(x, expected)| expected.clamp(x.lo(), x.hi()));
                case.check(0, nearest, 1e-8);
                if row == 36 {
                    case.check(0, found.iter().map(|x| x.lo()), 1e-4);
                }
            }
        }
    }
    widest.select().unwrap();
}
