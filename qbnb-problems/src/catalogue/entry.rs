//! One named problem, and what is known about it.

use qbnb_core::{Error, Problem};

/// A set of problems that are reported together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// The nine problems of Dixon and Szegő, in the paper's Table 1.
    DixonSzego,
    /// The 31 problems on which solvers are compared.
    Corpus,
    /// The 13 problems of the corpus for which one interval evaluation over the whole box is
    /// within 1e-8 of the minimum. They test only the search for a good point.
    BoundedAtOnce,
    /// Nine more, on which no setting of the default solver was chosen.
    HeldOut,
    /// Larger problems, which other solvers find hard.
    Hard,
}

/// A test function on its box, with its known minimum.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) name: &'static str,
    pub(super) source: &'static str,
    pub(super) groups: &'static [Group],
    pub(super) trace: fn() -> Result<Problem, Error>,
    pub(super) native: fn(&[f64]) -> Option<f64>,
    pub(super) minimum: f64,
    pub(super) minimizer: &'static [f64],
    pub(super) minimizer_count: Option<usize>,
}

impl Entry {
    /// The name that [`find`](crate::find) and the command line know it by.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The number of variables.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.minimizer.len()
    }

    /// Where the function comes from.
    #[must_use]
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// Whether the problem belongs to `group`.
    #[must_use]
    pub fn is_in(&self, group: Group) -> bool {
        self.groups.contains(&group)
    }

    /// Traces the function afresh.
    ///
    /// # Errors
    /// Those of any `#[problem]` function. No entry of the catalogue gives one.
    pub fn problem(&self) -> Result<Problem, Error> {
        (self.trace)()
    }

    /// The value of the compiled function, or `None` if `point` has the wrong dimension.
    #[must_use]
    pub fn native_value(&self, point: &[f64]) -> Option<f64> {
        (point.len() == self.dimension()).then(|| (self.native)(point))?
    }

    /// The minimum, rounded to the nearest `f64`.
    ///
    /// It is that of the formula with exact constants. The function rounds π and the like, which
    /// moves its own minimum by a few units in the last place of its terms.
    #[must_use]
    pub fn minimum(&self) -> f64 {
        self.minimum
    }

    /// One global minimiser, rounded to `f64`.
    #[must_use]
    pub fn minimizer(&self) -> &'static [f64] {
        self.minimizer
    }

    /// The number of global minimisers, if it is finite and known.
    #[must_use]
    pub fn minimizer_count(&self) -> Option<usize> {
        self.minimizer_count
    }
}
