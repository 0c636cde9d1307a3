//! No bound is given in a floating-point mode in which it might be false.

// Changing the mode, as a host program would, takes the instruction that sets the SIMD unit's register.
#![allow(unsafe_code)]

use std::arch::asm;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Order;
use qbnb_core::rule::{Auto, Batch, Cube, Guarantee, Rule};
use qbnb_core::{Error, Problem, Solver};

use crate::common::{assert_converges, assert_encloses, bits, catalogued, in_one};

#[cfg(target_arch = "x86_64")]
mod mode {
    pub const STANDARD: u32 = 0x1f80;
    /// Results flushed, arguments flushed, both, and rounding down, up and towards zero.
    pub const OTHERS: [u32; 6] = [0x9f80, 0x1fc0, 0x9fc0, 0x3f80, 0x5f80, 0x7f80];

    pub fn set(mode: u32) {
        // SAFETY: this reads four valid bytes, sets no reserved bit, and leaves every trap masked.
        unsafe { super::asm!("ldmxcsr [{}]", in(reg) &mode) }
    }
}

#[cfg(target_arch = "aarch64")]
mod mode {
    pub const STANDARD: u32 = 0;
    /// Subnormal numbers flushed, and rounding up, down and towards zero.
    pub const OTHERS: [u32; 4] = [1 << 24, 1 << 22, 2 << 22, 3 << 22];

    pub fn set(mode: u32) {
        // SAFETY: this sets no reserved bit, and enables no trap.
        unsafe { super::asm!("msr fpcr, {}", in(reg) u64::from(mode)) }
    }
}

fn in_mode<T>(other: u32, work: impl FnOnce() -> T) -> T {
    mode::set(other);
    let result = work();
    mode::set(mode::STANDARD);
    result
}

/// Its values are ordinary, but its exponential is subnormal. The minimum is -e⁻⁷¹⁵ 10³¹³.
fn through_subnormals() -> Result<Problem, Error> {
    Problem::trace([-720.0..=-715.0], |x| -(x[0].exp() * 1e300 * 1e13))
}

const LEAST: f64 = -301.609_793_413_353_55;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, impl Into<Error>>) {
    let error = outcome.map_err(Into::into).unwrap_err();
    assert!(
        matches!(error, Error::FloatingPointEnvironment { .. }),
        "{error}"
    );
}

#[test]
fn every_way_to_a_bound_is_refused_and_nothing_wrong_is_kept() {
    for other in mode::OTHERS {
        let problem = through_subnormals().unwrap();
        let cube: Vec<Interval> = problem.domain().edges().to_vec();
        assert_refused(in_mode(other, through_subnormals));
        // Once before the tapes are built, and once after.
        for _ in 0..2 {
            assert_refused(in_mode(other, || Solver::new().minimize(&problem)));
            assert_refused(in_mode(other, || problem.enclose(&cube)));
            assert_refused(in_mode(other, || problem.value(&cube)));
            assert_refused(in_mode(other, || problem.hessian(&cube)));
            assert_refused(in_mode(other, || problem.lipschitz(Order::First)));
            let solution = Solver::new().minimize(&problem).unwrap();
            assert_encloses(&solution, LEAST);
            assert!(solution.gap() < 1e-6, "{solution}");
        }
    }
    assert_converges(&in_one(0.0..=3.0, |x| x.cos()), 3.0_f64.cos());
}

#[test]
fn a_function_that_changes_the_mode_while_it_is_traced_is_refused() {
    for other in mode::OTHERS {
        let trace = || {
            Problem::trace([0.0..=1.0], |x| {
                mode::set(other);
                x[0]
            })
        };
        assert_refused(in_mode(mode::STANDARD, trace));
    }
}

#[test]
fn a_mode_that_changes_during_a_search_stops_it_and_loses_nothing() {
    #[derive(Clone)]
    struct LoadsALibrary<'a>(&'a AtomicBool, u32);

    impl Rule<Problem> for LoadsALibrary<'_> {
        fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
            Auto.bound(problem, cube)
        }

        fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
            Auto.bound_batch(problem, batch)?;
            if !batch.is_empty()
                && batch.cube(0).depth() > 3
                && self.0.swap(false, Ordering::Relaxed)
            {
                mode::set(self.1);
                // This stands for a bound that the mode has made false.
                batch.raise_each(|_| Ok(f64::INFINITY))?;
            }
            Ok(())
        }

        fn guarantee(&self) -> Guarantee {
            Guarantee::Proved
        }
    }

    let problem = catalogued("hartman3");
    for other in mode::OTHERS {
        let is_due = AtomicBool::new(false);
        let solver = Solver::new().rule(LoadsALibrary(&is_due, other)).threads(1);
        let unbroken = bits(&solver.minimize(&problem).unwrap());

        is_due.store(true, Ordering::Relaxed);
        let mut search = solver.start(&problem).unwrap();
        assert_refused(in_mode(mode::STANDARD, || search.run()));
        let change_mode = |_: &qbnb_core::Progress<'_>| {
            mode::set(other);
            ControlFlow::Continue(())
        };
        assert_refused(in_mode(mode::STANDARD, || search.run_with(change_mode)));
        assert_refused(in_mode(other, || search.solution()));
        assert_eq!(bits(&search.run().unwrap()), unbroken);
    }
}

#[test]
fn threads_of_a_pool_in_another_mode_leave_the_work_to_the_rest() {
    let problem = Problem::trace(vec![-1.0..=1.5; 3], |x| {
        // Flushed to zero, this would make the whole function vanish.
        let through_subnormals = (x[0] * 1e-160) * (x[1] * 1e-150) * 1e300 * 1e10;
        let waves = (0..200).map(|k| (f64::from(k) * 0.1 * (x[0] + x[2]) + x[1]).sin());
        through_subnormals * waves.sum::<qbnb_core::Traced>()
    });
    let (problem, solver) = (
        problem.unwrap(),
        Solver::new().minimizers(1e-9, 1000).max_cubes(5000),
    );
    let alone = solver.clone().threads(1).minimize(&problem).unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .start_handler(|_| mode::set(mode::OTHERS[0]));
    let shared = pool
        .build()
        .unwrap()
        .install(|| in_mode(mode::STANDARD, || solver.minimize(&problem)));
    assert_eq!(bits(&shared.unwrap()), bits(&alone));
    assert!(alone.cubes() > 200 && alone.upper_bound() < -1.0, "{alone}");
}

#[cfg(feature = "inari")]
#[test]
fn a_certificate_is_not_checked_in_another_mode() {
    let problem = through_subnormals().unwrap();
    let mut search = Solver::new().record(true).start(&problem).unwrap();
    search.run().unwrap();
    let certificate = search.certificate().unwrap();
    let refusal = in_mode(mode::OTHERS[0], || certificate.verify(&problem)).unwrap_err();
    assert!(
        refusal.to_string().contains("could not be checked"),
        "{refusal}"
    );
    certificate.verify(&problem).unwrap();
}
