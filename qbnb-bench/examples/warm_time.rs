//! Prints the median seconds that tracing and solving a named problem take on one thread, in a
//! process that has done so before. `peers/compare.py` calls it.

use std::error::Error;
use std::time::Instant;

use qbnb_core::Solver;

const RUNS: usize = 11;

fn main() -> Result<(), Box<dyn Error>> {
    let name = std::env::args().nth(1).unwrap_or_default();
    let entry = qbnb_problems::find(&name).ok_or("give a name that `qbnb-bench list` shows")?;
    let mut times = Vec::new();
    for _ in 0..RUNS {
        let started = Instant::now();
        Solver::new().threads(1).minimize(&entry.problem()?)?;
        times.push(started.elapsed());
    }
    times.sort_unstable();
    println!("{}", times[RUNS / 2].as_secs_f64());
    Ok(())
}
