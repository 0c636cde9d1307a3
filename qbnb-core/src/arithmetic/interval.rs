//! Closed intervals of reals.

/// A closed, non-empty interval of reals, or one in each lane of a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval<V = f64> {
    lo: V,
    hi: V,
}

impl Interval {
    /// The reals from `lo` to `hi`, or `None` if there are none.
    #[must_use]
    pub fn new(lo: f64, hi: f64) -> Option<Self> {
        (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY).then_some(Self { lo, hi })
    }

    /// The lower end.
    #[must_use]
    pub fn lo(self) -> f64 {
        self.lo
    }

    /// The upper end.
    #[must_use]
    pub fn hi(self) -> f64 {
        self.hi
    }

    /// A float of the interval, at or next to its middle.
    #[must_use]
    pub fn midpoint(self) -> f64 {
        self.lo.midpoint(self.hi)
    }
}
