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

/// Whether several ranks take part in each search.
pub fn share_the_search() -> bool {
    cfg!(feature = "mpi") && is_one_of_several()
}

/// The ranks, if there are several. The first call joins them.
#[cfg(feature = "mpi")]
fn world() -> Result<Option<Mpi>, Failure> {
    let mut world = WORLD.lock().unwrap_or_else(PoisonError::into_inner);
    if world.is_none() && is_one_of_several() {
        *world = Some(Mpi::world()?);
    }
    Ok(world.clone())
}

/// Whether this process prints the result and writes the files, for all ranks.
pub fn is_speaker() -> Result<bool, Failure> {
    #[cfg(feature = "mpi")]
    if let Some(world) = world()? {
        return Ok(world.rank() == 0);
    }
    Ok(true)
}

/// `solver` on all ranks.
#[cfg(feature = "mpi")]
pub fn join<R, P, S>(solver: Solver<R, P, S>) -> Result<Solver<R, P, S>, Failure> {
    Ok(world()?.into_iter().fold(solver, Solver::transport))
}

/// `solver` as it is. The copies may have been given different problems, so this only warns.
#[cfg(not(feature = "mpi"))]
pub fn join<R, P, S>(solver: Solver<R, P, S>) -> Result<Solver<R, P, S>, Failure> {
    use std::io::{Write, stderr};

    if is_one_of_several() {
        let _ = writeln!(
            stderr(),
            "warning: each rank searches alone, since this was built without `--features mpi`"
        );
    }
    Ok(solver)
}

/// Ends the session, if there is one.
pub fn leave() {
    #[cfg(feature = "mpi")]
    WORLD.lock().unwrap_or_else(PoisonError::into_inner).take();
}
