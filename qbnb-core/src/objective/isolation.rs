//! Proves that a box holds exactly one local minimiser.
//!
//! Let f be smooth on a box X in the domain. An axis is *pinned* if the domain fixes it, or if X
//! touches a face of the domain towards which f falls on all of X. Every local minimiser in X then
//! lies in the slice S of X that has the pinned axes on their faces.
//!
//! If the Hessian on the other axes is positive definite on X, f is strictly convex on S, and only
//! its least point x* there can be a local minimiser. It is one if it lies on no face of S that is
//! inside the domain. Strong convexity bounds its distance from a point c that Newton's method finds.

use nalgebra::{DMatrix, DVector};

use super::problem::Problem;
use crate::arithmetic::{Interval, Vector};
use crate::deadline::Deadline;

/// Past this dimension the dense matrices would cost more than the search.
const MAX_DIMENSION: usize = 256;
/// The margins that are tried around a box, as shares of the size of each coordinate.
const MARGINS: [f64; 4] = [1e-14, 1e-12, 1e-9, 1e-6];
const NEWTON_STEPS: usize = 8;

/// A box around `cube` that holds exactly one local minimiser of `problem` on its domain.
pub(super) fn isolate(problem: &Problem, cube: &[Interval]) -> Option<Vec<Interval>> {
    if cube.len() > MAX_DIMENSION || problem.domain().check_holds(cube).is_err() {
        return None;
    }
    let inflate = |margin: f64, (edge, range): (&Interval, &Interval)| {
        let reach = edge.width() / 16.0 + margin * edge.magnitude().max(range.width().min(1.0));
        Interval::between(edge.lo() - reach, edge.hi() + reach).meet(*range)
    };
    let enclosure = MARGINS.into_iter().find_map(|margin| {
        let pairs = cube.iter().zip(problem.domain().edges());
        enclose_only_minimizer(problem, pairs.map(|pair| inflate(margin, pair)).collect())
    })?;
    // This lies in X and holds x*.
    Some(cube.iter().zip(enclosure).map(|(a, b)| a.hull(b)).collect())
}

/// Encloses the local minimiser in `cube`, if it is proved that there is exactly one.
fn enclose_only_minimizer(problem: &Problem, mut cube: Vec<Interval>) -> Option<Vec<Interval>> {
    Deadline::check_current().ok()?;
    let ranges = problem.domain().edges();
    problem.enclose(&cube).ok()?.1.is_smooth().then_some(())?;
    let slopes = problem.gradient(&cube).ok()?;
    let mut free = Vec::new();
    for (axis, (edge, range)) in cube.iter_mut().zip(ranges).enumerate() {
        if edge.lo() == range.lo() && (slopes[axis].lo() > 0.0 || range.lo() == range.hi()) {
            *edge = Interval::point(range.lo());
        } else if edge.hi() == range.hi() && slopes[axis].hi() < 0.0 {
            *edge = Interval::point(range.hi());
        } else {
            free.push(axis);
        }
    }
    if free.is_empty() {
        return Some(cube);
    }

    // In the variables xᵢ / sᵢ the Hessian has a unit diagonal, whatever the units of the problem.
    let hessian = submatrix(&problem.hessian(&cube).ok()?, &free);
    let scales = hessian.map_diagonal(|entry| entry.midpoint().sqrt().recip());
    scales.iter().all(|s| s.is_normal()).then_some(())?;
    let scaled = hessian.map_with_location(|i, j, entry| entry.scale(scales[i]).scale(scales[j]));
    let convexity = least_eigenvalue_bound(&scaled)?;

    // With d = c - x*, λ|d|² ≤ (g(c) - g(x*))·d ≤ g(c)·d, because x* is least on the convex S.
    // Where c is on a face of S, dᵢ has one sign, and a slope that points outward adds nothing.
    let centre = polish(problem, &cube, &free)?;
    let points: Vec<Interval> = centre.iter().map(|&x| x.into()).collect();
    let slopes = problem.gradient(&points).ok()?;
    let mut residual = 0.0_f64;
    for (&axis, &scale) in free.iter().zip(&scales) {
        let (slope, edge, x) = (slopes[axis], cube[axis], centre[axis]);
        let down = if x > edge.lo() { slope.hi() } else { 0.0 };
        let up = if x < edge.hi() { -slope.lo() } else { 0.0 };
        // The sum of the sizes is no less than the norm.
        residual = residual.add_up(down.max(up).max(0.0).mul_up(scale));
    }
    let radius = residual.div_up(convexity);

    for (&axis, &scale) in free.iter().zip(&scales) {
        let (edge, range, reach) = (cube[axis], ranges[axis], radius.mul_up(scale));
        let (lo, hi) = (centre[axis].sub_down(reach), centre[axis].add_up(reach));
        let is_clear = (lo > edge.lo() || edge.lo() == range.lo())
            && (hi < edge.hi() || edge.hi() == range.hi());
        cube[axis] = Interval::new(lo, hi).filter(|_| is_clear)?.meet(edge);
    }
    Some(cube)
}

/// A positive λ below the eigenvalues of every symmetric member of `matrix`.
fn least_eigenvalue_bound(matrix: &DMatrix<Interval>) -> Option<f64> {
    // The norm of the inverse is no less than its largest eigenvalue. This is only a guess.
    let inverse = matrix.map(Interval::midpoint).cholesky()?.inverse();
    let guess = 0.25 / inverse.norm();
    guess.is_normal().then_some(())?;

    // Elimination in intervals encloses that of each member less λI, and a symmetric matrix whose
    // pivots are all positive is positive definite.
    let (n, mut rest) = (matrix.nrows(), matrix.clone());
    for k in 0..n {
        let pivot = rest[(k, k)] - Interval::point(guess);
        (pivot.lo() > 0.0).then_some(())?;
        Deadline::check_current().ok()?;
        for j in k + 1..n {
            let factor = rest[(j, k)] / pivot;
            rest[(j, j)] = rest[(j, j)] - rest[(j, k)].square() / pivot;
            for i in j + 1..n {
                rest[(i, j)] = rest[(i, j)] - rest[(i, k)] * factor;
            }
        }
    }
    Some(guess)
}

/// A point of `cube` near the least one, by projected Newton steps. The proof does not trust it.
fn polish(problem: &Problem, cube: &[Interval], free: &[usize]) -> Option<Vec<f64>> {
    let mut point: Vec<f64> = cube.iter().map(|edge| edge.midpoint()).collect();
    for _ in 0..NEWTON_STEPS {
        Deadline::check_current().ok()?;
        let slopes = problem.gradient(&point).ok()?;
        let can_move = |&i: &usize| {
            let blocked_below = point[i] == cube[i].lo() && slopes[i] > 0.0;
            !(blocked_below || point[i] == cube[i].hi() && slopes[i] < 0.0)
        };
        let axes: Vec<usize> = free.iter().copied().filter(can_move).collect();
        let factors = submatrix(&problem.hessian(&point).ok()?, &axes).cholesky()?;
        let step = factors.solve(&DVector::from_fn(axes.len(), |i, _| slopes[axes[i]]));
        for (&axis, step) in axes.iter().zip(&step) {
            point[axis] = (point[axis] - step).clamp(cube[axis].lo(), cube[axis].hi());
        }
    }
    point.iter().all(|x| x.is_finite()).then_some(point)
}

fn submatrix<T: nalgebra::Scalar + Copy>(matrix: &DMatrix<T>, axes: &[usize]) -> DMatrix<T> {
    DMatrix::from_fn(axes.len(), axes.len(), |i, j| matrix[(axes[i], axes[j])])
}
