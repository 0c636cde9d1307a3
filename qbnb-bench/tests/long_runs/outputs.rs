//! The files that the commands write, beside the checkpoint.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::Stdio;

use qbnb_core::certificate::Certificate;
use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::process::{cramped, json, make_pipe, program, refusal};

/// Each way to ask for a file, and that file.
const OUTPUTS: [(&str, &str); 8] = [
    ("solve shubert --certificate sub/a", "sub/a"),
    ("solve branin --picture sub/a", "sub/a"),
    ("kmeans cloud -k 1 --out sub/a", "sub/a"),
    ("kmeans cloud -k 1 --labels sub/a", "sub/a"),
    ("kmeans cloud -k 1 --picture sub/a", "sub/a"),
    ("register cloud cloud --max-cubes 9 --out sub/a", "sub/a"),
    (
        "register cloud cloud --max-cubes 9 --picture sub/a",
        "sub/a",
    ),
    ("reproduce figure2 --out sub", "sub/figure2a.svg"),
];

/// A folder with a `cloud` of 300 points in the plane, and an empty folder `sub`.
fn folder() -> TempDir {
    let directory = tempdir().unwrap();
    let row = |index: i32| format!("{index} {}\n", index * index % 17);
    let cloud: String = (0..300).map(row).collect();
    fs::write(directory.path().join("cloud"), cloud).unwrap();
    fs::create_dir(directory.path().join("sub")).unwrap();
    directory
}

/// The name of everything in `directory`, and its contents if it has any.
fn contents(directory: &TempDir) -> BTreeMap<OsString, Option<Vec<u8>>> {
    let entries = fs::read_dir(directory).unwrap().map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name(), fs::read(entry.path()).ok()))
        .collect()
}

#[test]
fn no_file_of_a_command_may_be_another_however_it_is_spelled() {
    let directory = folder();
    let inside = |name| directory.path().join(name);
    json(program(&directory, "solve branin --json --checkpoint old").output());
    for (target, link) in [("new", "to-new"), ("cloud", "to-cloud"), (".", "here")] {
        symlink(target, inside(link)).unwrap();
    }
    fs::hard_link(inside("old"), inside("also-old")).unwrap();
    fs::hard_link(inside("cloud"), inside("also-cloud")).unwrap();
    fs::copy(inside("cloud"), inside(".new.1-0.saving")).unwrap();
    let before = contents(&directory);
    for arguments in [
        "solve branin --checkpoint new --certificate new",
        "solve branin --checkpoint new --picture sub/../new",
        "solve branin --checkpoint new --picture to-new",
        "solve branin --checkpoint to-new --picture here/new",
        "solve branin --checkpoint new --picture .new.lock",
        "solve branin --checkpoint new --picture .new.2-0.saving",
        "solve branin --checkpoint .new.2-0.saving --picture new",
        "solve branin --checkpoint old --picture old",
        "solve branin --checkpoint old --picture also-old",
        "solve branin --certificate new --picture ./new",
        "kmeans cloud -k 1 --out also-cloud",
        "kmeans to-cloud -k 1 --labels cloud",
        "kmeans cloud -k 1 --checkpoint to-cloud",
        "kmeans cloud -k 1 --labels new --out to-new",
        "kmeans .new.1-0.saving -k 1 --checkpoint new",
        "register cloud cloud --checkpoint new --picture to-new",
    ] {
        let message = refusal(program(&directory, arguments).output(), 2);
        assert!(message.contains("another file of this"), "{message}");
        assert_eq!(contents(&directory), before, "{arguments}");
    }
}

#[test]
fn a_file_may_not_replace_the_printed_result() {
    for (arguments, file) in OUTPUTS {
        let directory = folder();
        let printed = File::create(directory.path().join(file)).unwrap();
        let message = refusal(program(&directory, arguments).stdout(printed).output(), 2);
        assert!(message.contains("/dev/stdout"), "{message}");
    }
}

