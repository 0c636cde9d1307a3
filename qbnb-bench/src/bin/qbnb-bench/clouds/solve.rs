//! The search and the printout that the commands share.

use clap::ValueEnum;
use qbnb_core::conditional::{Conditional, ConditionalSolution};
use qbnb_core::rule::Rule;
use qbnb_core::strategy::Strategy;
use qbnb_core::{Solver, Status};
use qbnb_problems::cloud::{FirstOrder, SecondOrder};

use super::limits::Limits;
use crate::failure::Failure;
use crate::output::Printout;
use crate::search;

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Bound {
    /// The quasi-lower bound of the paper's Appendix B
    #[default]
    SecondOrder,
    /// A bound like Go-ICP's, for comparison
    FirstOrder,
}

impl Bound {
    /// Minimises `problem`, within what is left of the `limits`.
    pub fn solve<O: Conditional>(
        self,
        strategy: impl Strategy + Clone,
        problem: &O,
        limits: &Limits,
    ) -> Result<(ConditionalSolution<O::Inner>, Printout), Failure>
    where
        FirstOrder: Rule<O>,
        SecondOrder: Rule<O>,
    {
        let (set_up, options) = (limits.elapsed(), &limits.remaining());
        let solver = Solver::new().strategy(strategy);
        let stop = match self {
            Self::SecondOrder => search::run(solver.rule(SecondOrder), problem, options),
            Self::FirstOrder => search::run(solver.rule(FirstOrder), problem, options),
        }?;
        let solution = stop.solution;
        let mut printout = Printout::new(&solution, set_up).after_save(stop.saved);
        let value = solution.upper_bound();
        printout.line(format_args!(
            "mean squared distance {value:.6e}, whose root is {:.6e}",
            value.sqrt()
        ));
        if solution.status() == Status::PrecisionLimit {
            printout.line("in these units the tolerance is below rounding: raise it, or give --relative-tolerance");
        } else if solution.status() == Status::Converged
            && solution.lower_bound() <= 0.0
            && value > 1e-6 * options.tolerance
        {
            printout.line("any value within the tolerance of zero passes: lower it to tell such results apart");
        }
        let deadline = limits.deadline();
        let solution = deadline.apply(|| ConditionalSolution::new(problem, solution))?;
        printout.field("rough", solution.is_inner_rough());
        if solution.is_inner_rough() {
            printout.line(
                "there was no time to pair the points in the best way, so they are paired roughly",
            );
        }
        Ok((solution, printout))
    }
}

/// One indented line for each of `rows`, in columns, with about ten digits of the largest entry.
pub fn table<'a>(rows: impl Iterator<Item = &'a [f64]> + Clone) -> String {
    let largest = rows
        .clone()
        .flatten()
        .fold(0.0, |largest, x| x.abs().max(largest));
    let show = |x: &f64| match largest {
        0.0 | 1e-3..10.0 => format!("{x:17.9}"),
        10.0..1e9 => format!("{x:17.6}"),
        _ => format!("{x:17.9e}"),
    };
    let lines: Vec<String> = rows
        .map(|row| row.iter().map(show).collect::<Vec<_>>().join(" "))
        .collect();
    lines.join("\n")
}
