//! Tracing, differentiation and whole solves with the default solver. Solves include their tracing.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use qbnb_core::{Error, Problem, Solution, Solver, Status, problem};
use qbnb_problems::{Entry, Group, catalogue, find};

type Data = [(f64, f64)];
/// Asks a problem for a derivative at a point, which builds it.
type FirstUse = fn(&Problem, &[f64]) -> bool;

#[problem(domain = [0.0..=10.0, 0.0..=5.0, -2.0..=2.0])]
fn decay(&[amplitude, rate, offset]: &[f64; 3], data: &Data) -> f64 {
    data.iter()
        .map(|(t, y)| (amplitude * (-rate * t).exp() + offset - y).powi(2))
        .sum()
}

/// Badly scaled: the ranges of the parameters differ by five orders of magnitude.
#[problem(domain = [0.0..=1e4, 0.0..=0.05, 5e-4..=0.03, -1e3..=1e3])]
fn peak(&[height, centre, width, floor]: &[f64; 4], data: &Data) -> f64 {
    let model = |t: f64| height * (-0.5 * ((0.01 * t - centre) / width).powi(2)).exp() + floor;
    data.iter()
        .map(|&(t, y)| (model(t) - y).powi(2))
        .sum::<f64>()
        / data.len() as f64
}

#[problem(domain = [0.0..=10.0, 0.0..=2.0, 0.5..=10.0, -3.2..=3.2, -2.0..=2.0])]
fn ringing(&[amplitude, rate, frequency, phase, offset]: &[f64; 5], data: &Data) -> f64 {
    let model = |t: f64| amplitude * (-rate * t).exp() * (frequency * t + phase).sin() + offset;
    data.iter().map(|&(t, y)| (model(t) - y).powi(2)).sum()
}

/// Readings of `signal` on (0, 5], with an error of up to `noise` from a sequence that looks random.
fn readings(count: u32, noise: f64, signal: fn(f64) -> f64) -> Vec<(f64, f64)> {
    let reading = |k: u32| {
        let t = 5.0 * f64::from(k) / f64::from(count);
        (t, signal(t) + noise * f64::from(k * k).sin())
    };
    (1..=count).map(reading).collect()
}

fn solve(problem: Result<Problem, Error>, threads: usize) -> Solution {
    let solution = Solver::new()
        .threads(threads)
        .minimize(&problem.unwrap())
        .unwrap();
    assert_eq!(solution.status(), Status::Converged);
    solution
}

fn entry(name: &str) -> &'static Entry {
    find(name).unwrap()
}

fn set_up(criterion: &mut Criterion) {
    for entry in ["branin", "hartman6", "rosenbrock10"].map(entry) {
        let (trace, point) = (|| entry.problem().unwrap(), entry.minimizer());
        let mut group = criterion.benchmark_group(format!("set-up/{}", entry.name()));
        group.bench_function("trace", |bencher| bencher.iter(trace));
        let first_uses: [(&str, FirstUse); 3] = [
            ("gradient", |problem, point| {
                black_box(problem.gradient(point)).is_ok()
            }),
            ("hessian", |problem, point| {
                black_box(problem.hessian(point)).is_ok()
            }),
            ("third", |problem, point| {
                black_box(problem.third_derivatives(point)).is_ok()
            }),
        ];
        for (name, first_use) in first_uses {
            group.bench_function(name, |bencher| {
                bencher.iter_batched_ref(
                    trace,
                    |problem| first_use(problem, point),
                    BatchSize::SmallInput,
                );
            });
        }
    }
}

fn whole_solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    let hard = [
        "michalewicz50",
        "rastrigin1000",
        "styblinski_tang1000",
        "eggholder5",
    ]
    .map(entry);
    for entry in catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::Corpus))
        .chain(hard)
    {
        group.bench_function(entry.name(), |bencher| {
            bencher.iter(|| solve(entry.problem(), 1))
        });
    }
}

/// The throughput is in cubes times data points, so it is level where the cost of a cube is linear.
fn fits(criterion: &mut Criterion) {
    type Fit = (
        &'static str,
        fn(&Data) -> Result<Problem, Error>,
        f64,
        fn(f64) -> f64,
    );
    let fits: [Fit; 3] = [
        ("decay", decay::problem, 0.05, |t| {
            3.0 * (-1.3 * t).exp() + 0.4
        }),
        ("peak", peak::problem, 20.0, |t| {
            2500.0 * (-0.5 * ((t - 2.2) / 0.6).powi(2)).exp() + 130.0
        }),
        ("ringing", ringing::problem, 0.1, |t| {
            3.0 * (-0.4 * t).exp() * (4.0 * t + 0.7).sin() + 0.3
        }),
    ];
    let mut group = criterion.benchmark_group("fit");
    group.sampling_mode(SamplingMode::Flat);
    for (name, problem, noise, signal) in fits {
        for count in [10, 100, 1_000, 10_000] {
            let data = readings(count, noise, signal);
            group.throughput(Throughput::Elements(
                solve(problem(&data), 2).cubes() * u64::from(count),
            ));
            group.bench_function(format!("{name}/{count}"), |bencher| {
                bencher.iter(|| solve(problem(&data), 1))
            });
        }
    }
}

fn threads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("threads");
    group.sampling_mode(SamplingMode::Flat);
    let data = readings(1_000, 0.1, |t| (4.0 * t).sin());
    for threads in [1, 2] {
        group.bench_function(format!("branin/{threads}"), |bencher| {
            bencher.iter(|| solve(entry("branin").problem(), threads))
        });
        group.bench_function(format!("hartman6/{threads}"), |bencher| {
            bencher.iter(|| solve(entry("hartman6").problem(), threads))
        });
        group.bench_function(format!("eggholder6/{threads}"), |bencher| {
            bencher.iter(|| solve(qbnb_problems::functions::eggholder::problem(6), threads));
        });
        group.bench_function(format!("ringing/{threads}"), |bencher| {
            bencher.iter(|| solve(ringing::problem(&data), threads))
        });
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(10)
        .nresamples(2000)
        .configure_from_args();
    for benchmarks in [set_up, whole_solves, threads, fits] {
        benchmarks(&mut criterion);
    }
    criterion.final_summary();
}
