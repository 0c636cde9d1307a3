//! Functions on which no setting of the default solver was chosen.

use std::f64::consts::PI;

use qbnb_core::problem;

/// The cross-in-tray function of Mishra (2006): four wells between ridges that are cusps.
#[problem(domain = [-10.0..=10.0; 2])]
pub fn cross_in_tray(&[x, y]: &[f64; 2]) -> f64 {
    let envelope = (100.0 - (x.powi(2) + y.powi(2)).sqrt() / PI).abs().exp();
    -0.0001 * ((x.sin() * y.sin() * envelope).abs() + 1.0).powf(0.1)
}

/// The bird function of Mishra (2006).
#[problem(domain = [-2.0 * PI..=2.0 * PI; 2])]
pub fn bird(&[x, y]: &[f64; 2]) -> f64 {
    x.sin() * (1.0 - y.cos()).powi(2).exp()
        + y.cos() * (1.0 - x.sin()).powi(2).exp()
        + (x - y).powi(2)
}

/// The second Alpine function of Clerc (1999), negated.
#[problem(domain = [0.0..=10.0; dimension])]
pub fn alpine(x: &[f64], dimension: usize) -> f64 {
    -x.iter().map(|x| x.sqrt() * x.sin()).product::<f64>()
}

/// Hosaki's function, from Bekey and Ung (1974).
#[problem(domain = [0.0..=5.0, 0.0..=6.0])]
pub fn hosaki(&[x, y]: &[f64; 2]) -> f64 {
    let quartic = 1.0 - 8.0 * x + 7.0 * x.powi(2) - 7.0 * x.powi(3) / 3.0 + x.powi(4) / 4.0;
    quartic * y.powi(2) * (-y).exp()
}

/// The function of Adjiman et al. (1998), whose minimiser is on a face.
#[problem(domain = [-1.0..=2.0, -1.0..=1.0])]
pub fn adjiman(&[x, y]: &[f64; 2]) -> f64 {
    x.cos() * y.sin() - x / (y.powi(2) + 1.0)
}

/// Hansen's relative of Shubert's function.
#[problem(domain = [-10.0..=10.0; 2])]
pub fn hansen(&[x, y]: &[f64; 2]) -> f64 {
    let terms = || (1..=5).map(f64::from);
    let first: f64 = terms().map(|k| k * ((k - 1.0) * x + k).cos()).sum();
    let second: f64 = terms().map(|k| k * ((k + 1.0) * y + k).cos()).sum();
    first * second
}

/// Bard's rational fit: problem 8 of Moré, Garbow and Hillstrom (1981).
#[problem(domain = [-0.25..=0.25, 0.01..=2.5, 0.01..=2.5])]
pub fn bard(&[a, b, c]: &[f64; 3]) -> f64 {
    const READINGS: [f64; 15] = [
        0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39,
    ];
    let mut sum = 0.0;
    for (u, reading) in (1..).map(f64::from).zip(READINGS) {
        let v = 16.0 - u;
        sum += (reading - (a + u / (v * b + u.min(v) * c))).powi(2);
    }
    sum
}

/// The fit of Jennrich and Sampson: problem 6 of Moré, Garbow and Hillstrom (1981).
#[problem(domain = [-1.0..=1.0; 2])]
pub fn jennrich_sampson(&[x, y]: &[f64; 2]) -> f64 {
    (1..=10)
        .map(f64::from)
        .map(|k| (2.0 + 2.0 * k - ((k * x).exp() + (k * y).exp())).powi(2))
        .sum()
}

/// The fit of Brown and Dennis: problem 16 of Moré, Garbow and Hillstrom (1981).
#[problem(domain = [-25.0..=25.0; 4])]
pub fn brown_dennis(&[a, b, c, d]: &[f64; 4]) -> f64 {
    (1..=20)
        .map(|k| f64::from(k) / 5.0)
        .map(|t| ((a + t * b - t.exp()).powi(2) + (c + d * t.sin() - t.cos()).powi(2)).powi(2))
        .sum()
}
