//! What the stages of the default rule have in common.

use std::marker::PhantomData;

use crate::arithmetic::{Interval, Kernel, Vector, dispatch};
use crate::cube::{Batch, Quantity, Reason};
use crate::error::Error;
use crate::objective::Problem;

/// Past this dimension, dense linear algebra on every cube costs more than it can save.
pub(super) const MAX_SECOND_ORDER_DIMENSION: usize = 32;

/// A rule that reads enclosures and works on SIMD lanes.
pub(super) trait Stage {
    /// The enclosures that it reads.
    const NEEDS: &'static [Quantity];

    /// What a certificate calls its argument. It has to be one that the checker can follow.
    const REASON: Reason = Reason::Unstated;

    /// Whether it is worth running on `problem`.
    fn applies_to(problem: &Problem) -> bool {
        !Self::NEEDS.contains(&Quantity::Hessian)
            || problem.dimension() <= MAX_SECOND_ORDER_DIMENSION
    }

    /// Works on every cube of `batch`. Implementations are `#[inline(always)]`.
    fn run<V: Vector>(batch: &mut Batch);
}

/// Encloses what the stage `S` needs, and runs it.
pub(super) fn apply<S: Stage>(problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
    struct OnLanes<'a, S>(&'a mut Batch, PhantomData<S>);

    impl<S: Stage> Kernel for OnLanes<'_, S> {
        type Output = ();

        #[inline(always)]
        fn run<V: Vector>(self) {
            S::run::<V>(self.0);
        }
    }

    // A stage only adds to what is known, so leaving it out is safe.
    if !S::applies_to(problem) {
        return Ok(());
    }
    for &quantity in S::NEEDS {
        if !try_to_enclose(problem, batch, quantity)? {
            return Ok(());
        }
    }
    batch.for_reason(S::REASON, |batch| {
        dispatch(OnLanes::<S>(batch, PhantomData))
    });
    Ok(())
}

/// Encloses `quantity`, unless `problem` has none or cannot afford its tape. Returns whether it did.
pub(super) fn try_to_enclose(
    problem: &Problem,
    batch: &mut Batch,
    quantity: Quantity,
) -> Result<bool, Error> {
    match batch.enclose(problem, quantity) {
        Err(Error::TooLarge { .. } | Error::NotASumOfSquares) => Ok(false),
        outcome => outcome.map(|_| true),
    }
}

/// The edges on `axis`, measured from the samples. They hold zero.
#[inline(always)]
pub(super) fn offsets<V: Vector>(batch: &Batch, row: usize, axis: usize) -> Interval<V> {
    batch.edges().load_interval(row, axis) - Interval::point(batch.samples().load(row, axis))
}

/// Makes a [`Stage`] a public rule.
macro_rules! stage_rule {
    ($stage:ty) => {
        impl $stage {
            // Not generic, so that the lanes are compiled once, in this crate.
            #[inline(never)]
            fn apply(
                problem: &$crate::objective::Problem,
                batch: &mut Batch,
            ) -> Result<(), $crate::error::Error> {
                super::stage::apply::<Self>(problem, batch)
            }
        }

        impl<O: $crate::objective::Enclosable + ?Sized> $crate::rule::traits::Rule<O> for $stage {
            fn bound(
                &self,
                objective: &O,
                cube: &mut $crate::cube::Cube<'_>,
            ) -> Result<f64, $crate::error::Error> {
                cube.alone(|batch| self.bound_batch(objective, batch))
            }

            fn bound_batch(
                &self,
                objective: &O,
                batch: &mut Batch,
            ) -> Result<(), $crate::error::Error> {
                Self::apply(objective.as_problem(), batch)
            }

            fn guarantee(&self) -> $crate::rule::guarantee::Guarantee {
                $crate::rule::guarantee::Guarantee::Proved
            }

            fn separates(&self) -> bool {
                true
            }
        }
    };
}
pub(super) use stage_rule;
