//! Ranks that are threads, joined by channels.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{io, thread};

use qbnb_core::Transport;

#[derive(Debug)]
pub struct Rank {
    pub rank: usize,
    senders: Vec<Sender<Vec<u8>>>,
    receivers: Mutex<Vec<Receiver<Vec<u8>>>>,
    exchanges: AtomicUsize,
    /// In this exchange the rank dies, when it has reached rank 0 and no other.
    pub fatal_exchange: usize,
}

impl Transport for Rank {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.senders.len()
    }

    fn exchange(&self, outgoing: &[&[u8]]) -> io::Result<Vec<Vec<u8>>> {
        let is_fatal = self.exchanges.fetch_add(1, Ordering::Relaxed) == self.fatal_exchange;
        for (sender, message) in self.senders.iter().zip(outgoing) {
            sender.send(message.to_vec()).map_err(io::Error::other)?;
            if is_fatal {
                return Err(io::Error::other("the power is off"));
            }
        }
        let receive = |receiver: &Receiver<_>| receiver.recv().map_err(io::Error::other);
        self.receivers.lock().unwrap().iter().map(receive).collect()
    }
}

/// Runs `program` on each of `ranks` threads, and returns the results by rank.
pub fn on_ranks<T: Send>(ranks: usize, program: impl Fn(Rank) -> T + Sync) -> Vec<T> {
    let mut senders = vec![Vec::new(); ranks];
    let mut inbox = |_| {
        let connect = |senders: &mut Vec<_>| {
            let (sender, receiver) = channel();
            senders.push(sender);
            receiver
        };
        Mutex::new(senders.iter_mut().map(connect).collect())
    };
    let inboxes: Vec<_> = (0..ranks).map(&mut inbox).collect();
    thread::scope(|scope| {
        let spawn = |(rank, (senders, receivers))| {
            let (exchanges, fatal_exchange) = (AtomicUsize::new(0), usize::MAX);
            let rank = Rank {
                rank,
                senders,
                receivers,
                exchanges,
                fatal_exchange,
            };
            scope.spawn(|| program(rank))
        };
        let threads: Vec<_> = senders
            .into_iter()
            .zip(inboxes)
            .enumerate()
            .map(spawn)
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    })
}
