//! The call of the function as written, with which `problem` compares the traced formula.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{GenericParam, ItemFn, Type};

use crate::effects::has_effects;
use crate::paths::any_name;
use crate::signature::{Objective, is_ordinary, parameters};
use crate::types::bare_type;

/// An expression for `function` on `f64`, unless the syntax shows that calling it is not harmless.
/// The compiler decides the rest from the types of the data.
pub fn function(function: &ItemFn, objective: &Objective) -> Option<TokenStream> {
    // The point and the copy of a `&mut` would not live as long as a named lifetime may ask.
    let lends_for_long = parameters(&function.sig)
        .enumerate()
        .any(|(index, parameter)| {
            matches!(bare_type(&parameter.ty), Type::Reference(reference)
            if (index == 0 || reference.mutability.is_some())
                && reference.lifetime.as_ref().is_some_and(|lifetime| lifetime.ident != "_"))
        });
    if lends_for_long || !is_ordinary(function) || has_effects(function.block.to_token_stream()) {
        None
    } else if objective.is_generic {
        instance(function, objective)
    } else {
        Some(with_own_arguments(function))
    }
}

/// The name of `function`, with its generic parameters as arguments.
fn with_own_arguments(function: &ItemFn) -> TokenStream {
    // With this span, a parameter of `problem` that has the function's name does not hide it.
    let mut name = function.sig.ident.clone();
    name.set_span(name.span().resolved_at(Span::mixed_site()));
    let parameters = function.sig.generics.params.iter();
    let arguments = parameters.filter_map(|parameter| match parameter {
        GenericParam::Type(ty) => Some(&ty.ident),
        GenericParam::Const(constant) => Some(&constant.ident),
        GenericParam::Lifetime(_) => None,
    });
    quote!(#name::<#(#arguments),*>)
}

/// A function that is generic over its reals, with `f64` for them.
///
/// Its bounds may hold for `Traced` alone. The inherent method then gives way to the trait's,
/// whose NaN is compared with nothing.
fn instance(function: &ItemFn, objective: &Objective) -> Option<TokenStream> {
    let generics = &function.sig.generics;
    let (real, clause) = (generics.type_params().next()?, &generics.where_clause);
    let declared: Vec<_> = generics.const_params().collect();
    let constants: Vec<_> = declared.iter().map(|constant| &constant.ident).collect();
    // The items below declare the reals and the constants again, apart, and nothing else.
    if generics.params.len() > constants.len() + 1
        || any_name(&function.sig.inputs, &|name| name == "impl")
        || any_name(&quote!(#real #clause), &|name| constants.contains(&name))
    {
        return None;
    }
    let instance = with_own_arguments(function);
    let types: Vec<_> = parameters(&function.sig).map(|input| &input.ty).collect();
    let plain_types = types.iter().map(|&ty| {
        let mut ty = ty.clone();
        let mut to_plain = objective.reals.replaced_by(quote!(f64));
        to_plain.visit_type_mut(&mut ty);
        ty
    });
    let (scalar, ignored) = (&real.ident, types.iter().map(|_| quote!(_)));
    Some(quote!({
        struct __Instance<T>(::core::marker::PhantomData<T>);
        impl<#real> __Instance<#scalar> #clause {
            fn qbnb_function<#(#declared),*>(self) -> fn(#(#types),*) -> #scalar {
                #instance
            }
        }
        trait __Unmet: ::core::marker::Sized {
            fn qbnb_function<#(#declared),*>(self) -> fn(#(#plain_types),*) -> f64 {
                |#(#ignored),*| ::core::primitive::f64::NAN
            }
        }
        impl __Unmet for __Instance<f64> {}
        __Instance::<f64>(::core::marker::PhantomData).qbnb_function::<#(#constants),*>()
    }))
}
