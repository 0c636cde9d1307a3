//! Parses and checks the `domain` argument.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, Ident, Lit, RangeLimits, Result, Token};

use crate::paths::{bare, last_name, support};

const USAGE: &str = "a problem needs a range for each variable: \
                     write `#[problem(domain = [-1.0..=1.0, 0.0..=5.0])]`";

/// The expression that gives the ranges.
pub struct Domain(pub Expr);

impl Domain {
    pub fn parse(arguments: TokenStream) -> Result<Self> {
        let parser = |input: ParseStream<'_>| {
            let key: Ident = input
                .parse()
                .map_err(|error| Error::new(error.span(), USAGE))?;
            if key != "domain" || input.parse::<Token![=]>().is_err() {
                return Err(Error::new(key.span(), USAGE));
            }
            let ranges = input.parse()?;
            input.parse::<Option<Token![,]>>()?;
            if input.is_empty() {
                Ok(Self(ranges))
            } else {
                Err(input.error("`domain` is the only argument"))
            }
        };
        parser.parse2(arguments)
    }

    /// Checks what can be seen of the ranges, and their number against the point's `dimension`.
    pub fn check(&self, dimension: Option<&Expr>) -> Result<()> {
        let count = match self.listed() {
            Expr::Array(array) => {
                array.elems.iter().try_for_each(check_range)?;
                Some(array.elems.len())
            }
            Expr::Repeat(repeat) => {
                check_range(&repeat.expr)?;
                whole_number(&repeat.len)
            }
            Expr::Range(_) => return Err(Error::new_spanned(&self.0, USAGE)),
            _ => None,
        };
        match (count, dimension.and_then(whole_number)) {
            (Some(count), Some(dimension)) if count != dimension => {
                let message = format!(
                    "the point has length {dimension} but the domain has length {count}: \
                     give one range for each variable"
                );
                Err(Error::new_spanned(&self.0, message))
            }
            _ => Ok(()),
        }
    }

    /// An expression for a `Result<Domain, Error>`, which leaves the parameters usable.
    pub fn expression(&self) -> TokenStream {
        let span = self.0.span();
        let ranges = match self.listed() {
            // Ranges are not `Copy`, and the count may be known only at run time.
            Expr::Repeat(syn::ExprRepeat { expr, len, .. }) => {
                quote_spanned!(span=> ::core::iter::repeat_n(#expr, #len))
            }
            Expr::Array(array) if array.elems.is_empty() => {
                quote!(::core::iter::empty::<::core::ops::RangeInclusive<f64>>())
            }
            place @ (Expr::Path(_) | Expr::Field(_)) => quote_spanned!(span=> #place.to_vec()),
            Expr::MethodCall(call) if call.method == "collect" && call.turbofish.is_none() => {
                let ranges = call.receiver;
                quote!(#ranges)
            }
            ranges => quote!(#ranges),
        };
        let support = support(Span::call_site());
        quote_spanned!(span=> #support::ranges(|| #ranges))
    }

    /// The expression, with `vec![..]` read as an array.
    fn listed(&self) -> Expr {
        if let Expr::Macro(call) = bare(&self.0)
            && last_name(&call.mac.path) == "vec"
        {
            let tokens = &call.mac.tokens;
            if let Ok(array) = syn::parse2(quote_spanned!(call.span()=> [#tokens])) {
                return array;
            }
        }
        bare(&self.0).clone()
    }
}

fn check_range(edge: &Expr) -> Result<()> {
    let range = match bare(edge) {
        Expr::Range(range) => range,
        Expr::Tuple(_) | Expr::Array(_) | Expr::Lit(_) | Expr::Unary(_) => {
            return Err(Error::new_spanned(
                edge,
                "expected an inclusive range: write `lo..=hi`",
            ));
        }
        _ => return Ok(()),
    };
    let (Some(start), Some(end)) = (&range.start, &range.end) else {
        return Err(Error::new_spanned(
            range,
            "a range needs both of its ends: write `lo..=hi`",
        ));
    };
    if let RangeLimits::HalfOpen(dots) = &range.limits {
        return Err(Error::new_spanned(
            dots,
            "the domain includes its faces: write `..=`",
        ));
    }
    check_end(start).and_then(|()| check_end(end))
}

fn check_end(end: &Expr) -> Result<()> {
    match bare(end) {
        Expr::Unary(negated) => check_end(&negated.expr),
        Expr::Lit(ExprLit {
            lit: Lit::Int(number),
            ..
        }) if number.suffix() != "f64" => {
            let message = format!(
                "the ends of a range are `f64`: write `{}.0`",
                number.base10_digits()
            );
            Err(Error::new(number.span(), message))
        }
        _ => Ok(()),
    }
}

fn whole_number(expr: &Expr) -> Option<usize> {
    match bare(expr) {
        Expr::Lit(ExprLit {
            lit: Lit::Int(number),
            ..
        }) => number.base10_parse().ok(),
        _ => None,
    }
}
