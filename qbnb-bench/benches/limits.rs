//! How long after its time limit a search returns, in each phase of its work on a formula.
//!
//! Each case runs under a series of limits, so that some fall in every phase, on a problem that is
//! traced afresh. The table has the longest overrun.

use std::time::{Duration, Instant};

use qbnb_core::objective::Objective;
use qbnb_core::rule::{Qbnb3, Refined};
use qbnb_core::{BlackBox, Problem, Solution, Solver, Traced};

const LIMITS: [f64; 8] = [0.0, 0.03, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2];

/// Weights that fall by a constant factor, on terms that separate.
fn discounted(terms: usize) -> Problem {
    let add = |sum: Traced, &x: &Traced| 0.999 * sum + (x - 0.3).powi(2);
    Problem::trace(vec![-1.0..=1.0; terms], |x| x.iter().fold(0.0.into(), add)).unwrap()
}

/// A logistic loss in 30 weights, whose Hessian is fifteen times as long as its formula.
fn logistic(rows: usize) -> Problem {
    let feature = |k: usize, j: usize| (((k * 31 + j * 17) as f64).powi(2) * 0.37).sin();
    let score = |w: &[Traced], k| (0..30).map(|j| w[j] * feature(k, j)).sum::<Traced>();
    let loss = |w: &[Traced]| (0..rows).map(|k| score(w, k).exp().ln_1p()).sum();
    Problem::trace(vec![-3.0..=3.0; 30], loss).unwrap()
}

/// A fit of a damped wave over a pole, which needs the rewrites and the Jacobian.
fn ringing(points: usize) -> Problem {
    let squares = |p: &[Traced]| {
        let residual = |k: usize| {
            let t = 5.0 * (k + 1) as f64 / points as f64;
            let reading = (-0.4 * t).exp() * (3.0 * t).sin() + 0.1 * ((k * k) as f64).sin();
            p[0] * (-t / p[1]).exp() * (p[2] * t).sin() - reading
        };
        (0..points).map(|k| residual(k).powi(2)).sum()
    };
    Problem::trace([0.0..=10.0, 0.0..=10.0, 0.5..=10.0], squares).unwrap()
}

/// Rosenbrock's valley, down which a local search takes very many steps.
fn valley(dimension: usize) -> Problem {
    let link = |x: &[Traced]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (x[0] - 1.0).powi(2);
    Problem::trace(vec![-5.0..=3.0; dimension], |x| {
        x.windows(2).map(link).sum()
    })
    .unwrap()
}

/// The longest overrun in seconds of `solve`, which gets what `make` gives, and its last solution.
fn longest_overrun<T>(
    make: impl Fn() -> T,
    solve: impl Fn(Solver, &T) -> Solution,
) -> (f64, Solution) {
    let overrun = |limit: f64| {
        let (solver, problem) = (Solver::new(), make());
        let started = Instant::now();
        let solution = solve(solver.time_limit(Duration::from_secs_f64(limit)), &problem);
        (started.elapsed().as_secs_f64() - limit, solution)
    };
    let later = |a: (f64, _), b: (f64, _)| (a.0.max(b.0), b.1);
    LIMITS.map(overrun).into_iter().reduce(later).unwrap()
}

fn print_row(case: &str, size: usize, (overrun, last): (f64, Solution)) {
    let (status, cubes) = (last.status(), last.cubes());
    println!("| {case} | {size} | {overrun:.2} | {status} after {cubes} cubes |");
}

fn main() {
    let by_default = |solver: Solver, problem: &Problem| solver.minimize(problem).unwrap();
    println!("| Case | Size | Longest overrun, s | With the longest limit |\n|---|--:|--:|---|");
    type Case = (&'static str, fn(usize) -> Problem, usize);
    let cases: [Case; 4] = [
        ("discounted sum", discounted, 8000),
        ("logistic loss", logistic, 10_000),
        ("fit over a pole", ringing, 50_000),
        ("long valley", valley, 10_000),
    ];
    for (case, problem, usual) in cases {
        for size in [usual, 10 * usual] {
            print_row(case, size, longest_overrun(|| problem(size), by_default));
        }
    }
    for rows in [100, 1000] {
        let third_order = |solver: Solver, problem: &Problem| {
            let solver = solver.rule(Qbnb3::new(Refined)).memory_limit(8 << 30);
            solver.minimize(problem).unwrap()
        };
        let outcome = longest_overrun(|| logistic(rows), third_order);
        print_row("logistic loss, qBnB(3)", rows, outcome);
    }
    for milliseconds in [10, 100] {
        let slow = move |x: &[f64]| {
            std::thread::sleep(Duration::from_millis(milliseconds as u64));
            (5.0 * x[0]).sin() + x[1]
        };
        let outcome = longest_overrun(
            || BlackBox::new([0.0..=6.0, 1.0..=2.0], slow).unwrap(),
            |solver, function| {
                let rule = qbnb_core::rule::ConstrainedQbnb2::new(1e4);
                solver.rule(rule).minimize(function).unwrap()
            },
        );
        print_row("black box, ms a call", milliseconds, outcome);
    }

    println!("\n| Terms | Separation, ms |\n|--:|--:|");
    for terms in [8000, 80_000] {
        let (problem, started) = (discounted(terms), Instant::now());
        let parts = problem.parts().unwrap().len();
        println!("| {parts} | {:.0} |", 1e3 * started.elapsed().as_secs_f64());
    }
}
