//! Registration agrees with brute force, wherever the clouds are and however degenerate.

use qbnb_core::arithmetic::Interval;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Batch, Rule};
use qbnb_core::{Solver, Status};
use qbnb_problems::cloud::{Cloud, FirstOrder, Registration, SecondOrder};

use crate::instances::{
    assert_encloses, best_registration, matching_cost, mean_square, random, rescaled,
};

fn registration(source: &Cloud, target: &Cloud, bijective: bool) -> Registration {
    let new = if bijective {
        Registration::bijective
    } else {
        Registration::closest_point
    };
    new(source, target).unwrap()
}

/// Checks the bounds, the matching and the pose of clouds whose size is about `scale`.
#[track_caller]
fn assert_optimal(source: &Cloud, target: &Cloud, bijective: bool, scale: f64) {
    let (problem, tolerance) = (
        registration(source, target, bijective),
        1e-8 * scale * scale,
    );
    let solver = Solver::new()
        .rule(SecondOrder)
        .tolerance(tolerance)
        .max_cubes(3_000_000);
    let solution = solver.minimize_conditional(&problem).unwrap();
    let minimum = best_registration(source, target, bijective);
    assert_eq!(solution.status(), Status::Converged);
    assert_encloses(&solution, minimum, scale);
    assert!(matching_cost(source, target, solution.inner()) <= minimum + tolerance);
    let moved = problem
        .pose(solution.point())
        .unwrap()
        .apply(source)
        .unwrap();
    assert!(
        (mean_square(&moved, target, solution.inner()) - solution.upper_bound()).abs() <= tolerance
    );
}

#[test]
fn small_instances_agree_with_brute_force_in_any_units_and_position() {
    for (seed, (dimension, bijective)) in
        (0..).zip([(2, false), (2, true), (3, false), (3, true)].repeat(2))
    {
        let (source, target) = (random(seed, 5, dimension), random(seed + 100, 5, dimension));
        assert_optimal(&source, &target, bijective, 1.0);
        assert_optimal(
            &rescaled(&source, 1e3, 4e9),
            &rescaled(&target, 1e3, -7e8),
            bijective,
            1e3,
        );
    }
}

#[test]
fn extreme_units_change_nothing() {
    for scale in [1e-90, 1e90] {
        let (source, target) = (
            rescaled(&random(1, 4, 2), scale, 0.0),
            rescaled(&random(2, 4, 2), scale, 0.0),
        );
        let solver = Solver::new()
            .rule(SecondOrder)
            .tolerance(1e-8 * scale * scale);
        let solution = solver
            .minimize(&registration(&source, &target, false))
            .unwrap();
        assert_eq!(solution.status(), Status::Converged);
        assert_encloses(
            &solution,
            best_registration(&random(1, 4, 2), &random(2, 4, 2), false) * scale * scale,
            scale,
        );
    }
}

#[test]
fn degenerate_clouds_converge() {
    for dimension in [2, 3] {
        let along = |steps: &[f64]| {
            Cloud::new(
                steps
                    .iter()
                    .map(|t| [0.3 * t, -0.5 * t, 0.4 * t][..dimension].to_vec()),
            )
            .unwrap()
        };
        let shapes = [
            along(&[1.0; 4]),
            along(&[-1.0, 0.2, 0.2, 2.0]),
            random(7, 4, dimension),
        ];
        for source in &shapes {
            for target in [
                &shapes[0],
                &along(&[0.0, 0.5, 1.7, 2.0]),
                &random(8, 4, dimension),
            ] {
                assert_optimal(source, target, false, 1.0);
                assert_optimal(source, target, true, 1.0);
            }
            assert_optimal(&along(&[3.0]), source, false, 1.0);
            assert_optimal(source, &along(&[3.0]), false, 1.0);
        }
    }
}

#[test]
fn a_half_turn_is_found_and_a_mirror_image_is_not() {
    let source = random(3, 5, 3);
    let image = |signs: [f64; 3]| {
        Cloud::new(
            source
                .points()
                .map(|p| [0, 1, 2].map(|axis| signs[axis] * p[axis])),
        )
        .unwrap()
    };
    assert_optimal(&source, &image([-1.0, -1.0, 1.0]), true, 1.0);
    assert_optimal(&source, &image([-1.0, 1.0, 1.0]), true, 1.0);
}

/// ICP finds most optima whatever the bounds say, so this tries the bounds alone.
#[test]
fn no_cube_around_the_optimum_has_a_bound_above_it() {
    for (seed, (dimension, bijective)) in (0..).zip([(2, false), (2, true), (3, false), (3, true)])
    {
        let (source, target) = (
            random(seed + 20, 4, dimension),
            random(seed + 30, 4, dimension),
        );
        let (problem, minimum) = (
            registration(&source, &target, bijective),
            best_registration(&source, &target, bijective),
        );
        let mut optimum = Solver::new()
            .rule(SecondOrder)
            .minimize(&problem)
            .unwrap()
            .point()
            .to_vec();
        problem.alternate(&mut optimum, 0.0).unwrap();
        let mut closest = f64::INFINITY;
        for (trial, shares) in random(seed, 300, optimum.len()).points().enumerate() {
            // The optimum is at a corner, as far from the centre as it can be.
            let size = [2.0, 0.3, 0.01][trial % 3];
            let edge = |((&x, share), edge): ((&f64, &f64), &Interval)| {
                let other = (x + size * share).clamp(edge.lo(), edge.hi());
                Interval::new(x.min(other), x.max(other)).unwrap()
            };
            let cube: Vec<_> = optimum
                .iter()
                .zip(shares)
                .zip(problem.domain().edges())
                .map(edge)
                .collect();
            let mut batch = Batch::new(problem.domain(), [&cube[..]]).unwrap();
            let second = SecondOrder.bound(&problem, &mut batch.cube(0)).unwrap();
            let first = FirstOrder.bound(&problem, &mut batch.cube(0)).unwrap();
            assert!(
                first <= second + 1e-12 && second <= minimum + 1e-12,
                "{first} {second} {minimum}"
            );
            closest = closest.min(minimum - second);
        }
        assert!(closest < 1e-5);
    }
}

