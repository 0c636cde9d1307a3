//! The record of a search, and when it gives a certificate.

use qbnb_core::certificate::{CertificateError, Reason};
use qbnb_core::{Problem, Solver, Status};

use crate::{certify, named};

#[test]
fn recording_does_not_change_the_search() {
    for name in ["goldstein_price", "hartman6", "michalewicz5", "ackley5"] {
        let problem = named(name);
        let [plain, recorded] = [false, true].map(|is_recording| {
            let solution = Solver::new()
                .record(is_recording)
                .minimize(&problem)
                .unwrap();
            let bounds = (solution.lower_bound(), solution.upper_bound());
            (bounds, solution.cubes(), solution.point().to_vec())
        });
        assert_eq!(plain, recorded, "{name}");
    }
}

#[test]
fn the_certificate_is_the_same_for_any_number_of_threads() {
    let problem = named("colville");
    let [one, three] = [1, 3].map(|threads| certify(Solver::new().threads(threads), &problem));
    assert_eq!(one, three);
}

#[test]
fn every_cube_is_visited_and_the_leaves_keep_the_minimizer() {
    let entry = qbnb_problems::find("goldstein_price").unwrap();
    let problem = entry.problem().unwrap();
    let mut search = Solver::new().record(true).start(&problem).unwrap();
    let solution = search.run().unwrap();
    let visits = search.visits().unwrap();
    assert_eq!(visits.len() as u64, solution.cubes());
    assert_eq!(visits[0].edges(), problem.domain().edges());

    let leaves = || visits.iter().filter(|visit| visit.is_leaf());
    assert!(leaves().all(|leaf| leaf.bound() >= solution.lower_bound()));
    assert!(leaves().all(|leaf| leaf.reason().is_some_and(|why| why != Reason::Unstated)));
    assert!(leaves().any(|leaf| {
        let mut edges = leaf.kept().iter().zip(entry.minimizer());
        edges.all(|(edge, &x)| edge.contains(x)) && leaf.bound() <= entry.minimum()
    }));
}

#[test]
fn a_rule_without_reasons_has_visits_that_tile_the_box_but_no_certificate() {
    let problem = Problem::trace([-1.0..=3.0], |x| (x[0] - 0.3).powi(2)).unwrap();
    let mut search = Solver::with_curvature(2.0)
        .record(true)
        .start(&problem)
        .unwrap();
    search.run().unwrap();
    let visits = search.visits().unwrap();
    let leaves = visits.iter().filter(|visit| visit.is_leaf());
    assert_eq!(leaves.map(|leaf| leaf.edges()[0].width()).sum::<f64>(), 4.0);
    assert!(matches!(
        search.certificate(),
        Err(CertificateError::NoReason)
    ));
}

#[test]
fn a_search_without_its_record_has_no_certificate() {
    let problem = named("goldstein_price");
    for solver in [
        Solver::new(),
        Solver::new().record(true).memory_limit(100_000),
    ] {
        let mut search = solver.start(&problem).unwrap();
        assert_eq!(search.run().unwrap().status(), Status::Converged);
        assert!(search.visits().is_none());
        assert!(matches!(
            search.certificate(),
            Err(CertificateError::NotRecorded)
        ));
    }
}

#[test]
fn a_resumed_search_has_no_certificate() {
    let (problem, solver) = (named("goldstein_price"), Solver::new().record(true));
    let mut search = solver.clone().max_cubes(50).start(&problem).unwrap();
    search.run().unwrap();
    let mut saved = Vec::new();
    search.save(&mut saved).unwrap();
    let mut resumed = solver.resume(&problem, &saved[..]).unwrap();
    resumed.run().unwrap();
    assert!(matches!(
        resumed.certificate(),
        Err(CertificateError::NotRecorded)
    ));
}

#[test]
fn without_a_finite_lower_bound_there_is_nothing_to_prove() {
    let pole = Problem::trace([0.0..=2.0], |x| x[0].tan()).unwrap();
    let mut search = Solver::new().record(true).start(&pole).unwrap();
    assert!(matches!(
        search.certificate(),
        Err(CertificateError::NoLowerBound)
    ));
    search.run().unwrap();
    assert!(matches!(
        search.certificate(),
        Err(CertificateError::NoLowerBound)
    ));
}
