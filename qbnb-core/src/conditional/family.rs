//! The least of finitely many `#[problem]` functions.

use super::traits::Conditional;
use crate::arithmetic::{Interval, Table};
use crate::deadline::Deadline;
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::{Objective, Order, Problem};
use crate::rule::{Auto, Rule};

/// The function min over y of E(x, y), for a finite list of y and a problem E(·, y) for each.
///
/// A member counts only where it is defined. The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Family<Y> {
    choices: Vec<Y>,
    /// One for each choice, and at least one.
    members: Vec<Problem>,
}

impl<Y> Family<Y> {
    /// The family of the problems that `member` makes from each of `choices`.
    ///
    /// # Errors
    /// If there is no choice, if `member` fails, or if the problems have different domains.
    pub fn new(
        choices: impl IntoIterator<Item = Y>,
        member: impl FnMut(&Y) -> Result<Problem, Error>,
    ) -> Result<Self, Error> {
        let choices: Vec<Y> = choices.into_iter().collect();
        let members: Vec<Problem> = choices.iter().map(member).collect::<Result<_, _>>()?;
        let first = members.first().ok_or(Error::invalid_setting(
            "number of members",
            0.0,
            "at least 1",
        ))?;
        match members
            .iter()
            .position(|member| member.domain() != first.domain())
        {
            Some(member) => Err(Error::UnequalDomains { member }),
            None => Ok(Self { choices, members }),
        }
    }

    /// The members, each after a look at the deadline: quick ones can be very many.
    pub(super) fn members_in_time(&self) -> impl Iterator<Item = Result<&Problem, Error>> {
        let deadline = Deadline::current();
        let members = self.members.iter();
        members.map(move |member| deadline.check().map(|()| member))
    }

    /// The index of the first member that is least at `point`, and its value. That is NaN if no
    /// member is defined there.
    fn least(&self, point: &[f64]) -> Result<(usize, f64), Error> {
        let mut least = (0, f64::NAN);
        for (index, member) in self.members.iter().enumerate() {
            let value = member.evaluate(point)?;
            if value < least.1 || least.1.is_nan() {
                least = (index, value);
            }
        }
        Ok(least)
    }
}

impl<Y: Send + Sync> Objective for Family<Y> {
    fn domain(&self) -> &Domain {
        self.members[0].domain()
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        Ok(self.least(point)?.1)
    }

    fn evaluate_rows(&self, points: &Table, values: &mut Table) -> Result<(), Error> {
        let mut own = Table::new(1, points.rows());
        self.members[0].evaluate_rows(points, values)?;
        for member in self.members_in_time().skip(1) {
            member?.evaluate_rows(points, &mut own)?;
            for row in 0..points.rows() {
                // `min` passes over a NaN.
                values.set(row, 0, values.get(row, 0).min(own.get(row, 0)));
            }
        }
        Ok(())
    }

    fn confirm(&self, point: &[f64], value: f64) -> Option<Interval> {
        let confirmed = self
            .members
            .iter()
            .filter_map(|member| member.confirm(point, value));
        confirmed.min_by(|a, b| a.hi().total_cmp(&b.hi()))
    }

    fn cost(&self) -> usize {
        self.members.iter().map(Problem::cost).sum()
    }

    fn lanes(&self) -> usize {
        self.members[0].lanes()
    }

    fn fingerprint(&self) -> Vec<u8> {
        let delimited = |member: &Problem| {
            let bytes = member.fingerprint();
            (bytes.len() as u64).to_le_bytes().into_iter().chain(bytes)
        };
        self.members.iter().flat_map(delimited).collect()
    }
}

impl<Y: Clone + PartialEq + Send + Sync> Conditional for Family<Y> {
    type Inner = Y;

    fn minimize_inner(&self, point: &[f64]) -> Result<(Y, f64), Error> {
        let (index, value) = self.least(point)?;
        Ok((self.choices[index].clone(), value))
    }

    /// The largest of the members' constants, from intervals. It is infinite if one is not smooth.
    fn curvature(&self) -> Result<f64, Error> {
        let raise = |largest: f64, member: Result<&Problem, Error>| {
            Ok(largest.max(member?.refined_lipschitz(Order::Second)?))
        };
        self.members_in_time().try_fold(0.0, raise)
    }

    fn minimize_outer(&self, inner: &Y, point: &mut [f64], tolerance: f64) -> Result<(), Error> {
        if let Some(index) = self.choices.iter().position(|choice| choice == inner) {
            Auto.improve(&self.members[index], point, tolerance)?;
        }
        Ok(())
    }
}
