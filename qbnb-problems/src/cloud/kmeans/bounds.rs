//! Lower bounds for k-means, on a cube that gives each centre a box of its own.

use qbnb_core::Error;
use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Objective;
use qbnb_core::rule::Cube;

use super::problem::KMeans;
use crate::cloud::order::Order;
use crate::cloud::pace::paced;
use crate::cloud::rounding::half_widths;

/// One centre's box, and sums over the points that are nearest to it wherever the centres are.
struct Cluster<'a> {
    middle: &'a [f64],
    half_widths: &'a [f64],
    count: f64,
    /// Σ (p - middle) and Σ |p - middle|².
    offsets: Vec<f64>,
    squares: f64,
}

/// The squared distances from a point to a box's nearest place, middle and farthest corner.
#[derive(Clone, Copy, Default)]
struct Span {
    near: f64,
    middle: f64,
    far: f64,
}

impl Cluster<'_> {
    fn span(&self, point: &[f64]) -> Span {
        let mut span = Span::default();
        for ((x, middle), half) in point.iter().zip(self.middle).zip(self.half_widths) {
            let offset = (x - middle).abs();
            let (near, far) = ((offset - half).max(0.0), offset + half);
            span.near += near * near;
            span.middle += offset * offset;
            span.far += far * far;
        }
        span
    }

    fn adopt(&mut self, point: &[f64], span: Span) {
        self.count += 1.0;
        self.squares += span.middle;
        for ((sum, x), middle) in self.offsets.iter_mut().zip(point).zip(self.middle) {
            *sum += x - middle;
        }
    }

    /// The least sum of squared distances from the adopted points to one place in the box.
    fn least_cost(&self) -> f64 {
        // The sum is a parabola along each axis, least at the mean or at the end nearest to it.
        let saving = |(&offset, &half): (&f64, &f64)| {
            let step = (offset / self.count.max(1.0)).clamp(-half, half);
            step * (2.0 * offset - self.count * step)
        };
        let saving: f64 = self.offsets.iter().zip(self.half_widths).map(saving).sum();
        // The difference can cancel, so the rounding of the saving is taken off too.
        (self.squares - saving * (1.0 + 4.0 * (self.count + 1.0) * f64::EPSILON)).max(0.0)
    }
}

impl KMeans {
    pub(in crate::cloud) fn bound(&self, order: Order, cube: &mut Cube<'_>) -> Result<f64, Error> {
        Error::check_dimension(self.domain().dimension(), cube.dimension())?;
        if !self.can_be_sorted(cube.edges()) {
            return Ok(f64::INFINITY);
        }
        let (centre, half_widths) = (cube.centre(), half_widths(cube));
        let boxes = centre
            .chunks(self.dimension)
            .zip(half_widths.chunks(self.dimension));
        let mut clusters: Vec<Cluster<'_>> = boxes
            .map(|(middle, half_widths)| Cluster {
                middle,
                half_widths,
                count: 0.0,
                offsets: vec![0.0; self.dimension],
                squares: 0.0,
            })
            .collect();

        // A point that is sure of its cluster shares that centre with the others that are. Any
        // other point is at least as far from a centre as from the nearest box.
        let (mut value, mut unsure) = (0.0, 0.0);
        for point in paced(self.points(), 8 * centre.len()) {
            let point = point?;
            let (mut owner, mut best) = (0, clusters[0].span(point));
            let mut rivals = f64::INFINITY;
            for (index, cluster) in clusters.iter().enumerate().skip(1) {
                let mut span = cluster.span(point);
                if span.middle < best.middle {
                    owner = index;
                    std::mem::swap(&mut best, &mut span);
                }
                rivals = rivals.min(span.near);
            }
            value += best.middle;
            if order == Order::Second && best.far <= rivals {
                clusters[owner].adopt(point, best);
            } else {
                unsure += best.near.min(rivals);
            }
        }
        let size = self.size() as f64;
        let value = value / size;
        self.best_labels.offer(self, cube, &centre, value)?;
        let bound = (unsure + clusters.iter().map(Cluster::least_cost).sum::<f64>()) / size;
        if order == Order::First {
            return Ok(self.rounding.lower(bound, value));
        }
        // Optimal centres are the means of their clusters. So with those clusters kept, moving the
        // centres adds a weighted mean of their squared moves, which is at most the largest.
        let squared_radius = |half_widths: &[f64]| half_widths.iter().map(|half| half * half).sum();
        let largest = half_widths
            .chunks(self.dimension)
            .map(squared_radius)
            .fold(0.0, f64::max);
        Ok(self.rounding.lower(bound.max(value - largest), value))
    }

    /// Whether the centres can be in order. If not, another cube holds the same centres in order.
    fn can_be_sorted(&self, edges: impl Iterator<Item = Interval>) -> bool {
        let mut floor = f64::NEG_INFINITY;
        edges
            .skip(self.sorted_axis)
            .step_by(self.dimension)
            .all(|edge| {
                floor = floor.max(edge.lo());
                floor <= edge.hi()
            })
    }
}
