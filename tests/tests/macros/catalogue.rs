//! The test functions against their known minima.

use std::collections::HashSet;

use qbnb_problems::functions::{lennard_jones, rastrigin, weighted_rastrigin};
use qbnb_problems::{Group, catalogue, find};

use crate::agreement::assert_agrees;

#[test]
fn each_function_attains_its_minimum() {
    for entry in catalogue() {
        let (name, point, problem) = (entry.name(), entry.minimizer(), entry.problem().unwrap());
        assert!(problem.domain().contains(point), "{name}");
        for value in [
            entry.native_value(point).unwrap(),
            problem.value(point).unwrap(),
        ] {
            let error = (value - entry.minimum()).abs();
            assert!(
                error <= 1e-13 * (1.0 + entry.minimum().abs()),
                "{name}: {value}"
            );
        }
    }
}

#[test]
fn each_function_is_traced_as_compiled_and_stays_above_its_minimum() {
    for entry in catalogue() {
        assert_agrees(entry.problem(), |x| {
            let value = entry.native_value(x).unwrap();
            assert!(value >= entry.minimum(), "{} at {x:?}", entry.name());
            value
        });
    }
}

#[test]
fn groups_have_their_sizes_and_names_are_distinct() {
    let size = |group| {
        catalogue()
            .iter()
            .filter(|entry| entry.is_in(group))
            .count()
    };
    let groups = [
        Group::DixonSzego,
        Group::Corpus,
        Group::BoundedAtOnce,
        Group::Hard,
    ];
    assert_eq!(groups.map(size), [9, 31, 13, 8]);
    let names: HashSet<_> = catalogue().iter().map(|entry| entry.name()).collect();
    assert_eq!(names.len(), catalogue().len());
}

#[test]
fn finds_by_exact_name() {
    let entry = find("rastrigin").unwrap();
    assert_eq!(entry.dimension(), 2);
    assert_eq!(entry.native_value(&[0.0]), None);
    assert!(find("rastrigi").is_none());
}

#[test]
fn families_have_their_closed_forms() {
    // cos(π) = -1 and cos(2π) = 1.
    assert_eq!(rastrigin(&[0.5, 1.0]), 20.0 + 1.25);
    assert_eq!(
        weighted_rastrigin(&[0.5, 1.0], &[3.0, 7.0], -1.0),
        6.0 - 1.25
    );
    assert_eq!(lennard_jones(&[2.0], 2), 1.0 / 4096.0 - 2.0 / 64.0);
    assert!(lennard_jones::problem(1).is_err());
}
