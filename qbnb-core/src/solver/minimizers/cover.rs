//! The regions that hold the global minimisers.

use std::fmt;

use super::merge::{Boxes, hull, merge, within_limit};
use crate::arithmetic::Interval;
use crate::cube::Split;

/// How finely the minimisers are to be enclosed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    pub(crate) box_size: f64,
    pub(crate) max_boxes: usize,
}

impl Resolution {
    /// The split of a box that is too large, unless floats allow none.
    pub(crate) fn split(self, edges: &[Interval]) -> Option<Split> {
        let halve = |(axis, &edge): (usize, &Interval)| {
            let split = Split::across(axis, edge, edge.midpoint())?;
            (edge.width() > self.box_size).then_some((edge.width(), split))
        };
        let splits = edges.iter().enumerate().filter_map(halve);
        Some(splits.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

/// A box that may hold global minimisers.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    edges: Vec<Interval>,
    is_unique: bool,
}

impl Region {
    /// The range of each variable.
    #[must_use]
    pub fn edges(&self) -> &[Interval] {
        &self.edges
    }

    /// The middle of the box.
    #[must_use]
    pub fn centre(&self) -> Vec<f64> {
        self.edges.iter().map(|edge| edge.midpoint()).collect()
    }

    /// Whether the box is proved, under rounding, to hold exactly one local minimiser of the
    /// function on its domain. At a kink or a singular Hessian there is no such proof.
    #[must_use]
    pub fn is_unique(&self) -> bool {
        self.is_unique
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (axis, edge) in self.edges.iter().enumerate() {
            f.write_str(if axis == 0 { "" } else { " × " })?;
            edge.fmt(f)?;
        }
        f.write_str(if self.is_unique {
            ": exactly one local minimiser"
        } else {
            ": not proved unique"
        })
    }
}

/// The cover of one search tree.
#[derive(Clone, Debug)]
pub(crate) struct PartCover {
    axes: Vec<usize>,
    boxes: Boxes,
    regions: Vec<Region>,
    is_resolved: bool,
}

impl PartCover {
    /// From `cubes` that hold every global minimiser of a function whose variables are `axes`.
    /// `isolate` is as [`Objective::isolate`](crate::objective::Objective::isolate).
    pub(crate) fn new(
        axes: &[usize],
        cubes: Vec<&[Interval]>,
        resolution: Resolution,
        isolate: impl Fn(&[Interval]) -> Option<Vec<Interval>>,
    ) -> Self {
        let gap = resolution.box_size;
        let boxes = within_limit(cubes, gap, resolution.max_boxes);
        let region = |edges: Vec<Interval>| {
            let proved = isolate(&edges);
            Region {
                is_unique: proved.is_some(),
                edges: proved.unwrap_or(edges),
            }
        };
        let hulls = merge(boxes.iter().map(Vec::as_slice).collect(), gap);
        let mut regions: Vec<Region> = hulls.into_iter().map(region).collect();
        // A proof may widen a region, and two that then touch may hold the same minimiser.
        loop {
            let hulls = merge(regions.iter().map(Region::edges).collect(), 0.0);
            if hulls.len() == regions.len() {
                break;
            }
            regions = hulls.into_iter().map(region).collect();
        }
        Self {
            axes: axes.to_vec(),
            is_resolved: boxes.iter().all(|edges| resolution.split(edges).is_none()),
            boxes,
            regions,
        }
    }

    fn join_regions(&mut self) {
        let edges: Boxes = self.regions.drain(..).map(|region| region.edges).collect();
        let is_unique = false;
        let region = |edges| Region { edges, is_unique };
        self.regions = hull(edges).into_iter().map(region).collect();
        self.is_resolved = false;
    }
}

/// Boxes that together hold every global minimiser, from [`Solver::minimizers`](crate::Solver::minimizers).
///
/// That holds at every stop, and rests on what the bounds rest on. A rule that assumes a minimiser
/// inside the box may miss those on its faces. The converse is out of reach of floats: a region may
/// hold only points whose values are too near the minimum to be told from it.
#[derive(Clone, Debug)]
pub struct Minimizers {
    parts: Vec<PartCover>,
    regions: Vec<Region>,
    may_miss_faces: bool,
}

impl Minimizers {
    /// The minimisers of a sum are the products of those of its parts, and so are its local ones.
    pub(crate) fn new(mut parts: Vec<PartCover>, max_regions: usize, may_miss_faces: bool) -> Self {
        let mut count = 1_usize;
        for part in &mut parts {
            if count.saturating_mul(part.regions.len()) > max_regions.max(1) {
                part.join_regions();
            }
            count *= part.regions.len();
        }
        let is_unique = |(part, index): (&PartCover, usize)| part.regions[index].is_unique;
        let region = |choice: Vec<usize>| Region {
            edges: assemble(&parts, &choice, |part, index| &part.regions[index].edges),
            is_unique: parts.iter().zip(choice).all(is_unique),
        };
        let counts = parts.iter().map(|part| part.regions.len()).collect();
        let regions = choices(counts).map(region).collect();
        Self {
            parts,
            regions,
            may_miss_faces,
        }
    }

    /// The boxes, with those that touch or lie within the box size of each other merged.
    #[must_use]
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The boxes before they were merged, which follow a curved valley where its region cannot.
    ///
    /// For a sum of independent parts these are all products of the parts' boxes, and can be more
    /// than the limit.
    pub fn boxes(&self) -> impl Iterator<Item = Vec<Interval>> + '_ {
        choices(self.parts.iter().map(|part| part.boxes.len()).collect())
            .map(|choice| assemble(&self.parts, &choice, |part, index| &part.boxes[index]))
    }

    /// Whether every box is as small as was asked for, or as floats allow.
    ///
    /// If not, the search stopped early or met the limit on boxes, as it does in a valley.
    #[must_use]
    pub fn is_resolved(&self) -> bool {
        self.parts.iter().all(|part| part.is_resolved)
    }
}

impl fmt::Display for Minimizers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("every global minimiser")?;
        if self.may_miss_faces {
            f.write_str(" inside the box")?;
        }
        match self.regions.len() {
            1 => f.write_str(" lies in this region")?,
            count => write!(f, " lies in these {count} regions")?,
        }
        if !self.is_resolved() {
            f.write_str(" (a limit left them coarser than was asked for)")?;
        }
        for region in &self.regions {
            f.write_str("\n  ")?;
            region.fmt(f)?;
        }
        Ok(())
    }
}

/// The box of the whole problem that has the chosen box of each part.
fn assemble<'a>(
    parts: &'a [PartCover],
    choice: &[usize],
    edges_of: impl Fn(&'a PartCover, usize) -> &'a [Interval],
) -> Vec<Interval> {
    let mut whole = vec![Interval::point(0.0); parts.iter().map(|part| part.axes.len()).sum()];
    for (part, &index) in parts.iter().zip(choice) {
        for (&axis, &edge) in part.axes.iter().zip(edges_of(part, index)) {
            whole[axis] = edge;
        }
    }
    whole
}

/// Every way to choose an index below each of `counts`, in lexical order.
fn choices(counts: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let first = (!counts.contains(&0)).then(|| vec![0; counts.len()]);
    std::iter::successors(first, move |choice| {
        let place = (0..counts.len()).rfind(|&place| choice[place] + 1 < counts[place])?;
        let mut next = choice.clone();
        next[place] += 1;
        next[place + 1..].fill(0);
        Some(next)
    })
}
