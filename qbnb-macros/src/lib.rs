//! The `#[problem]` and `#[traceable]` attributes, and `#[derive(Rule)]`. Use them through
//! `qbnb-core`.
//!
//! The attributes leave the function as it is, and add a copy of it that computes with the core's
//! tracing scalar. `signature` and `domain` check the input, `rewrite` makes the copy, `companion`
//! holds it, and `constructor` writes `problem`, which traces it and compares it with the `plain`
//! function. `stage` is the derive.

mod companion;
mod constructor;
mod domain;
mod effects;
mod expand;
mod fragments;
mod link;
mod paths;
mod plain;
mod rewrite;
mod signature;
mod stage;
mod types;

use proc_macro::TokenStream;
use proc_macro2::TokenStream as Tokens;
use syn::{Error, ItemFn, parse_macro_input};

/// Makes a function into a problem that can be minimised.
///
/// The first parameter is the point: `&[f64; N]`, `&[f64]`, or a pattern such as `&[a, b]`. The
/// others are data. The function stays callable as written, and gains `name::problem(data..)`,
/// which returns a `Result<Problem, Error>`. That traces a copy of the body and, where the data
/// allow it, calls the function at a few points to check the formula.
///
/// `domain` is an array or `Vec` of inclusive ranges, or `[lo..=hi; n]`. It may use the data and
/// the const generics.
///
/// The body is ordinary Rust, but may not branch on the point, round it, or cast it to an
/// integer. Functions that it calls with the point must be generic over `num_traits::Float`, or
/// be marked [`#[traceable]`](macro@traceable) or `#[problem]`.
#[proc_macro_attribute]
pub fn problem(arguments: TokenStream, item: TokenStream) -> TokenStream {
    apply(expand::problem, arguments, item)
}

/// Lets [`#[problem]`](macro@problem) functions call this `f64` function with the point.
///
/// The function stays callable as written. Any `f64` in its parameters and its result may depend
/// on the point, and its body follows the same rules as that of a problem.
#[proc_macro_attribute]
pub fn traceable(arguments: TokenStream, item: TokenStream) -> TokenStream {
    apply(expand::traceable, arguments, item)
}

/// Makes a type that implements `Stage` into a `Rule` for every objective that has a formula.
///
/// The rule encloses what the stage needs, runs it on the widest lanes that the CPU has, and takes
/// its guarantee from it. The type may be generic.
#[proc_macro_derive(Rule)]
pub fn derive_rule(item: TokenStream) -> TokenStream {
    stage::derive_rule(parse_macro_input!(item)).into()
}

fn apply(
    attribute: fn(Tokens, ItemFn) -> Tokens,
    arguments: TokenStream,
    item: TokenStream,
) -> TokenStream {
    let [arguments, item] = [arguments, item].map(|tokens| fragments::parenthesise(tokens.into()));
    match syn::parse2(item.clone()) {
        Ok(function) => attribute(arguments, function).into(),
        Err(error) => {
            let error = Error::new(
                error.span(),
                "this attribute goes on a function with a body",
            );
            expand::with_error(&item, &error).into()
        }
    }
}
