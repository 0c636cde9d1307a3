//! Makes the copy of a function that computes with the tracing scalar.
//!
//! Code that does not depend on the point is left exactly as it is, so it can do anything that Rust
//! can. The rewrite follows the point through the body (`flow`, `scope`), and writes a conversion
//! (`convert`) wherever an `f64` and a traced number must have the same type.

mod adapt;
mod assignment;
mod binding;
mod call;
mod callee;
mod control;
mod convert;
mod expression;
mod flow;
mod function;
mod item;
mod kind;
mod macros;
mod method;
mod refusal;
mod rewriter;
mod scope;

use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{ItemFn, Result, Type, parse_quote};

pub use convert::traced_argument;
use flow::Flow;
use rewriter::Rewriter;

use crate::paths::{any_name, support, traced};
use crate::signature::{Objective, parameters, parameters_mut};
use crate::types::Reals;

/// The copy of a problem: its first parameter is traced, and the others are plain.
pub fn objective(function: &ItemFn, objective: &Objective) -> Result<ItemFn> {
    let mut function = function.clone();
    if let Some(first) = parameters_mut(&mut function.sig).next() {
        let point = traced_point(objective);
        *first.ty = if objective.point_is_borrowed {
            parse_quote!(&#point)
        } else {
            point
        };
    }
    let mut flows = vec![Flow::Plain; function.sig.inputs.len()];
    flows[0] = Flow::Point;
    copy(&function, &objective.reals, &flows)
}

/// The copy of a helper: every `f64` in its signature is traced.
pub fn helper(function: &ItemFn) -> Result<ItemFn> {
    let reals = Reals::default();
    let mut function = function.clone();
    let generics = &mut function.sig.generics;
    let is_bounded = reals.occur_in(generics) || reals.occur_in(&generics.where_clause);
    let bounded: Vec<_> = generics
        .type_params()
        .map(|ty| ty.ident.clone())
        .filter(|_| is_bounded)
        .collect();
    reals
        .replaced_by(traced(generics.span()))
        .visit_generics_mut(generics);

    let holds_reals =
        |ty: &Type| reals.occur_in(ty) || any_name(ty, &|name| bounded.contains(name));
    let flows: Vec<_> = parameters(&function.sig)
        .map(|parameter| Flow::maybe_if(holds_reals(&parameter.ty)))
        .collect();
    copy(&function, &reals, &flows)
}

/// The type of the point with its reals traced.
pub fn traced_point(objective: &Objective) -> Type {
    let mut point = objective.point.clone();
    objective.reals.trace(&mut point);
    point
}

fn copy(function: &ItemFn, reals: &Reals, flows: &[Flow]) -> Result<ItemFn> {
    let has_algebra = any_name(function, &|name| {
        let name = name.to_string();
        [
            "Vector", "Matrix", "Point2", "Point3", "Complex", "Rotation",
        ]
        .iter()
        .any(|part| name.contains(part))
            || [
                "vector",
                "matrix",
                "dvector",
                "dmatrix",
                "nalgebra",
                "norm_squared",
                "ops",
            ]
            .contains(&&*name)
    });
    Rewriter::settle(reals.clone(), has_algebra, |rewriter| {
        let mut copy = function.clone();
        rewriter.function(&mut copy.sig, &mut copy.block, flows, true);
        let support = support(proc_macro2::Span::call_site());
        copy.block
            .stmts
            .insert(0, parse_quote!(use #support::methods::*;));
        copy
    })
}
