//! The rule (30) for a finite family: the least over y of any rule's bound on E(·, y).

use super::family::Family;
use super::traits::Conditional;
use crate::cube::{Batch, Cube, Thresholds};
use crate::error::Error;
use crate::objective::Problem;
use crate::rule::{Guarantee, Rule};

/// Bounds a [`Family`] by the least of a rule's bounds on its members.
///
/// A minimiser x* of the family is a global minimiser of its best member, whose bound is therefore
/// at most f(x*). The guarantee is the inner rule's: with [`Auto`](crate::rule::Auto), a proof.
#[derive(Clone, Debug, Default)]
pub struct Infimum<R> {
    rule: R,
    /// A clone for each member, once prepared.
    prepared: Vec<R>,
}

impl<R> Infimum<R> {
    /// Applies `rule` to each member.
    pub fn new(rule: R) -> Self {
        Self {
            rule,
            prepared: Vec::new(),
        }
    }
}

impl<Y: Clone + PartialEq + Send + Sync, R: Rule<Problem>> Rule<Family<Y>> for Infimum<R> {
    fn bound(&self, family: &Family<Y>, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let (edges, sample): (Vec<_>, Vec<_>) = cube.edges().zip(cube.sample()).unzip();
        let mut fresh = Batch::new(cube.domain(), [&edges[..]])?;
        // Closing one member closes no cube, so nothing could tell whether a watched rule pays.
        let thresholds = Thresholds {
            resting: u64::MAX,
            ..cube.thresholds()
        };
        fresh.begin(cube.domain(), thresholds, false);
        sample
            .iter()
            .enumerate()
            .for_each(|(axis, &x)| fresh.move_sample(0, axis, x));

        let mut least = f64::INFINITY;
        for (index, member) in family.members_in_time().enumerate() {
            let member = member?;
            // What a rule cuts off may hold another member's minimiser, so each gets a copy.
            let mut copy = fresh.clone();
            let rule = self.prepared.get(index).unwrap_or(&self.rule);
            let bound = rule.bound(member, &mut copy.cube(0))?;
            if let Some(best) = copy.take_best_seen().best {
                cube.offer(&best.point, best.value);
            }
            least = least.min(if bound.is_nan() {
                f64::NEG_INFINITY
            } else {
                bound
            });
        }
        // The constrained rules bound no cube that spans an edge of the domain, however short.
        if least == f64::NEG_INFINITY
            && let Some(axis) = (0..cube.dimension()).find(|&axis| cube.spans(axis))
        {
            cube.split_at(axis, cube.edge(axis).midpoint());
        }
        Ok(least)
    }

    fn prepare(&mut self, family: &Family<Y>) -> Result<(), Error> {
        let prepare = |member: Result<&Problem, Error>| {
            let mut rule = self.rule.clone();
            rule.prepare(member?).map(|()| rule)
        };
        self.prepared = family
            .members_in_time()
            .map(prepare)
            .collect::<Result<_, _>>()?;
        Ok(())
    }

    fn guarantee(&self) -> Guarantee {
        self.rule.guarantee()
    }

    fn cross_check(
        &self,
        family: &Family<Y>,
        point: &[f64],
        lower_bound: f64,
    ) -> Result<(), Error> {
        // The rule's assumptions are made of every member, and so is the lower bound.
        let mut pairs = self.prepared.iter().zip(family.members_in_time());
        pairs.try_for_each(|(rule, member)| rule.cross_check(member?, point, lower_bound))
    }

    fn improve(
        &self,
        family: &Family<Y>,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        family.alternate(point, tolerance).map(Some)
    }
}
