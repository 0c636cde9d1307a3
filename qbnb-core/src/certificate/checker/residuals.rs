//! A function as a constant plus a sum of squares.

use inari::Interval;

use super::entries::Entries;
use super::program::{Program, point};
use crate::expression::{Derivatives, Effort, Expression, Id, Squares};

/// The residuals r of `offset + |r|²`, and their Jacobian.
pub(super) struct Residuals {
    program: Program,
    residuals: Vec<Id>,
    pub(super) offset: Interval,
    jacobian: Entries,
}

impl Residuals {
    pub(super) fn of(expression: &Expression) -> Option<Self> {
        let squares = Squares::of(expression).ok()??;
        let jacobian = Derivatives::of_residuals(&squares, &mut Effort::new(usize::MAX));
        let roots = squares.residuals.iter().copied().chain([squares.offset]);
        let program = Program::new(&squares.graph, roots);
        Some(Self {
            jacobian: jacobian.ok()?.into(),
            offset: program.values[squares.offset],
            residuals: squares.residuals,
            program,
        })
    }

    pub(super) fn on(&mut self, cube: &[Interval]) -> Vec<Interval> {
        self.program.run(cube);
        let values = self.residuals.iter().map(|&id| self.program.values[id]);
        values.collect()
    }

    /// The gradient of z·r on a `cube` where the function is Lipschitz. `z` has an entry for each r.
    pub(super) fn slopes(&mut self, z: &[Interval], cube: &[Interval]) -> Vec<Interval> {
        let mut slopes = vec![point(0.0); cube.len()];
        for ([k, axis, _], entry) in self.jacobian.on(cube) {
            slopes[axis] += z[k] * entry;
        }
        slopes
    }
}
