//! Closures with a stated curvature.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use qbnb_core::objective::Objective;
use qbnb_core::rule::Guarantee;
use qbnb_core::sampler::FaceAware;
use qbnb_core::{BlackBox, Error, Solver, Status};

use crate::assert_solved;

/// Its curvature is at most 9, and its minimum is -1 at (π/2, 1), on a face.
fn ramp(x: &[f64]) -> f64 {
    (3.0 * x[0]).sin() + x[1] - 1.0
}

#[test]
fn each_cube_costs_one_evaluation() {
    let calls = AtomicU64::new(0);
    let black_box = BlackBox::new([0.0..=2.0, 1.0..=3.0], |x| {
        calls.fetch_add(1, Ordering::Relaxed);
        ramp(x)
    })
    .unwrap();
    let solver = Solver::with_curvature(9.0);
    let (centred, face_aware) = (
        solver.minimize(&black_box).unwrap(),
        solver.sampler(FaceAware).minimize(&black_box).unwrap(),
    );
    assert_solved(&centred, -1.0);
    assert_eq!(centred.guarantee(), Guarantee::STATED_CONSTANT);
    assert_eq!(centred.cubes(), face_aware.cubes());
    // The last check takes the best point, and four more for each variable.
    assert_eq!(calls.load(Ordering::Relaxed), 2 * (centred.cubes() + 9));
}

#[test]
fn a_failure_names_its_point_and_keeps_the_best_result() {
    for (failure, message) in [
        (Ok(f64::NAN), "it returned NaN"),
        (Ok(f64::NEG_INFINITY), "it returned -inf"),
        (Err("the mesh is tangled"), "the mesh is tangled"),
    ] {
        let is_bad = |x: &[f64]| ramp(x) < -0.999;
        let black_box = BlackBox::fallible([0.0..=2.0, 1.0..=3.0], |x| {
            if is_bad(x) { failure } else { Ok(ramp(x)) }
        })
        .unwrap();
        let error = Solver::with_curvature(9.0)
            .minimize(&black_box)
            .unwrap_err();
        let Error::Evaluation { point, cause, .. } = error.cause() else {
            panic!("{error}")
        };
        assert!(is_bad(point));
        assert_eq!(cause.to_string(), message);

        let best = error.solution().unwrap();
        assert_eq!(
            (best.status(), best.upper_bound()),
            (Status::Failed, ramp(best.point()))
        );
        assert!(
            best.lower_bound() <= -1.0 && best.upper_bound() < -0.9,
            "{best}"
        );
    }
}

#[test]
fn slow_evaluations_run_in_parallel_with_the_same_result() {
    let threads = Mutex::new(HashSet::new());
    let slow = BlackBox::new([0.0..=2.0, 1.0..=3.0], |x| {
        threads.lock().unwrap().insert(std::thread::current().id());
        std::thread::sleep(Duration::from_micros(500));
        ramp(x)
    })
    .unwrap();
    let solver = Solver::with_curvature(9.0);
    let parallel = solver.clone().threads(4).minimize(&slow).unwrap();
    let serial = solver
        .threads(1)
        .minimize(&BlackBox::new([0.0..=2.0, 1.0..=3.0], ramp).unwrap())
        .unwrap();
    assert_eq!(parallel.to_string(), serial.to_string());
    assert!(threads.lock().unwrap().len() > 1);
}

#[test]
fn bad_ranges_and_points_are_refused() {
    assert!(matches!(
        BlackBox::new([1.0..=f64::NAN], ramp),
        Err(Error::InvalidRange { .. })
    ));
    assert!(matches!(BlackBox::new([], ramp), Err(Error::EmptyDomain)));
    let black_box = BlackBox::new([0.0..=2.0, 1.0..=3.0], ramp).unwrap();
    assert!(matches!(
        black_box.evaluate(&[1.0]),
        Err(Error::DimensionMismatch { .. })
    ));
}

#[test]
fn the_label_is_the_fingerprint() {
    let black_box = BlackBox::new([0.0..=2.0, 1.0..=3.0], ramp).unwrap();
    assert_eq!(black_box.labelled("ramp 2").fingerprint(), b"ramp 2");
}
