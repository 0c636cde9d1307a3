//! `solve --minimizers` and `solve --picture`.

use std::fs;

use tempfile::tempdir;

use crate::process::{json, program};

#[test]
fn the_regions_are_printed_and_drawn() {
    let directory = tempdir().unwrap();
    for (name, count) in [
        ("branin", 3),
        ("camelback", 2),
        ("shubert", 18),
        ("rastrigin", 1),
    ] {
        let listed =
            json(program(&directory, &format!("solve {name} --minimizers --json")).output());
        let regions = listed["minimizers"].as_array().unwrap();
        assert!(regions.len() == count && regions.iter().all(|region| region["unique"] == true));

        json(program(&directory, &format!("solve {name} --picture f.svg --json")).output());
        let svg = fs::read_to_string(directory.path().join("f.svg")).unwrap();
        // Each is ringed twice in each of the two panels.
        assert_eq!(svg.matches("<circle").count(), 4 * count);
        assert!(
            svg.contains("\nvalue\n") || svg.contains("\nmonotonicity\n"),
            "{name}"
        );
    }
}

#[test]
fn a_picture_of_three_variables_is_refused_before_the_search() {
    let directory = tempdir().unwrap();
    let output = program(&directory, "solve hartman3 --picture f.svg")
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
}
