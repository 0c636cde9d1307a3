//! Functions whose difficulty is a long, flat or curved valley.

use qbnb_core::problem;

/// The banana valley of Rosenbrock (1960), in its chained form.
#[problem(domain = [-5.0..=10.0; dimension])]
pub fn rosenbrock(x: &[f64], dimension: usize) -> f64 {
    x.windows(2)
        .map(|pair| 100.0 * (pair[1] - pair[0].powi(2)).powi(2) + (1.0 - pair[0]).powi(2))
        .sum()
}

/// Rosenbrock's function on a box that is cut so that the minimiser is on a face.
#[problem(domain = [-2.0..=2.0, -2.0..=2.0, -2.0..=0.5, -2.0..=2.0])]
pub fn rosenbrock4_face(x: &[f64; 4]) -> f64 {
    rosenbrock(x, 4)
}

/// Wood's function, from Colville (1968).
#[problem(domain = [-10.0..=10.0; 4])]
pub fn colville(&[a, b, c, d]: &[f64; 4]) -> f64 {
    100.0 * (a.powi(2) - b).powi(2)
        + (a - 1.0).powi(2)
        + (c - 1.0).powi(2)
        + 90.0 * (c.powi(2) - d).powi(2)
        + 10.1 * ((b - 1.0).powi(2) + (d - 1.0).powi(2))
        + 19.8 * (b - 1.0) * (d - 1.0)
}

/// The quartic of Powell (1962), whose Hessian is singular at the minimiser.
#[problem(domain = [-4.0..=5.0; 4])]
pub fn powell_singular(&[a, b, c, d]: &[f64; 4]) -> f64 {
    (a + 10.0 * b).powi(2) + 5.0 * (c - d).powi(2) + (b - 2.0 * c).powi(4) + 10.0 * (a - d).powi(4)
}

/// The function of Beale (1958).
#[problem(domain = [-4.5..=4.5; 2])]
pub fn beale(&[x, y]: &[f64; 2]) -> f64 {
    (1.5 - x + x * y).powi(2)
        + (2.25 - x + x * y.powi(2)).powi(2)
        + (2.625 - x + x * y.powi(3)).powi(2)
}

/// The function of Dixon and Price (1989).
#[problem(domain = [-10.0..=10.0; dimension])]
pub fn dixon_price(x: &[f64], dimension: usize) -> f64 {
    let mut sum = (x[0] - 1.0).powi(2);
    for i in 1..dimension {
        sum += (i + 1) as f64 * (2.0 * x[i].powi(2) - x[i - 1]).powi(2);
    }
    sum
}

/// Neumaier's Trid function, a convex quadratic.
#[problem(domain = [-(dimension as f64).powi(2)..=(dimension as f64).powi(2); dimension])]
pub fn trid(x: &[f64], dimension: usize) -> f64 {
    let squares: f64 = x.iter().map(|x| (x - 1.0).powi(2)).sum();
    let couplings: f64 = x.windows(2).map(|pair| pair[1] * pair[0]).sum();
    squares - couplings
}

/// The enzyme reaction fit of Kowalik and Osborne (1968), with the data of problem 15 in Moré,
/// Garbow and Hillstrom (1981).
#[problem(domain = [0.0..=0.42; 4])]
pub fn kowalik(&[a, b, c, d]: &[f64; 4]) -> f64 {
    /// Each concentration, and the rate measured at it.
    const READINGS: [(f64, f64); 11] = [
        (4.0, 0.1957),
        (2.0, 0.1947),
        (1.0, 0.1735),
        (0.5, 0.16),
        (0.25, 0.0844),
        (0.167, 0.0627),
        (0.125, 0.0456),
        (0.1, 0.0342),
        (0.0833, 0.0323),
        (0.0714, 0.0235),
        (0.0625, 0.0246),
    ];
    READINGS
        .iter()
        .map(|(u, rate)| (rate - a * (u * u + u * b) / (u * u + u * c + d)).powi(2))
        .sum()
}
