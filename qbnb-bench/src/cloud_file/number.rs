//! Numbers, with a decimal point or a decimal comma.

use std::borrow::Cow;

use qbnb_problems::cloud::Cloud;

use super::error::{Cause, Fault};

const SIGNS: [char; 3] = ['+', '-', '\u{2212}'];

/// What separates thousands and never marks decimals.
const GROUP_SEPARATORS: [char; 4] = ['\u{a0}', '\u{202f}', '\'', '\u{2019}'];

/// What programs write in place of a number that they do not have.
const PLACEHOLDERS: [&str; 14] = [
    "na", "n/a", "null", "none", "-", "?", "#n/a", "#div/0!", "#value!", "#ref!", "#num!",
    "#name?", "#null!", "missing",
];

/// The value of `field`, whichever decimal mark it has. It may be NaN or infinite.
pub(super) fn parse(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| {
        // A comma at either end separates fields.
        if field.starts_with(',') || field.ends_with(',') {
            return None;
        }
        let field = ungrouped(field);
        let plain = field.chars().map(|character| match character {
            ',' => '.',
            '\u{2212}' => '-',
            // Fortran's exponent.
            'D' | 'd' => 'e',
            other => other,
        });
        plain.collect::<String>().parse().ok()
    })
}

/// `field` without its thousands separators, if they cannot be a decimal mark.
fn ungrouped(field: &str) -> Cow<'_, str> {
    let is_mark = |c| matches!(c, '.' | ',');
    let Some(separator) = field
        .chars()
        .find(|&c| is_mark(c) || GROUP_SEPARATORS.contains(&c))
    else {
        return field.into();
    };
    let whole = field
        .split(|c| is_mark(c) && c != separator)
        .next()
        .unwrap_or(field);
    let mut groups = whole.trim_start_matches(SIGNS).split(separator);
    let is_grouped = groups.next().is_some_and(is_leading_group) && groups.all(is_group);
    if is_grouped && (!is_mark(separator) || whole.len() < field.len()) {
        (whole.replace(separator, "") + &field[whole.len()..]).into()
    } else {
        field.into()
    }
}

fn is_leading_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

fn is_group(digits: &str) -> bool {
    digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_placeholder(field: &str) -> bool {
    PLACEHOLDERS
        .iter()
        .any(|word| field.eq_ignore_ascii_case(word))
}

/// Whether `field` was meant as a number, even if it is not one.
pub(super) fn is_value(field: &str) -> bool {
    let digits = field.trim_start_matches(SIGNS).trim_start_matches('.');
    digits.starts_with(|c: char| c.is_ascii_digit())
        || is_placeholder(field)
        || parse(field).is_some()
}

/// Whether `value` can be a coordinate of a cloud.
pub(super) fn is_in_range(value: f64) -> bool {
    value.abs() <= Cloud::MAX_COORDINATE
}

/// Collects the coordinates of one file, and checks that they agree on the decimal mark.
#[derive(Debug)]
pub(super) struct Coordinates {
    values: Vec<f64>,
    mark: Option<char>,
    comma_is_decimal: bool,
    /// The first number whose comma could separate thousands, and its line.
    doubt: Option<(usize, String)>,
}

impl Coordinates {
    /// `comma_is_decimal` if the file's form settles what a comma means.
    pub(super) fn new(comma_is_decimal: bool) -> Self {
        Self {
            values: Vec::new(),
            mark: None,
            comma_is_decimal,
            doubt: None,
        }
    }

    pub(super) fn push(&mut self, field: &str, line: usize) -> Result<(), Fault> {
        let refuse = |cause: fn(String) -> Cause| cause(field.chars().take(40).collect()).at(line);
        let value = parse(field).ok_or_else(|| refuse(Cause::NotANumber))?;
        if !is_in_range(value) {
            return Err(refuse(Cause::OutOfRange));
        }
        if let Some(mark) = field.chars().rfind(|c| matches!(c, '.' | ',')) {
            if *self.mark.get_or_insert(mark) != mark {
                return Err(refuse(Cause::MixedDecimalMarks));
            }
            if could_group_thousands(field) {
                self.doubt.get_or_insert_with(|| (line, field.to_owned()));
            } else {
                self.comma_is_decimal = true;
            }
        }
        self.values.push(value);
        Ok(())
    }

    pub(super) fn into_cloud(self, dimension: usize) -> Result<Cloud, Fault> {
        match self.doubt {
            Some((line, field)) if !self.comma_is_decimal => {
                Err(Cause::AmbiguousComma(field).at(line))
            }
            _ if self.values.is_empty() => Err(Cause::NoPoints.into()),
            _ => Ok(Cloud::new(self.values.chunks(dimension))?),
        }
    }
}

fn could_group_thousands(field: &str) -> bool {
    let groups = field.trim_start_matches(SIGNS).split_once(',');
    groups.is_some_and(|(high, low)| is_leading_group(high) && is_group(low))
}
