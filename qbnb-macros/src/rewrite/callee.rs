//! Finds the function that the copy should call in place of the original's.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprCall, ExprPath, parse_quote_spanned};

use super::convert::scalar;
use super::flow::Flow;
use super::refusal;
use super::rewriter::Rewriter;
use crate::paths::{last_name, support, traced};
use crate::types::is_primitive;

impl Rewriter {
    /// The function at `path` as an argument, to be called with traced values.
    pub fn function_value(&self, path: &ExprPath) -> Expr {
        Expr::Verbatim(match path.path.segments.last() {
            Some(name) if self.is_real_function(path) => {
                let traced = traced(path.span());
                quote!(#traced::#name)
            }
            _ => {
                let callee = self.callee(path);
                quote!((#callee).function)
            }
        })
    }

    /// A `Callee` that holds the traced copy of the function at `path`, or else the function.
    pub fn callee(&self, path: &ExprPath) -> TokenStream {
        let support = support(Span::call_site());
        let is_type = |segment: &syn::PathSegment| {
            segment.ident.to_string().starts_with(char::is_uppercase)
                || is_primitive(&segment.ident)
                || !segment.arguments.is_none()
        };
        let in_std = path
            .path
            .segments
            .first()
            .is_some_and(|first| first.ident == "std" || first.ident == "core");
        let is_local = path
            .path
            .get_ident()
            .is_some_and(|name| self.scope.meaning(name).is_some());
        if path.qself.is_some() || is_local || in_std || path.path.segments.iter().any(is_type) {
            let mut path = path.clone();
            self.reals
                .replaced_by(traced(path.span()))
                .visit_expr_path_mut(&mut path);
            return quote!(#support::Callee::new(&mut #path, &mut #support::NoCompanion));
        }
        // Each block's import hides that of the block round it, but only if there is something to import.
        let choose = quote_spanned!(path.span()=> qbnb_choose);
        let link = quote_spanned!(path.span()=> __Companion::qbnb_link);
        quote! {{
            use #support::Unmarked as __Companion;
            {
                use #path as __Companion;
                use #path as __Native;
                {
                    use __Companion::*;
                    #link(
                        #support::Callee::new(&mut __Native, &mut __Companion::__traced),
                        ::core::marker::PhantomData,
                    )
                    .#choose::<__Companion>()
                }
            }
        }}
    }

    /// Whether `path` is a function of `f64`, such as `f64::sin`.
    pub fn is_real_function(&self, path: &ExprPath) -> bool {
        if !last_name(&path.path).starts_with(char::is_lowercase) {
            return false;
        }
        match &path.qself {
            Some(owner) => owner.position == 0 && self.reals.is(&owner.ty),
            None => {
                path.path.segments.len() == 2 && self.reals.is_name(&path.path.segments[0].ident)
            }
        }
    }

    /// Rewrites `f64::max(a, b)` as `a.max(b)`, on the tracing scalar.
    pub fn real_function(&mut self, expr: &mut Expr, flows: &[Flow]) -> Flow {
        let flow = Flow::computed(flows);
        let Expr::Call(ExprCall { func, args, .. }) = expr else {
            return flow;
        };
        let Expr::Path(function) = &**func else {
            return flow;
        };
        let Some(name) = function.path.segments.last().map(|last| last.ident.clone()) else {
            return flow;
        };
        if let Some(message) = refusal::of_method(&name.to_string()).filter(|_| flow == Flow::Point)
        {
            self.refuse(name.span(), &message);
        }
        let (support, traced) = (support(name.span()), traced(name.span()));
        *expr = if name == "from" {
            parse_quote_spanned!(name.span()=> #support::real(#args))
        } else {
            if name != "total_cmp" && name != "partial_cmp" {
                args.iter_mut().for_each(scalar);
            }
            parse_quote_spanned!(name.span()=> #traced::#name(#args))
        };
        flow
    }
}
