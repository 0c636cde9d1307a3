//! Calls of functions, and struct literals.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprCall, ExprPath, Path};

use super::convert::is_wrapper;
use super::flow::Flow;
use super::rewriter::Rewriter;
use super::scope::{Callable, Meaning};
use crate::paths::{conditions, last_name};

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
        let mut adapted = self.adapt(call.args.iter().zip(&flows), &wanted);
        if self.is_settled(&function, &call.args) {
            adapted.share_copies();
        }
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
            let mut adapted = self.adapt(values.zip(&flows), &vec![true; flows.len()]);
            let (path, dots, rest) = (&record.path, &record.dot2_token, &record.rest);
            let fields = || record.fields.iter();
            let names: Vec<_> = fields().map(|field| &field.member).collect();
            let conditions: Vec<_> = fields().map(|field| conditions(&field.attrs)).collect();
            adapted.set_conditions(&conditions);
            *expr = adapted.emit(
                record.span(),
                &quote!(),
                |values| quote!(#path { #(#conditions #names: #values,)* #dots #rest }),
            );
        }
        result
    }
}
