//! Rules around other rules: what they pass on, and when a sum is still minimised part by part.

use qbnb_core::arithmetic::Vector;
use qbnb_core::rule::{
    AlphaBb, Auto, Batch, ConstrainedQbnb2, ConstrainedQbnb23, Cube, Guarantee, Inner, Lipschitz,
    LipschitzGradient, OnDomain, Paced, PartByPart, PerCube, Qbnb2, Qbnb3, Qbnb23, Refined, Rule,
    Stage, Then, WithLocalSearch,
};
use qbnb_core::{Error, Problem, Solution, Solver, Status, Traced};

use crate::common::in_one;

/// Answers every question otherwise than a rule does by default.
#[derive(Clone, Default)]
struct Distinct {
    is_prepared: bool,
}

#[deny(clippy::missing_trait_methods)]
impl Rule<Problem> for Distinct {
    fn wraps() -> Option<Inner<Self, impl Rule<Problem>>> {
        None::<Inner<Self, Self>>
    }

    fn bound(&self, _: &Problem, _: &mut Cube<'_>) -> Result<f64, Error> {
        Ok(-7.0)
    }

    fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        batch.raise_each(|cube| self.bound(problem, cube))
    }

    fn prepare(&mut self, _: &Problem) -> Result<(), Error> {
        self.is_prepared = true;
        Ok(())
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::INTERIOR_MINIMIZER
    }

    fn improve(&self, _: &Problem, point: &mut [f64], gain: f64) -> Result<Option<f64>, Error> {
        Ok(Some(point[0] + gain))
    }

    fn polish(&self, _: &Problem, point: &mut [f64]) -> Result<Option<f64>, Error> {
        Ok(Some(-point[0]))
    }

    fn guess(&self, _: &Problem, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        Ok(Some(vec![upper_bound]))
    }

    fn cross_check(&self, _: &Problem, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        Err(Error::invalid_setting("sum", point[0] + lower_bound, "0"))
    }

    fn memo_name(&self) -> String {
        format!("prepared: {}", self.is_prepared)
    }

    fn separates(&self) -> bool {
        true
    }
}

/// The least that a wrapper has to write.
#[derive(Clone)]
struct Plain<R>(R);

impl<R: Rule<Problem>> Rule<Problem> for Plain<R> {
    fn wraps() -> Option<Inner<Self, impl Rule<Problem>>> {
        Some(Inner::at(|rule| &rule.0, |rule| &mut rule.0))
    }

    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.0.bound(problem, cube)
    }
}

/// Checks all that `rule` says against [`Distinct`], but for its local search, which it returns.
fn passes_on(mut rule: impl Rule<Problem>) -> Option<f64> {
    let problem = in_one(1.0..=4.0, |x| x * x);
    rule.prepare(&problem).unwrap();
    assert_eq!(rule.memo_name(), "prepared: true");
    assert_eq!(rule.guarantee(), Guarantee::INTERIOR_MINIMIZER);
    assert_eq!(rule.polish(&problem, &mut [2.0]).unwrap(), Some(-2.0));
    assert_eq!(rule.guess(&problem, 3.0).unwrap(), Some(vec![3.0]));
    let error = rule.cross_check(&problem, &[2.0], 3.0).unwrap_err();
    assert_eq!(error.to_string(), "the sum is 5.0, but must be 0");
    assert!(rule.separates());

    let mut batch = Batch::new(problem.domain(), [problem.domain().edges()]).unwrap();
    assert_eq!(rule.bound(&problem, &mut batch.cube(0)).unwrap(), -7.0);
    rule.bound_batch(&problem, &mut batch).unwrap();
    assert_eq!(batch.bound::<f64>(0), -7.0);
    rule.improve(&problem, &mut [2.0], 0.5).unwrap()
}

#[test]
fn a_wrapper_passes_on_every_method_that_it_does_not_override() {
    let inner = Distinct::default;
    assert_eq!(passes_on(Plain(inner())), Some(2.5));
    assert_eq!(passes_on(Paced(PartByPart(Plain(inner())))), Some(2.5));
    // The least of x² from 1 on.
    assert_eq!(passes_on(WithLocalSearch(inner())), Some(1.0));
}

/// Valid on any function, and silent about it.
#[derive(Clone)]
struct Mine;

impl Rule<Problem> for Mine {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        Ok(cube.interval_value(problem)?.lo())
    }
}

#[derive(Clone, Rule)]
struct MyStage;

impl Stage for MyStage {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;

    fn run<V: Vector>(&self, _: &Problem, _: &mut Batch) -> Result<(), Error> {
        Ok(())
    }
}

/// Styblinski and Tang's function in 20 variables, under a budget that only its parts can meet.
fn solve_sum(rule: impl Rule<Problem>, tolerance: f64) -> Solution {
    let term = |&x: &Traced| (x.powi(4) - 16.0 * x * x + 5.0 * x) / 2.0;
    let problem = Problem::trace(vec![-5.0..=5.0; 20], |x| x.iter().map(term).sum::<Traced>());
    let solver = Solver::new().tolerance(tolerance).max_cubes(20_000);
    let solution = solver.rule(rule).minimize(&problem.unwrap()).unwrap();
    let minimum = 20.0 * -39.166_165_703_771_41;
    assert!(solution.lower_bound() <= minimum + 1e-10, "{solution}");
    assert!(solution.upper_bound() >= minimum - 1e-10, "{solution}");
    solution
}

#[test]
fn a_sum_is_separated_if_every_rule_says_that_it_may_be() {
    let alone = solve_sum(Auto, 1e-6);
    assert_eq!(alone.status(), Status::Converged);
    let cubes = alone.cubes();
    assert_eq!(solve_sum(Then(Auto, MyStage), 1e-6).cubes(), cubes);
    assert_eq!(solve_sum(Plain(Auto), 1e-6).status(), Status::Converged);
    let claimed = solve_sum(Then(Auto, PartByPart(Mine)), 1e-6);
    assert_eq!(claimed.status(), Status::Converged);
    assert!(claimed.cubes() <= 2 * cubes, "{claimed}");
    // The claim says nothing of what the bounds rest on.
    assert_eq!(claimed.guarantee(), Guarantee::VALID_RULE);

    let unclaimed = solve_sum(Then(Auto, Mine), 1e-6);
    assert!(unclaimed.cubes() > 10 * cubes, "{unclaimed}");
}

#[test]
fn the_papers_rules_hold_part_by_part() {
    // The second derivative of a term, 6x² - 16, is at most 134.
    for solution in [
        solve_sum(PartByPart(Qbnb2::new(134.0)), 1e-6),
        solve_sum(PartByPart(ConstrainedQbnb2::new(OnDomain)), 1e-6),
        solve_sum(PartByPart(Qbnb3::new(PerCube)), 1e-6),
        solve_sum(PartByPart(Qbnb23::new(Refined, Refined)), 1e-6),
        solve_sum(PartByPart(ConstrainedQbnb23::new(OnDomain, OnDomain)), 1e-6),
        solve_sum(PartByPart(LipschitzGradient::new(PerCube)), 1e-6),
        solve_sum(PartByPart(AlphaBb::new(OnDomain)), 1e-6),
        solve_sum(PartByPart(Lipschitz::new(PerCube)), 1e-2),
    ] {
        assert_eq!(solution.status(), Status::Converged, "{solution}");
    }
}
