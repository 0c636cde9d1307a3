//! Lets a caller name a generic marked function, to see that it is not another of the same name.
//!
//! The caller does not call the function, so nothing would tell its type arguments. The member
//! written here gives it those of the traced copy, or an example where those do not suit it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, GenericParam, ItemFn, PathArguments, ReturnType, Signature, Type,
    TypeParamBound, WherePredicate, parse_quote,
};

use crate::paths::{any_name, last_name, support};
use crate::signature::{is_ordinary, parameters, parameters_mut};
use crate::types::type_name;

/// The companion's `qbnb_link`, which is empty if none is needed. `None` if none can be written.
pub fn link(function: &ItemFn, copy: &Signature) -> Option<TokenStream> {
    let [mut original, copy] = [&function.sig, copy].map(with_named_types);
    let is_lifetime = |parameter: &GenericParam| matches!(parameter, GenericParam::Lifetime(_));
    if original.generics.params.iter().all(is_lifetime) {
        return Some(TokenStream::new());
    }
    // These cannot be written in a bound.
    let diverges =
        matches!(&original.output, ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)));
    if diverges
        || !is_ordinary(function)
        || any_name(&original, &|name| name == "impl" || name == "cfg")
    {
        return None;
    }

    // Only bounds that mention the reals differ in the copy.
    for (plain, traced) in predicates(&original).iter().zip(predicates(&copy)) {
        if plain.to_token_stream().to_string() != traced.to_token_stream().to_string() {
            replace_by_example(&mut original, plain)?;
        }
    }

    let (visibility, support) = (&function.vis, support(Span::call_site()));
    let [native, twin] = [&original, &copy].map(|signature| {
        let (types, output) = (
            parameters(signature).map(|input| &input.ty),
            &signature.output,
        );
        quote!(::core::marker::Copy + ::core::ops::FnOnce(#(#types),*) #output)
    });
    // A type such as `&'a T` implies a bound only where it is a parameter's or the result's.
    let implied = [&original, &copy].into_iter().flat_map(|signature| {
        let output = match &signature.output {
            ReturnType::Type(_, ty) => Some(ty),
            ReturnType::Default => None,
        };
        parameters(signature).map(|input| &input.ty).chain(output)
    });
    let (declared, clause) = (copy.generics.params.iter(), &copy.generics.where_clause);
    Some(quote! {
        #[doc(hidden)]
        #[track_caller]
        #visibility fn qbnb_link<#(#declared,)* __Function: #native, __Copy: #twin>(
            callee: #support::Callee<__Function, __Copy>,
            _: ::core::marker::PhantomData<(#(#implied,)*)>,
        ) -> #support::Callee<__Copy> #clause {
            callee.twin::<Self>()
        }
    })
}

/// `signature` with a type parameter for each `impl Trait` among its inputs.
fn with_named_types(signature: &Signature) -> Signature {
    let (mut signature, mut named) = (signature.clone(), Vec::<GenericParam>::new());
    let mut name_it = EachType(|ty: &mut Type| {
        if let Type::ImplTrait(opaque) = ty {
            let (name, bounds) = (format_ident!("__Impl{}", named.len()), &opaque.bounds);
            named.push(parse_quote!(#name: #bounds));
            *ty = parse_quote!(#name);
        }
    });
    parameters_mut(&mut signature).for_each(|input| name_it.visit_type_mut(&mut input.ty));
    signature.generics.params.extend(named);
    signature
}

/// The bounds in the list of generics and in the `where` clause, in one form.
fn predicates(signature: &Signature) -> Vec<WherePredicate> {
    let generics = &signature.generics;
    let bounded = generics.type_params().filter(|ty| !ty.bounds.is_empty());
    let inline = bounded.map(|ty| {
        let (name, bounds) = (&ty.ident, &ty.bounds);
        parse_quote!(#name: #bounds)
    });
    let clauses = generics.where_clause.iter();
    inline
        .chain(clauses.flat_map(|clause| clause.predicates.clone()))
        .collect()
}

/// Writes a type that meets `predicate` for the parameter that it bounds, if nothing else bounds that.
fn replace_by_example(signature: &mut Signature, predicate: &WherePredicate) -> Option<()> {
    let WherePredicate::Type(predicate) = predicate else {
        return None;
    };
    let name = type_name(&predicate.bounded_ty).filter(|_| predicate.lifetimes.is_none())?;
    let is_it = |other: &Ident| other == name;
    let mentions = predicates(signature)
        .into_iter()
        .filter(|other| any_name(other, &is_it));
    if mentions.count() > 1 || any_name(&predicate.bounds, &is_it) {
        return None;
    }
    let example = example(&predicate.bounds.iter().collect::<Vec<_>>())?;
    let mut replace = EachType(|ty: &mut Type| {
        if type_name(ty) == Some(name) {
            *ty = Type::Verbatim(example.clone());
        }
    });
    parameters_mut(signature).for_each(|input| replace.visit_type_mut(&mut input.ty));
    replace.visit_return_type_mut(&mut signature.output);
    // What is left of the name is a path such as `I::Item`.
    let (inputs, output) = (&signature.inputs, &signature.output);
    (!any_name(&quote!(#inputs #output), &is_it)).then_some(())
}

/// A type that meets `bounds`, if the first is a standard trait by which a function takes reals.
fn example(bounds: &[&TypeParamBound]) -> Option<TokenStream> {
    let paths = bounds.iter().map(|bound| match bound {
        TypeParamBound::Trait(bound) if bound.lifetimes.is_none() => Some(&bound.path),
        _ => None,
    });
    let paths: Vec<_> = paths.collect::<Option<_>>()?;
    let (first, others) = paths.split_first()?;
    let arguments = &first.segments.last()?.arguments;
    let only_argument = match arguments {
        PathArguments::AngleBracketed(list) if list.args.len() == 1 => list.args.first(),
        _ => None,
    };
    let (example, also_meets): (_, &[&str]) = match (&*last_name(first), only_argument) {
        ("Fn" | "FnMut" | "FnOnce", _) => (
            quote!(fn #arguments),
            &["Copy", "Clone", "Send", "Sync", "Sized"],
        ),
        (
            "IntoIterator" | "Iterator" | "ExactSizeIterator" | "DoubleEndedIterator",
            Some(GenericArgument::AssocType(item)),
        ) if item.ident == "Item" => {
            let item = &item.ty;
            (
                quote!(::core::iter::Empty<#item>),
                &["Clone", "Send", "Sync"],
            )
        }
        ("AsRef" | "AsMut" | "Borrow", Some(target)) => {
            (quote!(::std::boxed::Box<#target>), &["Sized"])
        }
        ("Into", Some(target)) => (quote!(#target), &[]),
        _ => return None,
    };
    let is_met = |path| also_meets.contains(&&*last_name(path));
    others.iter().copied().all(is_met).then_some(example)
}

/// Changes each type, inner ones first.
struct EachType<F>(F);

impl<F: FnMut(&mut Type)> VisitMut for EachType<F> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        self.0(ty);
    }
}
