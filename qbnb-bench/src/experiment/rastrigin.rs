//! The family of functions (24), with the constants of section 6.2.

use std::f64::consts::TAU;

use qbnb_core::Error;
use qbnb_problems::functions::weighted_rastrigin;

use crate::constants::Constants;
use crate::runner::Case;

/// Half the edge of the box.
const HALF_EDGE: f64 = 5.12;

/// Σ αᵢ (1 − cos 2πxᵢ) + δ‖x‖² with the `weights` α. The minimum given is the value at the origin.
pub(super) fn case(name: String, weights: &[f64], delta: f64) -> Result<Case, Error> {
    let norm = weights
        .iter()
        .map(|alpha| alpha * alpha)
        .sum::<f64>()
        .sqrt();
    let (bowl, farthest) = (2.0 * delta.abs(), (weights.len() as f64).sqrt() * HALF_EDGE);
    Ok(Case {
        name,
        problem: weighted_rastrigin::problem(weights, delta)?,
        // Each derivative of the ripples brings a factor 2π. The bowl has the gradient 2δx.
        constants: Constants([
            norm * TAU + bowl * farthest,
            norm * TAU * TAU + bowl,
            norm * TAU * TAU * TAU,
        ]),
        source: "paper",
        minimum: 0.0,
    })
}
