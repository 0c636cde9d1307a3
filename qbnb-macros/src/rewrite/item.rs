//! Functions, structs and their methods that are declared inside the body.
//!
//! Each is traced only if a value that depends on the point reaches it.

use proc_macro2::{Ident, Span};
use syn::visit_mut::VisitMut;
use syn::{ImplItem, Item, ItemImpl, Stmt, Type};

use super::flow::Flow;
use super::rewriter::Rewriter;
use super::scope::Meaning;
use crate::paths::{any_name, last_name, traced};
use crate::signature::parameters;
use crate::types::type_name;

impl Rewriter {
    /// Declares and rewrites the items among `statements`, which are in scope for all of them.
    pub fn items(&mut self, statements: &mut [Stmt]) {
        let mut items = Vec::new();
        for statement in statements {
            if let Stmt::Item(item) = statement {
                items.push(item);
            }
        }
        for item in &items {
            match item {
                Item::Fn(function) => {
                    let callable = self.scope.callable(function.sig.inputs.len(), true);
                    self.scope
                        .declare(&function.sig.ident, Meaning::Callable(callable));
                }
                Item::Struct(record) => {
                    let place = self.scope.place();
                    self.scope.declare(&record.ident, Meaning::Struct(place));
                }
                Item::Macro(definition) => self.local_macros.extend(definition.ident.clone()),
                _ => {}
            }
        }
        for item in &mut items {
            match item {
                Item::Fn(function) => self.nested_function(function),
                Item::Struct(record) if !self.scope.flow_of(&record.ident).is_plain() => {
                    record
                        .fields
                        .iter_mut()
                        .for_each(|field| self.reals.trace(&mut field.ty));
                }
                Item::Impl(methods) => self.methods(methods),
                _ => {}
            }
        }
    }

    fn nested_function(&mut self, function: &mut syn::ItemFn) {
        let Some(Meaning::Callable(callable)) = self.scope.meaning(&function.sig.ident).cloned()
        else {
            return;
        };
        // One traced argument traces them all, since parameters may share a generic type.
        let is_generic = function.sig.generics.type_params().next().is_some();
        let flows: Vec<_> = callable
            .parameters
            .iter()
            .map(|&place| self.scope.flow_at(place))
            .collect();
        let reached = Flow::unknown(&flows);
        self.scope.receive(callable.result, &reached);
        if is_generic {
            return self.scope.receive_all(&callable.parameters, &reached);
        }
        // An attribute such as `#[traceable]` has nothing left to do.
        function
            .attrs
            .retain(|attribute| last_name(attribute.path()) != "traceable");
        if !reached.is_plain() {
            function.sig.constness = None;
        }
        for (parameter, _) in parameters(&function.sig)
            .zip(&flows)
            .filter(|(_, flow)| !flow.is_plain())
        {
            self.expect_reals_in(&parameter.ty);
        }
        self.function(
            &mut function.sig,
            &mut function.block,
            &flows,
            !reached.is_plain(),
        );
    }

    fn methods(&mut self, methods: &mut ItemImpl) {
        let owner =
            type_name(&methods.self_ty).map_or(Flow::Plain, |name| self.scope.flow_of(name));
        let is_traced = !owner.is_plain();
        if let (Some((path, _)), true) = (&mut methods.trait_, is_traced) {
            self.reals
                .replaced_by(traced(Span::call_site()))
                .visit_path_mut(path);
        }
        self.scoped(|this| {
            for name in ["self", "Self"] {
                this.scope.declare(
                    &Ident::new(name, Span::call_site()),
                    Meaning::Exclusive(owner.clone()),
                );
            }
            for member in &mut methods.items {
                match member {
                    ImplItem::Fn(method) => {
                        let holds_reals = |ty: &Type| {
                            any_name(ty, &|name| {
                                this.reals.is_name(name) || !this.scope.flow_of(name).is_plain()
                            })
                        };
                        let flows: Vec<_> = parameters(&method.sig)
                            .map(|parameter| {
                                Flow::maybe_if(is_traced && holds_reals(&parameter.ty))
                            })
                            .collect();
                        this.function(&mut method.sig, &mut method.block, &flows, is_traced);
                    }
                    ImplItem::Type(output) if is_traced => this.reals.trace(&mut output.ty),
                    _ => {}
                }
            }
        });
    }
}
