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

/// Minimises `objective` with `solver` under `options`, and shows the progress on a terminal.
///
/// The stopped search comes back with its solution, for commands that want more of it.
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
    let mut search = options.configure(solver).start(objective)?;
    let solution = drive(&mut search, options)?;
    Ok((solution, search))
}

/// Steps `search` until it stops. This part is compiled once, whatever the rule.
fn drive(search: &mut Search<'_>, options: &SearchOptions) -> Result<Solution, Failure> {
    let mut bar = SearchBar::new(options);
    Ok(search.run_with(|progress| {
        bar.update(progress);
        ControlFlow::Continue(())
    })?)
}
