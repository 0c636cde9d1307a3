//! Method calls.

use std::mem;

use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{Expr, ExprMethodCall, GenericArgument, parse_quote_spanned};

use super::convert::{
    is_open, is_wrapper, lift, lift_from, lift_items, scalar, through_site, traced_argument,
};
use super::flow::Flow;
use super::kind::{Kind, function_arity};
use super::refusal;
use super::rewriter::Rewriter;
use super::scope::{Meaning, Place};
use crate::paths::{bare, traced};

impl Rewriter {
    pub fn method_call(&mut self, expr: &mut Expr) -> Flow {
        let Expr::MethodCall(call) = expr else {
            return Flow::Plain;
        };
        let (mut kind, name) = (Kind::of(call), call.method.to_string());
        let is_statement = mem::take(&mut self.discards_result);
        let places = self.scope.places_in(&call.receiver);
        if name.ends_with("_mut") || name == "entry" {
            self.lend(&places);
        }
        let receiver = self.expression(&mut call.receiver);
        if let Some(message) = refusal::of_method(&name).filter(|_| receiver == Flow::Point) {
            self.refuse(call.method.span(), &message);
        }
        if receiver == Flow::Point && matches!(&*name, "add" | "sub" | "mul" | "div" | "neg") {
            kind = Kind::Real;
        } else if kind == Kind::Algebra && !self.has_algebra {
            kind = Kind::Unknown;
        }
        let parameters = match kind {
            Kind::Folds if name != "map_or" => {
                let is_traced = !receiver.is_plain() || self.scope.is_mentioned_in(&call.args);
                vec![Flow::maybe_if(is_traced), receiver.clone()]
            }
            Kind::Unknown => vec![Flow::maybe_if(
                !receiver.is_plain() || self.scope.is_mentioned_in(&call.args),
            )],
            _ => vec![receiver.clone()],
        };
        let mut flows = vec![receiver];
        for (index, argument) in call.args.iter_mut().enumerate() {
            let arity = function_arity(&name, kind, index);
            flows.push(self.method_argument(argument, &parameters, arity));
        }
        if flows.iter().chain(&parameters).all(Flow::is_plain) {
            return Flow::Plain;
        }
        if kind == Kind::Unknown {
            return self.unknown_method(expr, &flows, &places);
        }
        // A method that is called for its effect is not one of `f64`, and needs the receiver itself.
        if kind == Kind::Real && takes_reals(call) && flows[0] != Flow::Point && !is_statement {
            real_receiver(&mut call.receiver);
        }
        let flow = self.known_method(call, kind, &flows, &places);
        if let (Some(types), false) = (&mut call.turbofish, flow.is_plain()) {
            for argument in &mut types.args {
                match argument {
                    GenericArgument::Type(ty) if kind == Kind::Totals => self.reals.trace(ty),
                    GenericArgument::Type(ty) => self.reals.blank(ty),
                    _ => {}
                }
            }
        }
        flow
    }

