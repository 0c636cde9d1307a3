//! The one place where a command runs a solver.

use std::ops::ControlFlow;

use qbnb_core::objective::Objective;
use qbnb_core::rule::Rule;
use qbnb_core::sampler::Sampler;
use qbnb_core::strategy::Strategy;
use qbnb_core::{Search, Solution, Solver};

use crate::failure::Failure;
use crate::options::SearchOptions;
use crate::progress::SearchBar;
use crate::{ranks, signals};

/// Minimises `objective` with `solver` under `options`, and shows the progress on a terminal.
///
/// The stopped search comes back with its solution, for commands that want more of it. Of several
/// ranks only one gets them, so that the result is printed and written once.
pub fn run<'a, O, R, P, S>(
    solver: Solver<R, P, S>,
    objective: &'a O,
    options: &SearchOptions,
) -> Result<(Solution, Search<'a>), Failure>
where
    O: Objective,
    R: Rule<O> + 'a,
    P: Sampler<O> + Clone + 'a,
    S: Strategy + Clone + 'a,
{
    let (solver, is_speaker) = ranks::join(options.configure(solver))?;
    let cancellation = signals::watch()
        .map_err(|cause| Failure::other(format_args!("cannot watch for signals: {cause}")))?;
    let search = solver.cancellation(cancellation).start(objective);
    let outcome = (search.map_err(Failure::from))
        .and_then(|mut search| Ok((drive(&mut search, options)?, search)));
    if is_speaker {
        outcome
    } else {
        Err(Failure::left_to_rank_0())
    }
}

/// Steps `search` until it stops. This part is compiled once, whatever the rule.
fn drive(search: &mut Search<'_>, options: &SearchOptions) -> Result<Solution, Failure> {
    let mut bar = SearchBar::new(options);
    Ok(search.run_with(|progress| {
        bar.update(progress);
        ControlFlow::Continue(())
    })?)
}
