//! Fits of differential equations, along whose steps intervals grow exponentially.

use qbnb_core::problem;

/// The boys in bed on each day of an outbreak of influenza in a boarding school of 763 (British
/// Medical Journal, 4 March 1978).
const CASES: [f64; 14] = [
    3.0, 8.0, 26.0, 76.0, 225.0, 298.0, 258.0, 233.0, 189.0, 128.0, 68.0, 29.0, 14.0, 4.0,
];

/// The misfit of the SIR model with these rates of infection and recovery to an outbreak of
/// influenza. It takes two steps a day of the classical Runge-Kutta method.
#[problem(domain = [0.0..=3.0, 0.0..=1.0])]
pub fn epidemic(&[infection, recovery]: &[f64; 2]) -> f64 {
    let (boys, h) = (763.0, 0.5);
    let rate = |s: f64, i: f64| {
        let infected = infection * s * i / boys;
        (-infected, infected - recovery * i)
    };
    let (mut s, mut i, mut misfit) = (boys - CASES[0], CASES[0], 0.0);
    for seen in &CASES[1..] {
        for _ in 0..2 {
            let a = rate(s, i);
            let b = rate(s + h / 2.0 * a.0, i + h / 2.0 * a.1);
            let c = rate(s + h / 2.0 * b.0, i + h / 2.0 * b.1);
            let d = rate(s + h * c.0, i + h * c.1);
            s += h / 6.0 * (a.0 + 2.0 * b.0 + 2.0 * c.0 + d.0);
            i += h / 6.0 * (a.1 + 2.0 * b.1 + 2.0 * c.1 + d.1);
        }
        misfit += (i - seen).powi(2);
    }
    misfit
}
