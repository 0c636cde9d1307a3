//! Checkpoints of each format version, which every release has to open.
//!
//! They are never written again: a new version gets files beside them. The default solver saved
//! those of the two problems at a limit of 60 cubes and the discounted sum's at 200, and two
//! ranks saved the black box's at 100. That of version 2 is the default solver's at 700 cubes, by
//! when its watched rules have had their first turns.

use std::fs::File;
use std::path::{Path, PathBuf};

use qbnb_core::{Problem, Search, Solver, Traced};

use crate::common::{assert_solved, known, waves_box};

/// One search tree, and a sum with a tree for each part.
const PROBLEMS: [&str; 2] = ["hartman3", "michalewicz5"];
const BLACK_BOX: &str = "black-box-on-two-ranks";

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/{name}.v1.checkpoint"))
}

#[track_caller]
fn assert_goes_on(mut search: Search<'_>, minimum: f64) {
    // No part had to start again.
    assert!(search.progress().lower_bound().is_finite() && search.progress().open_cubes() > 0);
    assert_solved(&search.run().unwrap(), minimum);
}

#[test]
fn version_1_resumes_to_the_known_minimum() {
    let open = |name| File::open(path(name)).unwrap();
    for name in PROBLEMS {
        let (problem, minimum) = known(name);
        assert_goes_on(Solver::new().resume(&problem, open(name)).unwrap(), minimum);
    }
    let (function, solver) = (waves_box().labelled("waves"), Solver::with_curvature(9.0));
    assert_goes_on(solver.resume(&function, open(BLACK_BOX)).unwrap(), -2.0);
}

#[test]
fn parts_that_were_saved_with_their_long_constants_written_out_go_on() {
    let add = |sum: Traced, &v: &Traced| 0.9 * sum + (v * v - 1.0).powi(2) - v * v;
    let problem = Problem::trace(vec![-1.0..=2.0; 40], |x| x.iter().fold(0.0.into(), add));
    let (problem, file) = (
        problem.unwrap(),
        File::open(path("discounted-sum")).unwrap(),
    );
    // Each term is least at v² = 3/2, and the weights are a geometric series.
    let minimum = -1.25 * (1.0 - 0.9_f64.powi(40)) / 0.1;
    assert_goes_on(Solver::new().resume(&problem, file).unwrap(), minimum);
}

#[test]
fn version_2_resumes_to_the_known_minimum() {
    let (problem, minimum) = known("goldstein_price");
    let file = &include_bytes!("../../fixtures/goldstein_price.v2.checkpoint")[..];
    assert_goes_on(Solver::new().resume(&problem, file).unwrap(), minimum);
}
