//! What each attribute emits, also after an error.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Error, ItemFn, Result, Signature, parse_quote};

use crate::companion::with_companion;
use crate::constructor::{constructor, constructor_signature};
use crate::domain::Domain;
use crate::paths::any_name;
use crate::rewrite;
use crate::signature::{Objective, check_plain, parameters_mut};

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
