//! `solve --certificate` and `verify`.

use std::fs;
use std::path::Path;
use std::process::Command;

use qbnb_core::certificate::Certificate;
use serde_json::Value;

use crate::{command, failure_of, output_of};

fn on_file(arguments: &str, path: &Path) -> Command {
    let mut command = command(arguments);
    command.arg(path);
    command
}

#[test]
fn the_certificate_has_the_printed_result_and_verifies_with_inari() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("branin.cert");
    let printed = output_of(&mut on_file("solve branin --json --certificate", &path));
    let printed: Value = serde_json::from_str(&printed).unwrap();
    let certificate: Certificate = fs::read_to_string(&path).unwrap().parse().unwrap();
    assert_eq!(printed["lower_bound"], certificate.lower_bound());
    assert_eq!(printed["upper_bound"], certificate.upper_bound());

    let mut verify = on_file("verify branin", &path);
    if cfg!(feature = "inari") {
        assert!(output_of(&mut verify).contains("the minimum of branin is in [0.39788"));
        let other = failure_of(&mut on_file("verify beale", &path), 1);
        assert!(other.contains("is rejected: the certificate is for another function"));
    } else {
        assert!(failure_of(&mut verify, 1).contains("cargo run-inari"));
    }
}

#[test]
fn a_file_that_is_missing_or_no_certificate_is_named() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("other.cert");
    assert!(failure_of(&mut on_file("verify branin", &path), 1).contains("other.cert"));
    fs::write(&path, [0xff, 0, 7]).unwrap();
    assert!(failure_of(&mut on_file("verify branin", &path), 1).contains("other.cert: line 1"));
}

#[test]
fn a_certificate_that_cannot_be_had_costs_neither_the_result_nor_the_old_file() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("old.cert");
    fs::write(&path, "old").unwrap();
    let refusal = failure_of(
        &mut on_file("solve branin --rule qbnb2 --certificate", &path),
        2,
    );
    assert!(refusal.contains("--rule auto"));

    // The record of this search takes several mebibytes.
    let mut cramped = on_file("solve kowalik --memory-limit 1 --certificate", &path);
    let output = cramped.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("minimum in ["));
    assert!(String::from_utf8_lossy(&output.stderr).contains("memory limit"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
}
