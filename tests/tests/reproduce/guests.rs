//! A researcher's own methods beside the paper's.

use qbnb_bench::{Experiment, Run};
use qbnb_core::rule::{Cube, Qbnb2, Rule};
use qbnb_core::strategy::DepthFirst;
use qbnb_core::{Error, Problem, Status};

use crate::QUICK;
use crate::report::written;

#[test]
fn a_rule_is_searched_as_the_papers_are_and_appears_in_every_comparison() {
    let study = QUICK.clone().max_cubes(500);
    let study = study.with_rule("<mine> & co", |constants| Qbnb2::new(constants.l2()));
    let comparisons = [Experiment::Figure3, Experiment::Table1, Experiment::Table2];
    let report = study.run(&comparisons).unwrap();

    let results = |method: &str| -> Vec<_> {
        let runs = report.runs().iter().filter(|run| run.method() == method);
        runs.map(|run| (run.problem(), run.constants(), run.solution().to_string()))
            .collect()
    };
    assert_eq!(results("<mine> & co").len(), 2 + 2 * 9 + 2 * 10);
    assert_eq!(results("<mine> & co"), results("qBnB(2)"));

    let (read, escaped) = (written(&report), "&lt;mine&gt; &amp; co");
    let page = read("report.html");
    // Four plots and five tables.
    assert_eq!(page.matches(&format!("\n{escaped}\n")).count(), 4);
    assert_eq!(
        page.matches(&format!("<th class=\"ours\">{escaped}<"))
            .count(),
        5
    );
    assert!(!page.contains("<mine>"));
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text_in_a_spreadsheet() {
    let formulas = ["=1+1", "+x", "-1", "@SUM(A1)", "\tx", "\rx", " =A1"];
    let study = (formulas.iter().chain(&["a=b"])).fold(QUICK.clone(), |study, &name| {
        study.with_rule(name, |constants| Qbnb2::new(constants.l2()))
    });
    let report = study.max_cubes(20).run(&[Experiment::Table2]).unwrap();
    let read = written(&report);
    let (csv, json) = (read("runs.csv").replace('"', ""), read("runs.json"));
    for name in formulas {
        assert_eq!(csv.matches(&format!(",'{name},")).count(), 20, "{name:?}");
        assert_eq!(json.matches(&format!("{name:?}")).count(), 20, "{name:?}");
    }
    // Nothing else has changed: neither other text, nor the negative bounds.
    assert_eq!(csv.matches('\'').count(), 20 * formulas.len());
    assert!(csv.contains(",a=b,") && csv.contains(",false,-"));
}

#[test]
fn a_solver_keeps_its_own_strategy_and_the_studys_limits() {
    let study = QUICK.clone().with_solver("deep", |solver, constants| {
        (solver.rule(Qbnb2::new(constants.l2()))).strategy(DepthFirst::default())
    });
    let report = study.run(&[Experiment::Figure3]).unwrap();
    let last = report.runs().last().unwrap();
    assert_eq!((last.method(), last.problem()), ("deep", "rastrigin d=3"));
    assert_eq!(last.solution().status(), Status::CubeLimit);
    // Breadth first, 4000 cubes would end at depth 11.
    assert!(last.solution().cubes() <= 4000 && last.solution().generations().len() > 15);
}

/// Claims that a function is constant on each cube, or fails.
#[derive(Clone)]
struct Faulty {
    fails: bool,
}

impl Rule<Problem> for Faulty {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        if self.fails {
            return Err(Error::evaluation(&cube.centre(), "out of order"));
        }
        cube.value(problem)
    }
}

#[test]
fn an_invalid_rule_is_shown_as_wrong() {
    let study = QUICK.clone().with_rule("flat", |_| Faulty { fails: false });
    let report = study.run(&[Experiment::Table2]).unwrap();
    let refuted: Vec<&Run> = report
        .runs()
        .iter()
        .filter(|run| run.is_refuted())
        .collect();
    // It stops at the centre, which is the minimiser only if δ = +1.
    assert_eq!(refuted.len(), 10);
    assert!(
        (refuted.iter()).all(|run| run.method() == "flat" && run.problem().starts_with("delta=-1"))
    );
    assert!(written(&report)("report.html").contains("10 of 10 wrong"));
}

#[test]
fn a_rule_that_fails_is_named_with_its_problem() {
    let study = QUICK
        .clone()
        .with_rule("broken", |_| Faulty { fails: true });
    let message = study.run(&[Experiment::Table2]).unwrap_err().to_string();
    assert!(
        message.starts_with("broken failed on delta=-1 seed=1: "),
        "{message}"
    );
    assert!(message.ends_with("out of order"), "{message}");
}
