//! Calls of functions, and struct literals.
//!
//! The macro cannot see what a callee takes. So it writes the call twice. The first is never made,
//! and only shows the compiler each parameter's type. In the second, each argument is converted to it.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use syn::{Expr, ExprCall, ExprPath, Lit, Path};

use super::convert::{is_open, is_wrapper};
use super::flow::Flow;

use super::rewriter::Rewriter;
use super::scope::{Callable, Meaning};
use crate::paths::{bare, last_name, support};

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

        let is_item = matches!(
            meaning,
            None | Some(Meaning::Callable(Callable { is_item: true, .. }))
        );
        let setup = match &*function {
            Expr::Path(path) if self.is_real_function(path) => {
                return self.real_function(expr, &flows);
            }
            Expr::Path(path)
                if last_name(&path.path) == "zip" && flows.len() == 2 && meaning.is_none() =>
            {
                return Flow::tuple(flows);
            }
            Expr::Path(path) if is_item => {
                let chosen = self.callee(path);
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
            quote_spanned!(function.span()=> (__callee.function))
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
        self.may_write_traced |= is_local;
        let rewrite = |argument: &mut Expr| match argument {
            Expr::Closure(closure) => {
                Flow::unknown(&[self.closure(closure, std::slice::from_ref(&shared))])
            }
            Expr::Path(path) if !shared.is_plain() && self.names_function(path) => {
                *argument = self.function_value(path);
                Flow::Plain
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

    /// Whether `path`, as a value, looks like a function from outside the body.
    fn names_function(&self, path: &ExprPath) -> bool {
        let is_local = path
            .path
            .get_ident()
            .is_some_and(|name| self.scope.meaning(name).is_some());
        !is_local && last_name(&path.path).starts_with(char::is_lowercase)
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
}
