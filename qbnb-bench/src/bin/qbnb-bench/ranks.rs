//! Joins the other ranks, if `mpirun` or a scheduler started the program.

use std::env;
#[cfg(feature = "mpi")]
use std::sync::{Mutex, PoisonError};

use qbnb_core::Solver;
#[cfg(feature = "mpi")]
use qbnb_core::{Mpi, Transport};

use crate::failure::Failure;

/// The session lasts until the result is printed, since the job may end as soon as one rank does.
#[cfg(feature = "mpi")]
static WORLD: Mutex<Option<Mpi>> = Mutex::new(None);

/// Whether a launcher has said that there are several ranks. Without one MPI stays unused.
fn is_one_of_several() -> bool {
    let is_several = |name| env::var(name).is_ok_and(|size| size != "1");
    let in_slurm = env::var_os("PMIX_RANK").is_some() && is_several("SLURM_NTASKS");
    is_several("OMPI_COMM_WORLD_SIZE") || is_several("PMI_SIZE") || in_slurm
}

/// `solver` on all ranks, and whether this is the one that speaks for them.
#[cfg(feature = "mpi")]
pub fn join<R, P, S>(solver: Solver<R, P, S>) -> Result<(Solver<R, P, S>, bool), Failure> {
    if !is_one_of_several() {
        return Ok((solver, true));
    }
    let world = Mpi::world()?;
    let is_speaker = world.rank() == 0;
    (WORLD.lock().unwrap_or_else(PoisonError::into_inner)).get_or_insert_with(|| world.clone());
    Ok((solver.transport(world), is_speaker))
}

/// `solver` as it is. The copies may have been given different problems, so this only warns.
#[cfg(not(feature = "mpi"))]
pub fn join<R, P, S>(solver: Solver<R, P, S>) -> Result<(Solver<R, P, S>, bool), Failure> {
    use std::io::{Write, stderr};

    if is_one_of_several() {
        let _ = writeln!(
            stderr(),
            "warning: each rank searches alone, since this was built without `--features mpi`"
        );
    }
    Ok((solver, true))
}

/// Ends the session, if there is one.
pub fn leave() {
    #[cfg(feature = "mpi")]
    WORLD.lock().unwrap_or_else(PoisonError::into_inner).take();
}
