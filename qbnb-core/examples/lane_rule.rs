//! Writes a rule on SIMD lanes that is proved under rounding, audits it, and adds it to the default.
//!
//! `cargo run -p qbnb-core --example lane_rule`

use qbnb_core::arithmetic::Vector;
use qbnb_core::audit::Audit;
use qbnb_core::rule::{Auto, Batch, Guarantee, MeanValue, Quantity, Rule, Stage, Then};
use qbnb_core::{Error, Problem, Solver, problem};

/// The mean-value form around Baumann's centre, the point that gives it its highest lower end.
#[derive(Clone, Rule)]
struct Baumann;

impl Stage for Baumann {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    // It knows nothing of the function but what it is given, so it holds on each part of a sum.
    const SEPARATES: bool = true;
    const NEEDS: &'static [Quantity] = &[Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let (rows, zero) = ((0..batch.len()).step_by(V::LEN), V::splat(0.0));
        for row in rows.clone() {
            for axis in 0..batch.dimension() {
                // Where the steepest fall to the left equals that to the right. Floats will do: the
                // form holds around any point of the cube, and a sample never leaves its cube.
                let (edge, slope) = (batch.edge::<V>(row, axis), batch.gradient::<V>(row, axis));
                let (left, right) = (slope.hi().max(zero), (-slope.lo()).max(zero));
                let centre = (left * edge.lo() + right * edge.hi()) / (left + right);
                batch.move_sample(row, axis, centre);
            }
        }
        batch.enclose(problem, Quantity::SampleValue)?;
        for row in rows {
            // The mean value theorem: f(x) lies in f(c) + G·(x - c). Intervals round outward.
            let mut range = batch.sample_value::<V>(row);
            for axis in 0..batch.dimension() {
                range = range + batch.gradient(row, axis) * batch.offsets(row, axis);
            }
            batch.raise(row, range.lo());
        }
        Ok(())
    }
}

/// The three-hump camel. Its minimum is 0, at the origin.
#[problem(domain = [-4.0..=5.0, -5.0..=3.0])]
fn camel(&[x, y]: &[f64; 2]) -> f64 {
    2.0 * x.powi(2) - 1.05 * x.powi(4) + x.powi(6) / 6.0 + x * y + y * y
}

fn main() -> Result<(), Error> {
    let problem = camel::problem()?;
    let audit = Audit::new(&problem, [[0.0, 0.0]]);
    println!("the audit: {}", audit.check(&Baumann)?);

    let plain = Solver::new().rule(MeanValue).minimize(&problem)?;
    let alone = Solver::new().rule(Baumann).minimize(&problem)?;
    println!("cubes around the middle: {}", plain.cubes());
    println!("cubes around Baumann's centre: {}", alone.cubes());

    let both = Solver::new().rule(Then(Auto, Baumann)).minimize(&problem)?;
    println!("\nafter the default rule: {both}");
    Ok(())
}
