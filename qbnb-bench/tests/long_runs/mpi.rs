//! Real ranks, on this machine alone.

use std::fs;
use std::process::{Child, Command};

use tempfile::{TempDir, tempdir};

use crate::process::{
    ENDLESS, PROGRAM, assert_ends, json, prepare, program, refusal, signal, stored_cubes,
    wait_until,
};

/// Open MPI's launcher, kept to shared memory and loopback.
pub fn mpirun(directory: &TempDir, ranks: usize, executable: &str, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    command
        .args(["--allow-run-as-root", "--oversubscribe", "--timeout", "120"])
        .args(["--host", "localhost", "-n", &ranks.to_string(), executable])
        .env("TMPDIR", directory.path())
        .env("OMPI_MCA_pml", "ob1")
        .env("OMPI_MCA_btl", "self,vader")
        .env("OMPI_MCA_oob_tcp_if_include", "lo")
        .env("OMPI_MCA_mpi_yield_when_idle", "1");
    prepare(command, directory, arguments)
}

/// An endless search on `ranks` ranks, once it has saved a checkpoint.
fn under_way(directory: &TempDir, ranks: usize) -> Child {
    let arguments = format!("{ENDLESS} --checkpoint run --checkpoint-interval 0.1");
    let child = mpirun(directory, ranks, PROGRAM, &arguments)
        .spawn()
        .unwrap();
    wait_until(|| directory.path().join("run").exists());
    child
}

fn last_rank(launcher: &Child) -> u32 {
    let children =
        fs::read_to_string(format!("/proc/{0}/task/{0}/children", launcher.id())).unwrap();
    children.split_whitespace().last().unwrap().parse().unwrap()
}

#[test]
fn one_two_and_four_ranks_enclose_the_known_minima() {
    let directory = tempdir().unwrap();
    for ranks in [1, 2, 4] {
        for problem in [
            "kowalik",
            "michalewicz50",
            "shubert --rule qbnb2 --constants paper",
        ] {
            let arguments = format!("solve {problem} --json");
            assert_ends(
                &json(mpirun(&directory, ranks, PROGRAM, &arguments).output()),
                "converged",
            );
        }
    }
}

#[test]
fn k_means_on_three_ranks() {
    let directory = tempdir().unwrap();
    // Two pairs, each with its points at distance 1 from their mean.
    fs::write(directory.path().join("a.csv"), "0,0\n2,0\n10,3\n10,5\n").unwrap();
    let result = json(mpirun(&directory, 3, PROGRAM, "kmeans a.csv -k 2 --json").output());
    assert_eq!(result["status"], "converged");
    assert!(
        result["lower_bound"].as_f64() <= Some(1.0)
            && result["upper_bound"].as_f64() >= Some(1.0 - 1e-14)
    );
}

#[test]
fn a_signal_to_the_launcher_or_to_one_rank_stops_and_saves_all() {
    for is_to_launcher in [true, false] {
        let directory = tempdir().unwrap();
        let launcher = under_way(&directory, 3);
        if is_to_launcher {
            signal(launcher.id(), "USR1");
        } else {
            signal(last_rank(&launcher), "TERM");
        }
        let result = json(launcher.wait_with_output());
        assert_ends(&result, "cancelled");
        assert_eq!(result["cubes"], stored_cubes(&directory));
    }
}

#[test]
fn a_killed_rank_gives_no_result_and_the_checkpoint_goes_on() {
    let directory = tempdir().unwrap();
    let launcher = under_way(&directory, 4);
    signal(last_rank(&launcher), "KILL");
    let output = launcher.wait_with_output().unwrap();
    assert!(
        !output.status.success() && !String::from_utf8_lossy(&output.stdout).contains("converged")
    );

    fs::copy(directory.path().join("run"), directory.path().join("copy")).unwrap();
    let resume = "solve hartman6 --json --checkpoint";
    assert_ends(
        &json(mpirun(&directory, 2, PROGRAM, &format!("{resume} run")).output()),
        "converged",
    );
    assert_ends(
        &json(program(&directory, &format!("{resume} copy")).output()),
        "converged",
    );
}

#[test]
fn rank_0_locks_the_checkpoint_for_all() {
    let directory = tempdir().unwrap();
    let launcher = under_way(&directory, 2);
    let arguments = format!("{ENDLESS} --checkpoint run --max-cubes 10");
    let alone = program(&directory, &arguments).output();
    let together = mpirun(&directory, 2, PROGRAM, &arguments).output();
    signal(launcher.id(), "USR1");
    let result = json(launcher.wait_with_output());
    for outcome in [alone, together] {
        assert_eq!(refusal(outcome, 1).matches("run is in use").count(), 1);
    }
    assert_eq!(result["cubes"], stored_cubes(&directory));
}

#[test]
fn an_output_that_cannot_be_had_stops_all_ranks_before_the_search() {
    let directory = tempdir().unwrap();
    for (output, code, cause) in [
        ("--certificate proof", 2, "not one that ranks share"),
        ("--picture absent/a.svg", 1, "its folder does not exist"),
    ] {
        let arguments = format!("solve branin {output}");
        let message = refusal(mpirun(&directory, 2, PROGRAM, &arguments).output(), code);
        assert!(message.contains(cause), "{message}");
    }
}
