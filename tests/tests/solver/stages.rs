//! Each stage of the default rule alone, on cubes for which the answer is known.

use qbnb_core::Problem;
use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::{
    Batch, Concavity, GaussNewton, IntervalNewton, IntervalQbnb2, IntervalValue, MeanValue,
    Monotonicity, QuadraticModel, Rule,
};

use crate::common::{in_one, in_two};

/// The bound of one cube, and the edges that are left of it. Both ways of asking have to agree.
fn bound(
    rule: impl Rule<Problem>,
    problem: &Problem,
    cube: &[(f64, f64)],
) -> (f64, Vec<(f64, f64)>) {
    let edges: Vec<_> = cube
        .iter()
        .map(|&(lo, hi)| Interval::new(lo, hi).unwrap())
        .collect();
    let mut batch = Batch::new(problem.domain(), [&edges[..]]).unwrap();
    let alone = rule.bound(problem, &mut batch.clone().cube(0)).unwrap();
    rule.bound_batch(problem, &mut batch).unwrap();
    assert_eq!(alone, batch.bound::<f64>(0));
    (
        alone,
        batch
            .cube(0)
            .edges()
            .map(|edge| (edge.lo(), edge.hi()))
            .collect(),
    )
}

#[test]
fn the_first_order_bounds_are_their_formulas() {
    let problem = in_one(-4.0..=4.0, |x| x * x - x);
    assert_eq!(bound(IntervalValue, &problem, &[(0.0, 1.0)]).0, -1.0);
    // f(½) - max |2x - 1| · ½.
    assert_eq!(bound(MeanValue, &problem, &[(0.0, 1.0)]).0, -0.75);
}

#[test]
fn a_slope_discards_a_cube_or_flattens_it_onto_a_face() {
    let problem = in_one(0.0..=4.0, |x| x.exp());
    assert_eq!(
        bound(Monotonicity, &problem, &[(1.0, 2.0)]).0,
        f64::INFINITY
    );
    assert_eq!(
        bound(Monotonicity, &problem, &[(0.0, 2.0)]),
        (f64::NEG_INFINITY, vec![(0.0, 0.0)])
    );
}

#[test]
fn a_kink_on_a_split_plane_keeps_both_halves() {
    let problem = in_one(0.0..=4.0, |x| (x - 2.0).abs());
    for half in [(1.0, 2.0), (2.0, 3.0)] {
        assert_eq!(
            bound(Monotonicity, &problem, &[half]),
            (f64::NEG_INFINITY, vec![half])
        );
        assert_eq!(
            bound(IntervalNewton, &problem, &[half]),
            (f64::NEG_INFINITY, vec![half])
        );
        assert!(bound(IntervalQbnb2, &problem, &[half]).0 <= 0.0);
    }
}

#[test]
fn a_concave_axis_leaves_only_the_faces() {
    let problem = in_one(-1.0..=1.0, |x| -x * x);
    assert_eq!(bound(Concavity, &problem, &[(-0.5, 0.5)]).0, f64::INFINITY);
    assert_eq!(bound(Concavity, &problem, &[(-0.5, 1.0)]).1, [(1.0, 1.0)]);
    assert_eq!(bound(Concavity, &problem, &[(-1.0, 1.0)]).1, [(-1.0, 1.0)]);
}

#[test]
fn the_quasi_bound_pays_for_the_slope_only_at_a_face() {
    let problem = in_one(0.0..=8.0, |x| x * x);
    // Above the least value, 4: this is no lower bound, and need not be.
    assert_eq!(bound(IntervalQbnb2, &problem, &[(2.0, 4.0)]).0, 9.0 - 1.0);
    assert_eq!(
        bound(IntervalQbnb2, &problem, &[(0.0, 2.0)]).0,
        1.0 - 1.0 - 4.0
    );
}

#[test]
fn a_convex_quadratic_is_solved_in_one_step() {
    // The minimum is -3 at (2, -1).
    let bowl = in_two([-9.0..=9.0, -9.0..=9.0], |x, y| {
        x * x + x * y + y * y - 3.0 * x
    });
    let cube = [(0.0, 3.0), (-4.0, 1.0)];
    assert!((-3.0 - 1e-12..=-3.0).contains(&bound(QuadraticModel, &bowl, &cube).0));
    for ((lo, hi), minimizer) in bound(IntervalNewton, &bowl, &cube)
        .1
        .into_iter()
        .zip([2.0, -1.0])
    {
        assert!(lo <= minimizer && minimizer <= hi && hi - lo < 1e-12);
    }
    assert_eq!(
        bound(IntervalNewton, &bowl, &[(3.0, 4.0), (-4.0, 1.0)]).0,
        f64::INFINITY
    );
}

#[test]
fn gauss_newton_is_exact_for_a_linear_fit() {
    let fit = in_two([-9.0..=9.0, -9.0..=9.0], |x, y| {
        5.0 + (x + y - 1.0).powi(2) + 3.0 * (x + y - 5.0).powi(2) + (x - y).powi(2)
    });
    assert_eq!(fit.residuals(), Some(3));
    // The best x + y is 4 if it is free, and 2 on a cube that allows no more.
    assert!((17.0 - 1e-6..=17.0).contains(&bound(GaussNewton, &fit, &[(-3.0, 4.0), (0.0, 5.0)]).0));
    assert!((33.0 - 1e-6..=33.0).contains(&bound(GaussNewton, &fit, &[(-3.0, 1.0), (0.0, 1.0)]).0));
    assert_eq!(
        in_two([0.0..=1.0, 0.0..=1.0], |x, y| x * x - y * y).residuals(),
        None
    );
}
