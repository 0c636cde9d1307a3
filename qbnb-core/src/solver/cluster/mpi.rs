//! The ranks of an MPI job.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, ThreadId};
use std::{fmt, io};

use mpi::Threading;
use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::Communicator;

use super::mpi_messages;
use crate::error::Error;
use crate::solver::config::Transport;

/// The session of this process. Its lock keeps two threads from calling MPI at once.
static SESSION: Mutex<Weak<Session>> = Mutex::new(Weak::new());

/// The processes of `MPI_COMM_WORLD`, for [`Solver::transport`](crate::Solver::transport).
///
/// All values of this type share one session, and the last to be dropped ends it. Do that on the
/// thread that made the first. If other ranks are still searching then, they get an error and do
/// not wait for ever.
///
/// ```no_run
/// use qbnb_core::{Mpi, Solver, Transport, problem};
///
/// #[problem(domain = [-3.0..=3.0; 2])]
/// fn ripples(&[x, y]: &[f64; 2]) -> f64 {
///     (3.0 * x + y).sin() * (2.0 * y).cos()
/// }
///
/// let world = Mpi::world()?;
/// let solution = Solver::new().transport(world.clone()).minimize(&ripples::problem()?)?;
/// if world.rank() == 0 {
///     println!("{solution}");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # In a program that initialises MPI itself
///
/// Call [`world`](Self::world) on the thread that did so. A search and the end of the session are
/// collective calls on `MPI_COMM_WORLD`, so all ranks order them alike among the program's own.
/// Below `MPI_THREAD_SERIALIZED`, a search on another thread fails with [`Error::Transport`]. Under
/// `MPI_THREAD_SINGLE` a search also starts no threads.
#[derive(Clone)]
pub struct Mpi {
    session: Arc<Session>,
    piece_size: usize,
}

struct Session {
    /// `None` if the program initialised MPI itself, and so finalises it too.
    universe: Option<Universe>,
    /// The level that MPI has granted.
    threading: Threading,
    main_thread: ThreadId,
    rank: usize,
    ranks: usize,
    /// Whether no rank has left.
    is_whole: AtomicBool,
}

impl Mpi {
    /// Initialises MPI, unless the program has done so.
    ///
    /// # Errors
    /// If MPI has been finalised: a process can use it only once.
    pub fn world() -> Result<Self, Error> {
        let mut current = take_turn();
        check_not_finalised().map_err(|cause| Error::Transport(Arc::new(cause)))?;
        let session = current.upgrade().unwrap_or_else(Session::begin);
        *current = Arc::downgrade(&session);
        Ok(Self {
            session,
            piece_size: usize::MAX,
        })
    }

    /// Sends no rank more than `bytes` in one round, so that a test needs no gigabytes for a second.
    #[doc(hidden)]
    #[must_use]
    pub fn with_piece_size(mut self, bytes: std::num::NonZeroUsize) -> Self {
        self.piece_size = bytes.get();
        self
    }
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.session.rank
    }

    fn ranks(&self) -> usize {
        self.session.ranks
    }

    fn exchange(&self, outgoing: &[&[u8]]) -> io::Result<Vec<Vec<u8>>> {
        if outgoing.len() != self.ranks() {
            let cause = "there must be one message for each rank";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        let _turn = take_turn();
        self.session.check_may_call()?;
        let is_whole = &self.session.is_whole;
        if !is_whole.swap(false, Ordering::Relaxed) {
            return Err(io::Error::other("a rank has left"));
        }
        let incoming = mpi_messages::exchange(outgoing, self.piece_size)?;
        is_whole.store(true, Ordering::Relaxed);
        Ok(incoming)
    }

    fn allows_threads(&self) -> bool {
        self.session.threading > Threading::Single
    }
}

impl Session {
    fn begin() -> Arc<Self> {
        let universe = mpi::initialize_with_threading(Threading::Serialized);
        let world = SimpleCommunicator::world();
        Arc::new(Self {
            universe: universe.map(|(universe, _)| universe),
            threading: environment::threading_support(),
            main_thread: thread::current().id(),
            rank: world.rank() as usize,
            ranks: world.size() as usize,
            is_whole: AtomicBool::new(true),
        })
    }

    /// Checks that the standard lets this thread call MPI now.
    fn check_may_call(&self) -> io::Result<()> {
        if self.threading < Threading::Serialized && thread::current().id() != self.main_thread {
            return Err(io::Error::other(format!(
                "MPI has the thread level {:?}, so only the thread that initialised it may search",
                self.threading
            )));
        }
        check_not_finalised()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _turn = take_turn();
        let universe = self.universe.take();
        if self.check_may_call().is_err() || universe.is_some() && thread::panicking() {
            // Finalising waits for the others. A process that exits without it ends the whole job.
            std::mem::forget(universe);
        } else if *self.is_whole.get_mut() {
            mpi_messages::announce_leaving(self.ranks);
        }
    }
}

fn take_turn() -> MutexGuard<'static, Weak<Session>> {
    SESSION.lock().unwrap_or_else(PoisonError::into_inner)
}

fn check_not_finalised() -> io::Result<()> {
    if environment::is_finalized() {
        return Err(io::Error::other("MPI has been finalised"));
    }
    Ok(())
}

impl fmt::Debug for Mpi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mpi")
            .field("rank", &self.session.rank)
            .field("ranks", &self.session.ranks)
            .finish()
    }
}
