//! The catalogue's known minima.

use qbnb_core::arithmetic::InstructionSet;
use qbnb_core::rule::Guarantee;
use qbnb_core::{Solver, Status, problem};
use qbnb_problems::{Group, catalogue};

use crate::common::{assert_converges, bits, catalogued};

#[test]
fn every_corpus_and_held_out_problem_converges_around_its_minimum() {
    let corpus: Vec<_> = catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::Corpus) || entry.is_in(Group::HeldOut))
        .collect();
    assert_eq!(corpus.len(), 31 + 9);
    for entry in corpus {
        let solution = Solver::new().minimize(&entry.problem().unwrap()).unwrap();
        let (name, minimum) = (entry.name(), entry.minimum());
        assert_eq!(
            (solution.status(), solution.guarantee()),
            (Status::Converged, Guarantee::Proved),
            "{name}"
        );
        // The known minima take π and e as reals, where the functions take them as floats.
        let slack = 4e-15 * minimum.abs().max(1.0);
        assert!(
            solution.lower_bound() <= minimum + slack && minimum - slack <= solution.upper_bound(),
            "{name}: {solution}"
        );
        assert!(solution.gap() <= 1e-8, "{name}: {solution}");
        let native = entry.native_value(solution.point()).unwrap();
        assert!(
            native <= solution.upper_bound() + 1e-11 + slack,
            "{name}: {native} against {solution}"
        );
    }
}

#[test]
fn large_separable_and_rugged_problems_converge() {
    // Published to ten places or fewer.
    for (name, minimum, accuracy) in [
        ("michalewicz50", -49.624_832_318_3, 1e-9),
        ("rastrigin1000", 0.0, 0.0),
        ("styblinski_tang1000", -39_166.165_703_771_4, 1e-9),
        ("eggholder5", -3_719.724_836_3, 1e-6),
    ] {
        let solution = Solver::new().minimize(&catalogued(name)).unwrap();
        assert_eq!(solution.status(), Status::Converged, "{name}");
        assert!(
            solution.lower_bound() - accuracy <= minimum
                && minimum <= solution.upper_bound() + accuracy,
            "{name}: {solution}"
        );
    }
}

#[problem(domain = [0.0..=10.0, -3.0..=3.0])]
fn decay(p: &[f64; 2], times: &[f64], readings: &[f64]) -> f64 {
    times
        .iter()
        .zip(readings)
        .map(|(t, y)| (p[0] * (p[1] * t).exp() - y).powi(2))
        .sum()
}

#[test]
fn a_decay_is_fitted_and_refitted_on_another_domain() {
    let problem = decay::problem(&[0.0, 1.0, 2.0, 3.0], &[2.0, 1.1, 0.4, 0.3]).unwrap();
    let solution = Solver::new().minimize(&problem).unwrap();
    assert!(
        (solution.lower_bound() - 0.021_614_758_6).abs() < 2e-8,
        "{solution}"
    );
    assert!(
        (solution.point()[0] - 2.018_14).abs() < 1e-3
            && (solution.point()[1] + 0.684_79).abs() < 1e-3
    );
    // With the rate fixed at zero the best amplitude is the mean, 0.95.
    assert_converges(&problem.with_domain([0.0..=10.0, 0.0..=0.0]).unwrap(), 1.85);
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_bits() {
    let names = [
        "epidemic",
        "hartman6",
        "kowalik",
        "sine_envelope2",
        "eggholder",
        "michalewicz5",
        "rosenbrock4_face",
    ];
    let problems = names.map(catalogued);
    let run = |threads| {
        problems
            .each_ref()
            .map(|problem| bits(&Solver::new().threads(threads).minimize(problem).unwrap()))
    };
    let (expected, widest) = (run(1), InstructionSet::current());
    for threads in [2, 5] {
        assert_eq!(run(threads), expected, "{threads} threads");
    }
    for set in InstructionSet::available() {
        set.select().unwrap();
        assert_eq!(run(2), expected, "{set}");
    }
    widest.select().unwrap();
}

/// Meyer's thermistor data: problem 10 of Moré, Garbow and Hillstrom (1981).
#[problem(domain = [1e-3..=1.0, 1e3..=1e4, 1e2..=1e3])]
fn thermistor(&[a, b, c]: &[f64; 3], resistances: &[f64]) -> f64 {
    let temperatures = (0..).map(|k| 50.0 + 5.0 * f64::from(k));
    temperatures
        .zip(resistances)
        .map(|(t, r)| (a * (b / (t + c)).exp() - r).powi(2))
        .sum()
}

#[test]
fn a_badly_scaled_fit_reaches_the_sum_of_squares_that_nist_certifies() {
    let resistances = [
        34780.0, 28610.0, 23650.0, 19630.0, 16370.0, 13720.0, 11540.0, 9744.0, 8261.0, 7030.0,
        6005.0, 5147.0, 4427.0, 3820.0, 3307.0, 2872.0,
    ];
    let solution = Solver::new()
        .minimize(&thermistor::problem(&resistances).unwrap())
        .unwrap();
    assert_eq!(solution.status(), Status::Converged);
    assert!(
        (solution.lower_bound() - 87.945_855_171).abs() < 2e-8,
        "{solution}"
    );
}
