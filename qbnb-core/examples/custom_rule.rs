//! Writes a quasi-lower bound rule, audits it, and compares it with the rule that it refines.
//!
//! `cargo run -p qbnb-core --example custom_rule`

use qbnb_core::audit::Audit;
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Cube, Guarantee, Qbnb2, Rule};
use qbnb_core::{Error, Solver, problem};

/// qBnB(2) with a curvature for each axis, for a Hessian that is at most their diagonal matrix.
#[derive(Clone)]
struct AxisCurvatures(Vec<f64>);

impl<O: Objective> Rule<O> for AxisCurvatures {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        // The gradient vanishes at a minimiser, so the function rises from it quadratically.
        let reaches = cube
            .edges()
            .zip(cube.sample())
            .map(|(edge, x)| (x - edge.lo()).max(edge.hi() - x));
        let rise: f64 = reaches
            .zip(&self.0)
            .map(|(reach, curvature)| curvature / 2.0 * reach * reach)
            .sum();
        Ok(cube.value(objective)? - rise)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::STATED_CONSTANT.and(Guarantee::INTERIOR_MINIMIZER)
    }
}

/// Its curvature is at most 102 along x and 2 along y. Its minimum is -1, at the origin.
#[problem(domain = [-2.0..=3.0, -4.0..=1.0])]
fn washboard(&[x, y]: &[f64; 2]) -> f64 {
    x * x + y * y - (10.0 * x).cos()
}

fn main() -> Result<(), Error> {
    let problem = washboard::problem()?;
    let (right, wrong) = (
        AxisCurvatures(vec![102.0, 2.0]),
        AxisCurvatures(vec![2.0, 102.0]),
    );

    let audit = Audit::new(&problem, [[0.0, 0.0]]);
    println!("the right curvatures: {}", audit.check(&right)?);
    println!("the wrong way round: {}", audit.check(&wrong)?);

    println!(
        "\nwith the rule: {}",
        Solver::new().rule(right).minimize(&problem)?
    );
    println!(
        "\nwith qBnB(2): {}",
        Solver::new().rule(Qbnb2::new(102.0)).minimize(&problem)?
    );
    Ok(())
}
