//! Long sums that are rounded once, not once a term.

use super::Vector;

/// A float no less than the sum of `terms`, and within a few ulps of it. No term is NaN or -∞.
pub(crate) fn sum_up(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut sum, mut correction) = (0.0_f64, 0.0_f64);
    for term in terms {
        // Dekker: with the larger operand first, `error` is exactly what rounding took away.
        let (large, small) = if sum.abs() >= term.abs() {
            (sum, term)
        } else {
            (term, sum)
        };
        let nearest = large + small;
        if nearest.is_finite() {
            let error = small - (nearest - large);
            (sum, correction) = (nearest, correction.add_up(error));
        } else {
            sum = large.add_up(small);
        }
    }
    sum.add_up(correction)
}

/// A float no greater than the sum of `terms`, and within a few ulps of it. No term is NaN or +∞.
pub(crate) fn sum_down(terms: impl IntoIterator<Item = f64>) -> f64 {
    0.0 - sum_up(terms.into_iter().map(|term| -term))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sum_is_rounded_once() {
        // The float 0.1 is above a tenth by 5.6e-18, so a thousand of them lie just above 100.
        assert_eq!(sum_down([0.1; 1000]), 100.0);
        assert_eq!(sum_up([0.1; 1000]), 100.0_f64.next_up());
    }

    #[test]
    fn overflow_stays_on_the_safe_side() {
        assert_eq!(sum_up([f64::MAX, f64::MAX]), f64::INFINITY);
        assert_eq!(sum_down([f64::MAX, f64::MAX]), f64::MAX);
        assert_eq!(sum_down([1.0, f64::NEG_INFINITY, 2.0]), f64::NEG_INFINITY);
    }
}
