//! Two searches that come for one checkpoint.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use qbnb_core::{CheckpointError, Error, Problem, Search, Solver, Status, output_file};
use tempfile::{TempDir, tempdir};

use crate::common::{assert_valid, known, refusal};
use crate::threads::on_ranks;

fn setting() -> (TempDir, PathBuf, Problem) {
    let directory = tempdir().unwrap();
    let path = directory.path().join("run");
    (directory, path, known("hartman6").0)
}

/// Each run bounds a few cubes, and saves after every step.
fn solver(path: &Path) -> Solver {
    let solver = Solver::new().max_cubes(50).checkpoint(path);
    solver.checkpoint_interval(Duration::ZERO)
}

#[track_caller]
fn run_refusal(search: &mut Search<'_>) -> CheckpointError {
    let error = search.run().unwrap_err();
    assert_valid(error.solution().unwrap(), known("hartman6").1);
    refusal::<()>(Err(error.into()))
}

#[test]
fn a_search_has_its_file_alone_from_its_start_and_through_its_saves() {
    let (directory, path, problem) = setting();
    fs::create_dir(directory.path().join("sub")).unwrap();
    let mut spellings = vec![path.clone(), directory.path().join("sub/../run")];
    #[cfg(unix)]
    for (target, link, spelling) in [("run", "link", "link"), ("..", "sub/up", "sub/up/run")] {
        std::os::unix::fs::symlink(target, directory.path().join(link)).unwrap();
        spellings.push(directory.path().join(spelling));
    }
    let other = Solver::new().start(&problem).unwrap();
    let mut first = solver(&path).start(&problem).unwrap();
    for _ in 0..3 {
        let before = fs::read(&path).ok();
        for path in &spellings {
            let started = solver(path).start(&problem);
            assert!(matches!(refusal(started), CheckpointError::InUse));
            assert!(matches!(
                refusal(other.save_file(path)),
                CheckpointError::InUse
            ));
            assert!(output_file::check(path).is_err() && output_file::write(path, "").is_err());
        }
        assert_eq!(fs::read(&path).ok(), before);
        for path in &spellings {
            first.save_file(path).unwrap();
        }
        assert_eq!(first.step().unwrap(), None);
    }
    let cubes = first.progress().cubes();
    drop(first);
    let second = solver(&path).start(&problem).unwrap();
    assert_eq!(second.progress().cubes(), cubes);
}

#[test]
fn a_stopped_search_makes_way_and_never_replaces_newer_work() {
    let (directory, path, problem) = setting();
    let mut first = solver(&path).start(&problem).unwrap();
    let cubes = first.run().unwrap().cubes();
    let mut second = solver(&path).start(&problem).unwrap();
    assert!(matches!(run_refusal(&mut first), CheckpointError::InUse));
    assert!(second.run().unwrap().cubes() > cubes);

    let newer = fs::read(&path).unwrap();
    assert!(matches!(
        run_refusal(&mut first),
        CheckpointError::Superseded
    ));
    assert!(matches!(
        refusal(first.save_file(&path)),
        CheckpointError::Superseded
    ));
    assert_eq!(fs::read(&path).unwrap(), newer);
    assert_eq!(first.progress().cubes(), cubes);
    first.save_file(directory.path().join("other")).unwrap();
    assert_eq!(second.run().unwrap().status(), Status::CubeLimit);
}

#[test]
fn a_stopped_search_takes_back_a_file_that_was_only_read_or_removed() {
    let (_directory, path, problem) = setting();
    let mut search = solver(&path).start(&problem).unwrap();
    search.run().unwrap();
    search.save_file(&path).unwrap();
    drop(solver(&path).start(&problem).unwrap());
    assert_eq!(search.step().unwrap(), None);
    assert!(matches!(
        refusal(solver(&path).start(&problem)),
        CheckpointError::InUse
    ));

    search.run().unwrap();
    fs::remove_file(&path).unwrap();
    let cubes = search.run().unwrap().cubes();
    let stored = solver(&path).start(&problem).unwrap();
    assert_eq!(stored.progress().cubes(), cubes);
}

#[test]
fn where_the_lock_keeps_nobody_out_newer_work_is_still_not_replaced() {
    let (directory, path, problem) = setting();
    let mut first = solver(&path).start(&problem).unwrap();
    first.step().unwrap();
    fs::remove_file(directory.path().join(".run.lock")).unwrap();
    solver(&path).minimize(&problem).unwrap();
    let newer = fs::read(&path).unwrap();
    assert!(matches!(
        run_refusal(&mut first),
        CheckpointError::Superseded
    ));
    assert_eq!(fs::read(&path).unwrap(), newer);
}

#[test]
fn of_many_searches_that_start_at_once_none_loses_the_work_of_another() {
    let (_directory, path, problem) = setting();
    let step = || match solver(&path).start(&problem) {
        Ok(mut search) => {
            let before = search.progress().cubes();
            search.step().unwrap();
            search.progress().cubes() - before
        }
        refused => {
            assert!(matches!(refusal(refused), CheckpointError::InUse));
            0
        }
    };
    let bounded: u64 = std::thread::scope(|scope| {
        let threads = [(); 4].map(|()| scope.spawn(|| (0..20).map(|_| step()).sum::<u64>()));
        threads.map(|thread| thread.join().unwrap()).iter().sum()
    });
    let stored = solver(&path).start(&problem).unwrap();
    assert!(bounded > 0 && stored.progress().cubes() == bounded);
}

#[test]
fn all_ranks_learn_that_their_file_has_been_superseded() {
    let (_directory, path, problem) = setting();
    let errors = on_ranks(2, |rank| {
        let is_writer = rank.rank == 0;
        let mut search = solver(&path).transport(rank).start(&problem).unwrap();
        search.run().unwrap();
        search.run().unwrap();
        if is_writer {
            solver(&path).minimize(&problem).unwrap();
        }
        Error::from(search.run().unwrap_err())
    });
    assert!(matches!(
        refusal::<()>(Err(errors[0].clone())),
        CheckpointError::Superseded
    ));
    assert!(matches!(errors[1], Error::RankFailed { rank: 0, .. }));
}
