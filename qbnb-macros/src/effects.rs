//! Looks for signs that running a function again would be noticed.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The macros of the standard library and of the logging crates that write something out.
const OUTPUT: [&str; 12] = [
    "print", "println", "eprint", "eprintln", "dbg", "write", "writeln", "trace", "debug", "info",
    "warn", "error",
];

/// Whether `code` is seen to print, or to change something that outlives the call.
pub fn has_effects(code: TokenStream) -> bool {
    let tokens: Vec<_> = code.into_iter().collect();
    (0..tokens.len()).any(|start| match &tokens[start..] {
        [TokenTree::Group(group), ..] => has_effects(group.stream()),
        [
            TokenTree::Ident(name),
            TokenTree::Punct(mark),
            TokenTree::Group(_),
            ..,
        ] => mark.as_char() == '!' && OUTPUT.contains(&&*name.to_string()),
        [
            TokenTree::Punct(dot),
            TokenTree::Ident(name),
            TokenTree::Group(arguments),
            ..,
        ] => {
            let on_static = start > 0 && is_static(&tokens[start - 1]);
            dot.as_char() == '.'
                && arguments.delimiter() == Delimiter::Parenthesis
                && changes_shared_state(&name.to_string(), on_static)
        }
        _ => false,
    })
}

fn is_static(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(name) if !name.to_string().contains(char::is_lowercase))
}

/// Whether `method` is one by which atomics, locks, channels and thread-locals are changed.
fn changes_shared_state(method: &str, on_static: bool) -> bool {
    match method {
        "store" | "lock" | "write" | "write_all" | "send" | "recv" => true,
        "set" | "replace" | "take" | "swap" | "with" | "with_borrow_mut" => on_static,
        _ => method.starts_with("fetch_") || method.starts_with("compare_exchange"),
    }
}
