//! Runs the units of a round on several threads.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::splitter::{Outcome, Splitter};
use crate::arithmetic::check_environment;
use crate::deadline::Deadline;

/// Other threads are called in once the units that remain are expected to take this long.
const WORTH_SHARING: Duration = Duration::from_micros(60);
/// No pool is started in the first moments of a search, which is all that a small one lasts.
const WORTH_STARTING: Duration = Duration::from_millis(2);

thread_local! {
    /// The scratch space of this thread's last short search. Growing it is much of such a search.
    static SPARE: Cell<Option<Splitter>> = const { Cell::new(None) };
}

/// The threads of one search. The calling thread is one of them.
#[derive(Debug)]
pub(crate) struct Workers {
    /// The number asked for. Without one, the search uses the current rayon pool.
    threads: Option<usize>,
    pool: Option<ThreadPool>,
    splitters: Vec<Splitter>,
    created: Instant,
    /// How long the last unit took.
    unit_time: Duration,
}

impl Workers {
    pub(crate) fn new(threads: Option<usize>) -> Self {
        Self {
            threads,
            pool: None,
            splitters: vec![
                SPARE
                    .try_with(Cell::take)
                    .ok()
                    .flatten()
                    .unwrap_or_default(),
            ],
            created: Instant::now(),
            unit_time: Duration::ZERO,
        }
    }

    /// Runs the units `0..count` until one fails or `is_interrupted`, and returns the outcomes of
    /// a prefix of them, in order. Clocks decide which thread runs a unit, and nothing else.
    pub(super) fn run(
        &mut self,
        count: usize,
        unit: impl Fn(&mut Splitter, usize) -> Outcome + Sync,
        is_interrupted: impl Fn() -> bool + Sync,
    ) -> Vec<Outcome> {
        let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        // Units are claimed in order and always finished, so those that ran have no gaps.
        let work = |splitter: &mut Splitter, outcomes: &mut Vec<(usize, Outcome)>| {
            while !has_failed.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= count {
                    break;
                }
                let outcome = unit(splitter, index);
                if outcome.error.is_some() || index + 1 < count && is_interrupted() {
                    has_failed.store(true, Ordering::Relaxed);
                }
                outcomes.push((index, outcome));
            }
        };

        let started = Instant::now();
        let threads = self.threads_for(count, started);
        self.splitters
            .resize_with(self.splitters.len().max(threads), Splitter::default);
        let mut outcomes: Vec<Vec<(usize, Outcome)>> = (0..threads).map(|_| Vec::new()).collect();
        let mut shares = self.splitters.iter_mut().zip(&mut outcomes);
        if let Some((own_splitter, own_outcomes)) = shares.next() {
            if threads == 1 {
                work(own_splitter, own_outcomes);
            } else {
                let deadline = Deadline::current();
                // A thread of the host's pool may be in another mode. It leaves the work to the rest.
                let help = |splitter: &mut Splitter, outcomes: &mut Vec<(usize, Outcome)>| {
                    if check_environment().is_ok() {
                        deadline.apply(|| work(splitter, outcomes));
                    }
                };
                let help = &help;
                // While this thread waits, the pool may give it jobs that are not the search's.
                Deadline::default().apply(|| {
                    in_scope(self.pool.as_ref(), |scope| {
                        shares.for_each(|(splitter, outcomes)| {
                            scope.spawn(move |_| help(splitter, outcomes));
                        });
                        deadline.apply(|| work(own_splitter, own_outcomes));
                    });
                });
            }
        }
        self.unit_time = started.elapsed() / count.div_ceil(threads).max(1) as u32;

        let mut outcomes: Vec<_> = outcomes.into_iter().flatten().collect();
        outcomes.sort_unstable_by_key(|&(index, _)| index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// How many threads should share `count` units.
    fn threads_for(&mut self, count: usize, now: Instant) -> usize {
        let is_worth_it = self.unit_time * (count as u32).saturating_sub(1) >= WORTH_SHARING
            && now - self.created >= WORTH_STARTING;
        match self.threads {
            _ if !is_worth_it => 1,
            None => rayon::current_num_threads().min(count),
            Some(1) => 1,
            Some(threads) => {
                if self.pool.is_none() {
                    self.pool = ThreadPoolBuilder::new()
                        .num_threads(threads - 1)
                        .build()
                        .ok();
                }
                // If the system has no more threads to give, one does the same work.
                let threads = if self.pool.is_some() { threads } else { 1 };
                self.threads = Some(threads);
                threads.min(count)
            }
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        // A longer search may have grown its scratch space to any size.
        if self.created.elapsed() < WORTH_STARTING {
            let _ = SPARE.try_with(|spare| spare.set(self.splitters.pop()));
        }
    }
}

fn in_scope<'scope>(pool: Option<&ThreadPool>, body: impl FnOnce(&rayon::Scope<'scope>)) {
    match pool {
        Some(pool) => pool.in_place_scope(body),
        None => rayon::in_place_scope(body),
    }
}
