//! Runs a rule on each cube, and judges what it does.

use super::cubes::around;
use super::report::{Fault, Report, Violation};
use crate::arithmetic::Interval;
use crate::cube::{Batch, Sample, Thresholds};
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::Rule;
use crate::sampler::{Centre, Sampler};

/// The smallest cubes are this many times wider than the doubt about a minimiser.
const CLEARANCE: f64 = 64.0;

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

/// What a rule made of one cube.
struct Outcome {
    bound: f64,
    kept: Vec<Interval>,
    best: Sample,
}

/// The least value at the minimisers, and by how much a value may differ from it and count as equal.
#[derive(Clone, Copy)]
struct Minimum {
    value: f64,
    slack: f64,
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
    /// # Errors
    /// If a setting is invalid, the objective or the rule fails, or a point that was given as a
    /// minimiser is outside the domain or is [not one](Error::NotAMinimizer).
    pub fn check<R: Rule<O>>(&self, rule: &R) -> Result<Report, Error> {
        self.validate()?;
        let (minimum, mut rule) = (self.minimum()?, rule.clone());
        rule.prepare(self.objective)?;

        let mut report = Report {
            cubes: 0,
            violations: Vec::new(),
            gaps: Vec::new(),
            negligible: minimum.slack,
        };
        let sizes = std::iter::successors(Some(1.0), |size| Some(0.5 * size));
        for size in sizes.take_while(|&size| size >= CLEARANCE * self.precision) {
            let (mut radius, mut gap) = (0.0_f64, 0.0_f64);
            for minimizer in &self.minimizers {
                for shape in 0..self.shapes {
                    let cube = around(
                        self.objective.domain(),
                        minimizer,
                        self.precision,
                        size,
                        shape,
                    );
                    radius = radius.max(
                        0.5 * cube
                            .iter()
                            .map(|edge| edge.width() * edge.width())
                            .sum::<f64>()
                            .sqrt(),
                    );
                    report.cubes += 1;
                    match self.judge(&rule, &cube, minimizer, minimum)? {
                        Ok(left) => gap = gap.max(left),
                        Err(fault) => report.violations.push(Violation {
                            cube,
                            minimizer: minimizer.clone(),
                            fault,
                        }),
                    }
                }
            }
            report.gaps.push((radius, gap));
        }
        Ok(report)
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

    fn minimum(&self) -> Result<Minimum, Error> {
        let mut values = Vec::new();
        for point in &self.minimizers {
            let value = self.objective.evaluate(point)?;
            let confirmed = self
                .objective
                .confirm(point, value)
                .filter(|_| value.is_finite());
            values.push((
                confirmed.ok_or_else(|| Error::evaluation(point, "it is not defined there"))?,
                point,
            ));
        }
        values.sort_by(|a, b| a.0.hi().total_cmp(&b.0.hi()));
        let ((least, better), (greatest, worst)) = (values[0], values[values.len() - 1]);
        // Rules that compute in floats may overshoot by their rounding, which is not known exactly.
        let slack = self.tolerance + 4.0 * least.width() + 1e-13 * least.magnitude();
        if greatest.lo() > least.hi() + slack {
            return Err(not_a_minimizer(worst, better, least.hi()));
        }
        Ok(Minimum {
            value: least.hi(),
            slack,
        })
    }

    /// The gap that `rule` leaves on `cube`, or its fault.
    fn judge(
        &self,
        rule: &impl Rule<O>,
        cube: &[Interval],
        minimizer: &[f64],
        minimum: Minimum,
    ) -> Result<Result<f64, Fault>, Error> {
        let (mut gap, highest) = (f64::NAN, minimum.value + minimum.slack);
        for (upper_bound, as_batch) in [
            (f64::INFINITY, true),
            (f64::INFINITY, false),
            (highest, true),
            (highest, false),
        ] {
            let Outcome { bound, kept, best } = match self.run(rule, cube, upper_bound, as_batch) {
                Err(Error::Contradicted(contradiction)) => {
                    return Ok(Err(Fault::Contradicted(contradiction)));
                }
                outcome => outcome?,
            };
            let value = self.objective.evaluate(&best.point)?;
            if value < minimum.value - minimum.slack {
                return Err(not_a_minimizer(minimizer, &best.point, value));
            }
            if best.value < value - minimum.slack - 1e-12 * value.abs() {
                return Ok(Err(Fault::FalseOffer {
                    point: best.point,
                    offered: best.value,
                    value,
                }));
            }
            if bound > highest {
                return Ok(Err(Fault::BoundTooHigh {
                    bound,
                    minimum: minimum.value,
                }));
            }
            if !self.may_hold(&kept, minimizer) {
                return Ok(Err(Fault::MinimizerLost { kept }));
            }
            if gap.is_nan() {
                // As a search first meets the cube. NaN is no bound, and no value.
                gap = (best.value - bound).min(f64::INFINITY);
            }
        }
        Ok(Ok(gap))
    }

    fn may_hold(&self, cube: &[Interval], minimizer: &[f64]) -> bool {
        cube.iter()
            .zip(self.objective.domain().edges())
            .zip(minimizer)
            .all(|((edge, range), &x)| {
                let doubt = self.precision * range.width();
                edge.lo() <= x + doubt && x - doubt <= edge.hi()
            })
    }

    fn run(
        &self,
        rule: &impl Rule<O>,
        cube: &[Interval],
        upper_bound: f64,
        as_batch: bool,
    ) -> Result<Outcome, Error> {
        let (objective, domain) = (self.objective, self.objective.domain());
        let mut batch = Batch::new(domain, [cube])?;
        batch.begin(
            domain,
            Thresholds {
                upper_bound,
                tolerance: self.tolerance,
                ..Thresholds::NONE
            },
            false,
        );
        self.sampler.sample_batch(objective, &mut batch)?;
        let bound = if as_batch {
            batch
                .cube(0)
                .alone(|batch| rule.bound_batch(objective, batch))?
        } else {
            rule.bound(objective, &mut batch.cube(0))?
        };
        let best = if let Some(best) = batch.take_best_seen().best {
            best
        } else {
            let point: Vec<f64> = batch.samples().row(0).collect();
            Sample {
                value: objective.evaluate(&point)?,
                point,
            }
        };
        // Shrinking a cube to nothing raises its bound too.
        Ok(Outcome {
            bound: bound.max(batch.bound(0)),
            kept: batch.cube(0).edges().collect(),
            best,
        })
    }
}

fn not_a_minimizer(point: &[f64], better: &[f64], value: f64) -> Error {
    Error::NotAMinimizer {
        point: point.to_vec(),
        better: better.to_vec(),
        value,
    }
}