#[test]
fn part_of_a_large_noisy_target_is_placed_alike_on_any_number_of_threads() {
    let target = random(11, 400, 2);
    let noise = random(12, 60, 2);
    let turned = |(q, e): (&[f64], &[f64])| [5.0 - q[1] + 1e-3 * e[0], q[0] + 1e-3 * e[1]];
    let source = Cloud::new(target.points().zip(noise.points()).map(turned)).unwrap();
    let solve = |threads| {
        let solver = Solver::new()
            .rule(SecondOrder)
            .tolerance(1e-12)
            .threads(threads);
        solver
            .minimize_conditional(&registration(&source, &target, false))
            .unwrap()
    };
    let (one, three) = (solve(1), solve(3));
    assert_eq!(one.status(), Status::Converged);
    let planted: Vec<usize> = (0..60).collect();
    assert_eq!(one.inner(), &planted);
    assert_encloses(&one, matching_cost(&source, &target, &planted), 0.1);
    assert_eq!(
        (one.point(), one.lower_bound(), one.cubes()),
        (three.point(), three.lower_bound(), three.cubes())
    );
}

#[test]
fn the_first_order_rule_and_early_stops_enclose_the_minimum() {
    for bijective in [false, true] {
        let (source, target) = (random(5, 5, 2), random(6, 5, 2));
        let (problem, minimum) = (
            registration(&source, &target, bijective),
            best_registration(&source, &target, bijective),
        );
        for cubes in [1, 10, 1000, 20_000] {
            let solver = Solver::new().max_cubes(cubes);
            assert_encloses(
                &solver.clone().rule(FirstOrder).minimize(&problem).unwrap(),
                minimum,
                1.0,
            );
            assert_encloses(
                &solver.rule(SecondOrder).minimize(&problem).unwrap(),
                minimum,
                1.0,
            );
        }
    }
}

#[test]
fn clouds_that_cannot_be_registered_are_refused() {
    let refusal = |new: fn(&Cloud, &Cloud) -> Result<Registration, _>, source, target| {
        let error: qbnb_problems::cloud::CloudError = new(&source, &target).unwrap_err();
        error.to_string()
    };
    assert_eq!(
        refusal(
            Registration::closest_point,
            random(1, 3, 2),
            random(1, 3, 3)
        ),
        "the source has 2 coordinates per point and the target has 3"
    );
    assert_eq!(
        refusal(
            Registration::closest_point,
            random(1, 3, 4),
            random(1, 3, 4)
        ),
        "registration needs 2 or 3 coordinates per point, not 4"
    );
    assert!(
        refusal(Registration::bijective, random(1, 3, 2), random(1, 4, 2))
            .ends_with("the source has 3 points and the target has 4")
    );
    assert!(
        refusal(
            Registration::bijective,
            random(1, 2001, 2),
            random(1, 2001, 2)
        )
        .starts_with("the limit is 2000 points")
    );
    assert!(Cloud::new([[1.0, f64::NAN]]).is_err());
    assert!(Cloud::new([vec![1.0], vec![1.0, 2.0]]).is_err());
    assert!(Cloud::new([[0.0; 0]]).is_err());

    let problem = registration(&random(1, 3, 2), &random(2, 3, 2), false);
    assert!(problem.pose(&[0.0]).is_err());
    assert!(problem.evaluate(&[f64::NAN; 3]).is_err());
}

#[test]
fn every_turn_that_maps_a_square_onto_itself_is_covered() {
    let square = Cloud::new([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]).unwrap();
    let solver = Solver::new().rule(SecondOrder).minimizers(1e-6, 1000);
    let solution = solver
        .minimize(&registration(&square, &square, true))
        .unwrap();
    let minimizers = solution.minimizers().unwrap();
    assert!(minimizers.is_resolved());
    for quarters in -2..=2 {
        let angle = f64::from(quarters) * std::f64::consts::FRAC_PI_2;
        let holds =
            |edges: Vec<Interval>| edges[0].lo() - 1e-12 <= angle && angle <= edges[0].hi() + 1e-12;
        assert!(minimizers.boxes().any(holds), "{angle}: {minimizers}");
    }
}

#[test]
fn an_outlier_that_drowns_the_other_points_is_a_limit_of_precision() {
    let cloud = |x| Cloud::new([[0.0, 0.0], [x, 0.0], [0.0, 2.0], [1e20, 0.0]]).unwrap();
    let problem = registration(&cloud(1.0), &cloud(5.0), true);
    let solution = Solver::new().rule(SecondOrder).minimize(&problem).unwrap();
    assert_eq!(solution.status(), Status::PrecisionLimit);
    // Sliding by 1 leaves errors of 1, 3, 1 and 1.
    assert!((solution.lower_bound()..=solution.upper_bound()).contains(&3.0));
}
