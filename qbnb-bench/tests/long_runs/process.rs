//! Runs the program, and waits for things to happen to it.

use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_qbnb-bench");
/// A first-order rule in six dimensions never converges. The limit only ends a test that has failed.
pub const ENDLESS: &str = "solve hartman6 --rule lipschitz --constants paper --strategy depth-first --time-limit 60 --json";

/// `command` with more `arguments`, to run in `directory` with its output captured.
pub fn prepare(mut command: Command, directory: impl AsRef<Path>, arguments: &str) -> Command {
    command
        .current_dir(directory)
        .args(arguments.split_whitespace());
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn program(directory: impl AsRef<Path>, arguments: &str) -> Command {
    prepare(Command::new(PROGRAM), directory, arguments)
}

/// The program on a disk that is full once a file has this many `blocks` of 512 bytes.
pub fn cramped(directory: impl AsRef<Path>, blocks: u32, arguments: &str) -> Output {
    let mut shell = Command::new("sh");
    let script = format!(r#"trap "" XFSZ; ulimit -f {blocks}; exec "$0" "$@""#);
    shell.args(["-c", &script, PROGRAM]);
    prepare(shell, directory, arguments).output().unwrap()
}

pub fn make_pipe(directory: impl AsRef<Path>, name: &str) {
    let made = prepare(Command::new("mkfifo"), directory, name).status();
    assert!(made.unwrap().success());
}

/// The message of a run that ended with `code` before its search.
#[track_caller]
pub fn refusal(output: std::io::Result<Output>, code: i32) -> String {
    let output = output.unwrap();
    assert!(
        output.status.code() == Some(code) && output.stdout.is_empty(),
        "{output:?}"
    );
    String::from_utf8(output.stderr).unwrap()
}

/// The one JSON object of a run that succeeded.
#[track_caller]
pub fn json(output: std::io::Result<Output>) -> Value {
    let output = output.unwrap();
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
pub fn assert_ends(result: &Value, status: &str) {
    let minimum = result["known_minimum"].as_f64().unwrap();
    let lower = result["lower_bound"].as_f64().unwrap_or(f64::NEG_INFINITY);
    let (upper, slack) = (
        result["upper_bound"].as_f64().unwrap(),
        1e-14 * minimum.abs(),
    );
    assert!(
        lower <= minimum + slack && minimum - slack <= upper,
        "{result}"
    );
    assert_eq!(result["status"], status);
}

/// The number of cubes behind the checkpoint `run` of [`ENDLESS`].
#[track_caller]
pub fn stored_cubes(directory: impl AsRef<Path>) -> u64 {
    let result = json(
        program(
            directory,
            &format!("{ENDLESS} --checkpoint run --max-cubes 0"),
        )
        .output(),
    );
    assert_ends(&result, "cube-limit");
    result["cubes"].as_u64().unwrap()
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(60));
        sleep(Duration::from_micros(200));
    }
}

/// Waits until `child` has a handler for SIGUSR1, the last that it installs.
pub fn wait_for_handlers(child: &Child) {
    wait_until(|| {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() >> (signal_hook::consts::SIGUSR1 - 1) & 1
            == 1
    });
}

pub fn signal(process: u32, name: &str) {
    let status = Command::new("sh")
        .args(["-c", &format!("kill -{name} {process}")])
        .status();
    assert!(status.unwrap().success());
}
