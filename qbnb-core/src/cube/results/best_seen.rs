//! The best sample among some cubes, and the least bound that was discarded.
//!
//! Two of these merge to the same result in any order, so it does not matter how work is divided.

use std::cmp::Ordering;

use crate::arithmetic::{Kernel, Table, Vector, dispatch, finite_or_nan, rows_in};
use crate::objective::Enclosures;

/// A point and the value there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sample {
    pub(crate) value: f64,
    pub(crate) point: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct BestSeen {
    /// The least sample, and of several the first in lexical order.
    pub(crate) best: Option<Sample>,
    /// The first point, in lexical order, at which the function was undefined.
    pub(crate) undefined: Option<Vec<f64>>,
    /// The least bound of a discarded cube.
    pub(crate) least_discarded: f64,
}

impl Default for BestSeen {
    fn default() -> Self {
        Self {
            best: None,
            undefined: None,
            least_discarded: f64::INFINITY,
        }
    }
}

impl BestSeen {
    /// The value that a sample has to match to be of interest.
    #[inline]
    pub(crate) fn value_to_beat(&self) -> f64 {
        self.best.as_ref().map_or(f64::MAX, |best| best.value)
    }

    /// Takes in the value at a point. NaN means that the function is undefined there.
    pub(crate) fn offer(&mut self, value: f64, point: impl Iterator<Item = f64> + Clone) {
        let comes_before = |other: &[f64]| {
            point.clone().partial_cmp(other.iter().copied()) == Some(Ordering::Less)
        };
        if value.is_nan() {
            if self.undefined.as_deref().is_none_or(comes_before) {
                self.undefined = Some(point.collect());
            }
        } else if value.is_finite() {
            match &mut self.best {
                None => {
                    self.best = Some(Sample {
                        value,
                        point: point.collect(),
                    })
                }
                Some(best)
                    if value < best.value || (value == best.value && comes_before(&best.point)) =>
                {
                    best.value = value;
                    best.point.clear();
                    best.point.extend(point);
                }
                Some(_) => {}
            }
        }
    }

    /// Takes in the value at each row of `points`, and then replaces the infinite ones with NaN.
    pub(in crate::cube) fn offer_rows(&mut self, values: &mut Table, points: &Table) {
        struct OnLanes<'a>(&'a mut BestSeen, &'a mut Table, &'a Table);

        impl Kernel for OnLanes<'_> {
            type Output = ();

            #[inline(always)]
            fn run<V: Vector>(self) {
                let Self(best_seen, values, points) = self;
                let mut to_beat = V::splat(best_seen.value_to_beat());
                for first in (0..points.rows()).step_by(V::LEN) {
                    // NaN is not greater, so it is offered too.
                    let is_of_interest = !values.load::<V>(first, 0).gt(to_beat);
                    for row in rows_in(is_of_interest, first).filter(|&row| row < points.rows()) {
                        best_seen.offer(values.get(row, 0), points.row(row));
                        to_beat = V::splat(best_seen.value_to_beat());
                    }
                    values.store(first, 0, finite_or_nan(values.load::<V>(first, 0)));
                }
            }
        }

        dispatch(OnLanes(self, values, points));
    }

    /// Takes in the upper end of the enclosure at each row of `points`, where it is surely defined.
    pub(in crate::cube) fn offer_enclosures(&mut self, values: &Enclosures, points: &Table) {
        for row in 0..points.rows() {
            let (value, regularity) = (values.value::<f64>(row).hi(), values.regularity(row));
            if regularity.is_defined_nowhere() {
                self.offer(f64::NAN, points.row(row));
            } else if regularity.is_defined_everywhere() && value <= self.value_to_beat() {
                self.offer(value, points.row(row));
            }
        }
    }

    /// Takes in the bound of a discarded cube.
    #[inline]
    pub(in crate::cube) fn note_discarded(&mut self, bound: f64) {
        self.least_discarded = self.least_discarded.min(bound);
    }

    pub(crate) fn merge(&mut self, other: Self) {
        if let Some(best) = other.best {
            self.offer(best.value, best.point.iter().copied());
        }
        if let Some(point) = other.undefined {
            self.offer(f64::NAN, point.iter().copied());
        }
        self.note_discarded(other.least_discarded);
    }
}
