//! The counts of the Appendix B experiment grow as the theory says.

use qbnb_bench::{Experiment, Study};
use qbnb_core::Status;

#[test]
fn growth_is_polynomial_for_the_first_order_and_logarithmic_for_the_second() {
    let report = Study::new()
        .max_cubes(10_000)
        .run(&[Experiment::AppendixB])
        .unwrap();
    let cubes = |method: &str, problem: &str, tolerance: &str| {
        let name = format!("{problem} noise=0.1 tolerance={tolerance}");
        let mut runs = report.runs().iter();
        let solution = runs
            .find(|run| run.method() == method && run.problem() == name)
            .unwrap()
            .solution();
        assert_eq!(solution.status(), Status::Converged, "{name}");
        solution.cubes() as f64
    };
    // With one variable, a first-order bound keeps tolerance^(-1/2) cubes around the minimiser.
    let growth =
        cubes("first order", "bijective-2d", "1e-8") / cubes("first order", "bijective-2d", "1e-4");
    assert!((50.0..200.0).contains(&growth), "{growth}");
    // Twice the digits cost at most twice the cubes.
    for problem in ["closest-2d", "bijective-2d", "bijective-3d", "k-means"] {
        assert!(
            cubes("second order", problem, "1e-8") <= 2.0 * cubes("second order", problem, "1e-4")
        );
    }
}