#[test]
fn a_file_that_cannot_be_made_is_refused_before_the_search() {
    for (arguments, file) in OUTPUTS {
        let directory = folder();
        let output = cramped(&directory, 0, arguments);
        assert!(!output.status.success() && output.stdout.is_empty());

        fs::create_dir(directory.path().join(file)).unwrap();
        let output = program(&directory, arguments).output().unwrap();
        assert!(!output.status.success() && output.stdout.is_empty());
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            message,
            format!("error: cannot write {file}: it is a folder\n")
        );
    }
}

#[test]
fn a_certificate_that_cannot_come_of_the_search_is_refused_before_it() {
    let directory = tempdir().unwrap();
    let arguments = "solve branin --json --checkpoint run --certificate proof";
    json(program(&directory, arguments).output());
    let before = contents(&directory);
    for (arguments, cause) in [
        (arguments, "would resume a checkpoint"),
        (
            "solve branin --max-cubes 0 --certificate proof",
            "lower bound",
        ),
    ] {
        assert!(refusal(program(&directory, arguments).output(), 2).contains(cause));
        assert_eq!(contents(&directory), before);
    }
}

#[test]
fn a_disk_that_fills_costs_neither_the_old_file_nor_the_result() {
    for (arguments, file) in OUTPUTS {
        let directory = folder();
        if arguments.starts_with("kmeans") && arguments.contains("--out") {
            // One centre has to fill a block.
            fs::write(directory.path().join("cloud"), "0.125 ".repeat(100)).unwrap();
        }
        let path = directory.path().join(file);
        fs::write(&path, "good").unwrap();
        let output = cramped(&directory, 1, arguments);
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(printed.contains("minimum in [") || printed.contains(" searches in "));
        assert_eq!(fs::read_to_string(&path).unwrap(), "good");
        let mut files = fs::read_dir(path.parent().unwrap()).unwrap();
        assert!(files.all(|file| file.unwrap().path().extension() != Some("saving".as_ref())));
    }
}

#[test]
fn one_output_that_fails_does_not_cost_the_others() {
    let directory = tempdir().unwrap();
    let arguments = "solve branin --certificate /dev/full --picture a.svg";
    let full = File::options().write(true).open("/dev/full").unwrap();
    let output = program(&directory, arguments)
        .stdout(full)
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("standard output") && message.contains("cannot write /dev/full"));
    let picture = fs::read_to_string(directory.path().join("a.svg")).unwrap();
    assert!(picture.trim_end().ends_with("</svg>"));
}

#[test]
fn a_certificate_on_standard_output_follows_the_result() {
    let directory = tempdir().unwrap();
    let (path, arguments) = (
        directory.path().join("printed"),
        "solve branin --json --certificate /dev/stdout",
    );
    let run = |stdout: Stdio| program(&directory, arguments).stdout(stdout).output();
    let piped = run(Stdio::piped()).unwrap().stdout;
    run(File::create(&path).unwrap().into()).unwrap();
    for printed in [piped, fs::read(&path).unwrap()] {
        let printed = String::from_utf8(printed).unwrap();
        let (result, certificate) = printed.split_once('\n').unwrap();
        let result: Value = serde_json::from_str(result).unwrap();
        let certificate: Certificate = certificate.parse().unwrap();
        assert_eq!(result["lower_bound"], certificate.lower_bound());
    }
}

#[test]
fn a_named_pipe_gets_its_output_and_a_device_any_number() {
    let directory = folder();
    make_pipe(&directory, "pipe");
    let arguments = "kmeans cloud -k 1 --json --labels pipe --out /dev/null --picture /dev/null";
    let child = program(&directory, arguments).spawn().unwrap();
    let labels = fs::read_to_string(directory.path().join("pipe")).unwrap();
    assert_eq!(labels, "0\n".repeat(300));
    assert_eq!(json(child.wait_with_output())["status"], "converged");
}
