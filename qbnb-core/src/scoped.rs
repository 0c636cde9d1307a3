//! Settings of a thread that last for one piece of work.

use std::cell::Cell;
use std::thread::LocalKey;

/// Runs `work` with `value` in `slot`, and puts the old value back even if it panics.
#[inline]
pub(crate) fn with_value<V: Copy, T>(
    slot: &'static LocalKey<Cell<V>>,
    value: V,
    work: impl FnOnce() -> T,
) -> T {
    struct Restore<V: Copy + 'static>(&'static LocalKey<Cell<V>>, V);

    impl<V: Copy> Drop for Restore<V> {
        #[inline]
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }

    let _restore = Restore(slot, slot.replace(value));
    work()
}
