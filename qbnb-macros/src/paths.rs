//! Where the generated code finds the core, and small questions about syntax.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::{Attribute, Expr, Path};

/// The tracing scalar.
pub fn traced(span: Span) -> TokenStream {
    quote_spanned!(span=> ::qbnb_core::Traced)
}

/// The core's hidden support module.
pub fn support(span: Span) -> TokenStream {
    quote_spanned!(span=> ::qbnb_core::__support)
}

/// The last name of `path`.
pub fn last_name(path: &Path) -> String {
    path.segments
        .last()
        .map(|segment| segment.ident.to_string())
        .unwrap_or_default()
}

/// `expr` without the parentheses round it.
pub fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Group(inner) => bare(&inner.expr),
        _ => expr,
    }
}

/// The name that `expr` consists of, if it is just a name.
pub fn as_name(expr: &Expr) -> Option<&Ident> {
    match bare(expr) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// Whether `attribute` may decide that its code is not compiled at all.
pub fn is_condition(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr")
}

/// Those of `attributes` that are [conditions](is_condition).
pub fn conditions(attributes: &[Attribute]) -> TokenStream {
    let conditions = attributes
        .iter()
        .filter(|attribute| is_condition(attribute));
    conditions.map(Attribute::to_token_stream).collect()
}

/// Whether any name in `syntax` passes `test`.
pub fn any_name(syntax: &impl ToTokens, test: &impl Fn(&Ident) -> bool) -> bool {
    syntax
        .to_token_stream()
        .into_iter()
        .any(|token| match token {
            TokenTree::Ident(name) => test(&name),
            TokenTree::Group(group) => any_name(&group.stream(), test),
            _ => false,
        })
}
