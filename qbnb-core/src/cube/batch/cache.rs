//! What has been computed for the cubes of a batch, which its rules share.

use std::sync::atomic::{AtomicU8, Ordering};

use super::quantity::Quantity;
use crate::arithmetic::{Mask, Table, Vector};
use crate::cube::columns::{CubeColumns, Moves};
use crate::cube::results::BestSeen;
use crate::error::Error;
use crate::objective::{Enclosures, Objective, Order, Problem};

const fn bit(quantity: Quantity) -> u8 {
    1 << quantity as u8
}

/// The bit of the float values, after those of the quantities.
const VALUES: u8 = 1 << Quantity::ALL.len();
/// What is lost when a sample moves.
const AT_SAMPLES: [Quantity; 3] = [
    Quantity::SampleValue,
    Quantity::SampleGradient,
    Quantity::SampleResiduals,
];
/// What is too large to carry from row to row.
const BULKY: u8 = bit(Quantity::SampleResiduals) | bit(Quantity::Jacobian);

/// The enclosures of each [`Quantity`], and the values at the samples.
///
/// What it hands out always holds for the cube that is now in each row: where that is not known, an
/// enclosure is the whole line and a value is NaN.
#[derive(Clone, Debug, Default)]
pub(super) struct Cache {
    enclosures: [Enclosures; Quantity::ALL.len()],
    values: Table,
    /// A bit for each quantity that need not be computed again, and one for the values.
    known: u8,
    /// The known quantities, and those that have lost only the rows whose samples moved.
    readable: u8,
    /// Stands in for a quantity that is not readable. It stays empty.
    blank: Enclosures,
    missed: Missed,
}

/// The bit of the last quantity that was read while it was not readable, or 0. It is set through a
/// shared reference, and is atomic so that a batch stays `Sync`.
#[derive(Debug, Default)]
struct Missed(AtomicU8);

impl Clone for Missed {
    fn clone(&self) -> Self {
        Self(self.0.load(Ordering::Relaxed).into())
    }
}

impl Cache {
    #[inline(always)]
    pub(super) fn enclosures(&self, quantity: Quantity) -> &Enclosures {
        if self.readable & bit(quantity) == 0 {
            std::hint::cold_path();
            self.missed.0.store(bit(quantity), Ordering::Relaxed);
            return &self.blank;
        }
        &self.enclosures[quantity as usize]
    }

    /// A quantity that has been read without being enclosed, since this was last asked.
    #[inline]
    pub(super) fn take_missed(&mut self) -> Option<Quantity> {
        let missed = std::mem::take(self.missed.0.get_mut());
        Quantity::ALL.get(missed.trailing_zeros() as usize).copied()
    }

    #[inline(always)]
    pub(super) fn value<V: Vector>(&self, row: usize) -> V {
        if self.known & VALUES == 0 {
            return V::splat(f64::NAN);
        }
        self.values.load(row, 0)
    }

    /// Evaluates `samples` and offers them to `best_seen`, unless that has been done.
    #[inline]
    pub(super) fn evaluate(
        &mut self,
        objective: &(impl Objective + ?Sized),
        samples: &Table,
        best_seen: &mut BestSeen,
    ) -> Result<&Table, Error> {
        if self.known & VALUES == 0 {
            self.values.reset(1, samples.rows());
            self.values.fill(f64::INFINITY);
            let outcome = objective.evaluate_rows(samples, &mut self.values);
            best_seen.offer_rows(&mut self.values, samples);
            outcome?;
            self.known |= VALUES;
        }
        Ok(&self.values)
    }

    /// Encloses `quantity`, unless it is known. The values at the samples go to `best_seen`.
    pub(super) fn enclose(
        &mut self,
        problem: &Problem,
        quantity: Quantity,
        cubes: &CubeColumns,
        best_seen: &mut BestSeen,
    ) -> Result<&Enclosures, Error> {
        let enclosures = &mut self.enclosures[quantity as usize];
        if self.known & bit(quantity) == 0 {
            // A computation that fails leaves some rows unwritten.
            self.readable &= !bit(quantity);
            let (edges, samples) = (cubes.edges(), cubes.samples());
            compute(problem, quantity, (edges, samples), enclosures)?;
            self.known |= bit(quantity);
            self.readable |= bit(quantity);
            if quantity == Quantity::SampleValue {
                best_seen.offer_enclosures(enclosures, samples);
            }
        }
        Ok(enclosures)
    }

    /// Forgets everything, for other cubes.
    #[inline]
    pub(super) fn clear(&mut self) {
        (self.known, self.readable) = (0, 0);
    }

    /// Forgets what held at the samples in `lanes`, from `row` on, which have moved.
    #[inline(always)]
    pub(super) fn forget_samples<V: Vector>(&mut self, row: usize, lanes: V::Mask) {
        if !lanes.any() {
            return;
        }
        self.known &= !VALUES;
        for quantity in AT_SAMPLES {
            self.known &= !bit(quantity);
            if self.readable & bit(quantity) != 0 {
                self.enclosures[quantity as usize].forget::<V>(row, lanes);
            }
        }
    }

    /// Follows the cubes to their new rows.
    ///
    /// What is forgotten does not depend on the moves, and so not on the other cubes of a batch.
    pub(super) fn follow(&mut self, (moves, rows): Moves<'_>) {
        self.known &= !BULKY;
        self.readable = self.known;
        if self.known & VALUES != 0 {
            self.values.compact(moves, rows);
        }
        for quantity in Quantity::ALL {
            if self.known & bit(quantity) != 0 {
                self.enclosures[quantity as usize].compact(moves, rows);
            }
        }
    }
}

/// Encloses `quantity` for each row of `edges`, or of `samples` if it is one at the samples.
pub(super) fn compute(
    problem: &Problem,
    quantity: Quantity,
    (edges, samples): (&Table, &Table),
    enclosures: &mut Enclosures,
) -> Result<(), Error> {
    let (cubes, points) = ((edges, false), (samples, true));
    match quantity {
        Quantity::Value => problem.enclose_rows(None, cubes, enclosures),
        Quantity::Gradient => problem.enclose_rows(Some(Order::First), cubes, enclosures),
        Quantity::Hessian => problem.enclose_rows(Some(Order::Second), cubes, enclosures),
        Quantity::SampleValue => problem.enclose_rows(None, points, enclosures),
        Quantity::SampleGradient => problem.enclose_rows(Some(Order::First), points, enclosures),
        Quantity::SampleResiduals => problem.enclose_residuals(false, points, enclosures),
        Quantity::Jacobian => problem.enclose_residuals(true, cubes, enclosures),
    }
}
