//! Converts the arguments of a call to the types that the callee takes.
//!
//! The macro cannot see those types. So it writes the call twice. The first is never made, and only
//! shows the compiler each parameter's type. In the second, each argument is converted to it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Lit};

use super::convert::is_open;
use super::flow::Flow;
use super::rewriter::Rewriter;
use super::scope::Meaning;
use crate::paths::{any_name, bare, support};

/// The arguments of a call.
pub struct Adapted {
    arguments: Vec<Argument>,
    /// Whether they are evaluated ahead of the call, so that their copies can be shared.
    shares_copies: bool,
}

struct Argument {
    value: Expr,
    /// The variable that learns the parameter's type.
    slot: Ident,
    passing: Passing,
    /// Its `#[cfg]`, if it is a field that has one.
    conditions: TokenStream,
}

#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Converted {
        is_on_point: bool,
    },
    Unchanged,
    /// The name of a `&mut`, which only the call itself can borrow in two phases.
    Reborrowed,
    /// A closure, whose parameters only the call itself can tell.
    Closure {
        moves: bool,
    },
}

impl Argument {
    fn conversion(&self) -> Option<TokenStream> {
        let Passing::Converted { is_on_point } = self.passing else {
            return None;
        };
        let (value, slot, span) = (&self.value, &self.slot, self.value.span());
        let support = support(span);
        let certainty = if is_on_point {
            quote_spanned!(span=> #support::OnPoint)
        } else {
            quote!(())
        };
        Some(quote_spanned!(span=> (&&&&#slot.site(#value)).qbnb_argument(#certainty)))
    }

    /// Whether this may be a reference for which a copy is lent.
    fn may_be_lent(&self) -> bool {
        self.passing == Passing::Converted { is_on_point: false }
            && !matches!(bare(&self.value), Expr::Lit(_) | Expr::Binary(_))
    }
}

impl Adapted {
    /// Whether some argument is converted, and all the others are literals.
    pub fn is_complete(&self) -> bool {
        let converts = |argument: &Argument| matches!(argument.passing, Passing::Converted { .. });
        self.arguments.iter().any(converts)
            && (self.arguments.iter())
                .all(|argument| converts(argument) || matches!(argument.value, Expr::Lit(_)))
    }

    /// Lets references that overlap borrow from one copy, so that the callee sees them overlap.
    /// The arguments are then evaluated before the callee: see [`Rewriter::is_settled`].
    pub fn share_copies(&mut self) {
        let all = || self.arguments.iter();
        // Closures are made last, which would change what an earlier `move` closure captures.
        let mut earlier = all().rev().skip(1);
        self.shares_copies = all().filter(|argument| argument.may_be_lent()).count() > 1
            && earlier.all(|argument| argument.passing != Passing::Closure { moves: true });
    }

    /// Puts each argument's slot under the `#[cfg]` of its field.
    pub fn set_conditions(&mut self, conditions: &[TokenStream]) {
        for (argument, conditions) in self.arguments.iter_mut().zip(conditions) {
            argument.conditions = conditions.clone();
        }
    }

    /// The whole expression, where `call` writes a call with the given arguments.
    pub fn emit(
        &self,
        span: Span,
        setup: &TokenStream,
        call: impl Fn(&[TokenStream]) -> TokenStream,
    ) -> Expr {
        let support = support(span);
        let slots: Vec<_> = self
            .arguments
            .iter()
            .map(|argument| &argument.slot)
            .collect();
        let unmade: Vec<_> = slots.iter().map(|slot| quote!(#slot.never())).collect();
        let unmade = call(&unmade);
        let conditions = self.arguments.iter().map(|argument| &argument.conditions);
        let made = if self.shares_copies {
            self.sharing_call(call)
        } else {
            let pass = |argument: &Argument| match argument.conversion() {
                Some(converted) => quote_spanned!(argument.value.span()=> #converted.pass()),
                None => argument.value.to_token_stream(),
            };
            call(&self.arguments.iter().map(pass).collect::<Vec<_>>())
        };
        Expr::Verbatim(quote_spanned! {span=>
            ({ #setup #(#conditions let #slots = #support::Slot::NEW;)* if false { #unmade } else { #made } })
        })
    }

    /// Binds the arguments in order, each by a `match` so that its temporaries last, and then calls.
    ///
    /// The previews let one argument decide a generic type for the next, as it does in a call.
    fn sharing_call(&self, call: impl Fn(&[TokenStream]) -> TokenStream) -> TokenStream {
        let (mut steps, mut passed, mut lenders) = (Vec::new(), Vec::new(), Vec::new());
        for (index, argument) in self.arguments.iter().enumerate() {
            let (value, slot) = (&argument.value, &argument.slot);
            let (name, loan) = (
                format_ident!("__argument_{index}"),
                format_ident!("__loan_{index}"),
            );
            if let Some(converted) = argument.conversion() {
                let preview = quote!(if false { #slot.preview(#name.pass_from(&#loan)) });
                steps.push((quote!(#converted.split()), quote!((#name, #loan)), preview));
                passed.push(quote!(#name.pass_from(&__lenders)));
                lenders.push(loan);
            } else if argument.passing == Passing::Unchanged {
                steps.push((quote!(#slot.coerce(#value)), quote!(#name), quote!()));
                passed.push(quote!(#name));
            } else {
                if argument.passing == Passing::Reborrowed {
                    steps.push((
                        quote!(()),
                        quote!(()),
                        quote!(if false { #slot.preview(#value) }),
                    ));
                }
                passed.push(value.to_token_stream());
            }
        }
        let lenders = lenders
            .iter()
            .rfold(quote!(()), |rest, loan| quote!((&#loan, #rest)));
        let call = call(&passed);
        let innermost = quote!(let __lenders = #lenders; #call);
        steps.iter().rfold(innermost, |rest, (value, pattern, preview)| {
            quote!(match #value { #pattern => { #preview #rest } })
        })
    }
}

impl Rewriter {
    /// Converts each argument that is `wanted` to the type of its parameter.
    pub fn adapt<'a>(
        &self,
        arguments: impl Iterator<Item = (&'a Expr, &'a Flow)>,
        wanted: &[bool],
    ) -> Adapted {
        let adapt = |(index, (value, flow)): (usize, (&Expr, &Flow))| {
            let passing = if wanted[index] && self.is_convertible(value) {
                Passing::Converted {
                    is_on_point: *flow == Flow::Point,
                }
            } else if let Some(closure) = as_closure(value) {
                Passing::Closure {
                    moves: closure.capture.is_some(),
                }
            } else if let Some(Meaning::Exclusive(_)) = self.scope.meaning_of(value) {
                Passing::Reborrowed
            } else {
                Passing::Unchanged
            };
            Argument {
                value: value.clone(),
                slot: format_ident!("__slot_{index}"),
                passing,
                conditions: TokenStream::new(),
            }
        };
        Adapted {
            arguments: arguments.enumerate().map(adapt).collect(),
            shares_copies: false,
        }
    }

    /// Whether `callee`, or a method's receiver, is the same before and after `arguments` run.
    pub fn is_settled(&self, callee: &Expr, arguments: &impl ToTokens) -> bool {
        let settled = |part| self.is_settled(part, arguments);
        match bare(callee) {
            Expr::Lit(_) => true,
            Expr::Field(field) => settled(&field.base),
            Expr::Index(index) => settled(&index.expr) && settled(&index.index),
            Expr::Path(path) => match self.scope.meaning_of(callee) {
                Some(Meaning::Variable(_) | Meaning::Exclusive(_)) => {
                    !any_name(arguments, &|name| path.path.is_ident(name))
                }
                _ => true,
            },
            _ => false,
        }
    }

    /// Whether `argument` can go through a conversion and still mean the same.
    pub fn is_convertible(&self, argument: &Expr) -> bool {
        match bare(argument) {
            other if as_closure(other).is_some() => false,
            Expr::Reference(reference) if reference.mutability.is_some() => false,
            Expr::Lit(literal) => {
                matches!(&literal.lit, Lit::Float(_)) || literal.lit.suffix() == "f64"
            }
            other => {
                !is_open(other)
                    && !matches!(
                        self.scope.meaning_of(other),
                        Some(Meaning::Exclusive(_) | Meaning::Callable(_))
                    )
            }
        }
    }
}

/// The closure that `expr` is, or borrows.
fn as_closure(expr: &Expr) -> Option<&syn::ExprClosure> {
    match bare(expr) {
        Expr::Closure(closure) => Some(closure),
        Expr::Reference(reference) => as_closure(&reference.expr),
        _ => None,
    }
}
