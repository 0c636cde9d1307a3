//! Faults in a user's own code leave the library usable, and never make a false result.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::{Auto, Cube, Qbnb2, Rule, Then};
use qbnb_core::strategy::{OpenCube, Selection, Strategy};
use qbnb_core::{BlackBox, Error, Problem, Solver, Status};

use crate::common::{assert_converges, assert_encloses, bits, catalogued};

const COLVILLE: f64 = 0.0;

/// Unwinds as a panic does, without the message.
fn fail() -> ! {
    resume_unwind(Box::new("a fault in the user's code"))
}

#[derive(Clone)]
struct FailsAtDepth(u32);

impl Rule<Problem> for FailsAtDepth {
    fn bound(&self, _: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        if cube.depth() >= self.0 {
            fail()
        } else {
            Ok(f64::NAN)
        }
    }
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_everything_usable() {
    let (problem, solver) = (catalogued("colville"), Solver::new().threads(2));
    let expected = bits(&solver.minimize(&problem).unwrap());

    let mut search = solver
        .clone()
        .rule(Then(Auto, FailsAtDepth(25)))
        .start(&problem)
        .unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| search.run())).is_err());
    assert_encloses(&search.solution().unwrap(), COLVILLE);

    assert!(
        catch_unwind(AssertUnwindSafe(
            || solver.minimize_with(&problem, |_| fail())
        ))
        .is_err()
    );
    let faulty = BlackBox::new(
        [-1.0..=1.0],
        |x: &[f64]| if x[0] > 0.7 { fail() } else { x[0] * x[0] },
    )
    .unwrap();
    assert!(
        catch_unwind(AssertUnwindSafe(|| solver
            .clone()
            .rule(Qbnb2::new(50.0))
            .minimize(&faulty)))
        .is_err()
    );

    assert_eq!(bits(&solver.minimize(&problem).unwrap()), expected);
}

#[test]
fn problems_are_traced_and_solved_from_several_threads_at_once() {
    let shared = catalogued("hartman3");
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                assert_converges(&catalogued("goldstein_price"), 3.0);
                assert_converges(&shared, -3.862_782_147_820_755);
            });
        }
    });
}

/// Hands each cube out twice, and loses every cube deeper than `keeps`.
#[derive(Clone)]
struct Careless {
    cubes: Vec<OpenCube>,
    keeps: u32,
}

impl Strategy for Careless {
    fn push(&mut self, cube: OpenCube, _: &[Interval]) {
        if cube.depth() <= self.keeps {
            self.cubes.extend([cube, cube]);
        }
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        self.cubes.drain(..).for_each(|cube| batch.offer(cube));
    }
}

#[test]
fn a_faulty_strategy_cannot_make_a_false_result() {
    let run = |keeps| {
        Solver::new()
            .strategy(Careless {
                cubes: Vec::new(),
                keeps,
            })
            .minimize(&catalogued("colville"))
    };
    let doubled = run(u32::MAX).unwrap();
    assert_eq!(doubled.status(), Status::Converged);
    assert_encloses(&doubled, COLVILLE);

    let stalled = run(3).unwrap_err();
    assert!(matches!(stalled.cause(), Error::StrategyStalled { .. }));
    assert_eq!(stalled.solution().unwrap().status(), Status::Failed);
    assert_encloses(stalled.solution().unwrap(), COLVILLE);
}
