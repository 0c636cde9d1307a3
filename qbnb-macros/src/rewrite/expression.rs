//! Expressions, operators and macros.

use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{
    BinOp, Expr, ExprCall, ExprCast, ExprMethodCall, ExprPath, ExprStruct, Macro, Member, Type,
};

use super::assignment::{in_original_order, is_compound, order_may_matter};
use super::convert::{is_open, lift_from, through_site, traced_argument, unify};
use super::flow::Flow;
use super::macros::Arguments;
use super::refusal;
use super::rewriter::Rewriter;
use crate::paths::{is_condition, last_name, support};

impl Rewriter {
    /// Rewrites `expr`, and returns the flow of its value.
    pub fn expression(&mut self, expr: &mut Expr) -> Flow {
        // These may be replaced as a whole, and what replaces them is under the same `#[cfg]`.
        let conditions = match expr {
            Expr::Call(ExprCall { attrs, .. })
            | Expr::MethodCall(ExprMethodCall { attrs, .. })
            | Expr::Path(ExprPath { attrs, .. })
            | Expr::Struct(ExprStruct { attrs, .. }) => attrs
                .extract_if(.., |attribute| is_condition(attribute))
                .collect(),
            _ => Vec::new(),
        };
        let flow = self.by_syntax(expr);
        if !conditions.is_empty() {
            *expr = Expr::Verbatim(quote!(#(#conditions)* #expr));
        }
        flow
    }

    fn by_syntax(&mut self, expr: &mut Expr) -> Flow {
        match expr {
            Expr::Path(path) if self.traces_closures && self.is_real_function(path) => {
                *expr = self.function_value(path);
                Flow::Maybe
            }
            Expr::Path(path) => match path.path.segments.first() {
                Some(first) if path.path.segments.len() == 1 => self.scope.flow_of(&first.ident),
                _ => Flow::Plain,
            },
            Expr::Paren(inner) => self.expression(&mut inner.expr),
            Expr::Group(inner) => self.expression(&mut inner.expr),
            Expr::Unary(inner) => self.expression(&mut inner.expr),
            Expr::Try(inner) => self.expression(&mut inner.expr),
            Expr::Repeat(inner) => self.expression(&mut inner.expr),
            Expr::Reference(reference) => {
                if reference.mutability.is_some() {
                    self.lend(&self.scope.places_in(&reference.expr));
                }
                self.expression(&mut reference.expr)
            }
            Expr::Index(index) => {
                self.expression(&mut index.index);
                self.expression(&mut index.expr)
            }
            Expr::Field(field) => match (self.expression(&mut field.base), &field.member) {
                (flow, Member::Unnamed(position)) => flow.part(position.index as usize),
                (flow, Member::Named(_)) => flow,
            },
            Expr::Tuple(tuple) => Flow::tuple(
                tuple
                    .elems
                    .iter_mut()
                    .map(|part| self.expression(part))
                    .collect(),
            ),
            Expr::Array(array) => self.elements(array.elems.iter_mut()),
            Expr::Binary(_) => self.binary(expr),
            Expr::Cast(cast) => {
                let (flow, replacement) = self.cast(cast);
                if let Some(replacement) = replacement {
                    *expr = replacement;
                }
                flow
            }
            Expr::Call(_) => self.call(expr),
            Expr::Struct(_) => self.struct_literal(expr),
            Expr::MethodCall(_) => self.method_call(expr),
            Expr::Macro(call) => self.macro_call(&mut call.mac),
            Expr::Closure(closure) => self.anonymous_closure(closure),
            Expr::If(choice) => self.if_else(choice),
            Expr::Match(choice) => self.match_arms(choice),
            Expr::Block(block) if block.label.is_some() => self.breakable(&mut block.block),
            Expr::Block(block) => self.block(&mut block.block),
            Expr::Unsafe(block) => self.block(&mut block.block),
            Expr::Loop(repeated) => self.breakable(&mut repeated.body),
            _ => {
                self.effect(expr);
                Flow::Plain
            }
        }
    }

    /// Rewrites an expression whose value holds no traced number.
    fn effect(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Assign(_) => self.assignment(expr),
            Expr::Let(binding) => {
                let flow = self.expression(&mut binding.expr);
                self.bind(&mut binding.pat, &flow);
            }
            Expr::Range(range) => {
                for end in range.start.iter_mut().chain(&mut range.end) {
                    self.expression(end);
                }
            }
            Expr::Return(exit) => self.exit(exit.expr.as_deref_mut(), self.lifts_returns),
            Expr::Break(exit) => self.exit(exit.expr.as_deref_mut(), self.lifts_breaks),
            Expr::ForLoop(repeated) => self.for_loop(repeated),
            Expr::While(repeated) => self.scoped(|this| {
                this.expression(&mut repeated.cond);
                this.block(&mut repeated.body);
            }),
            _ => {}
        }
    }

    fn exit(&mut self, value: Option<&mut Expr>, lifts: bool) {
        if let Some(value) = value {
            let flow = self.expression(value);
            if lifts {
                lift_from(value, &flow);
            }
        }
    }

    /// The elements of a collection, which must have one type.
    fn elements<'a>(&mut self, elements: impl Iterator<Item = &'a mut Expr>) -> Flow {
        let rewritten = elements.map(|element| {
            let flow = self.expression(element);
            (element, flow)
        });
        unify(rewritten.collect())
    }

