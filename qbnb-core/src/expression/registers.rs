//! The registers of a run on lanes, which each thread keeps from one run to the next.
//!
//! Allocating and clearing them would take as long as running a short tape.

use std::any::Any;
use std::cell::Cell;

use crate::arithmetic::{Arithmetic, Interval};

/// More registers than this are not kept, so that a thread holds on to little memory.
const MOST_KEPT: usize = 256;

thread_local! {
    static SPARE: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

/// Registers of `W` values each. They start with values that mean nothing.
pub(super) struct Registers<A: 'static, const W: usize>(Option<Box<Kept<A, W>>>);

struct Kept<A, const W: usize>(Vec<[A; W]>);

impl<A: Arithmetic, const W: usize> Registers<A, W> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        let spare = SPARE.try_with(Cell::take).ok().flatten();
        Self(spare.and_then(|spare| spare.downcast().ok()))
    }

    #[inline(always)]
    pub(super) fn get(&mut self, count: usize) -> &mut [[A; W]] {
        let Kept(registers) = &mut **self.0.get_or_insert_with(|| Box::new(Kept(Vec::new())));
        if registers.len() < count {
            registers.resize(count, [A::constant(0.0, Interval::point(0.0)); W]);
        }
        registers
    }
}

impl<A: 'static, const W: usize> Drop for Registers<A, W> {
    fn drop(&mut self) {
        if let Some(kept) = self.0.take().filter(|kept| kept.0.len() <= MOST_KEPT) {
            let _ = SPARE.try_with(|spare| spare.set(Some(kept)));
        }
    }
}
