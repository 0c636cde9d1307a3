//! Vectors and matrices of nalgebra.

use nalgebra::{Complex, DMatrix, DVector, Matrix2, Point2, Rotation2, Vector2, Vector3};
use qbnb_core::problem;

use crate::agreement::{PAIRS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn small_vectors(x: &[f64; 2]) -> f64 {
    let v = Vector3::new(x[0], 1.0, x[1]);
    let w = Vector3::new(1.0, 2.0, 3.0);
    (v - w).norm()
        + w.dot(&v)
        + v.cross(&w).norm_squared()
        + (2.0 * v + w * x[0]).sum()
        + (v / 2.0).x
        + v.normalize()[1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn quadratic_form(x: &[f64; 2], a: &Matrix2<f64>, b: Vector2<f64>) -> f64 {
    let v: Vector2<f64> = Vector2::from(*x);
    0.5 * v.dot(&(a * v)) - b.dot(&v) + (v.transpose() * a * v)[(0, 0)] + (a * x[0]).determinant()
}

#[problem(domain = [0.5..=2.0; 2])]
fn least_squares(x: &[f64], a: &DMatrix<f64>, b: &DVector<f64>) -> f64 {
    let v = DVector::from_column_slice(x);
    (a * &v - b).norm_squared() + v.map(|c| c.abs()).sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn rotations(x: &[f64; 2], points: &[(f64, f64)]) -> f64 {
    let rotation = Rotation2::new(x[0]);
    let mut centre = Vector2::zeros();
    let mut cost = 0.0;
    for &(a, b) in points {
        let moved = rotation * Point2::new(a, b);
        centre += moved.coords;
        cost += (moved - Point2::new(x[1], 0.0)).norm_squared();
    }
    cost + centre.norm()
}

#[problem(domain = [0.5..=2.0; 2])]
fn filled_matrix(x: &[f64; 2]) -> f64 {
    let mut m = Matrix2::<f64>::identity();
    m[(0, 1)] = x[0];
    m[(1, 0)] = 0.5;
    m *= 2.0;
    (m * m).trace() + Matrix2::from_fn(|i, j| x[i] * x[j]).norm()
}

#[problem(domain = [0.5..=2.0; 2])]
fn complex(x: &[f64; 2], frequencies: &[f64]) -> f64 {
    frequencies
        .iter()
        .map(|&w| (Complex::new(1.0, 0.0) / Complex::new(x[0], w * x[1])).norm_sqr())
        .sum()
}

agree! {
    small_vectors();
    quadratic_form(&Matrix2::new(2.0, 0.5, 0.5, 1.0), Vector2::new(1.0, -1.0));
    least_squares(&DMatrix::from_fn(4, 2, |i, j| (i + 2 * j) as f64), &DVector::from_row_slice(&TIMES));
    rotations(&PAIRS);
    filled_matrix();
    complex(&TIMES);
}
