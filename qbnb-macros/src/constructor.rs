//! The function `problem`, which traces the copy on the domain.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{GenericParam, ItemFn, Pat, Signature, Type, WherePredicate, parse_quote};

use crate::domain::Domain;
use crate::paths::{any_name, support, traced};
use crate::signature::{Objective, parameters};
use crate::types::{Reals, bare_type};
use crate::{plain, rewrite};

/// The signature of `problem`, and the names of its parameters.
pub fn constructor_signature(function: &ItemFn, reals: &Reals) -> (Signature, Vec<Ident>) {
    let mut data: Vec<_> = parameters(&function.sig).skip(1).cloned().collect();
    let mut names = Vec::new();
    for (index, parameter) in data.iter_mut().enumerate() {
        let name = match &*parameter.pat {
            Pat::Ident(binding) => binding.ident.clone(),
            _ => format_ident!("data_{index}", span = Span::mixed_site()),
        };
        *parameter.pat = parse_quote!(#name);
        names.push(name);
    }

    // A function that is generic over its reals is given `f64` data.
    let mut generics = function.sig.generics.clone();
    let parameters = generics.params.into_iter();
    generics.params = parameters
        .filter(
            |parameter| !matches!(parameter, GenericParam::Type(ty) if reals.is_name(&ty.ident)),
        )
        .collect();
    if let Some(clause) = &mut generics.where_clause {
        clause.predicates = std::mem::take(&mut clause.predicates).into_iter()
            .filter(|bound| !matches!(bound, WherePredicate::Type(bound) if reals.is(&bound.bounded_ty)))
            .collect();
    }
    let clause = &generics.where_clause;
    let mut signature: Signature = parse_quote! {
        fn problem #generics (#(#data),*)
            -> ::core::result::Result<::qbnb_core::Problem, ::qbnb_core::Error> #clause
    };
    reals
        .replaced_by(quote!(f64))
        .visit_signature_mut(&mut signature);
    (signature, names)
}

pub fn constructor(function: &ItemFn, objective: &Objective, domain: &Domain) -> TokenStream {
    let (visibility, name) = (&function.vis, &function.sig.ident);
    let support = support(name.span());
    let (signature, names) = constructor_signature(function, &objective.reals);

    // The domain may use the names inside a parameter's pattern.
    let unpacked = parameters(&function.sig)
        .skip(1)
        .zip(&names)
        .filter_map(|(parameter, name)| {
            let pattern = &parameter.pat;
            let used = any_name(pattern, &|name| any_name(&domain.0, &|other| other == name));
            (used && !matches!(**pattern, Pat::Ident(_))).then(|| quote!(let #pattern = #name;))
        });
    let ranges = domain.expression();

    let domain = Ident::new("__domain", Span::mixed_site());
    let build = build(function, objective, &names, &domain);
    let summary = format!("Traces [`{name}()`] on its domain.");
    quote! {
        #[doc = #summary]
        ///
        /// # Errors
        /// If the domain is not a finite box of the point's dimension, or if the function branches on
        /// the point, uses a NaN or infinite constant, panics, or is too large, or if its formula is
        /// seen to differ from it.
        #visibility #signature {
            use #support::methods::*;
            let #domain = { #(#unpacked)* #ranges? };
            #build
        }
    }
}

/// Traces the function on `domain` with the data `names`, and compares the two if it can.
fn build(function: &ItemFn, objective: &Objective, names: &[Ident], domain: &Ident) -> TokenStream {
    let span = function.sig.ident.span();
    let (support, point) = (support(span), Ident::new("__point", Span::mixed_site()));
    let point_type = rewrite::traced_point(objective);
    let Some(plain) = plain::function(function, objective) else {
        let data: Vec<_> = names.iter().map(Ident::to_token_stream).collect();
        let traced = traced_call(function, objective, &point, &data);
        return quote_spanned!(span=> #support::build::<#point_type>(#domain, |#point| #traced));
    };

    // The data travel as one tuple, which the core clones for each call of the plain function.
    let (packed, data): (Vec<_>, Vec<_>) = parameters(&function.sig)
        .skip(1)
        .zip(names)
        .map(|(parameter, name)| match bare_type(&parameter.ty) {
            Type::Reference(reference) if reference.mutability.is_some() => (
                quote!(#support::Exclusive::Original(#name)),
                quote!(#name.get()),
            ),
            _ => (quote!(#name), quote!(#name)),
        })
        .unzip();
    let traced = traced_call(function, objective, &point, &data);
    let mut plain_point_type = objective.point.clone();
    if objective.is_generic {
        let mut to_plain = objective.reals.replaced_by(quote!(f64));
        to_plain.visit_type_mut(&mut plain_point_type);
    }
    let plain_point = if objective.point_is_borrowed {
        quote!(#point)
    } else {
        quote!(::core::clone::Clone::clone(#point))
    };
    quote_spanned! {span=>
        #support::Forms::<#point_type, #plain_point_type, _, _, _>::new(
            (#(#packed,)*),
            |#point, (#(mut #names,)*)| #traced,
            |#point, (#(mut #names,)*)| (#plain)(#plain_point #(, #data)*),
        )
        .qbnb_build(#domain)
    }
}

/// The call of the copy, or of the function itself if that is generic over its reals.
fn traced_call(
    function: &ItemFn,
    objective: &Objective,
    point: &Ident,
    data: &[TokenStream],
) -> TokenStream {
    let name = &function.sig.ident;
    let generics = function
        .sig
        .generics
        .params
        .iter()
        .filter_map(|parameter| match parameter {
            GenericParam::Type(ty) if objective.reals.is_name(&ty.ident) => Some(traced(ty.span())),
            GenericParam::Type(ty) => Some(ty.ident.to_token_stream()),
            GenericParam::Const(constant) => Some(constant.ident.to_token_stream()),
            GenericParam::Lifetime(_) => None,
        });
    let callee = if objective.is_generic {
        quote!(#name)
    } else {
        quote!(Self::__traced)
    };
    let is_real =
        |name: &Ident| objective.is_generic && objective.reals.alias.as_ref() == Some(name);
    let data = parameters(&function.sig)
        .skip(1)
        .zip(data)
        .map(|(parameter, value)| {
            if any_name(&parameter.ty, &is_real) {
                rewrite::traced_argument(value)
            } else {
                value.clone()
            }
        });
    let borrow = objective.point_is_borrowed.then(|| quote!(&));
    quote_spanned!(name.span()=> #callee::<#(#generics),*>(#borrow #point #(, #data)*))
}
