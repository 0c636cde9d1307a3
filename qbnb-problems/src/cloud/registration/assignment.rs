//! The one-to-one matching of least cost, by shortest augmenting paths (Jonker and Volgenant).
//!
//! The `lsap` crate has the same method, but one call that can take many seconds and cannot be
//! interrupted. Sums and ties go as they do there and in SciPy, and a test compares the two.

use crate::cloud::pace::{Interrupted, spend};

/// The column of each row of a square matrix of finite `costs`, which is listed row by row.
pub(super) fn cheapest(size: usize, costs: &[f64]) -> Result<Vec<usize>, Interrupted> {
    let mut assignment = Assignment {
        costs,
        row_prices: vec![0.0; size],
        column_prices: vec![0.0; size],
        column_of: vec![0; size],
        row_of: vec![None; size],
        distances: vec![0.0; size],
        reached_from: vec![0; size],
        columns: Vec::with_capacity(size),
    };
    for row in 0..size {
        let unvisited = assignment.find_path(row)?;
        assignment.reprice(row, unvisited);
        assignment.augment(row, assignment.columns[unvisited]);
    }
    Ok(assignment.column_of)
}

/// A matching of the first rows. No cost is below the sum of its row's and its column's price, and
/// those of the matching equal it, which proves that the matching is the cheapest.
struct Assignment<'a> {
    costs: &'a [f64],
    row_prices: Vec<f64>,
    column_prices: Vec<f64>,
    column_of: Vec<usize>,
    row_of: Vec<Option<usize>>,
    /// For each column, the length of the shortest path so far from the new row, and its last row.
    distances: Vec<f64>,
    reached_from: Vec<usize>,
    /// The columns that the search for a path has yet to visit, and then the others.
    columns: Vec<usize>,
}

impl Assignment<'_> {
    /// Dijkstra's search from `row` to a free column, along costs less prices. Returns the number
    /// of columns that it has not visited. The free one is the next after those.
    fn find_path(&mut self, mut row: usize) -> Result<usize, Interrupted> {
        let size = self.row_of.len();
        self.distances.fill(f64::INFINITY);
        self.columns.clear();
        self.columns.extend((0..size).rev());
        let (mut unvisited, mut distance) = (size, 0.0);
        loop {
            spend(4 * unvisited)?;
            let nearest = self.relax(row, distance, unvisited);
            let column = self.columns[nearest];
            unvisited -= 1;
            self.columns.swap(nearest, unvisited);
            match self.row_of[column] {
                Some(owner) => (row, distance) = (owner, self.distances[column]),
                None => return Ok(unvisited),
            }
        }
    }

    /// Shortens the paths to the `unvisited` columns by way of `row`, which is at `distance`, and
    /// returns the place of the nearest of them.
    fn relax(&mut self, row: usize, distance: f64, unvisited: usize) -> usize {
        // Slices of one length need one check of the index.
        let size = self.row_of.len();
        let (costs, prices) = (
            &self.costs[row * size..][..size],
            &self.column_prices[..size],
        );
        let (distances, reached_from) =
            (&mut self.distances[..size], &mut self.reached_from[..size]);
        let row_price = self.row_prices[row];
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (place, &column) in self.columns[..unvisited].iter().enumerate() {
            let by_row = distance + costs[column] - row_price - prices[column];
            if by_row < distances[column] {
                (distances[column], reached_from[column]) = (by_row, row);
            }
            // A free column wins a tie, since it ends the search.
            let found = distances[column];
            if found < least || (found == least && self.row_of[column].is_none()) {
                (nearest, least) = (place, found);
            }
        }
        nearest
    }

    /// Makes each cost on the path from `row` equal to its prices, and leaves none below them.
    fn reprice(&mut self, row: usize, unvisited: usize) {
        let visited = &self.columns[unvisited..];
        let length = self.distances[visited[0]];
        self.row_prices[row] += length;
        for &column in visited {
            let slack = length - self.distances[column];
            self.column_prices[column] -= slack;
            if let Some(owner) = self.row_of[column] {
                self.row_prices[owner] += slack;
            }
        }
    }

    /// Walks the path back from the free `column` to `new_row`, and gives each row the column after it.
    fn augment(&mut self, new_row: usize, mut column: usize) {
        loop {
            let row = self.reached_from[column];
            self.row_of[column] = Some(row);
            std::mem::swap(&mut self.column_of[row], &mut column);
            if row == new_row {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matching_is_that_of_lsap_even_among_ties() {
        for size in (1..40).chain([150]) {
            for levels in [0.0, 1.0, 3.0, 1e15] {
                let cost =
                    |index: usize| (levels * libm::sin((index * index + size) as f64)).round();
                let costs: Vec<f64> = (0..size * size).map(|index| cost(index) / 7.0).collect();
                let expected = lsap::solve(size, size, &costs, false).unwrap().1;
                assert_eq!(cheapest(size, &costs), Ok(expected));
            }
        }
    }
}
