//! Agreement with counts from a separate implementation of the paper's rules, in C++.

use qbnb_bench::{Constants, Experiment, Report, Run, Study};
use qbnb_core::Status;

use crate::{DEFAULT_SOLVER, REPORT};

fn column<'a>(report: &'a Report, delta: &str, method: &str) -> Vec<&'a Run> {
    let is_chosen = |run: &&Run| run.method() == method && run.problem().starts_with(delta);
    report.runs().iter().filter(is_chosen).collect()
}

#[test]
fn table2_has_the_reference_counts_and_errors() {
    use Status::{Contradicted, Converged};
    #[rustfmt::skip]
    let expected = [
        ("delta=-1", "Lipschitz gradient", Converged, 0.0, [1759, 1551, 1903, 2655, 1903, 2287, 1807, 2767, 1535, 1983]),
        ("delta=-1", "qBnB(2)", Contradicted, 2.59e-4, [2095, 1839, 2271, 3295, 2239, 2895, 2223, 3567, 1839, 2415]),
        ("delta=-1", "constrained-qBnB(2)", Converged, 0.0, [3055, 2623, 3583, 5359, 3455, 4703, 3375, 5567, 2623, 3855]),
        ("delta=+1", "Lipschitz gradient", Converged, 0.0, [13679, 11599, 10927, 15183, 12031, 13743, 13679, 15599, 13263, 14783]),
        ("delta=+1", "qBnB(2)", Converged, 0.0, [5071, 3935, 4047, 6399, 4591, 5487, 4911, 6623, 4367, 5391]),
        ("delta=+1", "constrained-qBnB(2)", Converged, 0.0, [6175, 4447, 5455, 8287, 5871, 7439, 6207, 8591, 4895, 6895]),
    ];
    let report = Study::new().run(&[Experiment::Table2]).unwrap();
    let mean_value = |runs: &[&Run]| {
        let values = runs.iter().map(|run| run.solution().upper_bound());
        values.sum::<f64>() / 10.0
    };
    for (delta, method, status, error, counts) in expected {
        let runs = column(&report, delta, method);
        let cubes: Vec<_> = runs.iter().map(|run| run.solution().cubes()).collect();
        assert_eq!(cubes, counts, "{method}, {delta}");
        assert!(runs.iter().all(|run| run.solution().status() == status));
        let found = mean_value(&runs) - mean_value(&column(&report, delta, DEFAULT_SOLVER));
        assert!(
            (found - error).abs() < 1e-8 + error / 500.0,
            "{method}, {delta}: {found}"
        );
    }
    let means = "2,015 / 2,468 / 3,820 on the faces, and 13,449 / 5,082 / 6,426 inside";
    assert!(report.to_string().contains(means), "{report}");
}

#[test]
fn figure3_and_table1_have_the_reference_counts() {
    for (problem, method, cubes) in [
        ("rastrigin d=2", "qBnB(2)", 1975),
        ("rastrigin d=2", "qBnB(2+3)", 1799),
        ("branin", "qBnB(2)", 3265),
        ("branin", "qBnB(2+3)", 777),
        ("camelback", "qBnB(2+3)", 3243),
    ] {
        let is_it = |run: &&Run| {
            (run.problem(), run.method(), run.constants()) == (problem, method, "paper")
        };
        let solution = REPORT.runs().iter().find(is_it).unwrap().solution();
        let found = (solution.status(), solution.cubes());
        assert_eq!(found, (Status::Converged, cubes), "{method} on {problem}");
    }
}

#[test]
fn the_papers_constants_round_to_those_that_it_prints() {
    for (name, l2, l3) in [
        ("branin", 41.0, 14.1),
        ("camelback", 949.0, 1100.0),
        ("goldstein_price", 5.4e8, 8.7e8),
        ("shubert", 1.0e4, 7.2e4),
        ("hartman3", 2.2e4, 1.2e6),
        ("shekel5", 4.0e3, 2.4e5),
        ("shekel7", 4.0e3, 2.4e5),
        ("shekel10", 4.0e3, 2.4e5),
        ("hartman6", 7.6e3, 2.5e5),
    ] {
        let constants = Constants::of_paper(name).unwrap();
        let two_digits = |pair: [f64; 2]| pair.map(|constant| format!("{constant:.1e}"));
        assert_eq!(
            two_digits([constants.l2(), constants.l3()]),
            two_digits([l2, l3]),
            "{name}"
        );
    }
}
