//! Each rule gives the right answer wherever it says that it does.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Order;
use qbnb_core::rule::{
    AlphaBb, Batch, ConstrainedQbnb2, ConstrainedQbnb23, Cube, Guarantee, IntervalValue, Lipschitz,
    LipschitzGradient, Monotonicity, OnDomain, PerCube, Qbnb2, Qbnb3, Qbnb23, Refined, Rule, Then,
};
use qbnb_core::sampler::{FaceAware, Sampler};
use qbnb_core::strategy::BreadthFirst;
use qbnb_core::{Error, Problem, Solution, Solver, Status, problem};

use crate::{assert_solved, named};

/// Runs `$body` with each rule that holds on faces, or with every rule, but for the first-order one.
macro_rules! for_each_rule {
    (on_faces, $constant:expr, |$rule:ident| $body:expr) => {
        for_each_rule!(@ $rule, $body, LipschitzGradient::new($constant), AlphaBb::new($constant),
            ConstrainedQbnb2::new($constant), ConstrainedQbnb23::new($constant, $constant))
    };
    ($constant:expr, |$rule:ident| $body:expr) => {
        for_each_rule!(on_faces, $constant, |$rule| $body);
        for_each_rule!(@ $rule, $body, Qbnb2::new($constant), Qbnb3::new($constant), Qbnb23::new($constant, $constant))
    };
    (@ $rule:ident, $body:expr, $($each:expr),*) => {
        $({ let $rule = $each; $body; })*
    };
}

fn solve(rule: impl Rule<Problem>, problem: &Problem) -> Solution {
    Solver::new()
        .rule(rule)
        .max_cubes(300_000)
        .minimize(problem)
        .unwrap()
}

fn bound_on(mut rule: impl Rule<Problem>, problem: &Problem, cube: &[Interval]) -> f64 {
    rule.prepare(problem).unwrap();
    let mut batch = Batch::new(problem.domain(), [cube]).unwrap();
    let single = rule.bound(problem, &mut batch.clone().cube(0)).unwrap();
    rule.bound_batch(problem, &mut batch).unwrap();
    assert_eq!(single, batch.bound::<f64>(0), "the two methods differ");
    single
}

const BRANIN: f64 = 0.397_887_357_729_738_2;

#[test]
fn every_source_of_constants_serves_every_rule() {
    let branin = named("branin");
    for_each_rule!(41.0, |rule| assert_solved(&solve(rule, &branin), BRANIN));
    for_each_rule!(OnDomain, |rule| assert_solved(
        &solve(rule, &branin),
        BRANIN
    ));
    for_each_rule!(Refined, |rule| assert_solved(&solve(rule, &branin), BRANIN));
    for_each_rule!(PerCube, |rule| assert_solved(&solve(rule, &branin), BRANIN));
    assert_solved(
        &Solver::new()
            .rule(Lipschitz::new(PerCube))
            .minimize(&branin)
            .unwrap(),
        BRANIN,
    );
}

/// Samples each cube in a corner, as far from the rest of it as can be.
#[derive(Clone)]
struct UpperCorner;

impl<O> Sampler<O> for UpperCorner {
    fn sample(&self, _: &O, _: &Cube<'_>, point: &mut [f64]) -> Result<(), Error> {
        point.fill(f64::INFINITY);
        Ok(())
    }
}

/// Its curvature is 2 everywhere, so a rule that is given 2 has nothing to spare.
#[problem(domain = [-1.0..=1.0, -1.0..=2.0])]
fn bowl(&[x, y]: &[f64; 2], a: f64, b: f64) -> f64 {
    (x - a).powi(2) + (y - b).powi(2)
}

#[test]
fn any_sampler_will_do() {
    let (inside, on_face) = (
        bowl::problem(0.3, 0.7).unwrap(),
        bowl::problem(-1.5, 0.7).unwrap(),
    );
    let (corner, face_aware) = (
        Solver::new().sampler(UpperCorner),
        Solver::new().sampler(FaceAware),
    );
    for_each_rule!(2.0, |rule| {
        assert_solved(&corner.clone().rule(rule).minimize(&inside).unwrap(), 0.0);
        assert_solved(
            &face_aware.clone().rule(rule).minimize(&inside).unwrap(),
            0.0,
        );
    });
    for_each_rule!(on_faces, 2.0, |rule| assert_solved(
        &corner.clone().rule(rule).minimize(&on_face).unwrap(),
        0.25
    ));
}

