//! `reproduce`. The experiments themselves are tested through the library.

use std::fs;

use crate::{command, failure_of, output_of};

#[test]
fn the_chosen_experiments_are_written_and_summed_up() {
    let directory = tempfile::tempdir().unwrap();
    let summary = output_of(command("reproduce figure2 figure1 figure2").current_dir(&directory));
    let titles = summary
        .lines()
        .filter_map(|line| line.strip_prefix("Figure "));
    assert!(titles.map(|title| &title[..1]).eq(["1", "2"]), "{summary}");
    assert!(summary.trim_end().ends_with("report.html"));

    let files = fs::read_dir(directory.path().join("qbnb-report")).unwrap();
    let mut names: Vec<_> = files.map(|file| file.unwrap().file_name()).collect();
    names.sort();
    let expected =
        "figure1a.svg figure1b.svg figure2a.svg figure2b.svg report.html runs.csv runs.json";
    assert_eq!(names, expected.split(' ').collect::<Vec<_>>());
}

#[test]
fn a_full_study_says_so_and_keeps_to_a_cap() {
    let directory = tempfile::tempdir().unwrap();
    let summary =
        output_of(command("reproduce figure3 --full --max-cubes 2000 --out").arg(directory.path()));
    assert!(
        summary.contains("qBnB(2) 1,975, qBnB(3) unfinished (gap "),
        "{summary}"
    );
    let page = fs::read_to_string(directory.path().join("report.html")).unwrap();
    assert!(page.contains("the paper's time limit") && page.contains("more than 2,000 cubes"));
}

#[test]
fn a_directory_that_cannot_be_made_fails_before_the_work() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let message = failure_of(command("reproduce --full --out").arg(file.path()), 1);
    assert!(message.contains(&format!("cannot write {}", file.path().display())));
}
