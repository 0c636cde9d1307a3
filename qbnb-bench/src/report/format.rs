//! Numbers as the report prints them.

use std::time::Duration;

use indicatif::HumanCount;
use qbnb_core::Status;

use crate::run::Run;

/// Every digit, as in 21,945.
pub(crate) fn count(count: u64) -> String {
    HumanCount(count).to_string()
}

/// As in 21,945 cubes, and from a million on as in 7.3M cubes.
pub(crate) fn cubes(number: u64) -> String {
    match number {
        1 => "1 cube".into(),
        0..1_000_000 => format!("{} cubes", count(number)),
        _ => format!("{:.1}M cubes", number as f64 / 1e6),
    }
}

/// Two or three digits, in seconds or milliseconds.
pub(crate) fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 10.0.. => format!("{seconds:.0} s"),
        seconds @ 1.0.. => format!("{seconds:.1} s"),
        seconds @ 0.01.. => format!("{:.0} ms", seconds * 1e3),
        seconds @ 0.001.. => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// As in 10⁻⁸.
pub(super) fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| {
        sign.to_digit(10)
            .map_or('⁻', |digit| DIGITS[digit as usize])
    };
    let raised: String = exponent.to_string().chars().map(raise).collect();
    format!("10{raised}")
}

/// Two significant digits, as in 0.35, 41 or 9.9×10³.
pub(crate) fn scientific(number: f64) -> String {
    let digits = format!("{number:.1e}");
    let parts = digits.split_once('e');
    match parts.and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse().ok()?))) {
        None => digits.replace("inf", "∞"),
        Some(_) if number == 0.0 => "0".into(),
        Some((_, -2..=2)) => digits.parse().unwrap_or(number).to_string(),
        Some((mantissa, exponent)) => format!("{mantissa}×{}", power_of_ten(exponent)),
    }
}

/// As [`scientific`], but never below `gap`, so that it is still certified.
pub(crate) fn gap(gap: f64) -> String {
    let nearest = format!("{gap:.1e}").parse().unwrap_or(gap);
    if nearest >= gap {
        return scientific(nearest);
    }
    let last_place = 10_f64.powf(gap.log10().floor() - 1.0);
    scientific(nearest + last_place)
}

/// What an unfinished run has to show.
pub(super) fn shortfall(run: &Run) -> String {
    match run.solution().status() {
        _ if run.is_refuted() => "wrong".into(),
        Status::Contradicted => "contradicted".into(),
        _ => format!("gap {}", gap(run.solution().gap())),
    }
}

/// The cubes of a finished run, and otherwise what it has to show.
pub(crate) fn cubes_or_gap(run: &Run) -> String {
    if run.is_finished() {
        count(run.solution().cubes())
    } else {
        format!("unfinished ({})", shortfall(run))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_two_digits() {
        let printed = [0.0, 0.0351, 40.99, 949.4, 999.0, 9925.4, 2.59e-4].map(scientific);
        assert_eq!(
            printed,
            ["0", "0.035", "41", "950", "1.0×10³", "9.9×10³", "2.6×10⁻⁴"]
        );
    }

    #[test]
    fn gaps_round_up() {
        let printed = [0.0, 0.25, 0.2501, 9.91e-9, 1.01e-8, 7.16e12, f64::INFINITY].map(gap);
        assert_eq!(
            printed,
            ["0", "0.25", "0.26", "1.0×10⁻⁸", "1.1×10⁻⁸", "7.2×10¹²", "∞"]
        );
    }
}
