//! Runs generic code on the widest vectors that the CPU has.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::arithmetic::environment::{check_environment, rounds_correctly};
use crate::arithmetic::vector::Vector;

/// A computation written once for every [`Vector`].
///
/// Mark `run`, and every function or closure through which it handles vectors, `#[inline(always)]`.
/// Code that is not inlined is still correct, but is compiled without the instruction set and slow.
///
/// ```
/// use qbnb_core::arithmetic::{Interval, Kernel, Vector, dispatch};
///
/// /// Replaces each number with an upper bound on its exponential.
/// struct ExpUp<'a>(&'a mut [f64; 8]);
///
/// impl Kernel for ExpUp<'_> {
///     type Output = ();
///
///     #[inline(always)]
///     fn run<V: Vector>(self) {
///         for lanes in self.0.chunks_exact_mut(V::LEN) {
///             Interval::point(V::load(lanes)).exp().hi().store(lanes);
///         }
///     }
/// }
///
/// let mut values = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
/// dispatch(ExpUp(&mut values));
/// assert_eq!(values[0], 1.0);
/// assert!(values[1] > std::f64::consts::E);
/// ```
pub trait Kernel {
    /// What the computation returns.
    type Output;

    /// Computes with vectors of type `V`.
    fn run<V: Vector>(self) -> Self::Output;
}

/// Runs `kernel` on the [current](InstructionSet::current) instruction set.
#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    InstructionSet::current().run(kernel)
}

/// Runs `kernel` on `f64`, with the FMA instruction if the CPU has it.
#[inline]
pub(crate) fn dispatch_scalar<K: Kernel>(kernel: K) -> K::Output {
    run_on::<f64, K>(kernel)
}

#[inline]
fn run_on<V: Vector, K: Kernel>(kernel: K) -> K::Output {
    V::out_of_line(
        #[inline(always)]
        move || kernel.run::<V>(),
    )
}

/// A family of vector instructions. All give the same results, at different speeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Eight lanes on x86-64, with AVX-512 F and DQ.
    Avx512,
    /// Four lanes on x86-64, with AVX2 and FMA.
    Avx2,
    /// Two lanes on AArch64.
    Neon,
    /// One lane, on any CPU.
    Plain,
}

/// The error of choosing an instruction set that the CPU lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this CPU does not have {0}")]
pub struct UnsupportedInstructionSet(InstructionSet);

/// The current set's index in [`InstructionSet::ALL`], or past its end until first use.
static CURRENT: AtomicUsize = AtomicUsize::new(usize::MAX);

impl InstructionSet {
    /// In order of declaration, which is fastest first.
    const ALL: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Plain];

    /// The sets that this CPU has, fastest first, less any that fails a probe of its rounding, as
    /// AVX2 does under Valgrind. The last is [`Plain`](Self::Plain).
    #[must_use]
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|set| set.is_sound()).collect()
    }

    /// The set that [`dispatch`] uses: the fastest, unless another was [selected](Self::select).
    #[must_use]
    #[inline]
    pub fn current() -> Self {
        match Self::ALL.get(CURRENT.load(Ordering::Relaxed)) {
            Some(&set) => set,
            None => Self::detect(),
        }
    }

    #[cold]
    fn detect() -> Self {
        let fastest = Self::available()[0];
        if check_environment().is_err() {
            // No set could be tried, so the choice is left to a later call.
            return fastest;
        }
        // A selection that another thread made meanwhile stands.
        let order = Ordering::Relaxed;
        let earlier = CURRENT.compare_exchange(usize::MAX, fastest as usize, order, order);
        earlier.map_or_else(|index| Self::ALL[index], |_| fastest)
    }

    /// Makes this the current set of the whole process, to test or to measure it.
    ///
    /// # Errors
    /// If it is not [available](Self::available). The current set then stays.
    pub fn select(self) -> Result<(), UnsupportedInstructionSet> {
        if !self.is_sound() {
            return Err(UnsupportedInstructionSet(self));
        }
        CURRENT.store(self as usize, Ordering::Relaxed);
        Ok(())
    }

    /// Runs `kernel` on this set, or on [`Plain`](Self::Plain) if the CPU lacks it.
    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 if self.is_available() => run_on::<super::avx512::Avx512, K>(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 if self.is_available() => run_on::<super::avx2::Avx2, K>(kernel),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Self::Neon => run_on::<super::neon::Neon, K>(kernel),
            _ => dispatch_scalar(kernel),
        }
    }

    /// Whether the CPU has this set, and has not been caught rounding wrongly with it.
    fn is_sound(self) -> bool {
        struct Probe;

        impl Kernel for Probe {
            type Output = bool;

            #[inline(always)]
            fn run<V: Vector>(self) -> bool {
                rounds_correctly::<V>()
            }
        }

        let cannot_tell = self == Self::Plain || check_environment().is_err();
        self.is_available() && (cannot_tell || self.run(Probe))
    }

    #[inline]
    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::avx512::is_detected(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::avx2::is_detected(),
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
            _ => self == Self::Plain,
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "AVX-512",
            Self::Avx2 => "AVX2",
            Self::Neon => "NEON",
            Self::Plain => "plain",
        })
    }
}
