//! Calls of functions, and struct literals.
//!
//! The macro cannot see what a callee takes. So it writes the call twice. The first is never made,
//! and only shows the compiler each parameter's type. In the second, each argument is converted to it.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprCall, ExprPath, Lit, Path, parse_quote_spanned};

use super::convert::{is_open, is_wrapper, scalar};
use super::flow::Flow;
use super::refusal;
use super::rewriter::Rewriter;
use super::scope::Meaning;
use crate::paths::{bare, last_name, support, traced};
use crate::types::is_primitive;

/// The two argument lists of a call, and the declarations of the slots that tie them.
pub struct Adapted {
    slots: TokenStream,
    pub unmade: Vec<TokenStream>,
    pub made: Vec<TokenStream>,
    /// Whether every argument has a slot.
    pub is_complete: bool,
}

impl Adapted {
    /// The whole expression, where `call` writes a call with the given arguments.
    pub fn emit(
        &self,
        span: Span,
        setup: &TokenStream,
        call: impl Fn(&[TokenStream]) -> TokenStream,
    ) -> Expr {
        let (slots, unmade, made) = (&self.slots, call(&self.unmade), call(&self.made));
        Expr::Verbatim(
            quote_spanned!(span=> ({ #setup #slots if false { #unmade } else { #made } })),
        )
    }
}

impl Rewriter {
    pub fn call(&mut self, expr: &mut Expr) -> Flow {
        let Expr::Call(call) = expr else {
            return Flow::Plain;
        };
        let meaning = self.scope.meaning_of(&call.func).cloned();
        let callee = self.expression(&mut call.func);
        let flows = self.arguments(call, meaning.is_some());
        let owner = match &*call.func {
            Expr::Path(function) => self.construct(&function.path, &flows),
            _ => Flow::Plain,
        };
        let (span, function) = (call.span(), call.func.clone());
        let mut result = Flow::unknown(&[Flow::unknown(&flows), callee, owner]);

        let mut wanted = vec![true; flows.len()];
        if let Some(Meaning::Callable(callable)) = &meaning {
            for ((&place, flow), wanted) in callable.parameters.iter().zip(&flows).zip(&mut wanted)
            {
                self.scope.receive(place, flow);
                *wanted = !self.scope.flow_at(place).is_plain();
            }
            result = self.scope.flow_at(callable.result);
            if !wanted.contains(&true) {
                return result;
            }
        } else if result.is_plain() {
            return result;
        } else if is_wrapper(&function) {
            return flows.into_iter().next().unwrap_or(result);
        }

        let setup = match &*function {
            Expr::Path(path) if self.is_real_function(path) => {
                return self.real_function(expr, &flows);
            }
            Expr::Path(path)
                if last_name(&path.path) == "zip" && flows.len() == 2 && meaning.is_none() =>
            {
                return Flow::tuple(flows);
            }
            Expr::Path(path) if meaning.is_none() => {
                let chosen = self.chosen_function(path);
                quote_spanned!(span=> let __callee = #chosen;)
            }
            _ => TokenStream::new(),
        };
        let Expr::Call(call) = expr else {
            return result;
        };
        let callee = if setup.is_empty() {
            function.to_token_stream()
        } else {
            quote_spanned!(function.span()=> __callee)
        };
        let adapted = self.adapt(call.args.iter().zip(&flows), &wanted);
        *expr = adapted.emit(
            span,
            &setup,
            |arguments| quote_spanned!(span=> #callee(#(#arguments),*)),
        );
        result
    }

    /// Rewrites the arguments of a call. What one of them holds, the callee may pass to a closure
    /// or write through a `&mut` among the others.
    fn arguments(&mut self, call: &mut ExprCall, is_local: bool) -> Vec<Flow> {
        let shared = Flow::maybe_if(
            self.scope.is_mentioned_in(&call.args)
                || (is_local && self.scope.is_mentioned_in(&call.func)),
        );
        let rewrite = |argument: &mut Expr| match argument {
            Expr::Closure(closure) => {
                Flow::unknown(&[self.closure(closure, std::slice::from_ref(&shared))])
            }
            Expr::Reference(reference) if shared.is_plain() && !is_local => {
                self.expression(&mut reference.expr)
            }
            _ => {
                let named = if let Expr::Reference(reference) = &*argument {
                    &*reference.expr
                } else {
                    &*argument
                };
                if let Some(Meaning::Callable(callable)) = self.scope.meaning_of(named).cloned() {
                    self.scope.receive_all(&callable.parameters, &shared);
                }
                self.expression(argument)
            }
        };
        call.args.iter_mut().map(rewrite).collect()
    }

    /// If `path` builds a struct that the body declares, notes what goes in and returns its flow.
    fn construct(&mut self, path: &Path, inputs: &[Flow]) -> Flow {
        let Some(first) = path.segments.first() else {
            return Flow::Plain;
        };
        if let Some(&Meaning::Struct(place)) = self.scope.meaning(&first.ident) {
            self.scope.receive(place, &Flow::unknown(inputs));
        } else if first.ident != "Self" {
            return Flow::Plain;
        }
        self.scope.flow_of(&first.ident)
    }

    pub fn struct_literal(&mut self, expr: &mut Expr) -> Flow {
        let Expr::Struct(record) = expr else {
            return Flow::Plain;
        };
        let flows: Vec<_> = record
            .fields
            .iter_mut()
            .map(|field| self.expression(&mut field.expr))
            .collect();
        let base = record
            .rest
            .as_mut()
            .map_or(Flow::Plain, |rest| self.expression(rest));
        let owner = self.construct(&record.path, &flows);
        let result = Flow::unknown(&[Flow::unknown(&flows), base, owner]);
        if !result.is_plain() {
            let values = record.fields.iter().map(|field| &field.expr);
            let adapted = self.adapt(values.zip(&flows), &vec![true; flows.len()]);
            let (path, dots, rest) = (&record.path, &record.dot2_token, &record.rest);
            let names: Vec<_> = record.fields.iter().map(|field| &field.member).collect();
            *expr = adapted.emit(
                record.span(),
                &quote!(),
                |values| quote!(#path { #(#names: #values,)* #dots #rest }),
            );
        }
        result
    }

    /// Converts each argument that is `wanted` to the type of its parameter.
    pub fn adapt<'a>(
        &self,
        arguments: impl Iterator<Item = (&'a Expr, &'a Flow)>,
        wanted: &[bool],
    ) -> Adapted {
        let mut adapted = Adapted {
            slots: quote!(),
            unmade: Vec::new(),
            made: Vec::new(),
            is_complete: true,
        };
        for (index, (argument, flow)) in arguments.enumerate() {
            let span = argument.span();
            let support = support(span);
            if !wanted[index] || !self.is_convertible(argument) {
                adapted.unmade.push(quote!(#support::never()));
                adapted.made.push(argument.to_token_stream());
                adapted.is_complete &= matches!(argument, Expr::Lit(_));
                continue;
            }
            let slot = format_ident!("__slot_{index}");
            let certainty = if *flow == Flow::Point {
                quote_spanned!(span=> #support::OnPoint)
            } else {
                quote!(())
            };
            adapted
                .slots
                .extend(quote!(let #slot = #support::Slot::NEW;));
            adapted.unmade.push(quote!(#slot.never()));
            adapted.made.push(
                quote_spanned!(span=> (&&&&#slot.site(#argument)).qbnb_argument(#certainty).pass()),
            );
        }
        adapted
    }

    /// Whether `argument` can go through a conversion and still mean the same.
    pub fn is_convertible(&self, argument: &Expr) -> bool {
        match bare(argument) {
            Expr::Closure(_) => false,
            Expr::Reference(reference)
                if reference.mutability.is_some()
                    || matches!(*reference.expr, Expr::Closure(_)) =>
            {
                false
            }
            Expr::Lit(literal) => {
                matches!(&literal.lit, Lit::Float(_)) || literal.lit.suffix() == "f64"
            }
            other => {
                !is_open(other)
                    && !matches!(
                        self.scope.meaning_of(other),
                        Some(Meaning::Exclusive(_) | Meaning::Callable(_))
                    )
            }
        }
    }

    /// The traced copy of the function at `path` if it has one, and otherwise the function.
    fn chosen_function(&self, path: &ExprPath) -> TokenStream {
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
        if path.qself.is_some() || in_std || path.path.segments.iter().any(is_type) {
            let mut path = path.clone();
            self.reals
                .replaced_by(traced(path.span()))
                .visit_expr_path_mut(&mut path);
            return path.into_token_stream();
        }
        // Each block's import hides that of the block round it, but only if there is something to import.
        let support = support(Span::call_site());
        quote! {{
            use #support::Unmarked as __Companion;
            {
                use #path as __Companion;
                use #path as __Native;
                {
                    use __Companion::*;
                    #support::Callee(__Native, __Companion::__traced).qbnb_choose()
                }
            }
        }}
    }

    /// Whether `path` is a function of `f64`, such as `f64::sin`.
    fn is_real_function(&self, path: &ExprPath) -> bool {
        match &path.qself {
            Some(owner) => owner.position == 0 && self.reals.is(&owner.ty),
            None => {
                path.path.segments.len() == 2 && self.reals.is_name(&path.path.segments[0].ident)
            }
        }
    }

    /// Rewrites `f64::max(a, b)` as `a.max(b)`, on the tracing scalar.
    fn real_function(&mut self, expr: &mut Expr, flows: &[Flow]) -> Flow {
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
