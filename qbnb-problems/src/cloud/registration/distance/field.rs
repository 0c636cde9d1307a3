//! A fast lower bound on the distance to the target, from anywhere that the source can be.
//!
//! With d the distance, d(x)² - |x|² is the least of the linear functions |q|² - 2 q·x, so it is
//! concave and lies above its interpolant on a grid. In a cell of unit side, at the offsets u,
//!
//! ```text
//! d(x)² >= (multilinear interpolant of d²) - Σ uᵢ (1 - uᵢ).
//! ```
//!
//! The error is of second order in the side of a cell, where the nearest node's is of first order.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::grid::{Grid, Places};
use super::lanes::{LANES, Lanes, ROUND_DOWN, positive};
use super::tree::Tree;
use crate::cloud::pace::Interrupted;
use crate::cloud::registration::shape::{Point, Shape};

/// What is known at the nodes of a grid, each computed when first needed. Every thread would store
/// the same values, so a race changes nothing.
pub(super) struct Field {
    grid: Grid,
    blur: f32,
    /// The squared distance in cells, as the bits of an `f32`. NaN until it is known.
    squares: Vec<AtomicU32>,
    /// The index of the nearest target point. `u32::MAX` until it is known.
    partners: Vec<AtomicU32>,
}

impl Field {
    /// Covers every place of a source of this `radius` whose centroid is in the target's box,
    /// with about `resolution` cells on the longest side.
    pub(super) fn new(dimension: usize, target: &Shape, radius: f64, resolution: f64) -> Self {
        let grid = Grid::new(dimension, target, radius, resolution);
        let filled = |bits| (0..grid.len()).map(|_| AtomicU32::new(bits)).collect();
        Self {
            grid,
            blur: grid.blur(radius),
            squares: filled(f32::NAN.to_bits()),
            partners: filled(u32::MAX),
        }
    }

    pub(super) fn grid(&self) -> &Grid {
        &self.grid
    }

    /// About the most by which a mean squared distance is underestimated.
    pub(super) fn error(&self) -> f64 {
        self.grid.side() * self.grid.side() / 2.0
    }

    /// An upper bound on a mean squared distance, given the mean of its lower bounds.
    pub(super) fn upper_bound(&self, lower: f64) -> f64 {
        // In cells, the interpolant is at most its bound plus 3/4, and some node within √3 has no
        // greater value. So d <= √bound + 2.6, and Minkowski's inequality carries that over to the
        // mean. The rest covers rounding.
        let root = lower.sqrt() + 3.0 * self.grid.side();
        root * root
    }

    /// The index of the target point nearest to the node nearest to `point`.
    pub(super) fn partner(&self, point: &Point, tree: &Tree) -> Result<usize, Interrupted> {
        let node = self.grid.nearest_node(point);
        match self.partners[node].load(Relaxed) {
            u32::MAX => self.compute(node, tree),
            partner => Ok(partner as usize),
        }
    }

    /// Lower bounds on the distances from `places`, in cells.
    #[inline]
    pub(super) fn distances(&self, places: &Places, tree: &Tree) -> Result<Lanes, Interrupted> {
        let [u, v, w] = &places.offsets;
        let mut corners = [[0.0; LANES]; 8];
        while !self.gather(&places.cells, &mut corners) {
            self.fill(&places.cells, tree)?;
        }
        // A sum of positive terms, so its rounding error is relative.
        let between = |a: f32, b: f32, fraction: f32| a * (1.0 - fraction) + b * fraction;
        let mut distances = [0.0; LANES];
        for lane in 0..LANES {
            let (u, v, w) = (u[lane], v[lane], w[lane]);
            let edge = |first: usize| between(corners[first][lane], corners[first + 1][lane], u);
            let face = |first| between(edge(first), edge(first + 2), v);
            let interpolant = between(face(0), face(4), w) * ROUND_DOWN;
            let sag = u * (1.0 - u) + v * (1.0 - v) + w * (1.0 - w);
            distances[lane] = positive(positive(interpolant - sag).sqrt() - self.blur);
        }
        Ok(distances)
    }

    /// Reads the corners of `cells`, and tells whether all were known.
    #[inline]
    fn gather(&self, cells: &[u32; LANES], corners: &mut [Lanes; 8]) -> bool {
        let steps = self.grid.corners();
        for (lane, &cell) in cells.iter().enumerate() {
            let squares = &self.squares[cell as usize..][..=steps[7]];
            for (corner, step) in corners.iter_mut().zip(steps) {
                corner[lane] = f32::from_bits(squares[step].load(Relaxed));
            }
        }
        corners
            .as_flattened()
            .iter()
            .fold(true, |known, square| known & !square.is_nan())
    }

    #[cold]
    fn fill(&self, cells: &[u32; LANES], tree: &Tree) -> Result<(), Interrupted> {
        for node in cells
            .iter()
            .flat_map(|&cell| self.grid.corners().map(|step| cell as usize + step))
        {
            if f32::from_bits(self.squares[node].load(Relaxed)).is_nan() {
                self.compute(node, tree)?;
            }
        }
        Ok(())
    }

    /// Stores what is known of `node`, and returns its partner.
    fn compute(&self, node: usize, tree: &Tree) -> Result<usize, Interrupted> {
        let (partner, squared) = tree.nearest(&self.grid.point(node, Point::zeros()))?;
        let in_cells = (squared / (self.grid.side() * self.grid.side())) as f32;
        self.squares[node].store(in_cells.to_bits(), Relaxed);
        self.partners[node].store(partner as u32, Relaxed);
        Ok(partner)
    }
}
