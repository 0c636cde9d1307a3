//! Blocks, branches and loops.

use std::mem;

use syn::spanned::Spanned;
use syn::{Block, Expr, ExprForLoop, ExprIf, ExprMacro, ExprMatch, Lit, Pat, Stmt, parse_quote};

use super::convert::{diverges, is_real_literal, lift_tail, through_site, unify};
use super::flow::Flow;
use super::refusal;
use super::rewriter::Rewriter;
use crate::paths::conditions;

/// Puts `statements` before `body`.
pub fn prefix(body: &mut Expr, statements: &[Stmt]) {
    if !statements.is_empty() {
        *body = parse_quote!({ #(#statements)* (#body) });
    }
}

/// Whether `pattern` is a float, or a range of floats.
fn is_real_pattern(pattern: &Pat) -> bool {
    match pattern {
        Pat::Lit(literal) => matches!(literal.lit, Lit::Float(_)),
        Pat::Range(range) => range
            .start
            .iter()
            .chain(&range.end)
            .any(|end| is_real_literal(end)),
        Pat::Or(cases) => cases.cases.iter().any(is_real_pattern),
        _ => false,
    }
}

impl Rewriter {
    pub fn block(&mut self, block: &mut Block) -> Flow {
        // A macro in braces at the end of a block is its value.
        if let Some(Stmt::Macro(last)) = block.stmts.last()
            && last.semi_token.is_none()
        {
            let tail = ExprMacro {
                attrs: last.attrs.clone(),
                mac: last.mac.clone(),
            };
            block.stmts.pop();
            block.stmts.push(Stmt::Expr(Expr::Macro(tail), None));
        }
        self.scoped(|this| {
            this.items(&mut block.stmts);
            let (mut flow, outer) = (Flow::Plain, this.may_write_traced);
            for mut statement in mem::take(&mut block.stmts) {
                // A borrow outlives its statement only if it is bound, or is the block's value.
                this.may_write_traced = match &statement {
                    Stmt::Local(_) => true,
                    Stmt::Expr(_, None) if outer => true,
                    other => this.scope.is_mentioned_in(other),
                };
                let mut following = Vec::new();
                match &mut statement {
                    Stmt::Local(local) => {
                        let conditions = conditions(&local.attrs);
                        let follows = |statement| parse_quote!(#conditions #statement);
                        following = this.local(local).into_iter().map(follows).collect();
                    }
                    Stmt::Expr(call @ Expr::MethodCall(_), Some(_)) => {
                        this.discards_result = true;
                        this.expression(call);
                    }
                    Stmt::Expr(expr, _) => flow = this.expression(expr),
                    Stmt::Macro(call) => flow = this.macro_call(&mut call.mac),
                    Stmt::Item(_) => {}
                }
                block.stmts.push(statement);
                block.stmts.append(&mut following);
            }
            this.may_write_traced = outer;
            if matches!(block.stmts.last(), Some(Stmt::Expr(_, None))) {
                flow
            } else {
                Flow::Plain
            }
        })
    }

    pub fn if_else(&mut self, choice: &mut ExprIf) -> Flow {
        let first = self.scoped(|this| {
            this.expression(&mut choice.cond);
            this.block(&mut choice.then_branch)
        });
        let Some((_, otherwise)) = &mut choice.else_branch else {
            return Flow::Plain;
        };
        let second = self.expression(otherwise);
        match choice.then_branch.stmts.last_mut() {
            Some(Stmt::Expr(tail, None)) => unify(vec![(tail, first), (otherwise, second)]),
            _ if diverges(otherwise) => Flow::Plain,
            _ => second,
        }
    }

    pub fn match_arms(&mut self, choice: &mut ExprMatch) -> Flow {
        let mut matched = self.expression(&mut choice.expr);
        let literal = choice.arms.iter().find(|arm| is_real_pattern(&arm.pat));
        if let Some(arm) = literal.filter(|_| !matched.is_plain()) {
            if matched == Flow::Point {
                self.refuse(arm.pat.span(), refusal::BRANCH);
            }
            *choice.expr = Expr::Verbatim(through_site(&choice.expr, "qbnb_constant"));
            matched = Flow::Plain;
        }
        let arms = choice.arms.iter_mut().map(|arm| {
            let flow = self.scoped(|this| {
                let redeclared = this.bind(&mut arm.pat, &matched);
                let flow = this.expression(&mut arm.body);
                prefix(&mut arm.body, &redeclared);
                flow
            });
            arm.comma.get_or_insert_default();
            (&mut *arm.body, flow)
        });
        unify(arms.collect())
    }

    pub fn for_loop(&mut self, repeated: &mut ExprForLoop) {
        let items = self.expression(&mut repeated.expr);
        self.scoped(|this| {
            let redeclared = this.bind(&mut repeated.pat, &items);
            this.block(&mut repeated.body);
            repeated.body.stmts.splice(0..0, redeclared);
        });
    }

    /// The body of a `loop` or of a labelled block, which `break` may leave with a value.
    pub fn breakable(&mut self, body: &mut Block) -> Flow {
        let is_traced = self.scope.is_mentioned_in(body);
        let outer = self.lifts_breaks;
        self.lifts_breaks |= is_traced;
        let flow = Flow::maybe_if(self.lifts_breaks);
        self.block(body);
        if self.lifts_breaks {
            lift_tail(body);
        }
        self.lifts_breaks = outer;
        flow
    }
}
