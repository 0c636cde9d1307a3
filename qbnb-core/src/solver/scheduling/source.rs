//! Makes trees from an objective, a rule, a sampler and a strategy, whose types end here.

use crate::deadline::{CallPulse, Deadline};
use crate::error::Error;
use crate::objective::{Objective, Part};
use crate::rule::{Guarantee, Rule};
use crate::sampler::Sampler;
use crate::solver::config::Settings;
use crate::solver::tree::{Tree, compose};
use crate::strategy::Strategy;

/// What a search is started or resumed from.
pub(crate) trait Source: Send + Sync {
    fn objective<'s>(&self) -> &'s dyn Objective
    where
        Self: 's;

    /// The rule's [guarantee](Rule::guarantee), and the [name of its memo](Rule::memo_name).
    fn rule(&self) -> (Guarantee, String);

    /// Whether the rule can minimise the parts of a sum one by one.
    fn separates(&self) -> bool;

    /// The number of independent parts of the function, which is 1 if it is no such sum.
    fn count_parts(&self) -> Result<usize, Error>;

    /// A tree without cubes for the whole function.
    fn whole<'s>(&self, settings: &Settings) -> Tree<'s>
    where
        Self: 's;

    /// A tree without cubes for each part of the function, if it has several.
    fn parts<'s>(&self, settings: &Settings) -> Result<Option<Vec<Tree<'s>>>, Error>
    where
        Self: 's;
}

/// The source that is made of `objective`, and copies of the three parts of a solver.
pub(crate) fn source<'a, O: Objective>(
    objective: &'a O,
    rule: impl Rule<O> + 'a,
    sampler: impl Sampler<O> + Clone + 'a,
    strategy: impl Strategy + Clone + 'a,
) -> Box<dyn Source + 'a> {
    Box::new(Ingredients {
        objective,
        rule,
        sampler,
        strategy,
    })
}

struct Ingredients<'a, O, R, P, S> {
    objective: &'a O,
    rule: R,
    sampler: P,
    strategy: S,
}

impl<O: Objective, R: Rule<O>, P: Sampler<O> + Clone, S: Strategy + Clone> Source
    for Ingredients<'_, O, R, P, S>
{
    fn objective<'s>(&self) -> &'s dyn Objective
    where
        Self: 's,
    {
        self.objective
    }

    fn rule(&self) -> (Guarantee, String) {
        (self.rule.guarantee(), self.rule.memo_name())
    }

    fn separates(&self) -> bool {
        self.rule.separates()
    }

    fn count_parts(&self) -> Result<usize, Error> {
        Ok(parts_of(self.objective)?.map_or(1, |parts| parts.len()))
    }

    fn whole<'s>(&self, settings: &Settings) -> Tree<'s>
    where
        Self: 's,
    {
        let (rule, sampler) = (self.rule.clone(), self.sampler.clone());
        let whole = Part {
            objective: self.objective,
            axes: (0..self.objective.domain().dimension()).collect(),
            has_enclosed_constants: false,
        };
        let subproblem = compose::<O>(whole, rule, sampler, settings.tape_room(1.0));
        Tree::new(subproblem, self.strategy.clone())
    }

    fn parts<'s>(&self, settings: &Settings) -> Result<Option<Vec<Tree<'s>>>, Error>
    where
        Self: 's,
    {
        let Some(parts) = parts_of(self.objective)? else {
            return Ok(None);
        };
        let total_cost: usize = parts.iter().map(|part| part.objective.cost()).sum();
        let (even_share, mut pulse) = (1.0 / parts.len() as f64, CallPulse::new());
        let tree = |part: Part<O>| {
            pulse.beat()?;
            let share = even_share + part.objective.cost() as f64 / total_cost.max(1) as f64;
            let (rule, sampler) = (self.rule.clone(), self.sampler.clone());
            let subproblem = compose::<O>(part, rule, sampler, settings.tape_room(share));
            Ok(Tree::new(subproblem, self.strategy.clone()))
        };
        parts
            .into_iter()
            .map(tree)
            .collect::<Result<_, _>>()
            .map(Some)
    }
}

fn parts_of<O: Objective>(objective: &O) -> Result<Option<Vec<Part<O>>>, Error> {
    match objective.parts() {
        // There are none either if separating them was broken off.
        None => Deadline::check_current().map(|()| None),
        parts => Ok(parts),
    }
}
