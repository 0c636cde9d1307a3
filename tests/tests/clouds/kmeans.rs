//! k-means agrees with brute force over every assignment.

use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Batch, Rule};
use qbnb_core::{Solver, Status};
use qbnb_problems::cloud::{Cloud, FirstOrder, KMeans, SecondOrder};

use crate::instances::{
    assert_encloses, best_clustering, clustering_cost, mean_square, random, rescaled,
};

#[track_caller]
fn assert_optimal(cloud: &Cloud, clusters: usize, scale: f64) {
    let (problem, tolerance) = (KMeans::new(cloud, clusters).unwrap(), 1e-8 * scale * scale);
    let solution = Solver::new()
        .rule(SecondOrder)
        .tolerance(tolerance)
        .minimize_conditional(&problem)
        .unwrap();
    let minimum = best_clustering(cloud, clusters);
    assert_eq!(solution.status(), Status::Converged);
    assert_encloses(&solution, minimum, scale);
    assert!(clustering_cost(cloud, solution.inner()) <= minimum + tolerance);
    let centres = problem.centres(solution.point()).unwrap();
    assert!(
        (mean_square(cloud, &centres, solution.inner()) - solution.upper_bound()).abs()
            <= tolerance
    );

    let rough = Solver::new()
        .rule(FirstOrder)
        .max_cubes(3000)
        .minimize(&problem)
        .unwrap();
    assert_encloses(&rough, minimum, scale);
}

#[test]
fn small_instances_agree_with_brute_force_in_any_units_and_position() {
    for (seed, (dimension, clusters)) in (0..).zip([(1, 4), (2, 1), (2, 2), (2, 3), (3, 2), (3, 3)])
    {
        let cloud = random(seed, 7, dimension);
        assert_optimal(&cloud, clusters, 1.0);
        assert_optimal(&rescaled(&cloud, 1e3, 4e9), clusters, 1e3);
    }
}

#[test]
fn degenerate_clouds_converge() {
    let square = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    for points in [
        square,
        [[2.0, 3.0]; 4],
        [square[0], square[0], square[3], square[3]],
        [0.0, 1.0, 2.0, 4.0].map(|y| [1.0, y]),
    ] {
        (1..=4).for_each(|clusters| assert_optimal(&Cloud::new(points).unwrap(), clusters, 1.0));
    }
}

#[test]
fn an_optimum_in_a_corner_of_the_box_survives_cancellation() {
    for (zeros, others, far) in [(2, 1, 1000.1), (60, 40, 99.9), (6000, 4000, 0.7)] {
        let points = [vec![[0.0]; zeros], vec![[far]; others]].concat();
        let problem = KMeans::new(&Cloud::new(points).unwrap(), 2).unwrap();
        let solution = Solver::new().rule(SecondOrder).minimize(&problem).unwrap();
        assert_eq!(solution.status(), Status::Converged, "{solution}");
        assert_eq!(solution.lower_bound(), 0.0);
    }
}

#[test]
fn an_outlier_that_drowns_the_other_points_is_a_limit_of_precision() {
    let cloud = Cloud::new([[0.0], [1.0], [2.0], [3.0], [1e20]]).unwrap();
    let problem = KMeans::new(&cloud, 2).unwrap();
    let solution = Solver::new().rule(SecondOrder).minimize(&problem).unwrap();
    assert_eq!(solution.status(), Status::PrecisionLimit);
    // The first four points are 1.5, 0.5, 0.5 and 1.5 from their mean.
    assert!((solution.lower_bound()..=solution.upper_bound()).contains(&1.0));
}

#[test]
fn only_the_sorted_copy_of_the_optimum_is_kept() {
    let problem = KMeans::new(&Cloud::new([[-6.0], [-4.0], [4.0], [6.0]]).unwrap(), 2).unwrap();
    let bound = |ranges: [(f64, f64); 2]| {
        let cube = ranges.map(|(lo, hi)| Interval::new(lo, hi).unwrap());
        SecondOrder
            .bound(
                &problem,
                &mut Batch::new(problem.domain(), [&cube[..]]).unwrap().cube(0),
            )
            .unwrap()
    };
    assert!((bound([(-5.0, -2.0), (3.0, 6.0)]) - 1.0).abs() < 1e-12);
    assert!(bound([(-5.0, 6.0), (-6.0, 5.0)]) <= 1.0);
    assert_eq!(bound([(3.0, 6.0), (-5.0, -2.0)]), f64::INFINITY);
}

#[test]
fn an_impossible_number_of_clusters_is_refused() {
    for clusters in [0, 4] {
        let error = KMeans::new(&random(1, 3, 2), clusters)
            .unwrap_err()
            .to_string();
        assert_eq!(
            error,
            format!("k is {clusters}, but must be between 1 and the number of points, 3")
        );
    }
    assert!(KMeans::new(&random(1, 200, 2), 129).is_err());
}
