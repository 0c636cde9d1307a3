//! A grid of cubic cells around the target.

use std::array::from_fn;

use super::lanes::{Block, LANES, Lanes, lesser, positive, round, whole};
use crate::cloud::registration::pose::Pose;
use crate::cloud::registration::shape::{Point, Shape};

/// The rows of the affine map from a block's coordinates to the grid's.
pub(super) type Motion = [[f32; 4]; 3];

/// Where the points of a block are in a grid.
pub(super) struct Places {
    /// The nearest cell to each point.
    pub(super) cells: [u32; LANES],
    /// How far each point is from its cell's least corner, in cells.
    pub(super) offsets: [Lanes; 3],
}

/// Numbers the nodes of a grid. A cell has the number of its least corner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    corner: Point,
    side: f64,
    cells: [usize; 3],
}

impl Grid {
    /// Covers `target` and a `margin` around it, with about `resolution` cells on the longest side.
    pub(super) fn new(dimension: usize, target: &Shape, margin: f64, resolution: f64) -> Self {
        let (least, greatest) = target.corners;
        // The floor keeps 1 / side² finite.
        let side = (((greatest - least).max() + 2.0 * margin) / resolution).max(1e-150);
        // Half a cell more keeps rounded positions inside. The plane is the floor of one layer.
        let margin = Point::from_fn(|axis, _| {
            if axis < dimension {
                margin + side / 2.0
            } else {
                0.0
            }
        });
        let extent = greatest - least + 2.0 * margin;
        Self {
            corner: least - margin,
            side,
            cells: extent.map(|length| (length / side) as usize + 1).into(),
        }
    }

    /// The side of a cell.
    pub(super) fn side(&self) -> f64 {
        self.side
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> usize {
        self.cells.iter().map(|cells| cells + 1).product()
    }

    /// What to add to the number of a cell to get each of its corners.
    pub(super) fn corners(&self) -> [usize; 8] {
        let [x, y, z] = self.strides();
        [0, x, y, x + y, z, x + z, y + z, x + y + z]
    }

    /// The point at `offset` cells from `node`.
    pub(super) fn point(&self, node: usize, offset: Point) -> Point {
        let strides = self.strides();
        let steps =
            Point::from_fn(|axis, _| (node / strides[axis] % (self.cells[axis] + 1)) as f64);
        self.corner + (steps + offset) * self.side
    }

    /// The node nearest to `point`.
    pub(super) fn nearest_node(&self, point: &Point) -> usize {
        let position = (point - self.corner) / self.side;
        let step = |axis: usize| {
            ((position[axis] + 0.5) as usize).min(self.cells[axis]) * self.strides()[axis]
        };
        step(0) + step(1) + step(2)
    }

    /// What `pose` does to the blocks of a source of this `radius`.
    pub(super) fn motion(&self, pose: &Pose, radius: f64) -> Motion {
        let rotation = pose.rotation * (radius / self.side);
        let shift = (pose.translation - self.corner) / self.side;
        from_fn(|axis| {
            [
                rotation[(axis, 0)],
                rotation[(axis, 1)],
                rotation[(axis, 2)],
                shift[axis],
            ]
            .map(|entry| entry as f32)
        })
    }

    /// How far, in cells, `locate` can misplace a point of a source of this `radius`.
    pub(super) fn blur(&self, radius: f64) -> f32 {
        // Each of three coordinates takes at most six roundings of half an epsilon, and 3√3 < 8.
        let largest = radius / self.side + self.cells.into_iter().fold(0, usize::max) as f64;
        8.0 * f32::EPSILON * largest as f32
    }

    #[inline]
    pub(super) fn locate(&self, block: &Block, motion: &Motion) -> Places {
        let [x, y, z] = &block.coordinates;
        let mut numbers = [0.0; LANES];
        let mut places = Places {
            cells: [0; LANES],
            offsets: [[0.0; LANES]; 3],
        };
        for (axis, &[a, b, c, shift]) in motion.iter().enumerate() {
            let (last, stride) = ((self.cells[axis] - 1) as f32, self.strides()[axis] as f32);
            for lane in 0..LANES {
                let position = a * x[lane] + b * y[lane] + c * z[lane] + shift;
                let step = round(lesser(positive(position - 0.5), last));
                numbers[lane] += step * stride;
                places.offsets[axis][lane] = position - step;
            }
        }
        for (cell, number) in places.cells.iter_mut().zip(numbers) {
            *cell = whole(number);
        }
        places
    }

    /// How far apart the numbers of neighbours along each axis are.
    fn strides(&self) -> [usize; 3] {
        let (across, deep) = (self.cells[0] + 1, self.cells[1] + 1);
        [1, across, across * deep]
    }
}
