//! `#[derive(Rule)]`, which makes a stage into a rule.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{DeriveInput, parse_quote};

pub fn derive_rule(input: DeriveInput) -> TokenStream {
    let (name, mut generics) = (input.ident, input.generics);
    let (_, arguments, _) = generics.split_for_impl();
    let stage = quote!(#name #arguments);
    // A type that is no stage is then reported once, at its name.
    let is_stage = quote_spanned!(name.span()=> #stage: ::qbnb_core::rule::Stage);
    let conditions = &mut generics.make_where_clause().predicates;
    conditions.push(parse_quote!(#is_stage));

    let mut with_objective = generics.clone();
    let objective = parse_quote!(__O: ::qbnb_core::objective::Enclosable + ?::core::marker::Sized);
    with_objective.params.push(objective);
    let (parameters, _, conditions) = generics.split_for_impl();
    let (parameters_with_objective, ..) = with_objective.split_for_impl();

    let (problem, batch) = (
        quote!(::qbnb_core::Problem),
        quote!(::qbnb_core::rule::Batch),
    );
    let result = |value| quote!(::core::result::Result<#value, ::qbnb_core::Error>);
    let (done, bound) = (result(quote!(())), result(quote!(::core::primitive::f64)));
    quote! {
        const _: () = {
            // Its method does not depend on the objective, so the lanes are compiled once, in the
            // crate of the stage.
            trait __Compiled {
                fn __apply(&self, problem: &#problem, batch: &mut #batch) -> #done;
            }

            impl #parameters __Compiled for #stage #conditions {
                #[inline(never)]
                fn __apply(&self, problem: &#problem, batch: &mut #batch) -> #done {
                    ::qbnb_core::rule::__apply_stage(self, problem, batch)
                }
            }

            #[automatically_derived]
            impl #parameters_with_objective ::qbnb_core::rule::Rule<__O> for #stage #conditions {
                fn bound(&self, objective: &__O, cube: &mut ::qbnb_core::rule::Cube<'_>) -> #bound {
                    cube.alone(|batch| ::qbnb_core::rule::Rule::bound_batch(self, objective, batch))
                }

                fn bound_batch(&self, objective: &__O, batch: &mut #batch) -> #done {
                    let problem = ::qbnb_core::objective::Enclosable::as_problem(objective);
                    __Compiled::__apply(self, problem, batch)
                }

                fn guarantee(&self) -> ::qbnb_core::rule::Guarantee {
                    <Self as ::qbnb_core::rule::Stage>::GUARANTEE
                }

                fn separates(&self) -> ::core::primitive::bool {
                    <Self as ::qbnb_core::rule::Stage>::SEPARATES
                }
            }
        };
    }
}