    fn binary(&mut self, expr: &mut Expr) -> Flow {
        let Expr::Binary(binary) = expr else {
            return Flow::Plain;
        };
        let places = self.scope.places_in(&binary.left);
        let assigns = is_compound(binary.op);
        let keeps_order = assigns && order_may_matter(binary);
        let flows = [
            self.expression(&mut binary.left),
            self.expression(&mut binary.right),
        ];
        let flow = Flow::computed(&flows);
        if flow.is_plain() {
            return flow;
        }
        match binary.op {
            BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_) | BinOp::Rem(_) => {}
            _ if assigns => {}
            BinOp::Eq(_)
            | BinOp::Ne(_)
            | BinOp::Lt(_)
            | BinOp::Le(_)
            | BinOp::Gt(_)
            | BinOp::Ge(_) => {
                self.comparison(&mut binary.left, &mut binary.right, &flow, binary.op.span());
                return Flow::Plain;
            }
            _ => return Flow::Plain,
        }
        if flow == Flow::Point && matches!(binary.op, BinOp::Rem(_) | BinOp::RemAssign(_)) {
            self.refuse(binary.op.span(), refusal::REMAINDER);
        }
        if self.has_algebra {
            let operands = [&mut *binary.left, &mut *binary.right]
                .into_iter()
                .zip(&flows);
            for (operand, flow) in operands.skip(usize::from(assigns)) {
                if *flow != Flow::Point && !is_open(operand) {
                    *operand = Expr::Verbatim(traced_argument(operand));
                }
            }
        }
        if assigns {
            self.scope.receive_all(&places, &flow);
            if keeps_order {
                *expr = in_original_order(binary);
            }
            return Flow::Plain;
        }
        flow
    }

    /// Both sides become `Traced` if they are reals, which compare only if they are constants.
    fn comparison(
        &mut self,
        left: &mut Expr,
        right: &mut Expr,
        flow: &Flow,
        span: proc_macro2::Span,
    ) {
        if *flow == Flow::Point {
            self.refuse(span, refusal::BRANCH);
        } else if !is_open(left) && !is_open(right) {
            for side in [left, right] {
                let borrowed = quote_spanned!(side.span()=> &(#side));
                *side = Expr::Verbatim(through_site(&borrowed, "qbnb_scalar"));
            }
        }
    }

    /// The flow of a cast, and what replaces it.
    fn cast(&mut self, cast: &mut ExprCast) -> (Flow, Option<Expr>) {
        let flow = self.expression(&mut cast.expr);
        let (value, span) = (&cast.expr, cast.as_token.span);
        if flow.is_plain() {
            (flow, None)
        } else if self.reals.is(&cast.ty) {
            let support = support(span);
            (flow, Some(Expr::Verbatim(quote!(#support::real(#value)))))
        } else if matches!(*cast.ty, Type::Path(_)) {
            if flow == Flow::Point {
                self.refuse(span, refusal::CAST);
            }
            *cast.expr = Expr::Verbatim(through_site(value, "qbnb_constant"));
            (Flow::Plain, None)
        } else {
            self.reals.blank(&mut cast.ty);
            (Flow::Maybe, None)
        }
    }

    pub fn macro_call(&mut self, call: &mut Macro) -> Flow {
        let name = last_name(&call.path);
        let Some(mut arguments) =
            Arguments::of(call).filter(|_| name != "matches" && name != "stringify")
        else {
            return Flow::maybe_if(self.scope.is_mentioned_in(&call.tokens));
        };
        let flow = if matches!(
            &*name,
            "vec" | "vector" | "dvector" | "matrix" | "dmatrix" | "point"
        ) {
            self.elements(arguments.elements(call))
        } else {
            let flows: Vec<_> = arguments
                .0
                .iter_mut()
                .map(|(argument, _)| self.expression(argument))
                .collect();
            if let [(left, _), (right, _), ..] = &mut arguments.0[..]
                && (name.ends_with("assert_eq") || name.ends_with("assert_ne"))
                && let flow = Flow::computed(&flows[..2])
                && !flow.is_plain()
            {
                self.comparison(left, right, &flow, call.path.span());
            }
            // A macro declared in the body can use the point without being given it.
            let is_local = call
                .path
                .get_ident()
                .is_some_and(|name| self.local_macros.contains(name));
            if is_local {
                Flow::Maybe
            } else {
                Flow::unknown(&flows)
            }
        };
        call.tokens = arguments.into_token_stream();
        flow
    }
}
