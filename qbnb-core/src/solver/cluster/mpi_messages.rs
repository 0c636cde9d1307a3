//! Messages of any length between all ranks of `MPI_COMM_WORLD`.
//!
//! MPI counts bytes in 32 bits, so long messages go in several rounds. In each, the ranks swap
//! notices, and then the pieces that those announce.

use std::io;

use mpi::Count;
use mpi::datatype::{Partition, PartitionMut};
use mpi::topology::SimpleCommunicator;
use mpi::traits::CommunicatorCollectives;

/// The length of a piece, and 1 if its sender has more for any rank.
type Notice = [Count; 2];

/// The notice of a rank that takes no further part.
const LEAVING: Notice = [-1, 0];

/// Sends each rank its message, in pieces of at most `piece_size` bytes, and returns theirs.
pub(super) fn exchange(outgoing: &[&[u8]], piece_size: usize) -> io::Result<Vec<Vec<u8>>> {
    let piece_size = piece_size.min(Count::MAX as usize / outgoing.len());
    let mut rest = outgoing.to_vec();
    let mut incoming = vec![Vec::new(); outgoing.len()];
    loop {
        let mut pieces = Vec::with_capacity(rest.len());
        for message in &mut rest {
            let piece;
            (piece, *message) = message.split_at(message.len().min(piece_size));
            pieces.push(piece);
        }
        let has_more = rest.iter().any(|message| !message.is_empty());
        if !exchange_pieces(&pieces, has_more, &mut incoming)? {
            return Ok(incoming);
        }
    }
}

/// Takes the place of this rank's next exchange, in which the others then fail.
pub(super) fn announce_leaving(ranks: usize) {
    swap_notices(&vec![LEAVING; ranks]);
}

/// Appends each rank's piece to `incoming`. Returns whether any rank has more to send.
fn exchange_pieces(pieces: &[&[u8]], has_more: bool, incoming: &mut [Vec<u8>]) -> io::Result<bool> {
    let sent: Vec<Count> = pieces.iter().map(|piece| piece.len() as Count).collect();
    let notice = |&length: &Count| [length, has_more.into()];
    let notices = swap_notices(&sent.iter().map(notice).collect::<Vec<_>>());
    let received: Vec<Count> = notices.iter().map(|&[length, _]| length).collect();
    if let Some(rank) = received.iter().position(|&length| length < 0) {
        return Err(io::Error::other(format!("rank {rank} has left")));
    }

    let outbox = with_real_address(pieces.concat());
    let mut inbox = with_real_address(vec![0; received.iter().sum::<Count>() as usize]);
    SimpleCommunicator::world().all_to_all_varcount_into(
        &Partition::new(&outbox[..], &sent[..], offsets(&sent)),
        &mut PartitionMut::new(&mut inbox[..], &received[..], offsets(&received)),
    );
    for ((message, start), length) in incoming.iter_mut().zip(offsets(&received)).zip(received) {
        message.extend(&inbox[start as usize..][..length as usize]);
    }
    Ok(notices.iter().any(|&[_, has_more]| has_more != 0))
}

/// An empty `Vec<u8>` has the address 1, which Open MPI takes for `MPI_IN_PLACE`.
fn with_real_address(buffer: Vec<u8>) -> Vec<u8> {
    if buffer.is_empty() { vec![0] } else { buffer }
}

/// Sends each rank its notice, and returns theirs.
fn swap_notices(own: &[Notice]) -> Vec<Notice> {
    // A program may have told MPI to return from errors. A rank that is not heard has then left.
    let mut theirs = vec![LEAVING; own.len()];
    SimpleCommunicator::world().all_to_all_into(own.as_flattened(), theirs.as_flattened_mut());
    theirs
}

fn offsets(lengths: &[Count]) -> Vec<Count> {
    let start = |end: &mut Count, length: &Count| Some(std::mem::replace(end, *end + length));
    lengths.iter().scan(0, start).collect()
}
