//! The nine functions of Dixon and Szegő (1978), as used in Table 1 of Dym (2020).

use std::f64::consts::PI;

use qbnb_core::{problem, traceable};

/// Branin's function, with three global minimisers (Dixon and Szegő 1978).
#[problem(domain = [-5.0..=10.0, 0.0..=15.0])]
pub fn branin(&[x, y]: &[f64; 2]) -> f64 {
    (y - 5.1 / (4.0 * PI * PI) * x.powi(2) + 5.0 / PI * x - 6.0).powi(2)
        + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * x.cos()
        + 10.0
}

/// The six-hump camel back (Dixon and Szegő 1978).
#[problem(domain = [-3.0..=3.0, -2.0..=2.0])]
pub fn camelback(&[x, y]: &[f64; 2]) -> f64 {
    (4.0 - 2.1 * x.powi(2) + x.powi(4) / 3.0) * x.powi(2)
        + x * y
        + (-4.0 + 4.0 * y.powi(2)) * y.powi(2)
}

/// The polynomial of Goldstein and Price, of degree eight (Dixon and Szegő 1978).
#[problem(domain = [-2.0..=2.0; 2])]
pub fn goldstein_price(&[x, y]: &[f64; 2]) -> f64 {
    let first = 19.0 - 14.0 * x + 3.0 * x.powi(2) - 14.0 * y + 6.0 * x * y + 3.0 * y.powi(2);
    let second = 18.0 - 32.0 * x + 12.0 * x.powi(2) + 48.0 * y - 36.0 * x * y + 27.0 * y.powi(2);
    (1.0 + (x + y + 1.0).powi(2) * first) * (30.0 + (2.0 * x - 3.0 * y).powi(2) * second)
}

/// Shubert's function, with 18 global minimisers (Dixon and Szegő 1978).
#[problem(domain = [-10.0..=10.0; 2])]
pub fn shubert(&[x, y]: &[f64; 2]) -> f64 {
    let waves = |t: f64| -> f64 {
        (1..=5)
            .map(f64::from)
            .map(|k| k * ((k + 1.0) * t + k).cos())
            .sum()
    };
    waves(x) * waves(y)
}

/// Hartman's four Gaussian wells in three dimensions (Dixon and Szegő 1978).
#[problem(domain = [0.0..=1.0; 3])]
pub fn hartman3(x: &[f64; 3]) -> f64 {
    const STEEPNESS: [[f64; 3]; 4] = [
        [3.0, 10.0, 30.0],
        [0.1, 10.0, 35.0],
        [3.0, 10.0, 30.0],
        [0.1, 10.0, 35.0],
    ];
    const CENTRES: [[f64; 3]; 4] = [
        [0.3689, 0.117, 0.2673],
        [0.4699, 0.4387, 0.747],
        [0.1091, 0.8732, 0.5547],
        [0.03815, 0.5743, 0.8828],
    ];
    hartman(x, &STEEPNESS, &CENTRES)
}

/// Hartman's four Gaussian wells in six dimensions (Dixon and Szegő 1978).
#[problem(domain = [0.0..=1.0; 6])]
pub fn hartman6(x: &[f64; 6]) -> f64 {
    const STEEPNESS: [[f64; 6]; 4] = [
        [10.0, 3.0, 17.0, 3.5, 1.7, 8.0],
        [0.05, 10.0, 17.0, 0.1, 8.0, 14.0],
        [3.0, 3.5, 1.7, 10.0, 17.0, 8.0],
        [17.0, 8.0, 0.05, 10.0, 0.1, 14.0],
    ];
    const CENTRES: [[f64; 6]; 4] = [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
        [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665],
        [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ];
    hartman(x, &STEEPNESS, &CENTRES)
}

#[traceable]
fn hartman<const N: usize>(
    x: &[f64; N],
    steepness: &[[f64; N]; 4],
    centres: &[[f64; N]; 4],
) -> f64 {
    const DEPTHS: [f64; 4] = [1.0, 1.2, 3.0, 3.2];
    let well = |i: usize| {
        let exponent: f64 = (0..N)
            .map(|j| steepness[i][j] * (x[j] - centres[i][j]).powi(2))
            .sum();
        DEPTHS[i] * (-exponent).exp()
    };
    -(0..4).map(well).sum::<f64>()
}

/// Shekel's function with five wells (Dixon and Szegő 1978).
#[problem(domain = [0.0..=10.0; 4])]
pub fn shekel5(x: &[f64; 4]) -> f64 {
    shekel(x, 5)
}

/// Shekel's function with seven wells (Dixon and Szegő 1978).
#[problem(domain = [0.0..=10.0; 4])]
pub fn shekel7(x: &[f64; 4]) -> f64 {
    shekel(x, 7)
}

/// Shekel's function with ten wells (Dixon and Szegő 1978).
#[problem(domain = [0.0..=10.0; 4])]
pub fn shekel10(x: &[f64; 4]) -> f64 {
    shekel(x, 10)
}

#[traceable]
fn shekel(x: &[f64; 4], wells: usize) -> f64 {
    /// The centre of each well, and the reciprocal of its depth.
    const WELLS: [([f64; 4], f64); 10] = [
        ([4.0, 4.0, 4.0, 4.0], 0.1),
        ([1.0, 1.0, 1.0, 1.0], 0.2),
        ([8.0, 8.0, 8.0, 8.0], 0.2),
        ([6.0, 6.0, 6.0, 6.0], 0.4),
        ([3.0, 7.0, 3.0, 7.0], 0.4),
        ([2.0, 9.0, 2.0, 9.0], 0.6),
        ([5.0, 5.0, 3.0, 3.0], 0.3),
        ([8.0, 1.0, 8.0, 1.0], 0.7),
        ([6.0, 2.0, 6.0, 2.0], 0.5),
        ([7.0, 3.6, 7.0, 3.6], 0.5),
    ];
    let depths = WELLS[..wells].iter().map(|(centre, offset)| {
        1.0 / x
            .iter()
            .zip(centre)
            .fold(*offset, |sum, (x, c)| sum + (x - c).powi(2))
    });
    -depths.sum::<f64>()
}
