//! Joins neighbouring boxes into regions.

use crate::arithmetic::Interval;
use crate::deadline::Pulse;

/// Boxes of one dimension.
pub(crate) type Boxes = Vec<Vec<Interval>>;

/// The hulls of the groups of `boxes` that come within `gap` of each other, in lexical order.
///
/// Any two of them are further apart than `gap` on some axis. From the deadline on, a group that
/// has not been parted gives one hull.
pub(super) fn merge(boxes: Vec<&[Interval]>, gap: f64) -> Boxes {
    let (mut pending, mut hulls) = (vec![boxes], Boxes::new());
    let (mut pulse, mut is_late) = (Pulse::new(), false);
    while let Some(mut group) = pending.pop() {
        is_late = is_late || pulse.beats(group.len()).is_err();
        if is_late {
            hulls.extend(hull(group));
            continue;
        }
        // Empty slabs part most groups, at the cost of a sort, and no hull can reach across one.
        let dimension = group.first().map_or(0, |edges| edges.len());
        match (0..dimension).find_map(|axis| part_at_gaps(&mut group, axis, gap)) {
            Some(groups) => pending.extend(groups),
            None => hulls.extend(absorb(&group, gap).unwrap_or_else(|| hull(group))),
        }
    }
    hulls.sort_by(|a, b| {
        let mut orders = a.iter().zip(b).map(|(a, b)| a.lo().total_cmp(&b.lo()));
        let first_difference = orders.find(|order| order.is_ne());
        first_difference.unwrap_or(std::cmp::Ordering::Equal)
    });
    hulls
}

/// No more than `limit` boxes that cover `boxes`: themselves, their regions, or their hull.
pub(crate) fn within_limit(boxes: Vec<&[Interval]>, gap: f64, limit: usize) -> Boxes {
    if boxes.len() <= limit {
        return boxes.into_iter().map(<[Interval]>::to_vec).collect();
    }
    let regions = merge(boxes, gap);
    if regions.len() <= limit {
        regions
    } else {
        hull(regions)
    }
}

/// The one box that covers `boxes`, unless there is none.
pub(super) fn hull(boxes: Vec<impl AsRef<[Interval]>>) -> Boxes {
    let Some((first, others)) = boxes.split_first() else {
        return Boxes::new();
    };
    let mut hull = first.as_ref().to_vec();
    for edges in others {
        extend(&mut hull, edges.as_ref());
    }
    vec![hull]
}

/// The groups that empty slabs across `axis` leave, if there are several.
fn part_at_gaps<'a>(
    group: &mut [&'a [Interval]],
    axis: usize,
    gap: f64,
) -> Option<Vec<Vec<&'a [Interval]>>> {
    group.sort_unstable_by(|a, b| a[axis].lo().total_cmp(&b[axis].lo()));
    let (mut groups, mut start, mut reach) = (Vec::new(), 0, group.first()?[axis].hi());
    for (index, edges) in group.iter().enumerate() {
        if edges[axis].lo() - reach > gap {
            groups.push(group[start..index].to_vec());
            start = index;
        }
        reach = reach.max(edges[axis].hi());
    }
    (start > 0).then(|| {
        groups.push(group[start..].to_vec());
        groups
    })
}

/// Grows hulls box by box. A hull that has grown may reach others, and takes them in too.
///
/// This can take quadratic time, and gives up at the deadline.
fn absorb(group: &[&[Interval]], gap: f64) -> Option<Boxes> {
    let is_near = |(a, b): (&Interval, &Interval)| a.lo() - b.hi() <= gap && b.lo() - a.hi() <= gap;
    let are_near = |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(is_near);
    let (mut hulls, mut pulse) = (Boxes::new(), Pulse::new());
    for edges in group {
        pulse.beats(1 + hulls.len()).ok()?;
        let mut hull = edges.to_vec();
        while let Some(index) = hulls.iter().rposition(|other| are_near(other, &hull)) {
            extend(&mut hull, &hulls.swap_remove(index));
        }
        hulls.push(hull);
    }
    Some(hulls)
}

fn extend(hull: &mut [Interval], edges: &[Interval]) {
    for (side, &edge) in hull.iter_mut().zip(edges) {
        *side = side.hull(edge);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rectangles(corners: &[[f64; 4]]) -> Boxes {
        let edges =
            |&[a, b, c, d]: &[f64; 4]| vec![Interval::between(a, b), Interval::between(c, d)];
        corners.iter().map(edges).collect()
    }

    fn merged(corners: &[[f64; 4]]) -> Boxes {
        merge(rectangles(corners).iter().map(Vec::as_slice).collect(), 0.0)
    }

    #[test]
    fn a_pinwheel_stays_apart_although_no_slab_parts_it() {
        let blades = [
            [0.0, 3.0, 0.0, 1.0],
            [0.0, 1.0, 2.0, 5.0],
            [2.0, 5.0, 4.0, 5.0],
            [4.0, 5.0, 0.0, 3.0],
        ];
        let mut regions = merged(&blades);
        regions.retain(|region| rectangles(&blades).contains(region));
        assert_eq!(regions.len(), 4);
    }

    #[test]
    fn a_hull_takes_in_what_it_comes_to_cover() {
        let (left, top) = ([0.0, 1.0, 0.0, 4.0], [1.0, 5.0, 4.0, 5.0]);
        let (inside, far) = ([3.0, 4.0, 1.0, 2.0], [7.0, 8.0, 0.0, 1.0]);
        assert_eq!(
            merged(&[inside, far, left, top]),
            rectangles(&[[0.0, 5.0, 0.0, 5.0], far])
        );
    }
}
