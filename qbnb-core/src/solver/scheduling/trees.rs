//! All trees of a search: the sums of their bounds, and of the memory that they take.

use std::ops::Deref;

use crate::arithmetic::{sum_down, sum_up};
use crate::solver::config::Settings;
use crate::solver::tree::{Memory, Tree};

/// One tree, or one for each independent part of a sum. They change only through its methods, which
/// keep the count of their bytes.
pub(crate) struct Trees<'a> {
    trees: Vec<Tree<'a>>,
    /// The bytes that the open cubes take.
    cube_bytes: usize,
    /// What the objective of each tree had built when it was last measured, and the sum of that.
    tape_bytes: Vec<usize>,
    all_tape_bytes: usize,
}

impl<'a> Deref for Trees<'a> {
    type Target = [Tree<'a>];

    fn deref(&self) -> &Self::Target {
        &self.trees
    }
}

impl<'a> Trees<'a> {
    pub(super) fn new(trees: Vec<Tree<'a>>) -> Self {
        Self {
            cube_bytes: cube_bytes(&trees),
            tape_bytes: vec![0; trees.len()],
            all_tape_bytes: 0,
            trees,
        }
    }

    /// Trees that have yet to bound a cube. The domain of each is opened on one rank.
    pub(super) fn planted(mut trees: Vec<Tree<'a>>, settings: &Settings) -> Self {
        let is_recording = settings.is_recording && settings.transport.is_none();
        for (index, tree) in trees.iter_mut().enumerate() {
            if settings.is_dealt(index) {
                tree.plant(is_recording);
            }
        }
        Self::new(trees)
    }

    pub(super) fn update<T>(&mut self, index: usize, work: impl FnOnce(&mut Tree<'a>) -> T) -> T {
        let tree = &mut self.trees[index];
        let before = tree.frontier().bytes();
        let outcome = work(tree);
        self.cube_bytes = self.cube_bytes - before + tree.frontier().bytes();
        outcome
    }

    pub(super) fn update_all<T>(&mut self, work: impl FnOnce(&mut [Tree<'a>]) -> T) -> T {
        let outcome = work(&mut self.trees);
        self.cube_bytes = cube_bytes(&self.trees);
        outcome
    }

    /// Does `work` on every tree, and lists those for which it returns true.
    pub(super) fn update_each(
        &mut self,
        mut work: impl FnMut(&mut Tree<'a>) -> bool,
    ) -> Vec<usize> {
        let indices = 0..self.len();
        self.update_all(|trees| indices.filter(|&index| work(&mut trees[index])).collect())
    }

    /// Counts what the objective of a tree has built, after its rule has run.
    pub(super) fn measure_tapes(&mut self, index: usize) {
        let bytes = self.trees[index].subproblem().built_bytes();
        let before = std::mem::replace(&mut self.tape_bytes[index], bytes);
        self.all_tape_bytes = self.all_tape_bytes - before + bytes;
    }

    pub(super) fn memory(&self, settings: &Settings) -> Memory {
        let tapes = self
            .all_tape_bytes
            .saturating_sub(Settings::FREE_TAPE_BYTES);
        Memory::new(settings.memory_limit, self.cube_bytes + tapes, self.len())
    }

    /// Each tree's share of the gap that is `allowed` to all of them.
    pub(super) fn share_of(&self, allowed: f64) -> f64 {
        // Half is held back from the parts, for the rounding of their sum.
        if self.len() == 1 {
            allowed
        } else {
            0.5 * allowed / self.len() as f64
        }
    }

    pub(crate) fn lower_bound(&self) -> f64 {
        sum_down(self.iter().map(Tree::lower_bound))
    }

    /// The best value of the rounds that are finished.
    pub(crate) fn upper_bound(&self) -> f64 {
        sum_up(self.iter().map(|tree| tree.incumbent().upper_bound()))
    }

    /// The cubes that have been bounded, on all ranks.
    pub(crate) fn cubes(&self) -> u64 {
        let cubes = |tree: &Tree<'_>| match tree.totals() {
            Some(all) => all.cubes,
            None => tree.generations().cubes(),
        };
        self.iter().map(cubes).sum()
    }

    /// The cubes that wait to be split, on all ranks.
    pub(crate) fn open_cubes(&self) -> usize {
        let open_cubes = |tree: &Tree<'_>| match tree.totals() {
            Some(all) => all.open_cubes,
            None => tree.frontier().open_cubes(),
        };
        self.iter().map(open_cubes).sum()
    }

    /// Whether `value` is smaller than `tolerance`, and more than the rounding of a zero.
    pub(crate) fn is_below_tolerance(&self, value: f64, tolerance: f64) -> bool {
        let blurs = self.iter().map(|tree| tree.incumbent().blur());
        value.abs() < tolerance && value.abs() > blurs.sum::<f64>()
    }
}

fn cube_bytes(trees: &[Tree<'_>]) -> usize {
    trees.iter().map(|tree| tree.frontier().bytes()).sum()
}
