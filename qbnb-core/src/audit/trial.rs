//! Runs a rule on each cube, and judges what it does.

use super::cubes::around;
use super::report::{Fault, Report, Violation};
use super::rounding::Leniency;
use crate::arithmetic::Interval;
use crate::cube::{Batch, Sample, Thresholds};
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::Rule;
use crate::sampler::Sampler;

/// The smallest cubes are this many times wider than the doubt about a minimiser.
const CLEARANCE: f64 = 64.0;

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

/// One pass of an audit over all its cubes.
pub(super) struct Trial<'a, O, P> {
    objective: &'a O,
    minimizers: &'a [Vec<f64>],
    sampler: &'a P,
    tolerance: f64,
    precision: f64,
    minimum: Minimum,
}

impl<'a, O: Objective, P: Sampler<O>> Trial<'a, O, P> {
    /// A trial around `minimizers`, of which there is at least one.
    pub(super) fn new(
        objective: &'a O,
        minimizers: &'a [Vec<f64>],
        sampler: &'a P,
        leniency: Leniency,
    ) -> Result<Self, Error> {
        let Leniency {
            precision,
            tolerance,
        } = leniency;
        Ok(Self {
            objective,
            minimizers,
            sampler,
            tolerance,
            precision,
            minimum: minimum(objective, minimizers, tolerance)?,
        })
    }

    /// Tries a prepared `rule` on as many `shapes` of each size.
    pub(super) fn report(&self, rule: &impl Rule<O>, shapes: usize) -> Result<Report, Error> {
        let (domain, mut report) = (self.objective.domain(), Report::new(self.minimum.slack));
        let sizes = std::iter::successors(Some(1.0), |size| Some(0.5 * size));
        for size in sizes.take_while(|&size| size >= CLEARANCE * self.precision) {
            let (mut radius, mut gap) = (0.0_f64, 0.0_f64);
            for minimizer in self.minimizers {
                for shape in 0..shapes {
                    let cube = around(domain, minimizer, self.precision, size, shape);
                    let squares = cube.iter().map(|edge| edge.width() * edge.width());
                    radius = radius.max(0.5 * squares.sum::<f64>().sqrt());
                    match self.judge(rule, &cube, minimizer)? {
                        Ok(left) => gap = gap.max(left),
                        Err(fault) => report.add_violation(Violation::new(cube, minimizer, fault)),
                    }
                }
            }
            report.add_size(self.minimizers.len() * shapes, radius, gap);
        }
        Ok(report)
    }

    /// The gap that `rule` leaves on `cube`, or its fault.
    fn judge(
        &self,
        rule: &impl Rule<O>,
        cube: &[Interval],
        minimizer: &[f64],
    ) -> Result<Result<f64, Fault>, Error> {
        let minimum = self.minimum;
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

fn minimum(
    objective: &dyn Objective,
    minimizers: &[Vec<f64>],
    tolerance: f64,
) -> Result<Minimum, Error> {
    let mut values = Vec::new();
    for point in minimizers {
        let value = objective.evaluate(point)?;
        let confirmed = objective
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
    let slack = tolerance + 4.0 * least.width() + 1e-13 * least.magnitude();
    if greatest.lo() > least.hi() + slack {
        return Err(not_a_minimizer(worst, better, least.hi()));
    }
    Ok(Minimum {
        value: least.hi(),
        slack,
    })
}

fn not_a_minimizer(point: &[f64], better: &[f64], value: f64) -> Error {
    Error::NotAMinimizer {
        point: point.to_vec(),
        better: better.to_vec(),
        value,
        advice: None,
    }
}
