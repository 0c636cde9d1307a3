//! Emits the function and its companion.
//!
//! The companion is an enum with the function's name. Types and functions have separate
//! namespaces, so one `use` brings both, and unlike a module it shares the function's scope.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{Error, GenericParam, ItemFn, Pat, Result, Signature, WherePredicate, parse_quote};

use crate::domain::Domain;
use crate::paths::{any_name, support, traced};
use crate::rewrite;
use crate::signature::{Objective, check_plain, parameters, parameters_mut};
use crate::types::Reals;

pub fn problem(arguments: TokenStream, mut function: ItemFn) -> TokenStream {
    let checked = Objective::new(&function.sig).and_then(|objective| {
        let domain = Domain::parse(arguments)?;
        domain.check(objective.dimension())?;
        Ok((objective, domain))
    });
    let members = checked.and_then(|(objective, domain)| {
        allow_domain_parameters(&mut function.sig, &domain);
        let copy = if objective.is_generic {
            None
        } else {
            Some(rewrite::objective(&function, &objective)?)
        };
        Ok((copy, constructor(&function, &objective, &domain)))
    });
    match members {
        Ok((copy, constructor)) => with_companion(&function, copy, &constructor),
        Err(error) if function.sig.receiver().is_some() => with_error(&function, &error),
        Err(error) => {
            // A stand-in for `problem`, so that its callers add no errors of their own.
            let reals = Objective::new(&function.sig).map(|objective| objective.reals);
            let (signature, _) = constructor_signature(&function, &reals.unwrap_or_default());
            let visibility = &function.vis;
            let stand_in = quote!(#visibility #signature { ::core::unreachable!() });
            with_error(&with_companion(&function, None, &stand_in), &error)
        }
    }
}

pub fn traceable(arguments: TokenStream, function: ItemFn) -> TokenStream {
    let copy = || -> Result<ItemFn> {
        if !arguments.is_empty() {
            return Err(Error::new_spanned(
                &arguments,
                "`#[traceable]` takes no arguments",
            ));
        }
        check_plain(&function.sig)?;
        rewrite::helper(&function)
    };
    match copy() {
        Ok(copy) => with_companion(&function, Some(copy), &TokenStream::new()),
        Err(error) => with_error(&function, &error),
    }
}

pub fn with_error(items: &impl ToTokens, error: &Error) -> TokenStream {
    let error = error.to_compile_error();
    quote!(#items #error)
}

fn with_companion(function: &ItemFn, copy: Option<ItemFn>, members: &TokenStream) -> TokenStream {
    let (visibility, name) = (&function.vis, &function.sig.ident);
    let support = support(Span::call_site());
    let (marker, copy) = match copy {
        Some(ItemFn { mut sig, block, .. }) => {
            sig.ident = format_ident!("__traced");
            (sig.constness, sig.abi) = (None, None);
            // Callers import this variant over the function, which then needs no type arguments.
            (
                quote!(
                    #[doc(hidden)]
                    __Native
                ),
                quote!(#visibility #sig #block),
            )
        }
        None => (
            quote!(),
            quote!(#visibility const __traced: #support::NoCompanion = #support::NoCompanion;),
        ),
    };
    let documentation = if members.is_empty() {
        quote!(#[doc(hidden)])
    } else {
        let text = format!("The problem of minimising [`{name}()`].");
        quote!(#[doc = #text])
    };
    let allowed = function
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("allow"));
    quote! {
        #[allow(dead_code)]
        #function

        #documentation
        #[allow(dead_code, non_camel_case_types, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #visibility enum #name { #marker }

        // The function itself is linted. Its copy would only repeat those warnings, or add false ones.
        #(#allowed)*
        #[allow(warnings, unused, nonstandard_style, unreachable_pub, unused_qualifications, unused_results, trivial_casts, trivial_numeric_casts)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #name {
            #[doc(hidden)]
            #copy

            #members
        }
    }
}

/// A parameter that only the domain uses is not unused.
fn allow_domain_parameters(signature: &mut Signature, domain: &Domain) {
    for parameter in parameters_mut(signature).skip(1) {
        if any_name(&parameter.pat, &|name| {
            any_name(&domain.0, &|other| other == name)
        }) {
            parameter
                .attrs
                .push(parse_quote!(#[allow(unused_variables)]));
        }
    }
}

/// The signature of `problem`, and the names of its parameters.
fn constructor_signature(function: &ItemFn, reals: &Reals) -> (Signature, Vec<Ident>) {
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
    generics.params = (generics.params.into_iter())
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

fn constructor(function: &ItemFn, objective: &Objective, domain: &Domain) -> TokenStream {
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
    let data = parameters(&function.sig)
        .skip(1)
        .zip(&names)
        .map(|(parameter, name)| {
            let is_traced = objective.is_generic
                && any_name(&parameter.ty, &|name| {
                    objective.reals.alias.as_ref() == Some(name)
                });
            if is_traced {
                rewrite::traced_argument(name)
            } else {
                quote!(#name)
            }
        });

    let point_type = rewrite::traced_point(objective);
    let (point, domain) = (
        Ident::new("point", Span::mixed_site()),
        Ident::new("domain", Span::mixed_site()),
    );
    let borrow = objective.point_is_borrowed.then(|| quote!(&));
    let build = quote_spanned! {name.span()=>
        #support::build::<#point_type>(#domain, |#point| #callee::<#(#generics),*>(#borrow #point #(, #data)*))
    };
    let summary = format!("Traces [`{name}()`] on its domain.");
    quote! {
        #[doc = #summary]
        ///
        /// # Errors
        /// If the domain is not a finite box of the point's dimension, or if the function branches on
        /// the point, uses a NaN or infinite constant, panics, or is too large.
        #visibility #signature {
            use #support::methods::*;
            let #domain = { #(#unpacked)* #ranges? };
            #build
        }
    }
}
