//! How a wrapper names the rule inside it.

/// Where a wrapper `W` keeps its inner rule `R`. It is what [`Rule::wraps`](super::Rule::wraps)
/// returns.
#[derive(Debug)]
pub struct Inner<W, R> {
    shared: fn(&W) -> &R,
    exclusive: fn(&mut W) -> &mut R,
}

impl<W, R> Inner<W, R> {
    /// The rule that both functions lead to, as in `Inner::at(|w| &w.0, |w| &mut w.0)`.
    #[must_use]
    pub fn at(shared: fn(&W) -> &R, exclusive: fn(&mut W) -> &mut R) -> Self {
        Self { shared, exclusive }
    }

    pub(super) fn of(self, wrapper: &W) -> &R {
        (self.shared)(wrapper)
    }

    pub(super) fn of_mut(self, wrapper: &mut W) -> &mut R {
        (self.exclusive)(wrapper)
    }
}
