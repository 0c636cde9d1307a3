//! The work before the first cube: separating the function, preparing the rule, and seeding.
//!
//! A deadline can break off any of it, and the next run goes on from there.

use super::forest::Forest;
use super::method;
use super::settings::Settings;
use super::tree::Tree;
use crate::deadline::{CallPulse, Deadline};
use crate::error::Error;
use crate::objective::{Objective, Part};
use crate::rule::{Guarantee, Rule};
use crate::sampler::Sampler;
use crate::strategy::Strategy;

/// What a search is started or resumed from.
pub(super) trait Source: Send + Sync {
    fn objective<'s>(&self) -> &'s dyn Objective
    where
        Self: 's;

    /// The rule's [guarantee](Rule::guarantee), and the [name of its memo](Rule::memo_name).
    fn rule(&self) -> (Guarantee, String);

    /// Whether the rule can minimise the parts of a sum one by one.
    fn separates(&self) -> bool;

    /// A tree without cubes for the whole function.
    fn whole<'s>(&self, settings: &Settings) -> Tree<'s>
    where
        Self: 's;

    /// A tree without cubes for each part of the function, if it has several.
    fn parts<'s>(&self, settings: &Settings) -> Result<Option<Vec<Tree<'s>>>, Error>
    where
        Self: 's;
}

/// An objective, and copies of the three parts of a solver.
pub(super) struct Ingredients<'a, O, R, P, S> {
    pub(super) objective: &'a O,
    pub(super) rule: R,
    pub(super) sampler: P,
    pub(super) strategy: S,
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

    fn whole<'s>(&self, settings: &Settings) -> Tree<'s>
    where
        Self: 's,
    {
        let (rule, sampler) = (self.rule.clone(), self.sampler.clone());
        let method = method::compose::<O>(self.objective, rule, sampler, settings.tape_room(1.0));
        let axes = (0..self.objective.domain().dimension()).collect();
        Tree::new(method, Box::new(self.strategy.clone()), axes)
    }

    fn parts<'s>(&self, settings: &Settings) -> Result<Option<Vec<Tree<'s>>>, Error>
    where
        Self: 's,
    {
        let Some(parts) = self.objective.parts() else {
            // There are none either if separating them was broken off.
            return Deadline::check_current().map(|()| None);
        };
        let total_cost: usize = parts.iter().map(|part| part.objective.cost()).sum();
        let (even_share, mut pulse) = (1.0 / parts.len() as f64, CallPulse::new());
        let tree = |part: Part<O>| {
            pulse.beat()?;
            let share = even_share + part.objective.cost() as f64 / total_cost.max(1) as f64;
            let (rule, sampler) = (self.rule.clone(), self.sampler.clone());
            let room = settings.tape_room(share);
            let method = method::compose::<O>(part.objective, rule, sampler, room);
            let mut tree = Tree::new(method, Box::new(self.strategy.clone()), part.axes);
            tree.has_enclosed_constants = part.has_enclosed_constants;
            Ok(tree)
        };
        parts
            .into_iter()
            .map(tree)
            .collect::<Result<_, _>>()
            .map(Some)
    }
}

/// What remains to be done before a cube can be bounded.
pub(super) struct SetUp<'a> {
    /// Set while the function has yet to be separated. One tree stands for the whole until then.
    pub(super) unseparated: Option<Box<dyn Source + 'a>>,
    /// Where the first local searches start, if not at the centre.
    pub(super) start: Option<Vec<f64>>,
    /// How many trees are ready.
    pub(super) ready: usize,
}

impl<'a> Forest<'a> {
    /// A search that has yet to bound a cube.
    pub(super) fn fresh(source: Box<dyn Source + 'a>, settings: &Settings) -> Result<Self, Error> {
        let (trees, is_unseparated) = match source.separates().then(|| parts(&*source, settings)) {
            Some(Err(Error::Interrupted)) => (None, true),
            outcome => (outcome.transpose()?.flatten(), false),
        };
        let trees = trees.unwrap_or_else(|| vec![source.whole(settings)]);
        let mut forest = Self::new(&*source, trees, settings.clone());
        forest.set_up.unseparated = is_unseparated.then_some(source);
        forest.plant_all();
        Ok(forest)
    }

