//! The cost of a cube, on Shekel5 and one thread.
//!
//! `rule` bounds the same 1000 cubes with each rule, so a time in microseconds reads as nanoseconds
//! for one. A stage of the default rule pays there for every enclosure that it reads. `search` runs
//! qBnB(2) to the end, through the solver and as a bare loop around the compiled function.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput};
use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::{
    AffineBound, AlphaBb, Auto, Batch, Concavity, ConstrainedQbnb2, ConstrainedQbnb23,
    IntervalNewton, IntervalQbnb2, IntervalValue, Lipschitz, LipschitzGradient, MeanValue,
    Monotonicity, PerCube, Propagation, Qbnb2, Qbnb3, Qbnb23, QuadraticModel, Rule,
    SectionMeanValue, SmearSplit,
};
use qbnb_core::strategy::DepthFirst;
use qbnb_core::{Problem, Solver};
use qbnb_problems::functions::shekel5;

/// Just above the suprema of the gradient, the Hessian and the third derivatives.
const L1: f64 = 21.0;
const L2: f64 = 201.0;
const L3: f64 = 1500.0;
const TOLERANCE: f64 = 1e-8;

/// 1000 cubes scattered around the minimiser, with edges from 0.2 down to 0.0016.
fn batches(problem: &Problem) -> Vec<Batch> {
    let cube = |index: u32| {
        let width = 0.2 / f64::from(1 << (index % 8));
        [2.0, 3.0, 5.0, 7.0].map(|prime: f64| {
            let lo = 4.0 + width * (3.0 * (f64::from(index) * prime.sqrt()).fract() - 2.0);
            Interval::between(lo, lo + width)
        })
    };
    let cubes: Vec<_> = (0..1000).map(cube).collect();
    let batch =
        |cubes: &[[Interval; 4]]| Batch::new(problem.domain(), cubes.iter().map(|cube| &cube[..]));
    cubes
        .chunks(128)
        .map(batch)
        .collect::<Result<_, _>>()
        .expect("the cubes lie in the domain")
}

fn rule(criterion: &mut Criterion, problem: &Problem, name: &str, mut rule: impl Rule<Problem>) {
    rule.prepare(problem).expect("the constants are valid");
    let batches = batches(problem);
    let bound_all = |batches: &mut Vec<Batch>| {
        batches
            .iter_mut()
            .try_for_each(|batch| rule.bound_batch(problem, batch))
            .expect("the rule applies");
    };
    criterion.bench_function(&format!("rule/{name}"), |bencher| {
        bencher.iter_batched_ref(|| batches.clone(), bound_all, BatchSize::NumIterations(4));
    });
}

/// qBnB(2) as one would write it for this function alone: depth first, the better half first.
fn bare_loop(l2: f64) -> u64 {
    // The cubes of one depth have one shape, so the step to a half and its penalty are tabled.
    let mut half_widths = [5.0; 4];
    let levels: Vec<([f64; 4], f64)> = (0..256)
        .map(|depth| {
            let mut step = [0.0; 4];
            half_widths[depth % 4] /= 2.0;
            step[depth % 4] = half_widths[depth % 4];
            (
                step,
                l2 / 2.0 * half_widths.iter().map(|h| h * h).sum::<f64>(),
            )
        })
        .collect();
    let mut stack = vec![([5.0; 4], 0, f64::NEG_INFINITY)];
    let (mut upper_bound, mut cubes) = (shekel5(&[5.0; 4]), 1);
    while let Some((centre, depth, bound)) = stack.pop() {
        if bound >= upper_bound - TOLERANCE {
            continue;
        }
        let (step, penalty) = levels[depth];
        let lower = std::array::from_fn(|axis| centre[axis] - step[axis]);
        let upper = std::array::from_fn(|axis| centre[axis] + step[axis]);
        let (mut better, mut worse) = ((lower, shekel5(&lower)), (upper, shekel5(&upper)));
        if worse.1 < better.1 {
            std::mem::swap(&mut better, &mut worse);
        }
        upper_bound = upper_bound.min(better.1);
        stack.push((worse.0, depth + 1, worse.1 - penalty));
        stack.push((better.0, depth + 1, better.1 - penalty));
        cubes += 2;
    }
    cubes
}

fn search(criterion: &mut Criterion, problem: &Problem) {
    let solver = Solver::new()
        .rule(Qbnb2::new(L2))
        .strategy(DepthFirst::default())
        .threads(1);
    let through_traits = || {
        solver
            .minimize(problem)
            .expect("the search succeeds")
            .cubes()
    };
    let mut group = criterion.benchmark_group("search");
    group
        .sample_size(10)
        .measurement_time(Duration::from_secs(3));
    group.throughput(Throughput::Elements(bare_loop(L2)));
    group.bench_function("bare loop", |bencher| {
        bencher.iter(|| bare_loop(black_box(L2)))
    });
    group.throughput(Throughput::Elements(through_traits()));
    group.bench_function("solver", |bencher| bencher.iter(through_traits));
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(20)
        .configure_from_args();
    let problem = shekel5::problem().expect("the function can be traced");
    macro_rules! rules {
        ($($name:literal => $rule:expr,)*) => { $(rule(&mut criterion, &problem, $name, $rule);)* };
    }
    rules! {
        "lipschitz" => Lipschitz::new(L1),
        "lipschitz-gradient" => LipschitzGradient::new(L2),
        "alpha-bb" => AlphaBb::new(L3),
        "qbnb2" => Qbnb2::new(L2),
        "qbnb2 per cube" => Qbnb2::new(PerCube),
        "constrained-qbnb2" => ConstrainedQbnb2::new(L2),
        "qbnb3" => Qbnb3::new(L3),
        "qbnb2+3" => Qbnb23::new(L2, L3),
        "constrained-qbnb2+3" => ConstrainedQbnb23::new(L2, L3),
        "auto" => Auto,
        "auto/interval value" => IntervalValue,
        "auto/monotonicity" => Monotonicity,
        "auto/mean value" => MeanValue,
        "auto/section mean value" => SectionMeanValue,
        "auto/concavity" => Concavity,
        "auto/interval qbnb2" => IntervalQbnb2,
        "auto/quadratic model" => QuadraticModel,
        "auto/smear split" => SmearSplit,
        "auto/interval newton" => IntervalNewton,
        "auto/propagation" => Propagation,
        "auto/affine bound" => AffineBound,
    }
    search(&mut criterion, &problem);
    criterion.final_summary();
}
