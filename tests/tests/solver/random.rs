//! Random formulas on random boxes: no value lies below a lower bound, under any rule or strategy.
//!
//! `QBNB_CASES=100000 cargo test --release --test solver random` runs a long campaign.

use std::ops::RangeInclusive;

use qbnb_core::rule::{
    AffineBound, AlphaBb, Auto, ConstrainedQbnb2, ConstrainedQbnb23, Lipschitz, LipschitzGradient,
    MeanValue, OnDomain, PerCube, Propagation, Qbnb2, Qbnb3, Qbnb23, Rule, Then,
};
use qbnb_core::sampler::FaceAware;
use qbnb_core::strategy::{AlgorithmOne, BreadthFirst, DepthFirst};
use qbnb_core::{Error, Problem, Solution, SolveError, Solver, Status};

use crate::formula::{Formula, Random};

struct Case {
    seed: u64,
    formula: Formula,
    ranges: Vec<RangeInclusive<f64>>,
    problem: Problem,
}

fn cases(default: u64, is_smooth: bool) -> impl Iterator<Item = Case> {
    let count = std::env::var("QBNB_CASES").map_or(default, |count| count.parse().unwrap());
    (0..count).filter_map(move |seed| {
        let mut random = Random::new(seed);
        let (dimension, depth) = (1 + random.below(4), 2 + random.below(4));
        let (formula, ranges) = (
            Formula::random(&mut random, dimension, depth, is_smooth),
            random.ranges(dimension),
        );
        Some(Case {
            seed,
            problem: formula.problem(&ranges)?,
            formula,
            ranges,
        })
    })
}

impl Case {
    fn value(&self, point: &[f64]) -> f64 {
        self.formula
            .enclosure(point)
            .map_or(f64::INFINITY, |value| value.hi())
    }

    /// A value that the function certainly reaches, from samples and a compass search.
    fn least_sampled(&self) -> f64 {
        let mut random = Random::new(self.seed);
        let mut coordinate = |range: &RangeInclusive<f64>| {
            let (lo, hi) = (*range.start(), *range.end());
            let inside = random.between(lo, hi);
            random.pick(&[
                lo,
                hi,
                inside,
                inside,
                inside,
                inside,
                inside.round().clamp(lo, hi),
            ])
        };
        let samples = (0..100).map(|_| self.ranges.iter().map(&mut coordinate).collect::<Vec<_>>());
        let (mut least, mut best) = samples
            .map(|x| (self.value(&x), x))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        for halvings in 1..36 {
            for (axis, range) in self.ranges.iter().enumerate() {
                for sign in [-1.0, 1.0] {
                    let mut trial = best.clone();
                    let step = sign * (range.end() - range.start()) * 0.6_f64.powi(halvings);
                    trial[axis] = (trial[axis] + step).clamp(*range.start(), *range.end());
                    let value = self.value(&trial);
                    if value < least {
                        (least, best) = (value, trial);
                    }
                }
            }
        }
        least
    }

    /// Checks each outcome against the samples, and against the points that all the others found.
    fn check(&self, outcomes: Vec<(&str, Result<Solution, SolveError>)>) {
        let context = format!(
            "seed {}: {:?} on {:?}",
            self.seed, self.formula, self.ranges
        );
        let found = outcomes
            .iter()
            .filter_map(|(_, outcome)| Some(self.value(outcome.as_ref().ok()?.point())));
        let least = found.fold(self.least_sampled(), f64::min);
        for (name, outcome) in outcomes {
            let solution = match outcome {
                Ok(solution) => solution,
                // A budget may run out before a small domain of definition is found, and a formula
                // that overflows has no finite constant.
                Err(error)
                    if matches!(
                        error.cause(),
                        Error::NoDefinedPoint | Error::NoConstant { .. }
                    ) =>
                {
                    continue;
                }
                Err(error) => panic!("{name}: {error}, {context}"),
            };
            let is_proved = solution.guarantee() == qbnb_core::rule::Guarantee::Proved;
            let slack = if is_proved {
                0.0
            } else {
                1e-9 * least.abs().max(1.0)
            };
            assert!(
                solution.lower_bound() <= least + slack,
                "{name}: {least} is below {solution}, {context}"
            );
            assert!(
                self.problem.domain().contains(solution.point()),
                "{name}: {solution}, {context}"
            );
            let at_point = self.formula.enclosure(solution.point());
            assert!(
                at_point.is_none_or(|value| value.lo() <= solution.upper_bound()),
                "{name}: {solution}, {context}"
            );
            assert!(
                solution.status() != Status::Converged || solution.gap() <= 1e-8,
                "{name}: {solution}, {context}"
            );
            assert!(
                solution.status() != Status::Contradicted,
                "{name}: {solution}, {context}"
            );
        }
    }

