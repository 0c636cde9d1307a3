//! `solve`.

use qbnb_core::Solver;
use serde_json::{Value, json};

use crate::{command, json_of, output_of};

const BRANIN: f64 = 0.3978873577297383;

/// Checks the bounds against `minimum`, up to the rounding of the paper's rules.
#[track_caller]
fn assert_encloses(result: &Value, minimum: f64) {
    let lower = result["lower_bound"].as_f64().unwrap_or(f64::NEG_INFINITY);
    let upper = result["upper_bound"].as_f64().unwrap();
    assert!(
        lower <= minimum + 1e-13 && minimum - 1e-13 <= upper,
        "{result}"
    );
}

#[test]
fn people_read_an_enclosure_and_what_it_rests_on() {
    let text = output_of(&mut command("solve hartman6"));
    let (_, rest) = text.split_once("minimum in [").unwrap();
    let (lower, upper) = rest.split_once(']').unwrap().0.split_once(", ").unwrap();
    let (lower, upper): (f64, f64) = (lower.parse().unwrap(), upper.parse().unwrap());
    assert!((lower..=upper).contains(&-3.3223680114155147) && upper - lower <= 1e-8);
    assert!(text.starts_with("converged") && text.contains("proved under rounding"));
}

#[test]
fn json_has_the_librarys_result_bit_for_bit() {
    let problem = qbnb_problems::find("shekel5").unwrap().problem().unwrap();
    let solution = Solver::new().tolerance(1e-6).minimize(&problem).unwrap();
    let result = json_of("solve shekel5 --tolerance 1e-6 --threads 2");
    assert_eq!(result["status"], "converged");
    assert_eq!(result["lower_bound"], solution.lower_bound());
    assert_eq!(result["upper_bound"], solution.upper_bound());
    assert_eq!(result["point"], json!(solution.point()));
    assert_eq!(result["cubes"], solution.cubes());
    assert!(result["seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(
        (&result["rule"], &result["constants"]),
        (&json!("auto"), &Value::Null)
    );
}

#[test]
fn the_papers_constants_give_the_reference_counts() {
    for (rule, strategy, cubes) in [
        ("qbnb2", "breadth-first", 3265),
        ("qbnb2", "algorithm-1", 3257),
        ("constrained-qbnb2", "breadth-first", 3369),
        ("lipschitz-gradient", "breadth-first", 6221),
        ("qbnb3", "breadth-first", 885),
        ("qbnb2+3", "breadth-first", 777),
    ] {
        let result = json_of(&format!(
            "solve branin --rule {rule} --strategy {strategy} --constants paper"
        ));
        assert_eq!(result["cubes"], cubes, "{result}");
    }
}

#[test]
fn every_rule_converges_with_every_strategy_and_source_of_constants() {
    let rules = "auto lipschitz lipschitz-gradient alpha-bb qbnb2 constrained-qbnb2 qbnb3 qbnb2+3 \
                 constrained-qbnb2+3";
    let strategies = ["best-first", "breadth-first", "depth-first", "algorithm-1"];
    let sources = ["paper", "interval", "refined", "per-cube"];
    for rule in rules.split(' ') {
        let tolerance = if rule == "lipschitz" { 1.0 } else { 1e-6 };
        for (strategy, constants) in strategies.iter().zip(sources) {
            let result = json_of(&format!(
                "solve branin --rule {rule} --strategy {strategy} --constants {constants} --tolerance {tolerance}"
            ));
            assert_eq!(
                (&result["status"], &result["rule"]),
                (&json!("converged"), &json!(rule))
            );
            assert!(result["gap"].as_f64().unwrap() <= tolerance);
            assert_encloses(&result, BRANIN);
        }
    }
}

#[test]
fn tighter_constants_need_fewer_cubes() {
    let cubes = ["interval", "refined", "per-cube"].map(|constants| {
        json_of(&format!(
            "solve camelback --rule qbnb2 --constants {constants}"
        ))["cubes"]
            .as_u64()
    });
    assert!(cubes[0] > cubes[1] && cubes[1] > cubes[2], "{cubes:?}");
}

#[test]
fn a_stop_at_a_limit_succeeds_with_valid_bounds() {
    for (limit, status) in [
        ("--max-cubes 1e3", "cube-limit"),
        ("--time-limit 0", "time-limit"),
        ("--memory-limit 1 --strategy breadth-first", "memory-limit"),
        ("--relative-tolerance 1", "converged"),
    ] {
        let result = json_of(&format!("solve branin --rule lipschitz {limit}"));
        assert_eq!(result["status"], status);
        assert_encloses(&result, BRANIN);
    }
}

#[test]
fn an_infinite_bound_is_null_and_a_contradiction_says_why() {
    let result = json_of("solve rosenbrock4_face --rule qbnb2 --constants per-cube");
    assert_eq!(result["status"], "contradicted");
    assert!(result["lower_bound"].is_null() && result["gap"].is_null());
    assert!(result["contradiction"].as_str().unwrap().contains("face"));
}
