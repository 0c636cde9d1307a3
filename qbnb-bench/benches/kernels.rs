//! Interval operations on each instruction set, beside plain `f64` and inari.
//!
//! Each iteration does 1000 operations, so a time in microseconds reads as nanoseconds for one.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use qbnb_core::arithmetic::{InstructionSet, Interval, Kernel, Vector};

const COUNT: usize = 1000;

/// The ends of `COUNT` intervals, on cache lines of their own.
#[repr(align(64))]
struct Column {
    lo: [f64; COUNT],
    hi: [f64; COUNT],
}

impl Column {
    /// Narrow intervals scattered over [0.1, 10], at multiples of an irrational `step`.
    fn scattered(step: f64) -> Self {
        let lo: [f64; COUNT] = std::array::from_fn(|i| 0.1 + 9.8 * (i as f64 * step).fract());
        let hi = lo.map(|lo| lo + 0.1);
        Self { lo, hi }
    }

    #[inline(always)]
    fn load<V: Vector>(&self, at: usize) -> Interval<V> {
        Interval::between(V::load(&self.lo[at..]), V::load(&self.hi[at..]))
    }
}

/// One operation, in each arithmetic.
trait Operation: Copy {
    const NAME: &str;
    fn lanes<V: Vector>(a: Interval<V>, b: Interval<V>) -> Interval<V>;
    fn float(a: f64, b: f64) -> f64;
    #[cfg(feature = "inari")]
    fn inari(a: inari::Interval, b: inari::Interval) -> inari::Interval;
}

struct Apply<'a, O>(O, &'a Column, &'a Column, &'a mut Column);

impl<O: Operation> Kernel for Apply<'_, O> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(_, a, b, results) = self;
        for at in (0..COUNT).step_by(V::LEN) {
            let result = O::lanes::<V>(a.load(at), b.load(at));
            result.lo().store(&mut results.lo[at..]);
            result.hi().store(&mut results.hi[at..]);
        }
    }
}

/// Measures `function` over pairs of single numbers.
fn singly<T: Copy>(
    bencher: &mut criterion::Bencher,
    a: &[T],
    b: &[T],
    function: impl Fn(T, T) -> T,
) {
    let mut results = a.to_vec();
    bencher.iter(|| {
        for ((result, &a), &b) in black_box(&mut results).iter_mut().zip(a).zip(b) {
            *result = function(a, b);
        }
    });
}

fn measure<O: Operation>(criterion: &mut Criterion, operation: O) {
    let (a, b) = (
        Column::scattered(2f64.sqrt()),
        Column::scattered(3f64.sqrt()),
    );
    let mut results = Column::scattered(0.0);
    let mut group = criterion.benchmark_group(O::NAME);
    for set in InstructionSet::available() {
        group.bench_function(set.to_string(), |bencher| {
            bencher.iter(|| set.run(black_box(Apply(operation, &a, &b, &mut results))));
        });
    }
    group.bench_function("f64", |bencher| singly(bencher, &a.lo, &b.lo, O::float));
    #[cfg(feature = "inari")]
    group.bench_function("inari", |bencher| {
        let convert = |x: &Column| {
            (0..COUNT)
                .map(|at| x.load::<f64>(at).into())
                .collect::<Vec<_>>()
        };
        singly(bencher, &convert(&a), &convert(&b), O::inari);
    });
}

/// Measures operations that are spelt alike in every arithmetic.
macro_rules! measure {
    ($criterion:ident: $($name:literal |$a:ident, $b:pat_param| $body:expr $(, f64: $float:expr)?;)*) => {$({
        #[derive(Clone, Copy)]
        struct This;

        impl Operation for This {
            const NAME: &str = $name;

            #[inline(always)]
            fn lanes<V: Vector>($a: Interval<V>, $b: Interval<V>) -> Interval<V> {
                $body
            }

            #[inline(always)]
            fn float($a: f64, $b: f64) -> f64 {
                measure!(@first $($float,)? $body)
            }

            #[cfg(feature = "inari")]
            #[inline(always)]
            fn inari($a: inari::Interval, $b: inari::Interval) -> inari::Interval {
                $body
            }
        }

        measure(&mut $criterion, This);
    })*};
    (@first $first:expr $(, $rest:expr)?) => { $first };
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .nresamples(2000)
        .configure_from_args();
    measure! { criterion:
        "add" |a, b| a + b;
        "mul" |a, b| a * b;
        "div" |a, b| a / b;
        "recip" |a, _| a.recip();
        "sqrt" |a, _| a.sqrt();
        "powi" |a, _| a.powi(6);
        "exp" |a, _| a.exp();
        "ln" |a, _| a.ln();
        "sin" |a, _| a.sin();
        "cos" |a, _| a.cos();
        "tan" |a, _| a.tan();
        "atan" |a, _| a.atan();
        "tanh" |a, _| a.tanh();
        "pow" |a, b| a.pow(b), f64: a.powf(b);
    }
    criterion.final_summary();
}
