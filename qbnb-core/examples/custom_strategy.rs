//! Writes a search strategy, and compares it with the default.
//!
//! `cargo run -p qbnb-core --example custom_strategy`

use std::collections::BTreeMap;

use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::{Qbnb2, Refined};
use qbnb_core::strategy::{OpenCube, Selection, Strategy};
use qbnb_core::{Error, Solver, problem};

/// Splits the lowest cube of every depth, so that it explores and refines at once.
#[derive(Clone, Default)]
struct BestOfEachDepth(BTreeMap<u32, Vec<OpenCube>>);

impl Strategy for BestOfEachDepth {
    fn push(&mut self, cube: OpenCube, _edges: &[Interval]) {
        // Each depth is kept in order, with its lowest bound at the end.
        let cubes = self.0.entry(cube.depth()).or_default();
        cubes.insert(
            cubes.partition_point(|other| other.bound() > cube.bound()),
            cube,
        );
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        for cube in self.0.values_mut().filter_map(Vec::pop) {
            batch.offer(cube);
        }
    }
}

#[problem(domain = [-3.0..=3.0, -2.0..=2.0])]
fn camel(&[x, y]: &[f64; 2]) -> f64 {
    (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y
}

fn main() -> Result<(), Error> {
    let (problem, solver) = (camel::problem()?, Solver::new().rule(Qbnb2::new(Refined)));
    println!("best first: {}", solver.minimize(&problem)?);
    println!(
        "\nbest of each depth: {}",
        solver
            .strategy(BestOfEachDepth::default())
            .minimize(&problem)?
    );
    Ok(())
}
