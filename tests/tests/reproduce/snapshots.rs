//! The counts and bounds of every experiment under a small budget of cubes.

use qbnb_bench::{Experiment, Report, Run};
use qbnb_core::arithmetic::InstructionSet;

use crate::{DEFAULT_SOLVER, QUICK, REPORT};

fn describe(run: &Run) -> String {
    let solution = run.solution();
    format!(
        "{:18} {:19} {:7} {:12} {:4} [{:?}, {:?}]\n",
        run.problem(),
        run.method(),
        run.constants(),
        solution.status(),
        solution.cubes(),
        solution.lower_bound(),
        solution.upper_bound()
    )
}

fn describe_all(is_chosen: impl Fn(&Run) -> bool) -> String {
    let chosen = REPORT.runs().iter().filter(|run| is_chosen(run));
    chosen.map(describe).collect()
}

#[test]
fn the_papers_rules() {
    for name in Experiment::ALL.iter().map(|experiment| experiment.name()) {
        let runs = describe_all(|run| run.experiment() == name && run.method() != DEFAULT_SOLVER);
        insta::assert_snapshot!(name, runs);
    }
}

/// Apart from the others, since any tuning of the default rule changes it.
#[test]
fn the_default_solver() {
    insta::assert_snapshot!(
        "default",
        describe_all(|run| run.method() == DEFAULT_SOLVER)
    );
}

#[test]
fn no_bound_contradicts_a_known_minimum() {
    for run in REPORT.runs() {
        assert!(!run.is_refuted(), "{}", describe(run));
    }
}

/// Everything about each run but its times.
fn outcomes(report: &Report) -> impl Iterator<Item = String> {
    report.runs().iter().map(|run| {
        let generations = run.solution().generations().iter();
        let generations: Vec<_> = generations
            .map(|one| (one.cubes(), one.least_bound(), one.upper_bound()))
            .collect();
        format!(
            "{}{:?} {generations:?}",
            describe(run),
            run.solution().point()
        )
    })
}

/// The reference ran on one thread and the fastest instruction set.
#[test]
fn every_instruction_set_and_two_threads_give_the_same_bits() {
    let (expected, fastest): (Vec<_>, _) = (outcomes(&REPORT).collect(), InstructionSet::current());
    for set in InstructionSet::available() {
        set.select().unwrap();
        let report = QUICK.clone().threads(2).run(Experiment::ALL);
        fastest.select().unwrap();
        let found: Vec<_> = outcomes(&report.unwrap()).collect();
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            assert_eq!(found, expected, "on {set}");
        }
    }
}
