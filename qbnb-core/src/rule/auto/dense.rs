//! Small dense linear algebra in floats, with a matrix in each lane.

use crate::arithmetic::Vector;

/// Inverts an n × n matrix in each lane, roughly, by Gauss-Jordan elimination without pivoting.
#[inline(always)]
pub(super) fn invert<V: Vector>(matrix: &mut [V], n: usize) {
    for k in 0..n {
        let reciprocal = V::splat(1.0) / matrix[k * n + k];
        matrix[k * n + k] = V::splat(1.0);
        for entry in &mut matrix[k * n..][..n] {
            *entry = *entry * reciprocal;
        }
        for i in (0..n).filter(|&i| i != k) {
            let factor = -std::mem::replace(&mut matrix[i * n + k], V::splat(0.0));
            for j in 0..n {
                matrix[i * n + j] = factor.mul_add(matrix[k * n + j], matrix[i * n + j]);
            }
        }
    }
}

/// The place of entry (i, j) of a symmetric matrix in a list of its lower triangle, row by row.
#[inline(always)]
pub(super) fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

/// `x`, or zero where it is infinite or NaN.
#[inline(always)]
pub(super) fn finite_or_zero<V: Vector>(x: V) -> V {
    V::select(x.abs().le(V::splat(f64::MAX)), x, V::splat(0.0))
}
