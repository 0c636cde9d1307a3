//! The companion of a function, which holds its traced copy.
//!
//! It is an enum with the function's name. Types and functions have separate namespaces, so one
//! `use` brings both, and unlike a module it shares the function's scope.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::ItemFn;

use crate::link::link;
use crate::paths::{any_name, support};

/// `function`, and a companion with its traced `copy` and these other `members`.
pub fn with_companion(
    function: &ItemFn,
    copy: Option<ItemFn>,
    members: &TokenStream,
) -> TokenStream {
    let (visibility, name) = (&function.vis, &function.sig.ident);
    let support = support(Span::call_site());
    let (marker, copy) = match copy {
        Some(ItemFn { mut sig, block, .. }) => {
            sig.ident = format_ident!("__traced");
            (sig.constness, sig.abi) = (None, None);
            let link = link(function, &sig);
            // Without a link, callers import this variant over the function, and never name that.
            let marker = link.is_none().then(|| {
                quote!(
                    #[doc(hidden)]
                    __Native
                )
            });
            (marker, quote!(#visibility #sig #block #link))
        }
        None => (
            None,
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
    let mut attributes = function.attrs.iter();
    let deprecated = attributes
        .any(|attribute| any_name(attribute, &|name| name == "deprecated"))
        .then(|| quote!(#[allow(deprecated)]));
    quote! {
        #[allow(dead_code)]
        #function

        #documentation
        #[allow(dead_code, non_camel_case_types, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #visibility enum #name { #marker }

        // The function itself is linted. Its copy would only repeat those warnings, or add false ones.
        #(#allowed)*
        #deprecated
        #[allow(warnings, unused, nonstandard_style, unreachable_pub, unused_qualifications, unused_results, trivial_casts, trivial_numeric_casts)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        impl #name {
            #[doc(hidden)]
            #copy

            #members
        }
    }
}
