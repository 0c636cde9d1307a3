//! Enclosures of symbolic derivatives.

use inari::Interval;

use super::program::Program;
use crate::error::Error;
use crate::expression::{Derivatives, Effort, Expression, Id};

/// The entries of a gradient, Hessian or the like that are not identically zero.
pub(super) struct Entries {
    program: Program,
    entries: Vec<([u32; 3], Id)>,
}

impl Entries {
    /// The derivatives of `order` 1 to 3, each under its axes in ascending order.
    pub(super) fn new(expression: &Expression, order: usize) -> Result<Self, Error> {
        let mut derivatives = Derivatives::new(expression, order, &mut Effort::new(usize::MAX))?;
        if order == 1 {
            // The gradient comes with the value at its end.
            derivatives.entries.pop();
        }
        Ok(derivatives.into())
    }

    pub(super) fn on(&mut self, cube: &[Interval]) -> impl Iterator<Item = ([usize; 3], Interval)> {
        self.program.run(cube);
        let entry =
            |&(axes, id): &([u32; 3], Id)| (axes.map(|i| i as usize), self.program.values[id]);
        self.entries.iter().map(entry)
    }
}

impl From<Derivatives> for Entries {
    fn from(Derivatives { graph, entries }: Derivatives) -> Self {
        Self {
            program: Program::new(&graph, entries.iter().map(|&(_, id)| id)),
            entries,
        }
    }
}
