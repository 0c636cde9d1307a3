//! The names in scope, and what later code has shown about them.

use std::collections::BTreeSet;

use proc_macro2::Ident;
use quote::ToTokens;
use syn::Expr;

use super::flow::Flow;
use crate::paths::{any_name, as_name};

/// A place that may turn out to receive a traced value, such as a `let mut` or a closure's
/// parameter. Places are numbered in the order of the source, which is the same on every pass.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(usize);

/// A closure with a name, or a function inside the body.
#[derive(Clone)]
pub struct Callable {
    pub parameters: Vec<Place>,
    pub result: Place,
    /// Whether it is a function, which can be generic, and not a closure.
    pub is_item: bool,
}

#[derive(Clone)]
pub enum Meaning {
    Value(Flow),
    /// A variable that can be assigned to.
    Variable(Place),
    /// A `&mut`, which would be moved if it were passed through a conversion.
    Exclusive(Flow),
    Callable(Callable),
    /// A struct declared inside the body.
    Struct(Place),
}

#[derive(Default)]
pub struct Scope {
    names: Vec<(Ident, Meaning)>,
    places: usize,
    /// The places that receive traced values. It grows from pass to pass.
    traced: BTreeSet<Place>,
}

impl Scope {
    /// Starts a pass, and returns the number of places that are known to be traced.
    pub fn restart(&mut self) -> usize {
        self.names.clear();
        self.places = 0;
        self.traced.len()
    }

    pub fn place(&mut self) -> Place {
        self.places += 1;
        Place(self.places)
    }

    pub fn callable(&mut self, arity: usize, is_item: bool) -> Callable {
        Callable {
            parameters: (0..arity).map(|_| self.place()).collect(),
            result: self.place(),
            is_item,
        }
    }

    /// Notes that a value of this flow goes into `place`.
    pub fn receive(&mut self, place: Place, flow: &Flow) {
        if !flow.is_plain() {
            self.traced.insert(place);
        }
    }

    pub fn flow_at(&self, place: Place) -> Flow {
        Flow::maybe_if(self.traced.contains(&place))
    }

    /// A mark to [`leave`](Self::leave) at the end of a block.
    pub fn enter(&self) -> usize {
        self.names.len()
    }

    pub fn leave(&mut self, mark: usize) {
        self.names.truncate(mark);
    }

    pub fn declare(&mut self, name: &Ident, meaning: Meaning) {
        self.names.push((name.clone(), meaning));
    }

    pub fn meaning(&self, name: &Ident) -> Option<&Meaning> {
        self.names
            .iter()
            .rev()
            .find(|(other, _)| other == name)
            .map(|(_, meaning)| meaning)
    }

    /// The meaning of `expr`, if it is a local name.
    pub fn meaning_of(&self, expr: &Expr) -> Option<&Meaning> {
        self.meaning(as_name(expr)?)
    }

    pub fn flow_of(&self, name: &Ident) -> Flow {
        match self.meaning(name) {
            None => Flow::Plain,
            Some(Meaning::Value(flow) | Meaning::Exclusive(flow)) => flow.clone(),
            Some(Meaning::Variable(place) | Meaning::Struct(place)) => self.flow_at(*place),
            Some(Meaning::Callable(callable)) => self.flow_at(callable.result),
        }
    }

    /// Whether `syntax` names anything that may depend on the point.
    pub fn is_mentioned_in(&self, syntax: &impl ToTokens) -> bool {
        any_name(syntax, &|name| !self.flow_of(name).is_plain())
    }

    /// The variables that an assignment to `target` changes.
    pub fn places_in(&self, target: &Expr) -> Vec<Place> {
        let all = |parts: &mut dyn Iterator<Item = &Expr>| {
            parts.flat_map(|part| self.places_in(part)).collect()
        };
        match target {
            Expr::Index(inner) => self.places_in(&inner.expr),
            Expr::Field(inner) => self.places_in(&inner.base),
            Expr::Paren(inner) => self.places_in(&inner.expr),
            Expr::Group(inner) => self.places_in(&inner.expr),
            Expr::Unary(inner) => self.places_in(&inner.expr),
            Expr::Reference(inner) => self.places_in(&inner.expr),
            Expr::MethodCall(call) if call.method != "iter" => self.places_in(&call.receiver),
            Expr::Tuple(tuple) => all(&mut tuple.elems.iter()),
            Expr::Array(array) => all(&mut array.elems.iter()),
            _ => match self.meaning_of(target) {
                Some(Meaning::Variable(place)) => vec![*place],
                _ => Vec::new(),
            },
        }
    }

    /// Notes that a value of this flow goes into each of `places`.
    pub fn receive_all(&mut self, places: &[Place], flow: &Flow) {
        for &place in places {
            self.receive(place, flow);
        }
    }
}
