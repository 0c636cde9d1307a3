//! Decimal output with directed rounding.

use std::fmt;

/// A float that prints as a decimal on a chosen side of it.
///
/// A precision, as in `{:.3}`, is a number of decimal places. Without one it prints 17 significant
/// digits at most, with an exponent if the number is very large or small.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    value: f64,
    up: bool,
}

/// No float has more decimal places, or more significant digits.
const EXACT_PLACES: usize = 1074;

impl Decimal {
    /// Prints a number no greater than `value`.
    pub(crate) fn down(value: f64) -> Self {
        Self { value, up: false }
    }

    /// Prints a number no less than `value`.
    pub(crate) fn up(value: f64) -> Self {
        Self { value, up: true }
    }

    /// Cuts the exact digits of the value's size to `places` decimal places.
    fn cut(self, exact: &str, places: usize) -> String {
        let point = exact.find('.').unwrap_or(exact.len());
        let (kept, dropped) = exact.split_at(exact.len().min(point + 1 + places));
        let mut digits = kept.trim_end_matches('.').as_bytes().to_vec();
        let away_from_zero = self.up == (self.value > 0.0);
        if away_from_zero && dropped.bytes().any(|digit| digit != b'0') {
            increment(&mut digits);
        }
        digits.into_iter().map(char::from).collect()
    }

    fn fixed(self, places: usize) -> String {
        let exact = format!("{:.*}", places.max(EXACT_PLACES), self.value.abs());
        self.cut(&exact, places)
    }

    fn significant(self) -> String {
        let exact = format!("{:.EXACT_PLACES$e}", self.value.abs());
        let (mantissa, exponent) = exact.split_once('e').unwrap_or((&exact, "0"));
        let exponent: isize = exponent.parse().unwrap_or(0);
        let trim = |digits: &str| {
            digits
                .trim_end_matches('0')
                .trim_end_matches('.')
                .to_owned()
        };
        if (-5..16).contains(&exponent) {
            return trim(&self.fixed(exponent.abs_diff(16)));
        }
        match trim(&self.cut(mantissa, 16)).as_str() {
            "10" => format!("1e{}", exponent + 1),
            mantissa => format!("{mantissa}e{exponent}"),
        }
    }
}

/// Adds one in the last place.
fn increment(digits: &mut Vec<u8>) {
    for digit in digits.iter_mut().rev().filter(|digit| **digit != b'.') {
        if *digit < b'9' {
            *digit += 1;
            return;
        }
        *digit = b'0';
    }
    digits.insert(0, b'1');
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.value.is_finite() {
            return self.value.fmt(f);
        }
        let digits = match f.precision() {
            Some(places) => self.fixed(places),
            None => self.significant(),
        };
        let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
        f.pad_integral(self.value > 0.0 || is_zero, "", &digits)
    }
}
