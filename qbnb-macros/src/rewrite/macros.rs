//! Reads the arguments of macros such as `vec!` and `assert!`.

use proc_macro2::{Punct, TokenStream};
use quote::ToTokens;
use syn::parse::ParseStream;
use syn::{Expr, Macro};

use crate::paths::last_name;

/// Expressions, each with the comma or semicolon after it.
pub struct Arguments(pub Vec<(Expr, Option<Punct>)>);

impl Arguments {
    /// The arguments of `call`, if they are expressions.
    pub fn of(call: &Macro) -> Option<Self> {
        let parser = |input: ParseStream<'_>| {
            let mut arguments = Vec::new();
            while !input.is_empty() {
                let argument = input.parse()?;
                let separator: Option<Punct> =
                    (!input.is_empty()).then(|| input.parse()).transpose()?;
                if separator
                    .as_ref()
                    .is_some_and(|mark| !matches!(mark.as_char(), ',' | ';'))
                {
                    return Err(input.error("not a list of expressions"));
                }
                arguments.push((argument, separator));
            }
            Ok(Self(arguments))
        };
        call.parse_body_with(parser).ok()
    }

    /// The arguments that are elements of the collection: all but the length in `vec![value; n]`.
    pub fn elements(&mut self, call: &Macro) -> impl Iterator<Item = &mut Expr> + use<'_> {
        let repeats = last_name(&call.path) == "vec"
            && matches!(self.0.first(), Some((_, Some(mark))) if mark.as_char() == ';');
        let count = if repeats { 1 } else { self.0.len() };
        self.0.iter_mut().take(count).map(|(argument, _)| argument)
    }
}

impl ToTokens for Arguments {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for (argument, separator) in &self.0 {
            argument.to_tokens(tokens);
            separator.to_tokens(tokens);
        }
    }
}
