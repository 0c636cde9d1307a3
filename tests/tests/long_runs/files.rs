//! The checkpoint file of a solver.

use std::fs;
use std::ops::ControlFlow;
use std::time::Duration;

use qbnb_core::{BlackBox, CheckpointError, Error, Solver, Status};
use tempfile::tempdir;

use crate::common::{
    assert_solved, assert_valid, exactly, known, refusal, saved, stopped, waves, waves_box,
};

#[test]
fn the_same_call_again_goes_on_and_leaves_one_file() {
    let (directory, problem) = (tempdir().unwrap(), known("shekel5").0);
    let solver = Solver::new()
        .max_cubes(50)
        .checkpoint(directory.path().join("run"));
    let mut runs = std::iter::repeat_with(|| solver.minimize(&problem).unwrap()).take(100);
    let last = runs
        .find(|solution| solution.status() != Status::CubeLimit)
        .unwrap();
    assert_eq!(
        exactly(&last),
        exactly(&Solver::new().minimize(&problem).unwrap())
    );
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn the_file_keeps_up_while_the_search_runs() {
    let (directory, problem) = (tempdir().unwrap(), known("shekel5").0);
    let path = directory.path().join("run");
    let solver = Solver::new()
        .checkpoint(&path)
        .checkpoint_interval(Duration::ZERO);
    let solution = solver.minimize_with(&problem, |progress| {
        let stored = Solver::new()
            .resume(&problem, &fs::read(&path).unwrap()[..])
            .unwrap();
        assert_eq!(stored.progress().cubes(), progress.cubes());
        if progress.cubes() < 50 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    assert_eq!(solution.unwrap().status(), Status::Cancelled);
}

#[test]
fn a_failure_of_the_objective_is_saved_too() {
    let directory = tempdir().unwrap();
    let solver = Solver::with_curvature(9.0).checkpoint(directory.path().join("run"));
    let fragile = |x: &[f64]| {
        if waves(x) < -1.9999 {
            f64::NAN
        } else {
            waves(x)
        }
    };
    let error = solver
        .minimize(&BlackBox::new([-3.0..=3.0, -5.0..=5.0], fragile).unwrap())
        .unwrap_err();
    let function = waves_box();
    let mut search = solver.start(&function).unwrap();
    assert_eq!(search.progress().cubes(), error.solution().unwrap().cubes());
    assert_solved(&search.run().unwrap(), -2.0);
}

#[test]
fn a_refused_file_is_left_as_it_is() {
    let (directory, problem) = (tempdir().unwrap(), known("shekel5").0);
    let (path, good) = (directory.path().join("run"), stopped(&problem, 20));
    let others = stopped(&known("shekel7").0, 20);
    for bytes in [
        &[][..],
        b"my thesis",
        &good[..good.len() - 1],
        &good.repeat(2),
        &others,
    ] {
        fs::write(&path, bytes).unwrap();
        let error = Solver::new()
            .checkpoint(&path)
            .minimize(&problem)
            .unwrap_err();
        assert!(
            error.to_string().contains(path.to_str().unwrap()),
            "{error}"
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_search() {
    let (directory, problem) = (tempdir().unwrap(), known("branin").0);
    let outcome = Solver::new()
        .checkpoint(directory.path().join("missing/run"))
        .start(&problem);
    assert!(matches!(refusal(outcome), CheckpointError::Write(_)));
    let outcome = Solver::new().start(&problem).unwrap().save_file(&directory);
    assert!(matches!(refusal(outcome), CheckpointError::Write(_)));
}

#[test]
fn a_full_writer_is_an_error_wherever_it_fills() {
    let problem = known("camelback").0;
    let search = Solver::new()
        .resume(&problem, &stopped(&problem, 10)[..])
        .unwrap();
    for room in 0..saved(&search).len() {
        let cause = refusal(search.save(&mut vec![0; room][..]));
        assert!(
            matches!(cause, CheckpointError::Write(_)),
            "{room}: {cause}"
        );
    }
}

#[test]
fn a_save_that_fails_keeps_the_bounds_and_the_search() {
    let (directory, (problem, minimum)) = (tempdir().unwrap(), known("shekel5"));
    let solver = Solver::new()
        .max_cubes(50)
        .checkpoint(directory.path().join("run"));
    let mut search = solver.start(&problem).unwrap();
    fs::remove_dir_all(&directory).unwrap();
    let error = search.run().unwrap_err();
    assert!(matches!(error.cause(), Error::Checkpoint { .. }));
    assert_valid(error.solution().unwrap(), minimum);
    fs::create_dir(&directory).unwrap();
    assert!(search.run().unwrap().cubes() > error.solution().unwrap().cubes());
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_a_private_file_stays_private() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (directory, problem) = (tempdir().unwrap(), known("branin").0);
    let [file, link] = ["file", "link"].map(|name| directory.path().join(name));
    symlink("file", &link).unwrap();
    let search = Solver::new().start(&problem).unwrap();
    search.save_file(&link).unwrap();
    fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
    search.save_file(&link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o600
    );
}