    /// Rewrites an argument. If it is a function, `parameters` are the flows that it is called with.
    fn method_argument(
        &mut self,
        argument: &mut Expr,
        parameters: &[Flow],
        arity: Option<usize>,
    ) -> Flow {
        if let Expr::Closure(closure) = argument {
            return self.closure(closure, parameters);
        }
        let function = if let Expr::Reference(reference) = &*argument {
            &*reference.expr
        } else {
            &*argument
        };
        let (Some(arity), Expr::Path(_)) = (arity, bare(function)) else {
            return self.expression(argument);
        };

        // `map(f)` becomes `map(|a| f(a))`, so that the call can be rewritten.
        let span = argument.span();
        let names: Vec<_> = (0..arity)
            .map(|index| format_ident!("__operand_{index}", span = span))
            .collect();
        let mut body: Expr = parse_quote_spanned!(span=> #function(#(#names),*));
        let flow = self.scoped(|this| {
            for (index, name) in names.iter().enumerate() {
                this.scope.declare(
                    name,
                    Meaning::Value(parameters[index.min(parameters.len() - 1)].clone()),
                );
            }
            this.expression(&mut body)
        });
        if !flow.is_plain() || !parameters.iter().all(Flow::is_plain) {
            // A closure that is passed by value is copied, with its state.
            let capture = matches!(bare(argument), Expr::Path(_)).then(|| quote!(move));
            *argument = parse_quote_spanned!(span=> #capture |#(#names),*| #body);
        }
        flow
    }

    /// `flows` are those of the receiver and then of the arguments, and are not all plain.
    fn known_method(
        &mut self,
        call: &mut ExprMethodCall,
        kind: Kind,
        flows: &[Flow],
        places: &[Place],
    ) -> Flow {
        let (receiver, last) = (flows[0].clone(), flows[flows.len() - 1].clone());
        match kind {
            Kind::Real => {
                if !takes_reals(call) {
                    return receiver;
                }
                for argument in &mut call.args {
                    if is_open(argument) && receiver == Flow::Point {
                        let traced = traced(argument.span());
                        *argument =
                            Expr::Verbatim(quote!(::core::convert::identity::<#traced>(#argument)));
                    } else {
                        scalar(argument);
                    }
                }
                Flow::computed(flows)
            }
            Kind::Selects => receiver,
            Kind::Discrete => {
                if call.method == "total_cmp" || call.method == "partial_cmp" {
                    let other = &call.args;
                    *call.receiver = Expr::Verbatim(traced_argument(&{
                        let value = &call.receiver;
                        quote!(&#value)
                    }));
                    call.args = [Expr::Verbatim(traced_argument(other))]
                        .into_iter()
                        .collect();
                }
                Flow::Plain
            }
            Kind::Maps => last,
            Kind::Folds => {
                let scans = call.method == "scan";
                for (index, (argument, flow)) in call.args.iter_mut().zip(&flows[1..]).enumerate() {
                    if index == 0 || !scans {
                        lift_result(argument, flow);
                    }
                }
                Flow::Maybe
            }
            Kind::Merges => merge(call, &receiver, &last),
            Kind::Stores => {
                self.scope.receive_all(places, &Flow::Maybe);
                self.store(call, &last);
                Flow::Maybe
            }
            Kind::Totals => {
                if call.turbofish.is_none() {
                    call.method = format_ident!("qbnb_{}", call.method);
                }
                Flow::computed(flows)
            }
            Kind::Zips => Flow::tuple(flows.to_vec()),
            Kind::Enumerates => Flow::tuple(vec![Flow::Plain, receiver]),
            Kind::Algebra | Kind::Unknown => {
                let value = &call.receiver;
                *call.receiver =
                    Expr::Verbatim(traced_argument(&quote_spanned!(value.span()=> &(#value))));
                for argument in call
                    .args
                    .iter_mut()
                    .filter(|argument| self.is_convertible(argument))
                {
                    *argument = Expr::Verbatim(traced_argument(argument));
                }
                Flow::Maybe
            }
        }
    }

    /// Traces what goes into a collection that holds traced numbers.
    fn store(&mut self, call: &mut ExprMethodCall, flow: &Flow) {
        let name = call.method.to_string();
        let Some(value) = call.args.last_mut().filter(|_| *flow != Flow::Point) else {
            return;
        };
        if name == "extend" {
            lift_items(value, "qbnb_scalar");
            lift_items(value, "qbnb_lift");
        } else if name.ends_with("_from_slice") {
            *value = Expr::Verbatim(traced_argument(value));
        } else {
            lift(value);
        }
    }

    /// A method of the user's, or one that is not listed. Its arguments are converted as in a call,
    /// if the receiver can be written twice.
    fn unknown_method(&mut self, expr: &mut Expr, flows: &[Flow], places: &[Place]) -> Flow {
        let Expr::MethodCall(call) = expr else {
            return Flow::Maybe;
        };
        self.scope.receive_all(places, &Flow::unknown(flows));
        if let Some(types) = &mut call.turbofish {
            self.reals
                .replaced_by(traced(types.span()))
                .visit_angle_bracketed_generic_arguments_mut(types);
        }
        let mut adapted = self.adapt(
            call.args.iter().zip(&flows[1..]),
            &vec![true; call.args.len()],
        );
        if adapted.is_complete() && is_place(&call.receiver) {
            if self.is_settled(&call.receiver, &call.args) {
                adapted.share_copies();
            }
            let ExprMethodCall {
                receiver,
                method,
                turbofish,
                ..
            } = &*call;
            *expr = adapted.emit(
                call.span(),
                &quote!(),
                |arguments| quote!(#receiver.#method #turbofish (#(#arguments),*)),
            );
        }
        Flow::unknown(flows)
    }
}

/// Whether a method of the reals has arguments that are reals too.
fn takes_reals(call: &ExprMethodCall) -> bool {
    call.method != "powi" && !call.args.is_empty()
}

/// Makes `receiver` traced if it is a real. A change to the copy of any other place would be lost.
fn real_receiver(receiver: &mut Expr) {
    if matches!(
        bare(receiver),
        Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Unary(_)
    ) && !is_open(receiver)
    {
        *receiver = Expr::Verbatim(through_site(receiver, "qbnb_receiver"));
    } else {
        scalar(receiver);
    }
}

/// Traces the value of `argument`, or its result if it is a closure.
fn lift_result(argument: &mut Expr, flow: &Flow) {
    match argument {
        Expr::Closure(closure) => lift_from(&mut closure.body, flow),
        _ => lift_from(argument, flow),
    }
}

/// Gives the receiver's items and the argument's the same reals.
fn merge(call: &mut ExprMethodCall, receiver: &Flow, other: &Flow) -> Flow {
    if receiver == other && receiver.is_certain() {
        return receiver.clone();
    }
    let Some(argument) = call.args.first_mut() else {
        return Flow::Maybe;
    };
    if call.method == "chain" {
        for (side, flow) in [(&mut *call.receiver, receiver), (argument, other)] {
            match side {
                _ if *flow == Flow::Point => {}
                Expr::Call(wrapped) if is_wrapper(&wrapped.func) => lift(side),
                Expr::Reference(reference) if matches!(*reference.expr, Expr::Array(_)) => {
                    lift(side)
                }
                Expr::MethodCall(items) if items.method == "iter" && flow.is_plain() => {
                    let owner = &items.receiver;
                    *items.receiver = Expr::Verbatim(traced_argument(
                        &quote_spanned!(owner.span()=> &#owner[..]),
                    ));
                }
                Expr::Path(_) | Expr::Field(_) | Expr::Reference(_) => {
                    *side = Expr::Verbatim(traced_argument(side))
                }
                _ => lift_items(side, "qbnb_lift"),
            }
        }
    } else {
        lift_result(argument, other);
        if call.method == "reduce" && *receiver != Flow::Point {
            lift_items(&mut call.receiver, "qbnb_lift");
        } else {
            lift_from(&mut call.receiver, receiver);
        }
    }
    Flow::Maybe
}

/// Whether `expr` only names a place, so that writing it twice costs nothing.
fn is_place(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Path(_) => true,
        Expr::Field(field) => is_place(&field.base),
        Expr::Index(index) => is_place(&index.expr),
        _ => false,
    }
}