    fn under<'a>(
        &self,
        name: &'a str,
        rule: impl Rule<Problem>,
    ) -> (&'a str, Result<Solution, SolveError>) {
        let solver = Solver::new().threads(1).max_cubes(600).rule(rule);
        let outcome = match self.seed % 5 {
            0 => solver.minimize(&self.problem),
            1 => solver.sampler(FaceAware).minimize(&self.problem),
            2 => solver
                .strategy(AlgorithmOne::default())
                .minimize(&self.problem),
            3 => solver
                .strategy(BreadthFirst::default())
                .minimize(&self.problem),
            _ => solver
                .strategy(DepthFirst::default())
                .minimize(&self.problem),
        };
        (name, outcome)
    }

    fn by_default(&self) -> (&'static str, Result<Solution, SolveError>) {
        (
            "default",
            Solver::new()
                .threads(1)
                .max_cubes(5_000)
                .minimize(&self.problem),
        )
    }
}

#[test]
fn the_default_rule_holds_with_kinks_poles_and_holes() {
    let (mut solved, mut converged) = (0, 0);
    for case in cases(1500, false) {
        let default = case.by_default();
        solved += usize::from(default.1.is_ok());
        converged += usize::from(
            default
                .1
                .as_ref()
                .is_ok_and(|solution| solution.status() == Status::Converged),
        );
        case.check(vec![
            default,
            case.under("auto", Auto),
            case.under("propagation", Then(Propagation, Auto)),
            case.under("affine", Then(AffineBound, MeanValue)),
            case.under("lipschitz", Lipschitz::new(PerCube)),
            case.under("constrained-qbnb2", ConstrainedQbnb2::new(PerCube)),
        ]);
    }
    // Most of the rest have a pole.
    assert!(
        4 * converged > 3 * solved,
        "{converged} of {solved} converged"
    );
}

#[test]
fn every_rule_holds_on_smooth_formulas() {
    for case in cases(400, true) {
        let default = case.by_default();
        // The unconstrained rules need a minimiser inside the box, which is so if every face is higher.
        let upper_bound = default
            .1
            .as_ref()
            .map_or(f64::INFINITY, Solution::upper_bound);
        let face_is_higher = |axis: usize, end: f64| {
            let mut ranges = case.ranges.clone();
            ranges[axis] = end..=end;
            let face = Solver::new()
                .threads(1)
                .max_cubes(500)
                .minimize(&case.problem.with_domain(ranges).unwrap());
            face.is_ok_and(|face| face.lower_bound() > upper_bound)
        };
        let is_interior = case.ranges.iter().enumerate().all(|(axis, range)| {
            face_is_higher(axis, *range.start()) && face_is_higher(axis, *range.end())
        });
        let mut outcomes = vec![
            default,
            case.under("auto", Auto),
            case.under("propagation", Then(Propagation, MeanValue)),
            case.under("affine", Then(AffineBound, Auto)),
            case.under("lipschitz", Lipschitz::new(OnDomain)),
            case.under("lipschitz-gradient", LipschitzGradient::new(PerCube)),
            case.under("alpha-bb", AlphaBb::new(PerCube)),
            case.under("constrained-qbnb2", ConstrainedQbnb2::new(OnDomain)),
            case.under(
                "constrained-qbnb2+3",
                ConstrainedQbnb23::new(PerCube, PerCube),
            ),
        ];
        if is_interior {
            outcomes.push(case.under("qbnb2", Qbnb2::new(PerCube)));
            outcomes.push(case.under("qbnb3", Qbnb3::new(PerCube)));
            outcomes.push(case.under("qbnb2+3", Qbnb23::new(OnDomain, OnDomain)));
        }
        case.check(outcomes);
    }
}
