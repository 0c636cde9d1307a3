//! The cubes of each generation, against a separate implementation of the paper.

use std::f64::consts::TAU;

use qbnb_core::rule::{
    ConstrainedQbnb2, Lipschitz, LipschitzGradient, Qbnb2, Qbnb3, Qbnb23, Refined, Rule,
};
use qbnb_core::strategy::{AlgorithmOne, BreadthFirst};
use qbnb_core::{Contradiction, Problem, Solution, Solver, Status};
use qbnb_problems::functions::weighted_rastrigin;
use qbnb_problems::{Group, catalogue, find};

use crate::{assert_solved, named};

/// Runs with more cubes than this take too long for a debug build.
const LARGE: u64 = 100_000;

/// Each line of a fixture: the words before its colon, and the counts after it.
fn lines(fixture: &str) -> impl Iterator<Item = (Vec<&str>, Vec<u64>)> {
    fixture
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| {
            let (words, counts) = line.split_once(": ").unwrap();
            (
                words.split(' ').collect(),
                counts
                    .split(' ')
                    .map(|count| count.parse().unwrap())
                    .collect(),
            )
        })
}

fn solve(
    problem: &Problem,
    rule: &str,
    variant: &str,
    constants: &[f64],
    max_cubes: u64,
) -> Solution {
    fn with(solver: Solver<impl Rule<Problem>>, variant: &str, problem: &Problem) -> Solution {
        match variant {
            "paper" => solver.strategy(AlgorithmOne::default()).minimize(problem),
            _ => solver.strategy(BreadthFirst::default()).minimize(problem),
        }
        .unwrap()
    }
    let solver = Solver::new().max_cubes(max_cubes);
    match (rule, constants) {
        ("lipschitz", &[l1]) => with(solver.rule(Lipschitz::new(l1)), variant, problem),
        ("lipschitz-gradient", &[l2]) => {
            with(solver.rule(LipschitzGradient::new(l2)), variant, problem)
        }
        ("qbnb2", &[l2]) => with(solver.rule(Qbnb2::new(l2)), variant, problem),
        ("constrained-qbnb2", &[l2]) => {
            with(solver.rule(ConstrainedQbnb2::new(l2)), variant, problem)
        }
        ("qbnb3", &[l3]) => with(solver.rule(Qbnb3::new(l3)), variant, problem),
        ("qbnb2+3", &[l2, l3]) => with(solver.rule(Qbnb23::new(l2, l3)), variant, problem),
        _ => panic!("no rule {rule} with the constants {constants:?}"),
    }
}

/// Compares the runs that `is_chosen` by their rule and total, and returns how many there were.
fn compare_generations(is_chosen: impl Fn(&str, u64) -> bool) -> usize {
    let (mut runs, mut differences) = (0, Vec::new());
    for (words, expected) in lines(include_str!("generations.txt")) {
        let total = expected.iter().sum();
        if !is_chosen(words[1], total) {
            continue;
        }
        let constants: Vec<f64> = words[3..]
            .iter()
            .map(|word| word.parse().unwrap())
            .collect();
        let is_cut_short = words[1] == "lipschitz";
        let solution = solve(
            &named(words[0]),
            words[1],
            words[2],
            &constants,
            if is_cut_short { total } else { 2 * total },
        );
        let counts: Vec<u64> = solution
            .generations()
            .iter()
            .map(|generation| generation.cubes())
            .collect();
        // A cube within rounding of the upper bound may fall either way. That takes millions of
        // cubes in one generation, and only Goldstein-Price with the paper's L2 has so many so late.
        let agree = |(found, expected): (&u64, &u64)| {
            found.abs_diff(*expected) <= 20 * (total / 100_000_000)
        };
        if counts.len() != expected.len() || !counts.iter().zip(&expected).all(agree) {
            differences.push(format!(
                "{words:?}\n  expected {expected:?}\n     found {counts:?}"
            ));
        } else if !is_cut_short {
            assert_solved(&solution, find(words[0]).unwrap().minimum());
        }
        runs += 1;
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    runs
}

#[test]
fn every_generation_has_the_reference_count() {
    assert_eq!(
        compare_generations(|rule, total| total <= LARGE || rule == "lipschitz"),
        43
    );
}

#[test]
#[ignore = "minutes in a release build"]
fn large_runs_have_the_reference_counts() {
    assert_eq!(
        compare_generations(|rule, total| total > LARGE && rule != "lipschitz"),
        18
    );
}

#[test]
#[ignore = "a minute in a release build"]
fn refined_constants_finish_the_nine_problems() {
    let solver = Solver::new().strategy(BreadthFirst::default());
    for entry in catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::DixonSzego))
    {
        let problem = entry.problem().unwrap();
        let second = solver
            .clone()
            .rule(Qbnb2::new(Refined))
            .minimize(&problem)
            .unwrap();
        let combined = solver
            .clone()
            .rule(Qbnb23::new(Refined, Refined))
            .minimize(&problem)
            .unwrap();
        for solution in [second, combined] {
            println!(
                "{}: {} cubes in {:?}",
                entry.name(),
                solution.cubes(),
                solution.elapsed()
            );
            assert_solved(&solution, entry.minimum());
        }
    }
}

/// The weights of one instance of Table 2: the first three doubles of MT19937.
fn weights(seed: u32) -> [f64; 3] {
    let mut generator = rand_mt::Mt::new(seed);
    std::array::from_fn(|_| {
        let (high, low) = (generator.next_u32() >> 5, generator.next_u32() >> 6);
        (f64::from(high) * 2_f64.powi(26) + f64::from(low)) / 2_f64.powi(53)
    })
}

#[test]
fn table_2_has_the_reference_counts_and_no_false_convergence() {
    assert_eq!(weights(1)[0], 0.417022004702574);
    for (words, expected) in lines(include_str!("table2.txt")) {
        let delta: f64 = words[0].parse().unwrap();
        let mut counts = Vec::new();
        for weights in (1..=10).map(weights) {
            let l2 = weights
                .iter()
                .map(|weight| weight * weight)
                .sum::<f64>()
                .sqrt()
                * TAU
                * TAU
                + 2.0;
            let problem = weighted_rastrigin::problem(&weights, delta).unwrap();
            let solution = solve(&problem, words[1], words[2], &[l2], LARGE);
            counts.push(solution.cubes());

            let minimum =
                weighted_rastrigin(&[if delta < 0.0 { 5.12 } else { 0.0 }; 3], &weights, delta);
            if delta < 0.0 && words[1] == "qbnb2" {
                // The minimisers are the corners, which this rule assumes away.
                assert_eq!(solution.status(), Status::Contradicted);
                assert!(matches!(
                    solution.contradiction(),
                    Some(Contradiction::Value { .. })
                ));
                assert_eq!(solution.lower_bound(), f64::NEG_INFINITY);
                assert!(
                    (1e-5..1e-3).contains(&(solution.upper_bound() - minimum)),
                    "{solution}"
                );
            } else {
                assert_solved(&solution, minimum);
            }
        }
        assert_eq!(counts, expected, "{words:?}");
    }
}
