//! Minimises a closure from its values and a bound on its curvature.
//!
//! `cargo run -p qbnb-core --example black_box`

use qbnb_core::{BlackBox, Error, Solver};

/// The distance to the nearest of some sites, squared, on rolling ground.
///
/// It branches and has kinks. Still no second difference is above 2 + 9, since a minimum of
/// functions bends up no more than they do.
fn cost(x: &[f64], sites: &[[f64; 2]]) -> f64 {
    let squared_distances = sites
        .iter()
        .map(|site| (x[0] - site[0]).powi(2) + (x[1] - site[1]).powi(2));
    squared_distances.fold(f64::INFINITY, f64::min) + (3.0 * x[0]).sin() + x[1]
}

fn main() -> Result<(), Error> {
    let (sites, ranges) = ([[0.4, 1.5], [1.8, 0.3], [3.1, 0.9]], [0.0..=4.0, 0.0..=2.0]);
    let black_box = BlackBox::new(ranges.clone(), |x| cost(x, &sites))?;
    println!("{}", Solver::with_curvature(11.0).minimize(&black_box)?);

    // A curvature that the values contradict is reported, and gives no lower bound.
    println!("\n{}", Solver::with_curvature(5.0).minimize(&black_box)?);

    // A failure names its point, and keeps what was found before it.
    let fragile = BlackBox::fallible(ranges, |x| {
        if x[0] < 4.0 {
            Ok(cost(x, &sites))
        } else {
            Err("off the map")
        }
    })?;
    if let Err(error) = Solver::with_curvature(11.0).minimize(&fragile) {
        println!("\n{error}");
        error.solution().inspect(|best| println!("{best}"));
    }
    Ok(())
}
