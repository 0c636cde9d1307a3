//! The ranks of an MPI job.

use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io, thread};

use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::{self, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use crate::error::Error;
use crate::solver::transport::Transport;

/// Sent in place of a length by a rank that takes no further part.
const LEAVING: Count = -1;

/// The processes of `MPI_COMM_WORLD`, for [`Solver::transport`](crate::Solver::transport).
///
/// Clones share one session, and the last to be dropped ends it. Do that on the thread that made
/// it. If other ranks are still searching then, they get an error and do not wait for ever.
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
#[derive(Clone)]
pub struct Mpi(Arc<Session>);

struct Session {
    /// `None` if the program initialised MPI itself, and so finalises it too.
    universe: Option<Universe>,
    rank: usize,
    ranks: usize,
    /// Whether no rank has left. The lock keeps two threads from calling MPI at once.
    is_whole: Mutex<bool>,
}

impl Mpi {
    /// Initialises MPI, unless the program has done so.
    ///
    /// # Errors
    /// If MPI has been finalised: a process can use it only once.
    pub fn world() -> Result<Self, Error> {
        if environment::is_finalized() {
            let cause = io::Error::other("MPI has been finalised");
            return Err(Error::Transport(Arc::new(cause)));
        }
        let universe = mpi::initialize_with_threading(Threading::Serialized);
        let world = SimpleCommunicator::world();
        Ok(Self(Arc::new(Session {
            universe: universe.map(|(universe, _)| universe),
            rank: world.rank() as usize,
            ranks: world.size() as usize,
            is_whole: Mutex::new(true),
        })))
    }
}

impl Transport for Mpi {
    fn rank(&self) -> usize {
        self.0.rank
    }

    fn ranks(&self) -> usize {
        self.0.ranks
    }

    fn exchange(&self, outgoing: &[&[u8]]) -> io::Result<Vec<Vec<u8>>> {
        if outgoing.len() != self.ranks() {
            let kind = io::ErrorKind::InvalidInput;
            return Err(io::Error::new(
                kind,
                "there must be one message for each rank",
            ));
        }
        let mut is_whole = (self.0.is_whole.lock()).unwrap_or_else(PoisonError::into_inner);
        if !std::mem::take(&mut *is_whole) {
            return Err(io::Error::other("a rank has left"));
        }
        // MPI counts bytes in 32 bits, so long messages go in several rounds.
        let most = Count::MAX as usize / self.ranks();
        let mut rest = outgoing.to_vec();
        let mut incoming = vec![Vec::new(); self.ranks()];
        loop {
            let next = |message: &mut &'_ [u8]| {
                let piece;
                (piece, *message) = message.split_at(message.len().min(most));
                piece.to_vec()
            };
            let pieces: Vec<Vec<u8>> = rest.iter_mut().map(next).collect();
            let has_more = rest.iter().any(|message| !message.is_empty());
            if !exchange_pieces(&pieces, has_more, &mut incoming)? {
                *is_whole = true;
                return Ok(incoming);
            }
        }
    }
}

/// Appends each rank's piece to `incoming`. Returns whether any rank has more to send.
fn exchange_pieces(
    pieces: &[Vec<u8>],
    has_more: bool,
    incoming: &mut [Vec<u8>],
) -> io::Result<bool> {
    let notices = announce(
        pieces
            .iter()
            .map(|piece| [piece.len() as Count, has_more.into()]),
    );
    if let Some(rank) = notices.iter().position(|notice| notice[0] == LEAVING) {
        return Err(io::Error::other(format!("rank {rank} has left")));
    }
    let sent: Vec<Count> = pieces.iter().map(|piece| piece.len() as Count).collect();
    let received: Vec<Count> = notices.iter().map(|notice| notice[0]).collect();
    let mut bytes = vec![0_u8; received.iter().sum::<Count>() as usize];
    SimpleCommunicator::world().all_to_all_varcount_into(
        &Partition::new(&pieces.concat()[..], &sent[..], offsets(&sent)),
        &mut PartitionMut::new(&mut bytes[..], &received[..], offsets(&received)),
    );
    for ((message, start), length) in incoming.iter_mut().zip(offsets(&received)).zip(received) {
        message.extend(&bytes[start as usize..][..length as usize]);
    }
    Ok(notices.iter().any(|notice| notice[1] != 0))
}

/// Sends each rank its notice, and returns theirs.
fn announce(notices: impl Iterator<Item = [Count; 2]>) -> Vec<[Count; 2]> {
    let own: Vec<[Count; 2]> = notices.collect();
    let mut theirs = own.clone();
    SimpleCommunicator::world().all_to_all_into(own.as_flattened(), theirs.as_flattened_mut());
    theirs
}

fn offsets(lengths: &[Count]) -> Vec<Count> {
    let start = |end: &mut Count, length: &Count| Some(std::mem::replace(end, *end + length));
    lengths.iter().scan(0, start).collect()
}

impl Drop for Session {
    fn drop(&mut self) {
        if thread::panicking() {
            // Finalising waits for the others. A process that exits without it ends the whole job.
            std::mem::forget(self.universe.take());
        } else if self.universe.is_some() && self.is_whole.get_mut().is_ok_and(|whole| *whole) {
            announce((0..self.ranks).map(|_| [LEAVING, 0]));
        }
    }
}

impl fmt::Debug for Mpi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mpi")
            .field("rank", &self.0.rank)
            .field("ranks", &self.0.ranks)
            .finish()
    }
}
