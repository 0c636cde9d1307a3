//! The methods of reals, slices and iterators, by what they do.

use syn::ExprMethodCall;

/// What a method does with the numbers that it is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Computes a real from reals.
    Real,
    /// Gives some or all of the receiver's items.
    Selects,
    /// Gives a count, a flag or nothing.
    Discrete,
    /// Gives what its closure makes of each item.
    Maps,
    /// Starts from its first argument, and updates it with a closure.
    Folds,
    /// Gives the receiver's items, or what its argument holds or gives.
    Merges,
    /// Puts its arguments into the receiver.
    Stores,
    Totals,
    Zips,
    Enumerates,
    /// Combines two matrices.
    Algebra,
    Unknown,
}

impl Kind {
    pub fn of(call: &ExprMethodCall) -> Self {
        match &*call.method.to_string() {
            "min" | "max" if call.args.is_empty() => Self::Selects,
            "abs" | "recip" | "sqrt" | "cbrt" | "exp" | "exp_m1" | "exp2" | "ln" | "ln_1p"
            | "log" | "log2" | "log10" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan"
            | "atan2" | "sinh" | "cosh" | "tanh" | "asinh" | "acosh" | "atanh" | "sin_cos"
            | "to_degrees" | "to_radians" | "hypot" | "mul_add" | "midpoint" | "powi" | "powf"
            | "min" | "max" | "clamp" | "copysign" | "div_euclid" | "rem_euclid" => Self::Real,
            "iter" | "iter_mut" | "into_iter" | "copied" | "cloned" | "clone" | "to_vec"
            | "to_owned" | "as_slice" | "as_ref" | "rev" | "skip" | "take" | "step_by"
            | "cycle" | "peekable" | "peek" | "by_ref" | "windows" | "chunks" | "chunks_exact"
            | "first" | "last" | "get" | "next" | "nth" | "unwrap" | "expect" | "flatten"
            | "concat" | "collect" | "try_into" | "filter" | "skip_while" | "take_while"
            | "inspect" | "find" | "min_by" | "max_by" | "unzip" => Self::Selects,
            "len" | "is_empty" | "count" | "nrows" | "ncols" | "any" | "all" | "position"
            | "is_some" | "is_none" | "for_each" | "sort_by" | "sort_unstable_by" | "retain"
            | "swap" | "reverse" | "total_cmp" | "partial_cmp" | "contains" => Self::Discrete,
            "map" | "flat_map" | "filter_map" | "map_while" | "find_map" | "and_then" | "then" => {
                Self::Maps
            }
            "fold" | "rfold" | "try_fold" | "scan" | "map_or" => Self::Folds,
            "chain" | "unwrap_or" | "unwrap_or_else" | "or" | "reduce" | "then_some" => {
                Self::Merges
            }
            "push" | "push_back" | "push_front" | "insert" | "fill" | "resize" | "extend"
            | "extend_from_slice" | "copy_from_slice" | "clone_from_slice" | "append"
            | "or_insert" | "get_or_insert" | "replace" | "set" => Self::Stores,
            "sum" | "product" if call.args.is_empty() => Self::Totals,
            "zip" => Self::Zips,
            "enumerate" => Self::Enumerates,
            "dot" | "cross" | "perp" | "component_mul" | "component_div" | "tr_mul" | "scale"
            | "metric_distance" | "lerp" | "add_scalar" => Self::Algebra,
            _ => Self::Unknown,
        }
    }
}

/// The number of parameters of argument `index` of a method, if that argument is a function.
pub fn function_arity(name: &str, kind: Kind, index: usize) -> Option<usize> {
    match (name, kind, index) {
        ("then" | "unwrap_or_else", ..) => None,
        ("reduce" | "min_by" | "max_by" | "sort_by" | "sort_unstable_by", _, 0) => Some(2),
        ("map_or", _, 1) | ("for_each", _, 0) | (_, Kind::Maps, 0) => Some(1),
        (_, Kind::Folds, 1) => Some(2),
        _ => None,
    }
}
