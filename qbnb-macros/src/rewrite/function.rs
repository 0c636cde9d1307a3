//! Functions and closures: their parameters, bodies and results.

use std::mem;

use syn::{Block, Expr, ExprClosure, Ident, Pat, ReturnType, Signature, Type};

use super::control::prefix;
use super::convert::{lift_from, lift_tail};
use super::flow::Flow;
use super::rewriter::Rewriter;
use super::scope::Callable;
use crate::paths::any_name;
use crate::signature::parameters_mut;
use crate::types::{bare_type, is_primitive, type_name};

impl Rewriter {
    /// Rewrites a function whose parameters have these flows, and traces its result if `is_traced`.
    pub fn function(
        &mut self,
        signature: &mut Signature,
        body: &mut Block,
        flows: &[Flow],
        is_traced: bool,
    ) {
        let lifts = match &mut signature.output {
            ReturnType::Type(_, ty) if is_traced && self.reals.occur_in(ty) => {
                self.reals.trace(ty);
                true
            }
            _ => false,
        };
        let outer = mem::replace(&mut self.lifts_returns, lifts);
        self.scoped(|this| {
            let mut redeclared = Vec::new();
            for (parameter, flow) in parameters_mut(signature).zip(flows) {
                if !flow.is_plain() {
                    this.reals.trace(&mut parameter.ty);
                }
                redeclared.extend(this.bind_typed(&mut parameter.pat, &parameter.ty, flow));
            }
            if this.block(body) != Flow::Point && lifts {
                lift_tail(body);
            }
            body.stmts.splice(0..0, redeclared);
        });
        self.lifts_returns = outer;
    }

    /// A closure bound by `let`. Its calls, further down, decide which parameters are traced.
    pub fn named_closure(&mut self, closure: &mut ExprClosure) -> Callable {
        let callable = self.scope.callable(closure.inputs.len(), false);
        let flows: Vec<_> = callable
            .parameters
            .iter()
            .map(|&place| self.scope.flow_at(place))
            .collect();
        for (input, flow) in closure.inputs.iter_mut().zip(&flows) {
            if !flow.is_plain() {
                self.trace_annotation(input);
            }
        }
        let result = self.closure(closure, &flows);
        self.scope.receive(callable.result, &result);
        callable
    }

    /// Traces closures that are stored together or chosen between, such as `[f64::sin, |v| v * v]`.
    /// Their calls cannot be followed, so they are taken to be called with the point.
    pub fn stored_functions(&mut self, expr: &mut Expr) {
        let outer = mem::replace(&mut self.traces_closures, true);
        self.expression(expr);
        self.traces_closures = outer;
    }

    /// A closure that is neither named nor an argument.
    pub fn anonymous_closure(&mut self, closure: &mut ExprClosure) -> Flow {
        let is_stored = mem::take(&mut self.traces_closures);
        let inputs = Flow::maybe_if(is_stored || self.scope.is_mentioned_in(closure));
        if is_stored {
            closure
                .inputs
                .iter_mut()
                .for_each(|input| self.trace_annotation(input));
        }
        let result = self.closure(closure, &[inputs]);
        if is_stored {
            lift_from(&mut closure.body, &result);
        }
        self.traces_closures = is_stored;
        Flow::unknown(&[result])
    }

    fn trace_annotation(&mut self, input: &mut Pat) {
        if let Pat::Type(typed) = input {
            self.expect_reals_in(&typed.ty);
            self.reals.trace(&mut typed.ty);
        }
    }

    /// A parameter of type `ty` receives the point. If that is a bare name from outside, it is an alias,
    /// since a struct with no type parameter could not hold a traced number.
    pub fn expect_reals_in(&mut self, ty: &Type) {
        match bare_type(ty) {
            Type::Reference(reference) => self.expect_reals_in(&reference.elem),
            Type::Slice(slice) => self.expect_reals_in(&slice.elem),
            other => {
                let is_alias = |name: &&Ident| {
                    !is_primitive(name)
                        && !self.reals.occur_in(name)
                        && self.scope.meaning(name).is_none()
                };
                let alias = type_name(other).filter(is_alias).cloned();
                self.reals.composites.extend(alias);
            }
        }
    }

    /// Rewrites a closure whose parameters have these flows, the last of them repeated as needed.
    /// Returns the flow of its result.
    pub fn closure(&mut self, closure: &mut ExprClosure, flows: &[Flow]) -> Flow {
        self.scoped(|this| {
            let mut redeclared = Vec::new();
            for (index, input) in closure.inputs.iter_mut().enumerate() {
                let flow = flows.get(index).or(flows.last()).unwrap_or(&Flow::Plain);
                redeclared.extend(this.bind(input, flow));
                if let (Pat::Type(typed), false) = (input, flow.is_plain()) {
                    this.reals.blank(&mut typed.ty);
                }
            }
            // An early `return` is rewritten before the flow of the other results is known.
            let returns_early = any_name(&closure.body, &|name| name == "return")
                && this.scope.is_mentioned_in(&closure.body);
            let outer = mem::replace(&mut this.lifts_returns, returns_early);
            let mut flow = this.expression(&mut closure.body);
            this.lifts_returns = outer;

            if returns_early {
                lift_from(&mut closure.body, &flow);
                flow = Flow::Maybe;
            }
            if let (ReturnType::Type(_, ty), false) = (&mut closure.output, flow.is_plain()) {
                this.reals.trace(ty);
                lift_from(&mut closure.body, &flow);
                if flow != Flow::Point {
                    flow = Flow::Maybe;
                }
            }
            prefix(&mut closure.body, &redeclared);
            flow
        })
    }
}
