//! The program, run as its users run it.

mod arguments;
mod clouds;
mod list;
mod reproduce;
mod solve;
mod verify;

use std::process::Command;

use serde_json::Value;

/// The program with `arguments`, which are separated by spaces.
fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qbnb-bench"));
    command.args(arguments.split_whitespace());
    command
}

/// The standard output of a command that succeeds, and has nothing to say on standard error.
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty(),
        "{command:?}: {errors}"
    );
    String::from_utf8(output.stdout).unwrap()
}

fn json_of(arguments: &str) -> Value {
    serde_json::from_str(&output_of(command(arguments).arg("--json"))).unwrap()
}

/// The standard error of a command that ends with `code`, and prints no result.
fn failure_of(command: &mut Command, code: i32) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{command:?}: {errors}");
    assert!(output.stdout.is_empty(), "{command:?}");
    errors
}