    /// Has a resumed search separate its function, if it was saved before it had got that far.
    pub(super) fn separate_if_unstarted(&mut self, source: Box<dyn Source + 'a>) {
        if let [tree] = &self.trees[..]
            && tree.needs_seed
            && source.separates()
        {
            self.set_up.unseparated = Some(source);
        }
    }

    /// Opens the domain of the trees at `indices`, each on one rank.
    pub(super) fn plant(&mut self, indices: impl IntoIterator<Item = usize>) {
        let (rank, ranks) = self.settings.place();
        for index in indices {
            self.trees[index].needs_seed = true;
            if index % ranks == rank {
                self.trees[index].plant();
            }
        }
        self.wake();
    }

    fn plant_all(&mut self) {
        let is_recording = self.settings.is_recording && self.settings.transport.is_none();
        for tree in &mut self.trees {
            tree.history = is_recording.then(Default::default);
        }
        self.plant(0..self.trees.len());
    }

    pub(super) fn is_set_up(&self) -> bool {
        self.set_up.ready == self.trees.len()
    }

    /// Does what remains of the set-up.
    pub(super) fn finish_set_up(&mut self) -> Result<(), Error> {
        if self.is_set_up() {
            return Ok(());
        }
        if let Some(source) = &self.set_up.unseparated {
            if let Some(trees) = parts(&**source, &self.settings)? {
                self.trees = trees;
                self.plant_all();
                self.keep_every_minimizer();
            }
            self.set_up.unseparated = None;
        }
        // The share does not wait for an upper bound, so a stop in between changes nothing.
        let share = self.share_of(self.settings.tolerance);
        let mut has_undefined = self.trees.iter().any(|tree| tree.undefined.is_some());
        let mut pulse = CallPulse::new();
        while let Some(tree) = self.trees.get_mut(self.set_up.ready) {
            pulse.beat()?;
            tree.get_ready(self.set_up.start.as_deref(), share)?;
            if !has_undefined {
                tree.undefined = tree.method.objective().find_undefined_point()?;
                has_undefined = tree.undefined.is_some();
            }
            (self.set_up.ready, self.fruitless_runs) = (self.set_up.ready + 1, 0);
        }
        self.count_bytes();
        Ok(())
    }
}

/// The trees of the parts, unless the deadline breaks separating off.
fn parts<'s>(
    source: &(dyn Source + 's),
    settings: &Settings,
) -> Result<Option<Vec<Tree<'s>>>, Error> {
    if settings.transport.is_some() {
        // Ranks can meet only if they have the same trees.
        Deadline::default().apply(|| source.parts(settings))
    } else {
        source.parts(settings)
    }
}

impl Tree<'_> {
    fn get_ready(&mut self, start: Option<&[f64]>, tolerance: f64) -> Result<(), Error> {
        self.method.prepare()?;
        if self.needs_seed {
            self.seed(start, tolerance)?;
            self.needs_seed = false;
        }
        self.built_bytes = self.method.built_bytes();
        Ok(())
    }

    /// Looks for a first upper bound, from the caller's `start` or else from the centre.
    fn seed(&mut self, start: Option<&[f64]>, tolerance: f64) -> Result<(), Error> {
        let domain = self.method.objective().domain().clone();
        let point = start.map_or(Ok(domain.centre()), |start| self.consider_start(start))?;
        let (method, incumbent) = (&*self.method, &mut self.incumbent);
        incumbent.next_local_search = 8;
        incumbent.search_from(method, point, tolerance)?;
        match method.guess(incumbent.upper_bound() - tolerance)? {
            Some(guess) if domain.contains(&guess) => {
                incumbent.search_from(method, guess, tolerance)
            }
            _ => Ok(()),
        }
    }

    /// Tries this tree's share of a point of the whole problem as the best one, and returns it.
    pub(super) fn consider_start(&mut self, start: &[f64]) -> Result<Vec<f64>, Error> {
        let objective = self.method.objective();
        let point: Vec<f64> = self.axes.iter().map(|&axis| start[axis]).collect();
        let value = objective.evaluate(&point)?;
        self.incumbent.consider(objective, &point, value);
        Ok(point)
    }
}
