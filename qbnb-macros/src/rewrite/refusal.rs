//! What a function may not do with the point, and what to write instead.

pub const BRANCH: &str = "cannot compare or test a value that depends on the point: write the \
    choice with `min`, `max`, `abs` or `clamp`, or solve each case on its own domain";

pub const REMAINDER: &str = "cannot take a remainder of a value that depends on the point, \
    because it jumps: solve each continuous piece on its own domain";

pub const CAST: &str = "cannot cast a value that depends on the point: keep it an `f64`, and \
    pass whole numbers as data";

/// Why the method `name` cannot be called on the point, if it cannot.
pub fn of_method(name: &str) -> Option<String> {
    let advice = match name {
        "floor" | "ceil" | "round" | "round_ties_even" | "trunc" | "fract" | "div_euclid"
        | "rem_euclid" | "next_up" | "next_down" => "solve each continuous piece on its own domain",
        "signum" => "use `abs`, or solve each sign on its own domain",
        "to_bits" => return Some(CAST.to_owned()),
        "is_nan" | "is_finite" | "is_infinite" | "is_normal" | "is_subnormal" | "classify"
        | "is_sign_positive" | "is_sign_negative" | "partial_cmp" | "total_cmp" => {
            return Some(BRANCH.to_owned());
        }
        _ => return None,
    };
    Some(format!(
        "cannot call `{name}` on a value that depends on the point, because it jumps: {advice}"
    ))
}
