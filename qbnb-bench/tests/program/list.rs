//! `list`.

use qbnb_problems::catalogue;

use crate::{command, json_of, output_of};

#[test]
fn every_problem_begins_a_line() {
    let table = output_of(&mut command("list"));
    let names = table
        .lines()
        .skip(1)
        .map(|line| line.split(' ').next().unwrap());
    assert!(names.eq(catalogue().iter().map(|entry| entry.name())));
}

#[test]
fn json_has_the_minima_and_the_groups() {
    let list = json_of("list");
    let problems = list.as_array().unwrap();
    let in_corpus = |problem: &&serde_json::Value| {
        problem["groups"]
            .as_array()
            .unwrap()
            .contains(&"corpus".into())
    };
    assert_eq!(problems.iter().filter(in_corpus).count(), 31);
    let found = problems
        .iter()
        .find(|problem| problem["name"] == "goldstein_price")
        .unwrap();
    assert_eq!(
        (found["dimension"].as_u64(), found["minimum"].as_f64()),
        (Some(2), Some(3.0))
    );
}
