//! `--checkpoint` and signals.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use tempfile::{TempDir, tempdir};

use crate::process::{
    ENDLESS, assert_ends, cramped, json, make_pipe, program, refusal, signal, stored_cubes,
    wait_for_handlers, wait_until,
};

fn files(directory: &TempDir) -> usize {
    fs::read_dir(directory).unwrap().count()
}

#[test]
fn every_command_ends_as_if_it_had_not_been_stopped() {
    let directory = tempdir().unwrap();
    fs::write(directory.path().join("a.csv"), "0,0\n2,0\n0,1\n3,4\n9,1\n").unwrap();
    fs::write(directory.path().join("b.csv"), "5,5\n5,7\n4,5\n1,9\n3,13\n").unwrap();
    for (index, command) in ["solve shekel5", "kmeans a.csv -k 2", "register a.csv b.csv"]
        .iter()
        .enumerate()
    {
        let run =
            |more: &str| json(program(&directory, &format!("{command} --json {more}")).output());
        let whole = run("");
        let limit = (whole["cubes"].as_u64().unwrap() / 4).max(4);
        let piece = || run(&format!("--checkpoint {index} --max-cubes {limit}"));
        assert_eq!(piece()["status"], "cube-limit", "{command}");
        let mut pieces = std::iter::repeat_with(piece).take(20);
        let last = pieces
            .find(|result| result["status"] == "converged")
            .unwrap();
        for field in ["lower_bound", "upper_bound", "point", "cubes"] {
            assert_eq!(last[field], whole[field], "{command}");
        }
    }
}

#[test]
fn a_signal_prints_the_bounds_and_saves() {
    let directory = tempdir().unwrap();
    for (name, more) in [
        ("INT", ""),
        ("INT", "--checkpoint run"),
        ("TERM", "--checkpoint run"),
        ("USR1", "--checkpoint run"),
    ] {
        let child = program(&directory, &format!("{ENDLESS} {more}"))
            .spawn()
            .unwrap();
        wait_for_handlers(&child);
        signal(child.id(), name);
        let result = json(child.wait_with_output());
        assert_ends(&result, "cancelled");
        assert!(more.is_empty() || result["cubes"] == stored_cubes(&directory));
    }
}

#[test]
fn a_second_signal_ends_the_program_at_once() {
    // It waits for ever to write to a pipe that has no reader.
    let directory = tempdir().unwrap();
    make_pipe(&directory, "pipe");
    let mut child = program(&directory, "solve branin --picture pipe")
        .spawn()
        .unwrap();
    wait_for_handlers(&child);
    wait_until(|| {
        signal(child.id(), "TERM");
        child.try_wait().unwrap().is_some()
    });
    assert_eq!(
        child.wait().unwrap().signal(),
        Some(signal_hook::consts::SIGTERM)
    );
}

#[test]
fn a_kill_during_a_save_loses_only_recent_work() {
    let directory = tempdir().unwrap();
    let arguments = format!("{ENDLESS} --checkpoint run --checkpoint-interval 0");
    let (mut cubes, mut kills_during_a_save) = (0, 0);
    wait_until(|| {
        let path = directory.path().join("run");
        let before = fs::read(&path).ok();
        let mut child = program(&directory, &arguments).spawn().unwrap();
        wait_until(|| fs::read(&path).ok() != before);
        // The checkpoint, its lock and its draft.
        wait_until(|| files(&directory) == 3);
        child.kill().unwrap();
        child.wait().unwrap();
        kills_during_a_save += files(&directory) - 2;

        let stored = stored_cubes(&directory);
        assert!(stored > std::mem::replace(&mut cubes, stored));
        assert_eq!(files(&directory), 1, "the next run clears the others away");
        kills_during_a_save >= 3
    });
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_and_prints_the_bounds() {
    let directory = tempdir().unwrap();
    let arguments = format!("{ENDLESS} --checkpoint run --max-cubes 2000");
    json(program(&directory, &arguments).output());
    let good = fs::read(directory.path().join("run")).unwrap();

    let output = cramped(&directory, 1, &arguments);
    let result = serde_json::from_slice(&output.stdout).unwrap();
    assert_ends(&result, "cube-limit");
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        message.contains("run cannot be saved") && message.contains("minimum in ["),
        "{message}"
    );
    assert_eq!(
        (
            files(&directory),
            fs::read(directory.path().join("run")).unwrap()
        ),
        (1, good)
    );
}

#[test]
fn another_problem_s_checkpoint_is_refused() {
    let directory = tempdir().unwrap();
    json(program(&directory, "solve branin --checkpoint run --json").output());
    let output = program(&directory, "solve camelback --checkpoint run")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        String::from_utf8(output.stderr).unwrap(),
        "error: the checkpoint run belongs to another problem: the function or its data differ\n"
    );
}

#[test]
fn a_running_search_keeps_other_processes_from_its_checkpoint_until_it_is_killed() {
    let directory = tempdir().unwrap();
    let arguments = format!("{ENDLESS} --threads 1 --checkpoint run --checkpoint-interval 0.05");
    let mut first = program(&directory, &arguments).spawn().unwrap();
    wait_until(|| directory.path().join("run").exists());
    std::os::unix::fs::symlink("run", directory.path().join("link")).unwrap();
    let outcomes = [
        format!("{ENDLESS} --max-cubes 10 --checkpoint run"),
        format!("{ENDLESS} --max-cubes 10 --checkpoint ./link"),
        "solve branin --certificate run".to_owned(),
    ]
    .map(|arguments| program(&directory, &arguments).output());
    first.kill().unwrap();
    first.wait().unwrap();

    let [same, linked, output] = outcomes.map(|outcome| refusal(outcome, 1));
    assert!(same.contains("run is in use by another search"), "{same}");
    assert!(linked.contains("link is in use"), "{linked}");
    assert!(output.contains("a search that is running"), "{output}");
    assert!(stored_cubes(&directory) > 0);
}

#[test]
fn a_pipe_is_refused_as_a_checkpoint() {
    let directory = tempdir().unwrap();
    make_pipe(&directory, "pipe");
    let outcome = program(&directory, "solve branin --checkpoint pipe").output();
    assert!(refusal(outcome, 1).contains("not a regular file"));
}
