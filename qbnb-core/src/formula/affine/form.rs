//! One affine form in each lane, rigorous under rounding.

use crate::arithmetic::{Interval, Linearisation, Mask, Vector};

/// A quantity that lies in Σ termₖ·εₖ + rest, and in its range, for unknown εₖ in [-1, 1].
///
/// All forms share the symbols εₖ. The terms are finite, and those past the last are zero.
#[derive(Clone, Debug)]
pub(super) struct Form<V> {
    /// The terms, and then room for more, which it would take long to clear for each value.
    buffer: Vec<V>,
    len: usize,
    /// No less than Σ |termₖ|.
    radius: V,
    rest: Interval<V>,
    range: Interval<V>,
    /// The index of the step whose value it is.
    step: usize,
}

impl<V: Vector> Form<V> {
    /// One with no terms.
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            buffer: Vec::new(),
            len: 0,
            radius: V::splat(0.0),
            rest: Interval::entire(),
            range: Interval::entire(),
            step: 0,
        }
    }

    #[inline(always)]
    pub(super) fn terms(&self) -> &[V] {
        &self.buffer[..self.len]
    }

    #[inline(always)]
    pub(super) fn rest(&self) -> Interval<V> {
        self.rest
    }

    #[inline(always)]
    pub(super) fn range(&self) -> Interval<V> {
        self.range
    }

    pub(super) fn step(&self) -> usize {
        self.step
    }

    pub(super) fn assign_to(&mut self, step: usize) {
        self.step = step;
    }

    /// Makes this any quantity in `range`.
    #[inline(always)]
    pub(super) fn set_range(&mut self, range: Interval<V>) {
        self.len = 0;
        (self.radius, self.rest, self.range) = (V::splat(0.0), range, range);
    }

    /// Makes this the result of an operation on `a` and `b`, which has this `linear` form.
    #[inline(always)]
    pub(super) fn set_result(&mut self, linear: Linearisation<V>, a: &Self, b: &Self) {
        let [alpha, beta] = linear.slopes();
        let (a_scaled, b_scaled) = ((a.terms(), alpha), (b.terms(), beta));
        let ((long, long_slope), (short, short_slope)) = if a.len < b.len {
            (b_scaled, a_scaled)
        } else {
            (a_scaled, b_scaled)
        };
        let mut sum = V::splat(0.0);
        let (shared, unshared) = self.resize(long.len()).split_at_mut(short.len());
        for ((term, &x), &y) in shared.iter_mut().zip(long).zip(short) {
            *term = long_slope.mul_add(x, short_slope * y);
            sum = sum + term.abs();
        }
        for (term, &x) in unshared.iter_mut().zip(&long[short.len()..]) {
            *term = long_slope * x;
            sum = sum + term.abs();
        }
        self.radius = sum_rounded_up(sum, long.len());

        // A term is rounded twice, each time by at most ε/2 of |α·x| + |β·y|, or by an underflow.
        // The least normal float outweighs 2⁵² of those.
        let size = (alpha.abs().mul_up(a.radius)).add_up(beta.abs().mul_up(b.radius));
        let rounding = size.mul_up(V::splat(1.5 * f64::EPSILON));
        let rounding = rounding.add_up(V::splat(f64::MIN_POSITIVE));
        self.rest = widened(
            a.rest.scale(alpha) + b.rest.scale(beta) + linear.rest(),
            rounding,
        );

        // Terms that overflow, or a rest that is no better than the range, are of no use.
        let is_useful =
            self.radius.le(V::splat(f64::MAX)) & self.rest.width().lt(linear.range().width());
        if !is_useful.all() {
            for term in &mut self.buffer[..self.len] {
                *term = V::select(is_useful, *term, V::splat(0.0));
            }
            self.radius = V::select(is_useful, self.radius, V::splat(0.0));
            self.rest = Interval::select(is_useful, self.rest, linear.range());
        }
        self.range = linear.range().meet(widened(self.rest, self.radius));
    }

    /// Moves the width of the rest to `symbol`, which no form has yet, so that it can cancel.
    #[inline(always)]
    pub(super) fn name_rest(&mut self, symbol: usize) {
        let (centre, zero) = (self.rest.midpoint(), V::splat(0.0));
        let term = reach(self.rest);
        let radius = self.radius.add_up(term);
        // An unbounded rest stays as it is.
        let is_named = radius.le(V::splat(f64::MAX));
        let old_len = self.len;
        self.resize(symbol + 1)[old_len..].fill(zero);
        self.buffer[symbol] = V::select(is_named, term, zero);
        self.radius = V::select(is_named, radius, self.radius);
        self.rest = Interval::select(is_named, Interval::point(centre), self.rest);
    }

    /// Moves the terms from `first` on into the rest.
    #[inline(always)]
    pub(super) fn forget_from(&mut self, first: usize) {
        let (kept, forgotten) = self.terms().split_at(first.min(self.len));
        (self.radius, self.rest) = (
            size_of_all(kept),
            widened(self.rest, size_of_all(forgotten)),
        );
        self.len = self.len.min(first);
    }

    /// Makes it have `len` terms, of which any new ones have yet to be written.
    #[inline(always)]
    fn resize(&mut self, len: usize) -> &mut [V] {
        if self.buffer.len() < len {
            self.buffer.resize(len, V::splat(0.0));
        }
        self.len = len;
        &mut self.buffer[..len]
    }
}

/// The distance from the middle of `x` to its farther end, rounded up.
#[inline(always)]
pub(super) fn reach<V: Vector>(x: Interval<V>) -> V {
    (x - Interval::point(x.midpoint())).magnitude()
}

/// No less than Σ |termₖ|.
#[inline(always)]
pub(super) fn size_of_all<V: Vector>(terms: &[V]) -> V {
    let mut sum = V::splat(0.0);
    for term in terms {
        sum = sum + term.abs();
    }
    sum_rounded_up(sum, terms.len())
}

/// `x` with `radius` more on either side.
#[inline(always)]
pub(super) fn widened<V: Vector>(x: Interval<V>, radius: V) -> Interval<V> {
    x + Interval::between(-radius, radius)
}

/// No less than the exact sum of `count` sizes, whose float `sum` lost at most ε/2 of it at each.
#[inline(always)]
fn sum_rounded_up<V: Vector>(sum: V, count: usize) -> V {
    sum.mul_up(V::splat(1.0 + count as f64 * f64::EPSILON))
}
