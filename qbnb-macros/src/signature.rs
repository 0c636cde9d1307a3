//! Checks the signature of an annotated function.

use proc_macro2::Ident;
use syn::{Error, Expr, FnArg, ItemFn, PatType, Result, ReturnType, Safety, Signature, Type};

use crate::paths::any_name;
use crate::types::{Reals, bare_type, is_primitive, type_name};

const POINT: &str = "the first parameter must be the point: write `x: &[f64; N]` or `x: &[f64]`";

/// What the signature of a problem says about its point.
pub struct Objective {
    pub reals: Reals,
    /// Whether the reals are a type parameter, so that the function can be traced as it is.
    pub is_generic: bool,
    /// The type of the point, without its reference.
    pub point: Type,
    pub point_is_borrowed: bool,
}

impl Objective {
    pub fn new(signature: &Signature) -> Result<Self> {
        check_plain(signature)?;
        let real = result_name(signature)?;
        let Some(first) = parameters(signature).next() else {
            return Err(Error::new(signature.paren_token.span.join(), POINT));
        };
        let (point, point_is_borrowed) = match bare_type(&first.ty) {
            Type::Reference(reference) if reference.mutability.is_none() => {
                (bare_type(&reference.elem), true)
            }
            other => (other, false),
        };
        let mut reals = Reals {
            alias: (real != "f64").then(|| real.clone()),
            composites: Vec::new(),
        };
        let is_point = match point {
            Type::Array(array) => reals.is(&array.elem),
            Type::Slice(slice) => reals.is(&slice.elem),
            // An alias, a `Vec` or a vector of nalgebra: the compiler will tell.
            Type::Path(_) => type_name(point).map_or(reals.occur_in(point), |name| {
                !reals.is_name(name) && !is_primitive(name)
            }),
            _ => false,
        };
        if !is_point {
            return Err(Error::new_spanned(&first.ty, POINT));
        }
        reals.composites.extend(type_name(point).cloned());
        Ok(Self {
            is_generic: signature
                .generics
                .type_params()
                .any(|parameter| parameter.ident == *real),
            reals,
            point: point.clone(),
            point_is_borrowed,
        })
    }

    /// The `N` of `[f64; N]`.
    pub fn dimension(&self) -> Option<&Expr> {
        match &self.point {
            Type::Array(array) => Some(&array.len),
            _ => None,
        }
    }
}

/// The name of the result's type: `f64`, or an alias or type parameter that the point has too.
fn result_name(signature: &Signature) -> Result<&Ident> {
    const RESULT: &str = "a problem must return the number to minimise: write `-> f64`";
    let ReturnType::Type(_, ty) = &signature.output else {
        return Err(Error::new(signature.ident.span(), RESULT));
    };
    let in_point = |name: &Ident| any_name(&signature.inputs.first(), &|other| other == name);
    type_name(ty)
        .filter(|name| *name == "f64" || (!is_primitive(name) && in_point(name)))
        .ok_or_else(|| Error::new_spanned(ty, RESULT))
}

/// Checks that this is a free function that can simply be called.
pub fn check_plain(signature: &Signature) -> Result<()> {
    if let Some(receiver) = signature.receiver() {
        let message = "a method cannot be annotated: write a free function that takes the struct \
                       as a parameter, or make the method generic over `num_traits::Float`";
        return Err(Error::new_spanned(receiver, message));
    }
    if let Some(token) = &signature.asyncness {
        return Err(Error::new_spanned(
            token,
            "an `async` function cannot be traced",
        ));
    }
    if let Safety::Unsafe(token) = &signature.safety {
        return Err(Error::new_spanned(
            token,
            "an `unsafe` function cannot be traced",
        ));
    }
    Ok(())
}

/// Whether `function` implements `Fn`, which one with an ABI or a `#[target_feature]` does not.
pub fn is_ordinary(function: &ItemFn) -> bool {
    let has_features = |attribute| any_name(attribute, &|name| name == "target_feature");
    function.sig.abi.is_none() && !function.attrs.iter().any(has_features)
}

pub fn parameters(signature: &Signature) -> impl Iterator<Item = &PatType> {
    signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(parameter) => Some(parameter),
        FnArg::Receiver(_) => None,
    })
}

pub fn parameters_mut(signature: &mut Signature) -> impl Iterator<Item = &mut PatType> {
    signature.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(parameter) => Some(parameter),
        FnArg::Receiver(_) => None,
    })
}
