//! Finds and replaces the type of the reals.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Type};

use crate::paths::{any_name, support, traced};

/// The names that a function uses for its reals: `f64`, and perhaps an alias or a type parameter.
#[derive(Clone, Default)]
pub struct Reals {
    pub alias: Option<Ident>,
    /// Aliases of types that hold reals, such as `type State = [f64; 2]`.
    pub composites: Vec<Ident>,
}

impl Reals {
    pub fn is_name(&self, name: &Ident) -> bool {
        name == "f64" || self.alias.as_ref() == Some(name)
    }

    pub fn is(&self, ty: &Type) -> bool {
        type_name(ty).is_some_and(|name| self.is_name(name))
    }

    pub fn occur_in(&self, syntax: &impl ToTokens) -> bool {
        any_name(syntax, &|name| {
            self.is_name(name) || self.composites.contains(name)
        })
    }

    /// A visitor that writes `replacement` for each of the reals.
    pub fn replaced_by(&self, replacement: TokenStream) -> impl VisitMut {
        Replace {
            reals: self.clone(),
            replacement,
            opens_composites: false,
        }
    }

    /// Writes the tracing scalar for each of the reals.
    pub fn trace(&self, ty: &mut Type) {
        Replace {
            reals: self.clone(),
            replacement: traced(ty.span()),
            opens_composites: true,
        }
        .visit_type_mut(ty);
    }

    /// Leaves each of the reals for the compiler to infer.
    pub fn blank(&self, ty: &mut Type) {
        self.replaced_by(quote!(_)).visit_type_mut(ty);
    }
}

/// `ty` without the parentheses round it.
pub fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Paren(inner) => bare_type(&inner.elem),
        Type::Group(inner) => bare_type(&inner.elem),
        _ => ty,
    }
}

/// The name that `ty` consists of, if it is just a name.
pub fn type_name(ty: &Type) -> Option<&Ident> {
    match bare_type(ty) {
        Type::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// Whether `name` is a type of the language, such as `f32` or `usize`.
pub fn is_primitive(name: &Ident) -> bool {
    let name = name.to_string();
    let width = name.strip_prefix(['f', 'i', 'u']);
    matches!(width, Some("8" | "16" | "32" | "64" | "128" | "size"))
        || matches!(&*name, "bool" | "char" | "str")
}

struct Replace {
    reals: Reals,
    replacement: TokenStream,
    opens_composites: bool,
}

impl VisitMut for Replace {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if self.reals.is(ty) {
            *ty = Type::Verbatim(self.replacement.clone());
        } else if self.opens_composites
            && type_name(ty).is_some_and(|name| self.reals.composites.contains(name))
        {
            // Only the compiler can see through an alias.
            let (support, real) = (support(ty.span()), &self.replacement);
            *ty =
                Type::Verbatim(quote_spanned!(ty.span()=> <#ty as #support::Numbers>::With<#real>));
        } else {
            visit_mut::visit_type_mut(self, ty);
        }
    }

    /// The length of an array is a constant, whatever it mentions.
    fn visit_expr_mut(&mut self, _: &mut Expr) {}
}
