//! Which symbols are in use, and when they are condensed.

use super::form::Form;
use crate::arithmetic::Vector;

/// The new symbols after which they are condensed.
const EPOCH: usize = 48;
/// The most symbols that a condensing leaves. Any other form keeps its share to itself.
const MOST_LEFT: usize = 24;
/// Every this many condensings of one level, what they left is condensed in turn.
const RUNS_PER_LEVEL: usize = 4;
const LEVELS: usize = 12;

/// The symbols of one evaluation: one for each variable, and then those of rests.
///
/// Condensing replaces the latest symbols by one for each form that has any, which loses how those
/// forms move together. It spares what earlier ones left until there is much of that, as a merge sort
/// would. An error is so condensed a few times only, however long the recurrence that carries it.
#[derive(Clone, Debug)]
pub(super) struct Symbols {
    count: usize,
    epochs: usize,
    /// For each level, the first symbol that has been condensed no more often than that.
    starts: [usize; LEVELS],
}

impl Symbols {
    pub(super) fn of_variables(dimension: usize) -> Self {
        Self {
            count: dimension,
            epochs: 0,
            starts: [dimension; LEVELS],
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Gives the rest of `forms[index]` a symbol.
    #[inline(always)]
    pub(super) fn name_rest<V: Vector>(&mut self, forms: &mut [Form<V>], index: usize) {
        forms[index].name_rest(self.count);
        self.count += 1;
        if self.count - self.starts[0] >= EPOCH {
            self.condense(forms);
        }
    }

    #[inline(always)]
    fn condense<V: Vector>(&mut self, forms: &mut [Form<V>]) {
        self.epochs += 1;
        let level = self.epochs.trailing_zeros() / RUNS_PER_LEVEL.ilog2();
        let level = (level as usize).min(LEVELS - 1);
        let first = self.starts[level];
        self.count = first;
        // The oldest first, since they are the state from which the others were computed.
        let mut affected: Vec<_> = forms
            .iter_mut()
            .filter(|form| form.terms().len() > first)
            .collect();
        affected.sort_unstable_by_key(|form| form.step());
        for form in affected {
            form.forget_from(first);
            if self.count < first + MOST_LEFT {
                form.name_rest(self.count);
                self.count += 1;
            }
        }
        self.starts[..=level].fill(self.count);
    }
}
