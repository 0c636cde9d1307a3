//! Writes the conversions between `f64` and the tracing scalar.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Block, Expr, ExprLit, Lit, Stmt, Type, UnOp, parse_quote_spanned};

use super::flow::Flow;
use super::macros::Arguments;
use crate::paths::{bare, last_name, support, traced};

/// `value` through the site method `method`, which the compiler picks by the value's type.
pub fn through_site(value: &impl ToTokens, method: &str) -> TokenStream {
    let span = value.span();
    let (support, method) = (support(span), proc_macro2::Ident::new(method, span));
    quote_spanned!(span=> (&&&&#support::Site::new(#value)).#method())
}

/// `value` with its reals traced, also behind a reference. The copy lasts for the statement.
pub fn traced_argument(value: &impl ToTokens) -> TokenStream {
    let span = value.span();
    let support = support(span);
    quote_spanned!(span=> (&&&&#support::Site::new(#value)).qbnb_argument(()).pass())
}

/// Makes a real, or a reference to one, a `Traced`. Other types pass unchanged.
pub fn scalar(expr: &mut Expr) {
    if !is_open(expr) {
        *expr = Expr::Verbatim(through_site(expr, "qbnb_scalar"));
    }
}

/// Gives `alternatives`, which must have one type, the same reals. Returns their common flow.
pub fn unify(alternatives: Vec<(&mut Expr, Flow)>) -> Flow {
    let mut live: Vec<_> = alternatives
        .into_iter()
        .filter(|(expr, _)| !diverges(expr))
        .collect();
    let Some((_, first)) = live.first() else {
        return Flow::Plain;
    };
    if live.len() == 1 || (first.is_certain() && live.iter().all(|(_, flow)| flow == first)) {
        return first.clone();
    }
    for (expr, flow) in &mut live {
        lift_from(expr, flow);
    }
    Flow::Maybe
}

/// Makes all the reals in `expr` traced, unless its flow says that they are.
pub fn lift_from(expr: &mut Expr, flow: &Flow) {
    if *flow != Flow::Point {
        lift(expr);
    }
}

/// Makes all the reals in `expr` traced.
///
/// It goes down to the parts of tuples, arrays and branches, because a conversion of the whole
/// would hide the type that is expected of each.
pub fn lift(expr: &mut Expr) {
    let span = expr.span();
    if is_real_literal(expr) {
        let traced = traced(span);
        *expr = Expr::Verbatim(quote_spanned!(span=> (const { #traced::constant(#expr) })));
        return;
    }
    match expr {
        Expr::Paren(inner) => lift(&mut inner.expr),
        Expr::Group(inner) => lift(&mut inner.expr),
        Expr::Tuple(tuple) => tuple.elems.iter_mut().for_each(lift),
        Expr::Array(array) => array.elems.iter_mut().for_each(lift),
        Expr::Repeat(repeat) => lift(&mut repeat.expr),
        Expr::Block(block) => lift_tail(&mut block.block),
        Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| lift(&mut arm.body)),
        Expr::If(choice) => {
            if let Some((_, otherwise)) = &mut choice.else_branch {
                lift_tail(&mut choice.then_branch);
                lift(otherwise);
            }
        }
        Expr::Reference(reference) => {
            if is_real_literal(&reference.expr) || matches!(*reference.expr, Expr::Array(_)) {
                lift(&mut reference.expr);
            }
        }
        Expr::Call(call) if is_wrapper(&call.func) => call.args.iter_mut().take(1).for_each(lift),
        Expr::MethodCall(call) if call.method == "collect" && call.turbofish.is_none() => {
            lift_items(&mut call.receiver, "qbnb_lift");
        }
        Expr::Macro(call) if last_name(&call.mac.path) == "vec" => {
            if let Some(mut arguments) = Arguments::of(&call.mac) {
                arguments.elements(&call.mac).for_each(lift);
                call.mac.tokens = arguments.into_token_stream();
            }
        }
        Expr::Lit(_) | Expr::Closure(_) | Expr::Range(_) | Expr::Assign(_) => {}
        Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) => {}
        _ if is_open(expr) || diverges(expr) => {}
        // This may be a closure's parameter, of a type that only its first call will tell. One reference
        // fewer skips the site that would assume it to be traced.
        Expr::Path(_) | Expr::Binary(_) => {
            let support = support(span);
            *expr =
                Expr::Verbatim(quote_spanned!(span=> (&&&#support::Site::new(#expr)).qbnb_lift()));
        }
        _ => *expr = Expr::Verbatim(through_site(expr, "qbnb_lift")),
    }
}

pub fn lift_tail(block: &mut Block) {
    if let Some(Stmt::Expr(tail, None)) = block.stmts.last_mut() {
        lift(tail);
    }
}

/// Sends each item of the iterable `expr` through the site method `method`.
pub fn lift_items(expr: &mut Expr, method: &str) {
    let item = through_site(&quote!(__item), method);
    *expr = parse_quote_spanned! {expr.span()=>
        ::core::iter::IntoIterator::into_iter(#expr).map(|__item| #item)
    };
}

/// Whether `function` only puts its first argument into an option, a box or an iterator.
pub fn is_wrapper(function: &Expr) -> bool {
    let Expr::Path(function) = function else {
        return false;
    };
    let names: Vec<_> = function
        .path
        .segments
        .iter()
        .map(|part| part.ident.to_string())
        .collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    matches!(
        names[..],
        [.., "Some" | "Ok" | "once"]
            | [.., "iter", "repeat" | "repeat_n"]
            | [.., "Box" | "Cell" | "RefCell", "new"]
    )
}

pub fn is_real_literal(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(ExprLit {
            lit: Lit::Float(number),
            ..
        }) => number.suffix() != "f32",
        Expr::Lit(ExprLit {
            lit: Lit::Int(number),
            ..
        }) => number.suffix() == "f64",
        Expr::Unary(unary) => matches!(unary.op, UnOp::Neg(_)) && is_real_literal(&unary.expr),
        _ => false,
    }
}

/// Whether the type of `expr` comes from where it is used, so that no conversion can be chosen.
pub fn is_open(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::MethodCall(call) => match &*call.method.to_string() {
            "sum" | "product" | "collect" | "into" | "try_into" | "parse" | "unzip" => {
                call.turbofish.is_none()
            }
            "unwrap" | "expect" => is_open(&call.receiver),
            _ => false,
        },
        Expr::Cast(cast) => matches!(*cast.ty, Type::Infer(_)),
        Expr::Reference(reference) => is_open(&reference.expr),
        other => is_empty_container(other),
    }
}

/// Whether `expr` makes an empty container, and does not say of what.
pub fn is_empty_container(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else {
                return false;
            };
            let says = function
                .path
                .segments
                .iter()
                .any(|part| !part.arguments.is_none() || part.ident == "f64");
            let name = last_name(&function.path);
            !says
                && (name == "with_capacity"
                    || (call.args.is_empty() && (name == "new" || name == "default")))
        }
        Expr::Path(path) => path.path.is_ident("None"),
        Expr::Array(array) => array.elems.is_empty(),
        Expr::Macro(call) => last_name(&call.mac.path) == "vec" && call.mac.tokens.is_empty(),
        _ => false,
    }
}

/// Whether `expr` is seen never to give a value.
pub fn diverges(expr: &Expr) -> bool {
    let panics = |call: &syn::Macro| {
        matches!(
            &*last_name(&call.path),
            "panic" | "unreachable" | "todo" | "unimplemented"
        )
    };
    match bare(expr) {
        Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => true,
        Expr::Macro(call) => panics(&call.mac),
        Expr::Block(block) if block.label.is_none() => match block.block.stmts.last() {
            Some(Stmt::Expr(last, _)) => diverges(last),
            Some(Stmt::Macro(last)) => panics(&last.mac),
            _ => false,
        },
        _ => false,
    }
}