#[test]
fn a_fixed_variable_need_not_be_stationary() {
    #[problem(domain = [-2.0..=3.0, 1.0..=1.0, 0.3..=0.1 + 0.2])]
    fn saddle(&[x, y, z]: &[f64; 3]) -> f64 {
        (x - 0.7 * y).powi(2) - 5.0 * y * y + z
    }
    let problem = saddle::problem().unwrap();
    for_each_rule!(2.0, |rule| assert_solved(&solve(rule, &problem), -4.7));
    for_each_rule!(PerCube, |rule| assert_solved(&solve(rule, &problem), -4.7));

    let point = problem
        .with_domain([0.7..=0.7, 1.0..=1.0, 0.0..=0.0])
        .unwrap();
    for_each_rule!(2.0, |rule| assert_solved(&solve(rule, &point), -5.0));
}

#[test]
fn rules_hold_beside_one_that_shrinks_cubes() {
    let (inside, on_face) = (
        bowl::problem(0.3, 0.7).unwrap(),
        bowl::problem(-1.5, 0.7).unwrap(),
    );
    let shrinking = Then(IntervalValue, Monotonicity);
    for_each_rule!(2.0, |rule| assert_solved(
        &solve(Then(rule, shrinking), &inside),
        0.0
    ));
    for_each_rule!(on_faces, 2.0, |rule| {
        assert_solved(&solve(Then(shrinking, rule), &on_face), 0.25);
        assert_solved(&solve(Then(rule, shrinking), &on_face), 0.25);
    });
}

#[test]
fn a_function_that_is_not_smooth_gets_no_false_bound() {
    #[problem(domain = [-1.0..=2.0])]
    fn kink(&[x]: &[f64; 1]) -> f64 {
        (x - 0.3).abs() + (x - 1.5).powi(2) / 10.0
    }
    #[problem(domain = [-1.0..=2.0])]
    fn half_defined(&[x]: &[f64; 1]) -> f64 {
        (x - 0.3).sqrt() + 0.144
    }
    for problem in [kink::problem().unwrap(), half_defined::problem().unwrap()] {
        for_each_rule!(Refined, |rule| {
            let error = Solver::new().rule(rule).minimize(&problem).unwrap_err();
            assert!(matches!(error.cause(), Error::NoConstant { .. }), "{error}");
        });
        for_each_rule!(PerCube, |rule| {
            let solution = solve(rule, &problem);
            assert!(solution.lower_bound() <= 0.144 + 1e-15, "{solution}");
            assert_ne!(solution.status(), Status::Contradicted);
        });
    }
    assert_solved(
        &solve(Lipschitz::new(OnDomain), &kink::problem().unwrap()),
        0.144,
    );
}

#[test]
fn a_stated_constant_must_be_a_size() {
    let branin = named("branin");
    for constant in [f64::NAN, -1.0, f64::INFINITY] {
        for_each_rule!(constant, |rule| {
            let error = Solver::new().rule(rule).minimize(&branin).unwrap_err();
            assert!(
                matches!(error.cause(), Error::InvalidSetting { .. }),
                "{error}"
            );
        });
    }
}

#[test]
fn each_rule_says_what_it_rests_on() {
    let of = |guarantee: Guarantee| match guarantee {
        Guarantee::Assuming(assumed) => (assumed.stated_constant(), assumed.interior_minimizer()),
        other => {
            assert_eq!(other, Guarantee::UpToRounding);
            (false, false)
        }
    };
    macro_rules! check {
        ($($rule:expr => $expected:expr,)*) => { $(assert_eq!(of(Rule::<Problem>::guarantee(&$rule)), $expected);)* };
    }
    for_each_rule!(on_faces, 1.0, |rule| check!(rule => (true, false),));
    for_each_rule!(on_faces, Refined, |rule| check!(rule => (false, false),));
    check! {
        Lipschitz::new(1.0) => (true, false),
        Lipschitz::new(OnDomain) => (false, false),
        Qbnb2::new(1.0) => (true, true),
        Qbnb2::new(PerCube) => (false, true),
        Qbnb3::new(Refined) => (false, true),
        Qbnb23::new(Refined, 1.0) => (true, true),
        ConstrainedQbnb23::new(Refined, 1.0) => (true, false),
    }
}

