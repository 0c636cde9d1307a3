//! Writes a sampling rule, and runs a built-in rule with it.
//!
//! `cargo run -p qbnb-core --example custom_sampler`

use qbnb_core::objective::Differentiable;
use qbnb_core::rule::{Cube, Qbnb2, Refined};
use qbnb_core::sampler::Sampler;
use qbnb_core::{Error, Solver, problem};

/// Samples a step of gradient descent away from the centre.
///
/// That finds low values sooner. It also weakens the bound, which measures from the sample.
#[derive(Clone)]
struct Downhill {
    step: f64,
}

impl<O: Differentiable> Sampler<O> for Downhill {
    fn sample(&self, objective: &O, _: &Cube<'_>, point: &mut [f64]) -> Result<(), Error> {
        // The point starts as the centre, and is moved back into the cube if it leaves.
        let gradient = objective.gradient_at(point)?;
        point
            .iter_mut()
            .zip(&gradient)
            .for_each(|(x, slope)| *x -= self.step * slope);
        Ok(())
    }
}

#[problem(domain = [-2.0..=3.0, -4.0..=1.0])]
fn egg_box(&[x, y]: &[f64; 2]) -> f64 {
    (x * x + y * y) / 4.0 - (2.0 * x).cos() - (2.0 * y).cos()
}

fn main() -> Result<(), Error> {
    let (problem, solver) = (
        egg_box::problem()?,
        Solver::new().rule(Qbnb2::new(Refined)).tolerance(1e-3),
    );
    println!("at the centre: {}", solver.minimize(&problem)?);
    println!(
        "\ndownhill: {}",
        solver.sampler(Downhill { step: 0.22 }).minimize(&problem)?
    );
    Ok(())
}
