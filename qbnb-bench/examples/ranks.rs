//! Minimises the egg holder under `mpirun`, and measures what passes between the ranks.
//!
//! Usage: `mpirun -n 2 target/release/examples/ranks DIMENSION`

use std::error::Error;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use qbnb_core::{Mpi, Solver, Transport};
use qbnb_problems::functions::eggholder;

#[derive(Debug)]
struct Metered {
    world: Mpi,
    /// The bytes that this rank received from the others in each exchange, and the time it took.
    exchanges: Arc<Mutex<Vec<(usize, Duration)>>>,
}

impl Transport for Metered {
    fn rank(&self) -> usize {
        self.world.rank()
    }

    fn ranks(&self) -> usize {
        self.world.ranks()
    }

    fn exchange(&self, outgoing: &[&[u8]]) -> io::Result<Vec<Vec<u8>>> {
        let started = Instant::now();
        let incoming = self.world.exchange(outgoing)?;
        let bytes = incoming.iter().map(Vec::len).sum::<usize>() - incoming[self.rank()].len();
        (self.exchanges.lock().unwrap()).push((bytes, started.elapsed()));
        Ok(incoming)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let dimension = std::env::args().nth(1).ok_or("give the dimension")?;
    let problem = eggholder::problem(dimension.parse()?)?;
    let (world, exchanges) = (Mpi::world()?, Arc::default());
    let metered = Metered {
        world: world.clone(),
        exchanges: Arc::clone(&exchanges),
    };
    let solution = Solver::new()
        .threads(1)
        .transport(metered)
        .minimize(&problem)?;
    if world.rank() == 0 {
        let (status, cubes, elapsed) = (solution.status(), solution.cubes(), solution.elapsed());
        println!("{status} after {cubes} cubes in {elapsed:.2?}");
    }

    let (mut bytes, times): (Vec<usize>, Vec<Duration>) =
        exchanges.lock().unwrap().drain(..).unzip();
    bytes.sort_unstable();
    if let Some(quickest) = times.iter().min() {
        println!(
            "rank {}: {} exchanges took {:.0?}, the quickest {quickest:.0?}; received {} bytes, {} in the median one",
            world.rank(),
            times.len(),
            times.iter().sum::<Duration>(),
            bytes.iter().sum::<usize>(),
            bytes[bytes.len() / 2],
        );
    }
    Ok(())
}