#[test]
fn a_newton_point_outside_the_box_is_no_upper_bound() {
    #[problem(domain = [-2.0..=0.999, -1.0..=2.0])]
    fn wells(&[x, y]: &[f64; 2]) -> f64 {
        (x * x - 1.0).powi(2) - 1e-6 * x + 4.0 * y * y
    }
    // The lower well, with the value -1e-6, is just outside. The other has 1e-6 - (1e-6)²/16.
    let (problem, minimum) = (wells::problem().unwrap(), 1e-6 - 6.25e-14);
    let solver = Solver::new().strategy(BreadthFirst::default());
    for solution in [
        solver
            .clone()
            .rule(Qbnb3::new(120.0))
            .minimize(&problem)
            .unwrap(),
        solver
            .clone()
            .rule(Qbnb23::new(44.0, 120.0))
            .minimize(&problem)
            .unwrap(),
        solver
            .clone()
            .rule(ConstrainedQbnb23::new(44.0, 120.0))
            .minimize(&problem)
            .unwrap(),
    ] {
        assert!((solution.point()[0] + 1.0).abs() < 1e-4, "{solution}");
        assert!(
            solution.upper_bound() >= minimum - 1e-15 && solution.lower_bound() <= minimum,
            "{solution}"
        );
    }
}

#[test]
fn a_quadratic_has_l3_zero() {
    #[problem(domain = [-1.0..=2.0, -1.0..=1.5])]
    fn quadratic(&[x, y]: &[f64; 2], trough: f64, rise: f64) -> f64 {
        trough * (x + 3.0 * y - 0.4).powi(2) + rise * (y - 0.1).powi(2) + 1.0
    }
    // Regular, singular along a line, and constant.
    for (trough, rise) in [(1.0, 1.0), (1.0, 0.0), (0.0, 0.0)] {
        let problem = quadratic::problem(trough, rise).unwrap();
        assert_solved(&solve(Qbnb3::new(0.0), &problem), 1.0);
        assert_solved(&solve(Qbnb3::new(OnDomain), &problem), 1.0);
        assert_solved(&solve(AlphaBb::new(0.0), &problem), 1.0);
    }
}

#[test]
fn newton_steps_below_rounding_reject_no_minimizer() {
    for (name, l3) in [("branin", 14.2), ("camelback", 1097.0)] {
        let entry = qbnb_problems::find(name).unwrap();
        for tolerance in [1e-40, 0.0] {
            let solver = Solver::new()
                .rule(Qbnb3::new(l3))
                .tolerance(tolerance)
                .max_cubes(20_000);
            let solution = solver.minimize(&named(name)).unwrap();
            assert_ne!(solution.status(), Status::Contradicted, "{solution}");
            assert!(
                (solution.lower_bound() - entry.minimum()).abs() < 1e-13,
                "{solution}"
            );
        }
    }
}

#[test]
fn nor_do_newton_steps_on_a_gradient_that_cancels() {
    /// `scale` (x - 1)⁴, multiplied out.
    #[problem(domain = [-0.7..=2.3])]
    fn expanded(&[x]: &[f64; 1], scale: f64) -> f64 {
        scale * (x.powi(4) - 4.0 * x.powi(3) + 6.0 * x * x - 4.0 * x + 1.0)
    }

    for (scale, tolerance) in [(1.0, 0.0), (1e12, 1e-8)] {
        let solver = Solver::new().rule(Qbnb3::new(PerCube)).tolerance(tolerance);
        let solution = solver.minimize(&expanded::problem(scale).unwrap()).unwrap();
        assert_eq!(solution.contradiction(), None);
        assert!(solution.lower_bound().abs() < 1e-13 * scale, "{solution}");
    }
}

