//! How cubes enter a batch as the halves of their parents, and leave it as parents.

use super::batch::{Batch, Origin};
use super::list::Note;
use super::log::Reason;
use super::split::{LongestEdges, Split};
use crate::arithmetic::{Interval, Kernel, Table, Vector, dispatch};

impl Batch {
    /// Replaces the cubes with the children of `parents`, sampled at their centres.
    pub(crate) fn load<'a>(
        &mut self,
        parents: impl ExactSizeIterator<Item = (&'a [Interval], &'a Note)>,
    ) {
        let dimension = self.dimension();
        self.edges.reset(2 * dimension, 2 * parents.len());
        self.origins.clear();
        for (edges, note) in parents {
            let row = self.origins.len();
            let &Note {
                bound: inherited,
                memo,
                depth,
                pause,
                split,
            } = note;
            let origin = Origin {
                inherited,
                memo,
                depth,
                pause,
                upper_half_on: None,
                has_shrunk: false,
                split: None,
            };
            // The second row is for an upper half. If there is none, the next cube takes it.
            self.edges.set_intervals_twice(row, edges);
            if let Split::Across { axis, at } = split {
                self.edges.set(row, 2 * axis as usize + 1, at);
                self.edges.set(row + 1, 2 * axis as usize, at);
                let half = |upper_half_on| Origin {
                    depth: depth + 1,
                    upper_half_on,
                    ..origin
                };
                self.origins.extend([half(None), half(Some(axis))]);
            } else {
                self.origins.push(origin);
            }
        }
        let rows = self.origins.len();
        self.edges.reset(2 * dimension, rows);
        self.edges.pad();
        self.samples.reset(dimension, rows);
        dispatch(Centres(&self.edges, &mut self.samples));
        self.bounds.reset(1, rows);
        self.bounds.fill(f64::NEG_INFINITY);
        self.first_rows.clear();
        self.first_rows.extend(0..rows as u32);
        self.known = 0;
        self.open_records();
    }

    /// Hands each cube that is not discarded to `keep`, as a row of a table of edges, in the order
    /// in which they were loaded.
    pub(crate) fn unload(&mut self, mut keep: impl FnMut((&Table, usize), Note)) {
        self.record_changes(Reason::Unstated);
        self.list_survivors();
        let is_undecided =
            |&(first_row, _): &(usize, usize)| self.origins[first_row].split.is_none();
        let has_longest = self.moves.iter().any(is_undecided);
        if has_longest {
            dispatch(LongestEdges(&self.edges, &mut self.longest));
        }
        for &(first_row, row) in &self.moves {
            let Origin {
                memo,
                depth,
                pause,
                has_shrunk,
                split,
                ..
            } = self.origins[first_row];
            // A later stage may have shrunk the cube away from the plane that a rule chose.
            let chosen = split.and_then(|split| match split {
                Split::Across { axis, at } => {
                    let (axis, edge) =
                        (axis as usize, self.edges.load_interval(row, axis as usize));
                    Split::across(axis, edge, at)
                        .or_else(|| Split::across(axis, edge, edge.midpoint()))
                }
                Split::Whole | Split::Never => Some(split),
            });
            let longest_edge = || {
                Split::from_choice(if has_longest {
                    (self.longest.get(row, 0), self.longest.get(row, 1))
                } else {
                    LongestEdges::choose(&self.edges, row)
                })
            };
            // A cube that shrank to a point was bounded while it was larger, so it gets another turn.
            let last_resort = if has_shrunk {
                Split::Whole
            } else {
                Split::Never
            };
            let split = chosen.or_else(longest_edge).unwrap_or(last_resort);
            let bound = self.bounds.get(row, 0);
            keep(
                (&self.edges, row),
                Note {
                    bound,
                    memo,
                    split,
                    depth,
                    pause,
                },
            );
        }
    }

    /// Lists in `moves` the first and the present row of each cube that is not discarded, in order.
    fn list_survivors(&mut self) {
        self.moves.resize(self.len(), (0, 0));
        let (mut count, mut least_discarded) = (0, self.findings.least_discarded);
        // Which cubes survive is hard to predict, so this has no branch.
        for (row, &first_row) in self.first_rows.iter().enumerate() {
            let bound = self.bounds.get(row, 0);
            let is_discarded = self.thresholds.discards(bound);
            let discarded = std::hint::select_unpredictable(
                is_discarded,
                bound.to_bits(),
                f64::INFINITY.to_bits(),
            );
            least_discarded = Vector::min(f64::from_bits(discarded), least_discarded);
            self.moves[count] = (first_row as usize, row);
            count += usize::from(!is_discarded);
        }
        self.findings.least_discarded = least_discarded;
        self.moves.truncate(count);
        self.moves.sort_unstable();
    }
}

/// Writes the centre of each cube.
struct Centres<'a>(&'a Table, &'a mut Table);

impl Kernel for Centres<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for row in (0..self.0.rows()).step_by(V::LEN) {
            for axis in 0..self.1.columns() {
                self.1
                    .store(row, axis, self.0.load_interval::<V>(row, axis).midpoint());
            }
        }
    }
}
