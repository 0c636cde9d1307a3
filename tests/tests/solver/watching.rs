//! A watched rule runs where it pays, and rests where it does not.

use std::sync::atomic::{AtomicU64, Ordering};

use qbnb_core::rule::{Auto, Cube, IntervalValue, Lipschitz, Rule, Then, Watched};
use qbnb_core::{Error, Problem, Solution, Solver, Status};

use crate::common::{assert_encloses, bits, in_two};

/// Counts its cubes, and leaves those above `depth` alone. It gives `Auto`'s bound on the others.
#[derive(Clone)]
struct WakesAt<'a> {
    depth: u32,
    cubes: &'a AtomicU64,
}

impl Rule<Problem> for WakesAt<'_> {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.cubes.fetch_add(1, Ordering::Relaxed);
        if cube.depth() < self.depth {
            return Ok(f64::NEG_INFINITY);
        }
        Auto.bound(problem, cube)
    }
}

/// Solves under a first-order rule, which cannot finish alone. Returns the watched rule's cubes too.
fn solve(depth: u32, threads: usize) -> (Solution, u64) {
    // Its minimum is -3 at (2, -1), and its gradient is below 30.
    let bowl = in_two([-3.0..=7.0, -5.0..=2.0], |x, y| {
        x * x + x * y + y * y - 3.0 * x
    });
    let cubes = &AtomicU64::new(0);
    let watched = Watched::new("late", 1.0, WakesAt { depth, cubes });
    let solver = Solver::new().max_cubes(200_000).threads(threads);
    let solver = solver.rule(Then(Lipschitz::new(30.0), watched));
    let solution = solver.minimize(&bowl).unwrap();
    assert_encloses(&solution, -3.0);
    (solution, cubes.load(Ordering::Relaxed))
}

#[test]
fn a_rule_that_gains_nothing_gets_few_cubes() {
    let (solution, tried) = solve(u32::MAX, 1);
    assert_eq!(solution.status(), Status::CubeLimit);
    assert!(0 < tried && 10 * tried < solution.cubes(), "{tried}");
}

#[test]
fn a_rule_that_pays_only_on_small_cubes_is_tried_again() {
    let (early, late) = (solve(0, 1).0, solve(14, 1).0);
    assert_eq!([early.status(), late.status()], [Status::Converged; 2]);
    assert!(early.cubes() < 1000 && late.cubes() < 30_000, "{late}");
    assert_eq!(bits(&solve(14, 3).0), bits(&late));
}

#[test]
fn a_cost_has_to_be_positive() {
    let problem = in_two([0.0..=1.0, 0.0..=1.0], |x, y| x * y - x);
    for cost in [0.0, -1.0, f64::NAN] {
        let solver = Solver::new().rule(Watched::new("free", cost, IntervalValue));
        let refusal = solver.minimize(&problem).unwrap_err();
        assert!(matches!(refusal.cause(), Error::InvalidSetting { .. }));
    }
}
