//! The settings of an audit, and its front door.

use super::report::Report;
use super::rounding::{Leniency, Verdict, advise};
use super::trial::Trial;
use crate::arithmetic::Interval;
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::Rule;
use crate::sampler::{Centre, Sampler};

/// An objective with some of its global minimisers, on which rules are tried.
///
/// The cubes halve in size from the whole domain down. At each size they have a minimiser at the
/// centre, in corners and on faces, and they touch the faces of the domain that are near it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Audit<'a, O, P = Centre> {
    objective: &'a O,
    minimizers: Vec<Vec<f64>>,
    sampler: P,
    tolerance: f64,
    precision: f64,
    shapes: usize,
}

impl<'a, O: Objective> Audit<'a, O> {
    /// An audit around `minimizers`. Include one on a face, unless the rule assumes there is none.
    pub fn new(objective: &'a O, minimizers: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Self {
        let minimizers = minimizers
            .into_iter()
            .map(|point| point.as_ref().to_vec())
            .collect();
        Self {
            objective,
            minimizers,
            sampler: Centre,
            tolerance: 1e-10,
            precision: 1e-9,
            shapes: 32,
        }
    }
}

impl<'a, O: Objective, P: Sampler<O>> Audit<'a, O, P> {
    /// Samples the cubes with `sampler`, in place of their centres.
    pub fn sampler<T>(self, sampler: T) -> Audit<'a, O, T> {
        let Self {
            objective,
            minimizers,
            tolerance,
            precision,
            shapes,
            ..
        } = self;
        Audit {
            objective,
            minimizers,
            sampler,
            tolerance,
            precision,
            shapes,
        }
    }

    /// Gives the rule `gap` as its tolerance, and overlooks errors up to that. The default is 1e-10.
    pub fn tolerance(mut self, gap: f64) -> Self {
        self.tolerance = gap;
        self
    }

    /// Says that each coordinate of a minimiser is right to within `share` of the domain's edge.
    /// The default is 1e-9. The cubes stay larger than that.
    ///
    /// At a kink, or on a slope, such an error changes the value too, and the
    /// [`tolerance`](Self::tolerance) has to cover that.
    pub fn precision(mut self, share: f64) -> Self {
        self.precision = share;
        self
    }

    /// Tries `count` cubes of each size around each minimiser. The default is 32.
    pub fn shapes(mut self, count: usize) -> Self {
        self.shapes = count;
        self
    }

    /// Tries `rule` on every cube: through both of its methods, and both without an upper bound and
    /// with the best possible one.
    ///
    /// A valid rule can fail around a minimiser that has too few digits. If the values nearby allow
    /// that explanation, the audit tries a coarser [`precision`](Self::precision) and
    /// [`tolerance`](Self::tolerance), and the report or the error names those that do.
    ///
    /// # Errors
    /// If a setting is invalid, the objective or the rule fails, or a point that was given as a
    /// minimiser is outside the domain or is [not one](Error::NotAMinimizer).
    pub fn check<R: Rule<O>>(&self, rule: &R) -> Result<Report, Error> {
        self.validate()?;
        let (objective, minimizers) = (self.objective, &self.minimizers[..]);
        let mut rule = rule.clone();
        rule.prepare(objective)?;
        let try_with = |leniency| {
            Trial::new(objective, minimizers, &self.sampler, leniency)?.report(&rule, self.shapes)
        };
        let given = Leniency {
            precision: self.precision,
            tolerance: self.tolerance,
        };
        let mut outcome = try_with(given);
        let is_valid = |leniency| try_with(leniency).map(|report| report.is_valid());
        let advice = |verdict| advise(objective, minimizers, given, verdict, is_valid);
        match &mut outcome {
            Ok(report) if !report.is_valid() => report.set_advice(advice(Verdict::Invalid)),
            Err(Error::NotAMinimizer { advice: slot, .. }) => {
                *slot = advice(Verdict::NotAMinimizer).map(|advice| advice.to_string().into());
            }
            _ => {}
        }
        outcome
    }

    fn validate(&self) -> Result<(), Error> {
        let require = |holds: bool, name, value, requirement| {
            holds
                .then_some(())
                .ok_or(Error::invalid_setting(name, value, requirement))
        };
        require(
            (0.0..=f64::MAX).contains(&self.tolerance),
            "tolerance",
            self.tolerance,
            "finite and not negative",
        )?;
        require(
            (1e-16..=1e-2).contains(&self.precision),
            "precision",
            self.precision,
            "from 1e-16 to 0.01",
        )?;
        require(self.shapes > 0, "number of shapes", 0.0, "at least 1")?;
        require(
            !self.minimizers.is_empty(),
            "number of minimisers",
            0.0,
            "at least 1",
        )?;
        self.minimizers.iter().try_for_each(|point| {
            let cube: Vec<_> = point.iter().map(|&x| Interval::point(x)).collect();
            self.objective.domain().check_holds(&cube)
        })
    }
}
