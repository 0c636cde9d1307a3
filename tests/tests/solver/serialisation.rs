//! The serde forms, which later releases have to keep.

use qbnb_core::Domain;
use qbnb_core::arithmetic::Interval;
use serde_json::{from_str, json, to_value};

use crate::common::{in_one, solve};

#[test]
fn a_solution_is_an_object_with_the_names_of_its_methods() {
    let mut value = to_value(solve(&in_one(1.0..=2.0, |x| 3.0 * x))).unwrap();
    assert!(value["seconds"].take().is_f64());
    let expected = json!({
        "status": "converged", "lower_bound": 3.0, "upper_bound": 3.0, "gap": 0.0, "point": [1.0],
        "cubes": 1, "seconds": null, "guarantee": "proved under rounding", "contradiction": null,
        "undefined_point": null, "unresolved_point": null,
    });
    assert_eq!(value, expected);
}

#[test]
fn a_domain_is_checked_as_it_is_read() {
    let domain = Domain::new([0.0..=0.1, -2.0..=-2.0]).unwrap();
    assert_eq!(
        to_value(&domain).unwrap(),
        json!([[0.0, 0.1], [-2.0, -2.0]])
    );
    assert_eq!(from_str::<Domain>("[[0, 0.1], [-2, -2]]").unwrap(), domain);
    assert!(
        from_str::<Domain>("[[1, 0]]")
            .unwrap_err()
            .to_string()
            .contains("1.0..=0.0")
    );
    assert!(
        from_str::<Interval>("[1, 0]")
            .unwrap_err()
            .to_string()
            .contains("1.0..=0.0")
    );
}
