//! The state of the rewrite. The modules beside this one each add the methods for some syntax.

use proc_macro2::{Ident, Span};
use syn::{Error, Result};

use super::flow::Flow;
use super::scope::{Place, Scope};
use crate::types::Reals;

pub struct Rewriter {
    pub reals: Reals,
    pub scope: Scope,
    /// Whether the function has matrices or other types whose operators do not mix `f64` and `Traced`.
    pub has_algebra: bool,
    /// Whether a `return` here must give traced reals.
    pub lifts_returns: bool,
    /// Whether a `break` here must give traced reals.
    pub lifts_breaks: bool,
    /// Whether a closure here must be traced, whatever it mentions.
    pub traces_closures: bool,
    /// Whether a traced value may be written through a `&mut` that is taken here.
    pub may_write_traced: bool,
    /// Whether the next method call is a statement, made only for its effect.
    pub discards_result: bool,
    /// The macros that the body declares.
    pub local_macros: Vec<Ident>,
    refusals: Vec<Error>,
}

impl Rewriter {
    /// Runs `pass` until it finds no more places that hold traced values, and keeps the last result.
    ///
    /// One pass is not enough, because `let mut sum = 0.0` comes before what is added to it.
    pub fn settle<T>(reals: Reals, has_algebra: bool, pass: impl Fn(&mut Self) -> T) -> Result<T> {
        let mut rewriter = Self {
            reals,
            scope: Scope::default(),
            has_algebra,
            lifts_returns: false,
            lifts_breaks: false,
            may_write_traced: false,
            traces_closures: false,
            discards_result: false,
            local_macros: Vec::new(),
            refusals: Vec::new(),
        };
        loop {
            let known = rewriter.scope.restart();
            rewriter.refusals.clear();
            let result = pass(&mut rewriter);
            if rewriter.scope.restart() == known {
                let combined = rewriter.refusals.into_iter().reduce(|mut all, next| {
                    all.combine(next);
                    all
                });
                return combined.map_or(Ok(result), Err);
            }
        }
    }

    pub fn refuse(&mut self, span: Span, message: &str) {
        self.refusals.push(Error::new(span, message));
    }

    /// Notes that `places` are borrowed mutably.
    pub fn lend(&mut self, places: &[Place]) {
        self.scope
            .receive_all(places, &Flow::maybe_if(self.may_write_traced));
    }

    /// Runs `inside` in a scope of its own.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.enter();
        let result = inside(self);
        self.scope.leave(mark);
        result
    }
}
