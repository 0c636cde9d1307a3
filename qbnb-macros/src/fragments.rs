//! Keeps the precedence of the fragments of a `macro_rules!` macro that writes the function.
//!
//! In `$e * 2.0`, invisible delimiters hold `$e` together. The compiler ignores them in the output
//! of a procedural macro, which would silently turn `(a + b) * 2.0` into `a + b * 2.0`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// `tokens`, with parentheses round each fragment that an operator could split.
pub fn parenthesise(tokens: TokenStream) -> TokenStream {
    let visit = |token| {
        let TokenTree::Group(group) = token else {
            return token;
        };
        let inside = parenthesise(group.stream());
        if group.delimiter() == Delimiter::None && can_be_split(inside.clone()) {
            return Group::new(Delimiter::Parenthesis, inside).into();
        }
        let mut copy = Group::new(group.delimiter(), inside);
        copy.set_span(group.span());
        copy.into()
    };
    tokens.into_iter().map(visit).collect()
}

fn can_be_split(fragment: TokenStream) -> bool {
    matches!(
        syn::parse2(fragment),
        Ok(Expr::Binary(_)
            | Expr::Unary(_)
            | Expr::Cast(_)
            | Expr::Range(_)
            | Expr::Closure(_)
            | Expr::Reference(_))
    )
}
