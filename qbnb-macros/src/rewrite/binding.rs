//! Patterns and `let`.

use quote::quote;
use syn::{Expr, Local, Pat, Stmt, Type, parse_quote};

use super::convert::{is_empty_container, is_open, lift_from, through_site};
use super::flow::Flow;
use super::rewriter::Rewriter;
use super::scope::Meaning;
use crate::paths::bare;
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
            (Pat::Ident(binding), Expr::Closure(closure)) => {
                let callable = self.named_closure(closure);
                if let Some(ty) = ty.filter(|_| !self.scope.flow_at(callable.result).is_plain()) {
                    self.reals.blank(ty);
                }
                self.scope
                    .declare(&binding.ident, Meaning::Callable(callable));
                return Vec::new();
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
            Some(ty) if !flow.is_plain() && self.reals.occur_in(ty) => self.reals.blank(ty),
            // Whatever it was computed from, a count or a flag is plain.
            Some(ty) if type_name(ty).is_some_and(is_primitive) => flow = Flow::Plain,
            Some(ty) if !flow.is_plain() && is_alias(ty) && !is_open(&init.expr) => {
                *ty = Type::Verbatim(quote!(_))
            }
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

    /// Declares names that get their values, or the items of their values, later.
    fn declare_unassigned(&mut self, pattern: &Pat, ty: Option<&mut Type>) {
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
    }
}

/// Whether `ty` is a bare name, which may be an alias that hides an `f64`.
fn is_alias(ty: &Type) -> bool {
    type_name(ty).is_some()
}
