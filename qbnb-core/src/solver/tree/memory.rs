//! How the memory limit is divided among the trees, and among their uses for it.

/// The memory that a tree may count on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    limit: usize,
    /// The bytes that the open cubes and the tapes of all trees take.
    used: usize,
    trees: usize,
}

impl Memory {
    pub(crate) fn new(limit: usize, used: usize, trees: usize) -> Self {
        Self { limit, used, trees }
    }

    /// Whether the search has to stop.
    pub(crate) fn is_full(self) -> bool {
        self.used > self.limit
    }

    /// Whether the strategy should save memory.
    pub(super) fn is_short(self) -> bool {
        self.used > self.for_open_cubes()
    }

    pub(super) fn for_open_cubes(self) -> usize {
        self.limit / 2
    }

    pub(super) fn for_cubes_set_aside(self) -> usize {
        self.limit / 8 / self.trees
    }

    pub(super) fn for_history(self) -> usize {
        self.limit / self.trees
    }
}
