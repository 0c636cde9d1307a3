//! Bounded linear least squares on lanes. No proof depends on its accuracy.

use super::dense::{finite_or_zero, invert};
use crate::arithmetic::{Interval, Vector};

/// Least squares |y + Ad|² over a box of steps d, roughly, in each lane.
pub(super) struct LinearFit<V: Vector> {
    /// The next row of A.
    pub(super) row: Vec<V>,
    pub(super) limits: Vec<Interval<V>>,
    pub(super) step: Vec<V>,
    /// AᵀA, whose lower triangle is summed, and Aᵀy.
    normal: Vec<V>,
    moment: Vec<V>,
    inverse: Vec<V>,
    is_free: Vec<V::Mask>,
}

impl<V: Vector> LinearFit<V> {
    #[inline(always)]
    pub(super) fn new(n: usize) -> Self {
        let zero = V::splat(0.0);
        Self {
            row: vec![zero; n],
            limits: vec![Interval::point(zero); n],
            step: vec![zero; n],
            normal: vec![zero; n * n],
            moment: vec![zero; n],
            inverse: vec![zero; n * n],
            is_free: vec![zero.le(zero); n],
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        for sums in [&mut self.normal, &mut self.moment, &mut self.step] {
            sums.fill(V::splat(0.0));
        }
    }

    #[inline(always)]
    pub(super) fn add_row(&mut self, y: V) {
        let n = self.row.len();
        for (i, &a) in self.row.iter().enumerate() {
            self.moment[i] = a.mul_add(y, self.moment[i]);
            for (sum, &b) in self.normal[i * n..][..=i].iter_mut().zip(&self.row) {
                *sum = a.mul_add(b, *sum);
            }
        }
    }

    /// An active-set method: step towards the minimum in the free variables until one meets its
    /// limit, and release those that pull inwards whenever that minimum is reached.
    #[inline(always)]
    pub(super) fn solve(&mut self) {
        let (n, zero, one) = (self.row.len(), V::splat(0.0), V::splat(1.0));
        for i in 0..n {
            for j in 0..i {
                self.normal[j * n + i] = self.normal[i * n + j];
            }
            // A ridge, for parameters that the data do not tell apart.
            self.normal[i * n + i] =
                self.normal[i * n + i].mul_add(V::splat(1.0 + 1e-12), V::splat(1e-300));
        }
        let mut may_release = zero.le(zero);
        for _ in 0..n + 3 {
            for i in 0..n {
                let mut slope = self.moment[i];
                for j in 0..n {
                    slope = self.normal[i * n + j].mul_add(self.step[j], slope);
                }
                let (step, limits) = (self.step[i], self.limits[i]);
                let can_rise = step.lt(limits.hi());
                let can_fall = step.gt(limits.lo());
                let pulls_inwards = can_rise & slope.lt(zero) | can_fall & slope.gt(zero);
                self.is_free[i] = can_rise & can_fall | may_release & pulls_inwards;
                self.row[i] = V::select(self.is_free[i], slope, zero);
                for j in 0..=i {
                    let identity = if i == j { one } else { zero };
                    let entry = V::select(
                        self.is_free[i] & self.is_free[j],
                        self.normal[i * n + j],
                        identity,
                    );
                    (self.inverse[i * n + j], self.inverse[j * n + i]) = (entry, entry);
                }
            }
            invert(&mut self.inverse, n);
            let mut length = one;
            for i in 0..n {
                let mut change = zero;
                for j in 0..n {
                    change = change - self.inverse[i * n + j] * self.row[j];
                }
                let room = V::select(change.gt(zero), self.limits[i].hi(), self.limits[i].lo())
                    - self.step[i];
                // Slightly too far, so that the variable that blocks the step does reach its limit.
                let reach = V::splat(1.0 + 1e-12) * room / change;
                length = V::select(reach.lt(length) & reach.gt(zero), reach, length);
                self.inverse[i * n] = finite_or_zero(change);
            }
            for i in 0..n {
                let moved = self.inverse[i * n].mul_add(length, self.step[i]);
                self.step[i] = moved.max(self.limits[i].lo()).min(self.limits[i].hi());
            }
            may_release = length.ge(one);
        }
    }
}
