//! Functions with many local minima.

use std::f64::consts::{E, PI, TAU};

use qbnb_core::problem;

/// Rastrigin's function as in Dym (2020): equation (24) with the parameters (25).
#[problem(domain = [-5.12..=5.12; N])]
pub fn rastrigin<const N: usize>(x: &[f64; N]) -> f64 {
    weighted_rastrigin(x, &[10.0; N], 1.0)
}

/// Σ αᵢ (1 − cos 2πxᵢ) + δ‖x‖², with one weight αᵢ for each variable: equation (24) of Dym (2020).
///
/// With positive weights, a positive `delta` puts the minimiser at the origin, and a negative one
/// pushes it towards the corners.
#[problem(domain = [-5.12..=5.12; weights.len()])]
pub fn weighted_rastrigin(x: &[f64], weights: &[f64], delta: f64) -> f64 {
    let ripples: f64 = x
        .iter()
        .zip(weights)
        .map(|(x, weight)| weight * (1.0 - (TAU * x).cos()))
        .sum();
    ripples + delta * x.iter().map(|x| x.powi(2)).sum::<f64>()
}

/// The function of Rastrigin (1974), on a box whose centre is not the minimiser.
#[problem(domain = [-4.1..=6.2; dimension])]
pub fn off_centre_rastrigin(x: &[f64], dimension: usize) -> f64 {
    x.iter().fold(10.0 * dimension as f64, |sum, x| {
        sum + x.powi(2) - 10.0 * (TAU * x).cos()
    })
}

/// The function of Griewank (1981), on a box whose centre is not the minimiser.
#[problem(domain = [-500.0..=700.0; dimension])]
pub fn griewank(x: &[f64], dimension: usize) -> f64 {
    let bowl: f64 = x.iter().map(|x| x.powi(2)).sum();
    let ripples: f64 = x
        .iter()
        .zip(1..)
        .map(|(x, i)| (x / f64::from(i).sqrt()).cos())
        .product();
    1.0 + bowl / 4000.0 - ripples
}

/// The function of Ackley (1987), which has a kink at its minimiser, on an off-centre box.
#[problem(domain = [-15.0..=30.0; dimension])]
pub fn ackley(x: &[f64], dimension: usize) -> f64 {
    let mean_square = x.iter().map(|x| x.powi(2)).sum::<f64>() / dimension as f64;
    let mean_cosine = x.iter().map(|x| (TAU * x).cos()).sum::<f64>() / dimension as f64;
    -20.0 * (-0.2 * mean_square.sqrt()).exp() - mean_cosine.exp() + 20.0 + E
}

/// Levy's function, in the form of Laguna and Martí (2005).
#[problem(domain = [-10.0..=10.0; dimension])]
pub fn levy(x: &[f64], dimension: usize) -> f64 {
    let shift = |i: usize| (x[i] - 1.0) / 4.0;
    let last = dimension - 1;
    let mut sum = (PI * (1.0 + shift(0))).sin().powi(2);
    for i in 0..last {
        sum += shift(i).powi(2) * (1.0 + 10.0 * (PI * (1.0 + shift(i)) + 1.0).sin().powi(2));
    }
    sum + shift(last).powi(2) * (1.0 + (TAU * (1.0 + shift(last))).sin().powi(2))
}

/// The function of Michalewicz (1992), with steepness m = 10.
#[problem(domain = [0.0..=PI; dimension])]
pub fn michalewicz(x: &[f64], dimension: usize) -> f64 {
    let terms = x
        .iter()
        .zip(1..)
        .map(|(x, i)| x.sin() * (f64::from(i) * x.powi(2) / PI).sin().powi(20));
    -terms.sum::<f64>()
}

/// The quartic of Styblinski and Tang (1990).
#[problem(domain = [-5.0..=5.0; dimension])]
pub fn styblinski_tang(x: &[f64], dimension: usize) -> f64 {
    x.iter()
        .map(|x| x.powi(4) - 16.0 * x.powi(2) + 5.0 * x)
        .sum::<f64>()
        / 2.0
}

/// Problem 4 of the SIAM 100-digit challenge (Trefethen 2002).
#[problem(domain = [-1.0..=1.0; 2])]
pub fn trefethen4(&[x, y]: &[f64; 2]) -> f64 {
    (50.0 * x).sin().exp()
        + (60.0 * y.exp()).sin()
        + (70.0 * x.sin()).sin()
        + (80.0 * y).sin().sin()
        - (10.0 * (x + y)).sin()
        + (x.powi(2) + y.powi(2)) / 4.0
}

/// The sine envelope of Vanaret et al. (2014). In two dimensions its minimisers form a circle.
#[problem(domain = [-100.0..=100.0; dimension])]
pub fn sine_envelope(x: &[f64], dimension: usize) -> f64 {
    let terms = x.windows(2).map(|pair| {
        let square = pair[0].powi(2) + pair[1].powi(2);
        0.5 + (square.sqrt() - 0.5).sin().powi(2) / (0.001 * square + 1.0).powi(2)
    });
    -terms.sum::<f64>()
}

/// The egg holder of Whitley et al. (1996), chained as in Vanaret et al. (2014).
#[problem(domain = [-512.0..=512.0; dimension])]
pub fn eggholder(x: &[f64], dimension: usize) -> f64 {
    let terms = x.windows(2).map(|pair| {
        let (x, y) = (pair[0], pair[1]);
        -(y + 47.0) * (x / 2.0 + y + 47.0).abs().sqrt().sin()
            - x * (x - (y + 47.0)).abs().sqrt().sin()
    });
    terms.sum()
}
