//! The files of a report.

use std::collections::BTreeSet;
use std::fs;

use qbnb_bench::{Experiment, Report, Study, StudyError};
use serde_json::Value;

use crate::REPORT;

/// Writes `report`, and returns a reader of its files.
pub fn written(report: &Report) -> impl Fn(&str) -> String + use<> {
    let directory = tempfile::tempdir().unwrap();
    let page = report.write(directory.path().join("new/report")).unwrap();
    assert_eq!(page, directory.path().join("new/report/report.html"));
    move |name| fs::read_to_string(directory.path().join("new/report").join(name)).unwrap()
}

#[test]
fn the_page_holds_its_plots_and_the_papers_figures() {
    let read = written(&REPORT);
    let page = read("report.html");
    for (plot, labels) in [
        ("figure1a", ["value", "lower bound (Lipschitz)"]),
        ("figure1b", ["intervals kept", "qBnB(2)"]),
        ("figure2a", ["y", "sample on a face"]),
        ("figure2b", ["y", "minimiser"]),
        ("figure3a", ["cubes so far", "αBB"]),
        ("figure3b", ["seconds so far", "qBnB(3)"]),
        ("figure3c", ["depth", "tolerance"]),
        ("figure3d", ["dimension", "qBnB(2+3)"]),
    ] {
        let svg = read(&format!("{plot}.svg"));
        assert!(page.contains(&svg), "{plot}");
        for label in labels {
            assert!(
                svg.lines().any(|line| line == label),
                "{plot} lacks {label}"
            );
        }
    }
    for figure in [
        ">2608 s<",
        ">acc 0.03<",
        ">8.6×10⁻⁹<",
        ">3,265 cubes<",
        ">gap ",
    ] {
        assert!(page.contains(figure), "{figure}");
    }
    assert!(!page.contains("src=") && !page.contains("<link"));
}

#[test]
fn the_data_files_keep_every_run_exactly() {
    let read = written(&REPORT);
    let (csv, json) = (read("runs.csv"), read("runs.json"));
    let records: Vec<Value> = serde_json::from_str(&json).unwrap();
    let runs = REPORT.runs();
    assert_eq!(
        (records.len(), csv.lines().count()),
        (runs.len(), runs.len() + 1)
    );
    let head: Vec<_> = csv.lines().next().unwrap().split(',').collect();
    for ((run, record), row) in runs.iter().zip(&records).zip(csv.lines().skip(1)) {
        let solution = run.solution();
        for (field, value) in [
            ("lower_bound", solution.lower_bound()),
            ("upper_bound", solution.upper_bound()),
            ("cubes", solution.cubes() as f64),
        ] {
            let (_, cell) = head
                .iter()
                .zip(row.split(','))
                .find(|(name, _)| **name == field)
                .unwrap();
            assert_eq!(cell.parse(), Ok(value));
            assert_eq!(record[field].as_f64(), value.is_finite().then_some(value));
        }
        assert_eq!(record["method"], run.method());
        let generations = record["generations"].as_array().unwrap();
        assert_eq!(generations.len(), solution.generations().len());
    }
}

#[test]
fn searches_without_a_single_cube_still_make_a_report() {
    let report = crate::QUICK
        .clone()
        .max_cubes(0)
        .run(Experiment::ALL)
        .unwrap();
    let page = written(&report)("report.html");
    assert!(page.contains("gap ∞") && !page.contains("NaN"));
}

#[test]
fn a_directory_that_cannot_be_made_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let report = Study::new().run(&[]).unwrap();
    let error = report.write(file.path()).unwrap_err();
    assert!(matches!(&error, StudyError::Write { path, .. } if path == file.path()));
}

#[test]
fn the_files_that_are_checked_beforehand_are_those_that_are_written() {
    let directory = tempfile::tempdir().unwrap();
    let listing = || -> BTreeSet<_> {
        let files = fs::read_dir(&directory).unwrap();
        files.map(|file| file.unwrap().path()).collect()
    };
    let checked = Report::prepare(&directory, Experiment::ALL).unwrap();
    assert!(listing().is_empty());
    REPORT.write(&directory).unwrap();
    assert_eq!(listing(), BTreeSet::from_iter(checked));
}

#[test]
fn a_file_that_cannot_be_written_is_found_beforehand_and_does_not_cost_the_others() {
    let directory = tempfile::tempdir().unwrap();
    let blocked = directory.path().join("figure2b.svg");
    fs::create_dir(&blocked).unwrap();
    Report::prepare(&directory, &[Experiment::Figure1]).unwrap();
    for error in [
        Report::prepare(&directory, &[Experiment::Figure2]).unwrap_err(),
        REPORT.write(&directory).unwrap_err(),
    ] {
        assert!(matches!(&error, StudyError::Write { path, .. } if *path == blocked));
    }
    assert!(directory.path().join("report.html").is_file());
}

#[cfg(unix)]
#[test]
fn two_files_that_a_link_makes_one_are_refused() {
    let directory = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("runs.csv", directory.path().join("runs.json")).unwrap();
    for error in [
        Report::prepare(&directory, &[]).unwrap_err(),
        REPORT.write(&directory).unwrap_err(),
    ] {
        assert!(error.to_string().contains("another file of the report"));
    }
}
