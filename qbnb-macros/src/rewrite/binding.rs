//! Patterns and `let`.

use quote::quote;
use syn::{Block, Expr, Local, Pat, Stmt, Type, parse_quote};

use super::convert::{diverges, is_empty_container, is_open, is_wrapper, lift_from, through_site};
use super::flow::Flow;
use super::macros::Arguments;
use super::rewriter::Rewriter;
use super::scope::{Meaning, Place};
use crate::paths::{any_name, bare, last_name};
use crate::types::{bare_type, is_primitive, type_name};

impl Rewriter {
    /// Declares the names in `pattern`, which matches a value of this flow.
    ///
    /// Returns statements that must follow: each declares a `mut` name again with its reals traced,
    /// because a traced value is assigned to it later.
    pub fn bind(&mut self, pattern: &mut Pat, flow: &Flow) -> Vec<Stmt> {
        let mut all = |parts: &mut dyn Iterator<Item = &mut Pat>, flow: &Flow| {
            parts.flat_map(|part| self.bind(part, flow)).collect()
        };
        match pattern {
            Pat::Ident(binding) if binding.ident == "None" => Vec::new(),
            Pat::Ident(binding) => {
                let mut redeclared = all(
                    &mut binding.subpat.iter_mut().map(|(_, inner)| &mut **inner),
                    flow,
                );
                let name = &binding.ident;
                if binding.mutability.is_none() || binding.by_ref.is_some() {
                    self.scope.declare(name, Meaning::Value(flow.clone()));
                    return redeclared;
                }
                let place = self.scope.place();
                self.scope.receive(place, flow);
                self.scope.declare(name, Meaning::Variable(place));
                if !self.scope.flow_at(place).is_plain() && *flow != Flow::Point {
                    let lifted = through_site(name, "qbnb_lift");
                    redeclared.push(parse_quote!(let mut #name = #lifted;));
                }
                redeclared
            }
            Pat::Tuple(tuple) if !tuple.elems.iter().any(|part| matches!(part, Pat::Rest(_))) => {
                let parts = tuple.elems.iter_mut().enumerate();
                parts
                    .flat_map(|(index, part)| self.bind(part, &flow.part(index)))
                    .collect()
            }
            Pat::Tuple(tuple) => all(
                &mut tuple.elems.iter_mut(),
                &Flow::maybe_if(!flow.is_plain()),
            ),
            Pat::Slice(slice) => all(&mut slice.elems.iter_mut(), flow),
            Pat::TupleStruct(variant) => all(&mut variant.elems.iter_mut(), flow),
            Pat::Struct(record) => all(
                &mut record.fields.iter_mut().map(|field| &mut *field.pat),
                flow,
            ),
            Pat::Or(cases) => all(&mut cases.cases.iter_mut().take(1), flow),
            Pat::Paren(inner) => self.bind(&mut inner.pat, flow),
            Pat::Reference(inner) => self.bind(&mut inner.pat, flow),
            Pat::Type(typed) => self.bind_typed(&mut typed.pat, &typed.ty, flow),
            Pat::Guard(guarded) => {
                let redeclared = self.bind(&mut guarded.pat, flow);
                self.expression(&mut guarded.guard);
                redeclared
            }
            _ => Vec::new(),
        }
    }

    /// As [`bind`](Self::bind), for a pattern whose type is written out.
    pub fn bind_typed(&mut self, pattern: &mut Pat, ty: &Type, flow: &Flow) -> Vec<Stmt> {
        match (&*pattern, bare_type(ty)) {
            (Pat::Ident(binding), Type::Reference(reference)) if reference.mutability.is_some() => {
                self.scope
                    .declare(&binding.ident, Meaning::Exclusive(flow.clone()));
                Vec::new()
            }
            _ => self.bind(pattern, flow),
        }
    }

    /// Rewrites a `let`, and returns the statements that must follow it.
    pub fn local(&mut self, local: &mut Local) -> Vec<Stmt> {
        let (pattern, ty) = match &mut local.pat {
            Pat::Type(typed) => (&mut *typed.pat, Some(&mut *typed.ty)),
            pattern => (pattern, None),
        };
        let Some(init) = &mut local.init else {
            self.declare_unassigned(pattern, ty);
            return Vec::new();
        };
        match (&*pattern, &mut *init.expr) {
            (Pat::Ident(_), empty) if is_empty_container(empty) => {
                self.expression(empty);
                self.declare_unassigned(pattern, ty);
                return Vec::new();
            }
            (Pat::Ident(_), cell) if is_cell(cell) => {
                let flow = self.expression(cell);
                let place = self.declare_unassigned(pattern, ty);
                self.scope.receive(place, &flow);
                if !self.scope.flow_at(place).is_plain() {
                    lift_from(cell, &flow);
                }
                return Vec::new();
            }
            (Pat::Ident(binding), Expr::Closure(closure)) => {
                let callable = self.named_closure(closure);
                if let Some(ty) = ty.filter(|_| !self.scope.flow_at(callable.result).is_plain()) {
                    self.reals.blank(ty);
                }
                self.scope
                    .declare(&binding.ident, Meaning::Callable(callable));
                return Vec::new();
            }
            (_, functions) if self.lists_functions(functions) => {
                self.stored_functions(functions);
                ty.into_iter().for_each(|ty| self.reals.trace(ty));
                return self.bind(pattern, &Flow::Maybe);
            }
            _ => {}
        }

        let mut flow = self.expression(&mut init.expr);
        if let Some((_, otherwise)) = &mut init.diverge {
            self.expression(otherwise);
        }
        match ty {
            Some(ty) if self.reals.is(ty) && !flow.is_plain() => {
                self.reals.trace(ty);
                lift_from(&mut init.expr, &flow);
            }
            Some(ty) if !flow.is_plain() && is_alias(ty) && !is_open(&init.expr) => {
                *ty = Type::Verbatim(quote!(_))
            }
            Some(ty) if !flow.is_plain() && self.reals.occur_in(ty) => self.reals.blank(ty),
            // Whatever it was computed from, a count or a flag is plain.
            Some(ty) if type_name(ty).is_some_and(is_primitive) => flow = Flow::Plain,
            _ => {}
        }
        if let (Pat::Ident(binding), Expr::Reference(reference)) = (&*pattern, bare(&init.expr))
            && reference.mutability.is_some()
        {
            self.scope.declare(&binding.ident, Meaning::Exclusive(flow));
            return Vec::new();
        }
        self.bind(pattern, &flow)
    }

    /// Whether `expr` only lists, boxes or chooses between closures and functions of `f64`.
    fn lists_functions(&self, expr: &Expr) -> bool {
        let all = |parts: &mut dyn Iterator<Item = &Expr>| {
            let mut parts = parts.filter(|part| !diverges(part)).peekable();
            parts.peek().is_some() && parts.all(|part| self.lists_functions(part))
        };
        let tail = |block: &Block| matches!(&block.stmts[..], [Stmt::Expr(tail, None)] if self.lists_functions(tail));
        match bare(expr) {
            Expr::Closure(_) => true,
            Expr::Path(path) => self.is_real_function(path),
            Expr::Reference(reference) => self.lists_functions(&reference.expr),
            Expr::Call(call) => is_wrapper(&call.func) && all(&mut call.args.iter()),
            Expr::Array(array) => all(&mut array.elems.iter()),
            Expr::Match(choice) => all(&mut choice.arms.iter().map(|arm| &*arm.body)),
            Expr::Block(block) => tail(&block.block),
            Expr::If(choice) => {
                tail(&choice.then_branch)
                    && all(&mut choice.else_branch.iter().map(|(_, other)| &**other))
            }
            Expr::Macro(call) if last_name(&call.mac.path) == "vec" => Arguments::of(&call.mac)
                .is_some_and(|list| all(&mut list.0.iter().map(|(part, _)| part))),
            _ => false,
        }
    }

    /// Declares names that get their values, or the items of their values, later.
    fn declare_unassigned(&mut self, pattern: &Pat, ty: Option<&mut Type>) -> Place {
        let place = self.scope.place();
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pat::Ident(binding) => self.scope.declare(&binding.ident, Meaning::Variable(place)),
                Pat::Tuple(tuple) => pending.extend(&tuple.elems),
                Pat::Slice(slice) => pending.extend(&slice.elems),
                _ => {}
            }
        }
        if let Some(ty) = ty.filter(|_| !self.scope.flow_at(place).is_plain()) {
            self.reals.trace(ty);
        }
        place
    }
}

/// Whether `expr` makes a cell, which can be written to without `mut`.
fn is_cell(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(call) if any_name(&call.func, &|name| name == "Cell" || name == "RefCell"))
}

/// Whether `ty` is a bare name, which may be an alias that hides an `f64`.
fn is_alias(ty: &Type) -> bool {
    type_name(ty).is_some_and(|name| !is_primitive(name))
}
