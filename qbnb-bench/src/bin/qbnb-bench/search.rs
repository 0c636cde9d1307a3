//! The one place where a command runs a solver.

use std::ops::ControlFlow;

use qbnb_core::objective::Objective;
use qbnb_core::rule::Rule;
use qbnb_core::sampler::Sampler;
use qbnb_core::strategy::Strategy;
use qbnb_core::{Error, Search, Solution, Solver};

use crate::failure::Failure;
use crate::options::SearchOptions;
use crate::progress::SearchBar;
use crate::{ranks, signals};

/// A search that has stopped with a result.
#[derive(Debug)]
pub struct Stop<'a> {
    pub solution: Solution,
    pub search: Search<'a>,
    /// Whether the checkpoint, if there is one, was saved. The result stands either way.
    pub saved: Result<(), Failure>,
}

/// Minimises `objective` with `solver` under `options`, and shows the progress on a terminal.
///
/// Of several ranks only one gets the result, so that it is printed and written once.
pub fn run<'a, O, R, P, S>(
    solver: Solver<R, P, S>,
    objective: &'a O,
    options: &SearchOptions,
) -> Result<Stop<'a>, Failure>
where
    O: Objective,
    R: Rule<O> + 'a,
    P: Sampler<O> + Clone + 'a,
    S: Strategy + Clone + 'a,
{
    let solver = ranks::join(options.configure(solver))?;
    let cancellation = signals::watch()?;
    let search = solver.cancellation(cancellation).start(objective);
    let outcome = search
        .map_err(Failure::from)
        .and_then(|search| drive(search, options));
    if ranks::is_speaker()? {
        outcome
    } else {
        Err(Failure::left_to_rank_0())
    }
}

/// Steps `search` until it stops. This part is compiled once, whatever the rule.
fn drive<'a>(mut search: Search<'a>, options: &SearchOptions) -> Result<Stop<'a>, Failure> {
    let mut bar = SearchBar::new(options);
    let outcome = search.run_with(|progress| {
        bar.update(progress);
        ControlFlow::Continue(())
    });
    let (solution, saved) = match outcome {
        Ok(solution) => (solution, Ok(())),
        Err(error) => match (error.cause(), error.solution()) {
            (Error::Checkpoint { .. }, Some(solution)) => (solution.clone(), Err(error.into())),
            _ => return Err(error.into()),
        },
    };
    Ok(Stop {
        solution,
        search,
        saved,
    })
}
