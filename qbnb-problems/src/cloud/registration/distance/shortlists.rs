//! Distances in single precision, for places that are asked about again and again.
//!
//! Near an optimum each source point stays within a few cells, over thousands of cubes. Scanning
//! the few target points that can be nearest in a cell is then much faster than the tree.

use std::array::from_fn;
use std::sync::OnceLock;

use super::grid::{Grid, Places};
use super::lanes::{LANES, Lanes, ROUND_DOWN, lesser, positive};
use super::tree::Tree;
use crate::cloud::pace::{Interrupted, spend};
use crate::cloud::registration::shape::{Point, Shape};

/// The number of cells along the longest side, in the plane and in space.
const RESOLUTION: [f64; 2] = [256.0, 112.0];

/// The tree is faster than a scan of more points than this.
const LONGEST: usize = 128;

/// Eight points, in cells from the least corner of their list's cell.
type Octet = [[f32; 8]; 3];

/// For each cell, the target points that can be nearest in it, listed when first needed.
pub(super) struct Shortlists {
    grid: Grid,
    blur: f32,
    /// An empty list leaves its cell to the tree.
    lists: Vec<OnceLock<Box<[Octet]>>>,
}

impl Shortlists {
    pub(super) fn new(dimension: usize, target: &Shape, radius: f64) -> Self {
        let grid = Grid::new(
            dimension,
            target,
            target.radius / 16.0,
            RESOLUTION[dimension - 2],
        );
        Self {
            grid,
            blur: grid.blur(radius),
            lists: vec![OnceLock::new(); grid.len()],
        }
    }

    pub(super) fn grid(&self) -> &Grid {
        &self.grid
    }

    /// About the most by which a mean squared distance near `value` is underestimated.
    pub(super) fn error(&self, value: f64) -> f64 {
        let root = value.sqrt();
        let error = f64::from(self.blur) * self.grid.side() + f64::from(1.0 - ROUND_DOWN) * root;
        4.0 * error * (root + error)
    }

    /// Lower bounds on the distances from `places` to `target`, in cells.
    #[inline]
    pub(super) fn distances(
        &self,
        places: &Places,
        target: &[Point],
        tree: &Tree,
    ) -> Result<Lanes, Interrupted> {
        let [u, v, w] = &places.offsets;
        // Finding every list before scanning any lets their cache misses overlap.
        let mut lists: [&[Octet]; LANES] = [&[]; LANES];
        for lane in 0..LANES {
            let cell = places.cells[lane] as usize;
            if [u[lane], v[lane], w[lane]]
                .iter()
                .all(|offset| (offset - 0.5).abs() <= 0.5)
            {
                lists[lane] = match self.lists[cell].get() {
                    Some(list) => list,
                    None => self.store_list(cell, target, tree)?,
                };
            }
        }
        let mut distances = [0.0; LANES];
        for lane in 0..LANES {
            let offset = [u[lane], v[lane], w[lane]];
            distances[lane] = match lists[lane] {
                [] => self.ask_tree(places.cells[lane] as usize, offset, tree)?,
                list => scan(list, offset),
            };
        }
        for distance in &mut distances {
            *distance = positive(distance.sqrt() * ROUND_DOWN - self.blur);
        }
        Ok(distances)
    }

    #[cold]
    fn ask_tree(&self, cell: usize, offset: [f32; 3], tree: &Tree) -> Result<f32, Interrupted> {
        let point = self.grid.point(cell, Point::from(offset.map(f64::from)));
        Ok((tree.nearest(&point)?.1 / (self.grid.side() * self.grid.side())) as f32)
    }

    /// Only a whole list is stored. Every thread would store the same, so a race changes nothing.
    #[cold]
    fn store_list(
        &self,
        cell: usize,
        target: &[Point],
        tree: &Tree,
    ) -> Result<&[Octet], Interrupted> {
        let list = self.list(cell, target, tree)?;
        Ok(self.lists[cell].get_or_init(|| list))
    }

    fn list(
        &self,
        cell: usize,
        target: &[Point],
        tree: &Tree,
    ) -> Result<Box<[Octet]>, Interrupted> {
        let side = self.grid.side();
        let centre = self.grid.point(cell, Point::repeat(0.5));
        // A place in the cell is within √3/2 sides of the centre, so by the triangle inequality
        // its nearest point is within the centre's distance plus √3 < 1.75 sides.
        let reach = tree.nearest(&centre)?.1.sqrt() + 1.75 * side;
        let mut kept: Vec<Point> = Vec::new();
        for index in tree.within(&centre, reach)? {
            spend(8 * kept.len() + 64)?;
            let candidate = (target[index] - centre) / side;
            // |x - a|² - |x - b|² is linear in x, so over the cell it is at most its value at the
            // centre plus |a - b|₁. If that is not positive, b is never needed.
            let beats = |rival: &Point| {
                rival.norm_squared() + (rival - candidate).abs().sum() <= candidate.norm_squared()
            };
            if !kept.iter().any(beats) {
                kept.push(candidate);
            }
            if kept.len() > LONGEST {
                return Ok(Box::default());
            }
        }
        let pack = |points: &[Point]| {
            from_fn(|axis| from_fn(|lane| (points[lane % points.len()][axis] + 0.5) as f32))
        };
        Ok(kept.chunks(8).map(pack).collect())
    }
}

/// The least squared distance from `[u, v, w]` to a point of `list`.
fn scan(list: &[Octet], [u, v, w]: [f32; 3]) -> f32 {
    let mut least = [f32::INFINITY; 8];
    for [x, y, z] in list {
        for lane in 0..8 {
            let (x, y, z) = (x[lane] - u, y[lane] - v, z[lane] - w);
            least[lane] = lesser(least[lane], x * x + y * y + z * z);
        }
    }
    let pair = |lane: usize| lesser(least[lane], least[lane + 4]);
    lesser(lesser(pair(0), pair(2)), lesser(pair(1), pair(3)))
}