#[test]
fn the_face_at_5_12_is_never_lost() {
    // Centre plus half-width misses 5.12 after 3, 8, 9, 10, ... halvings.
    #[problem(domain = [-5.12..=5.12])]
    fn downhill(&[x]: &[f64; 1]) -> f64 {
        x * x - 20.0 * x
    }
    let problem = downhill::problem().unwrap();
    let solution = Solver::with_curvature(2.0)
        .tolerance(1e-12)
        .minimize(&problem)
        .unwrap();
    assert_solved(&solution, downhill(&[5.12]));
    assert_eq!(solution.point(), [5.12]);
    assert!(solution.generations().len() > 20);
}

#[test]
fn the_gradient_rule_expands_around_the_centre() {
    // Taking f(corner) - L2 r²/2 would give -0.01 on this function, whose minimum is -0.152.
    #[problem(domain = [-1.0..=1.0])]
    fn bent(&[x]: &[f64; 1]) -> f64 {
        0.01 * x + x.min(0.0).powi(2) / 2.0 - x.max(0.0).powi(2) / 2.0 + (x - 0.4).max(0.0).powi(2)
    }
    let problem = bent::problem().unwrap();
    assert!(
        (bound_on(
            LipschitzGradient::new(1.0),
            &problem,
            problem.domain().edges()
        ) + 0.51)
            .abs()
            < 1e-15
    );
    assert_solved(&solve(LipschitzGradient::new(1.0), &problem), -0.15205);
}

#[test]
fn a_short_edge_of_the_domain_is_split_out_of_turn() {
    let problem = bowl::problem(0.3, 0.0)
        .unwrap()
        .with_domain([-1.0..=1.0, 0.0..=1e-9])
        .unwrap();
    let solution = Solver::with_curvature(2.0)
        .max_cubes(1000)
        .minimize(&problem)
        .unwrap();
    assert_solved(&solution, 0.0);
}

fn cube_of(problem: &Problem, places: &[(f64, f64)]) -> Vec<Interval> {
    let edge = |(range, &(start, length)): (&Interval, &(f64, f64))| {
        let lo = range.lo() + start * range.width();
        Interval::between(lo, (lo + length.powi(4) * range.width()).min(range.hi()))
    };
    problem
        .domain()
        .edges()
        .iter()
        .zip(places)
        .map(edge)
        .collect()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    /// Proposition 1.
    #[test]
    fn qbnb2_is_tighter_than_the_gradient_rule(
        name in prop::sample::select(vec!["branin", "camelback", "shubert", "hartman3"]),
        places in prop::collection::vec((0.0..1.0, 0.0..1.0), 3),
    ) {
        let problem = named(name);
        let (cube, l2) = (cube_of(&problem, &places), problem.lipschitz(Order::Second).unwrap());
        let (lower, quasi) = (bound_on(LipschitzGradient::new(l2), &problem, &cube), bound_on(Qbnb2::new(l2), &problem, &cube));
        prop_assert!(lower.is_finite() && lower <= quasi, "{lower} > {quasi}");
    }

    #[test]
    fn true_lower_bounds_are_below_a_grid_of_values(
        name in prop::sample::select(vec!["branin", "camelback", "shubert"]),
        places in prop::collection::vec((0.0..1.0, 0.0..1.0), 2),
    ) {
        let (problem, entry) = (named(name), qbnb_problems::find(name).unwrap());
        let cube = cube_of(&problem, &places);
        let at = |axis: usize, step: u32| cube[axis].lo() + f64::from(step) / 10.0 * cube[axis].width();
        let values = (0..121).map(|k| entry.native_value(&[at(0, k / 11), at(1, k % 11)]).unwrap());
        let least = values.fold(f64::INFINITY, f64::min);
        for bound in [
            bound_on(Lipschitz::new(PerCube), &problem, &cube),
            bound_on(LipschitzGradient::new(PerCube), &problem, &cube),
            bound_on(AlphaBb::new(PerCube), &problem, &cube),
        ] {
            prop_assert!(bound.is_finite() && bound <= least + 1e-10, "{bound} > {least}");
        }
    }
}
