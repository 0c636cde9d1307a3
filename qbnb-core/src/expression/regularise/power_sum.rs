//! Factors sums of powers of one base: r⁻¹² - 2r⁻⁶ is ∞ - ∞ near zero, and r⁻⁶(r⁻⁶ - 2) is not.

use super::monomial::{Monomial, power};
use super::rewrite;
use crate::arithmetic::{Binary, Unary};
use crate::deadline::Pulse;
use crate::error::Error;
use crate::expression::graph::Graph;
use crate::expression::node::{Id, Node};
use crate::expression::per_node::PerNode;
use crate::expression::rooted::Expression;

/// The formula with each such sum met with a factored form, or `None` if it has none.
pub(super) fn factor_sums(expression: &Expression) -> Result<Option<Expression>, Error> {
    let source = &expression.graph;
    let is_sum = |id| {
        !source.is_constant(id)
            && matches!(
                source.node(id),
                Node::Binary(Binary::Add | Binary::Sub, ..) | Node::Unary(Unary::Neg, _)
            )
    };
    // A sum that only one other sum reads is opened up by its reader, so each is visited once.
    let (mut reads, mut read_by_sum) = (PerNode::new(source, 0_u32), PerNode::new(source, false));
    let mut pulse = Pulse::new();
    for &id in &expression.order {
        pulse.beat()?;
        for operand in source.node(id).operands() {
            reads[operand] += 1;
            read_by_sum[operand] = is_sum(id);
        }
    }
    let is_inner = |id| is_sum(id) && reads[id] == 1 && read_by_sum[id];

    rewrite(expression, |graph, id, copies| {
        if !is_sum(id) || is_inner(id) {
            return Ok(None);
        }
        let (mut terms, mut stack) = (Vec::new(), vec![(id, false)]);
        while let Some((next, is_negated)) = stack.pop() {
            pulse.beat()?;
            match source.node(next) {
                _ if next != id && !is_inner(next) => {
                    terms.push(if is_negated {
                        graph.unary(Unary::Neg, copies[next])
                    } else {
                        copies[next]
                    });
                }
                Node::Binary(operation, a, b) => {
                    stack.extend([
                        (b, is_negated != (operation == Binary::Sub)),
                        (a, is_negated),
                    ]);
                }
                node => stack.extend(node.operands().map(|a| (a, !is_negated))),
            }
        }
        factor(graph, &terms, &mut pulse)
    })
}

/// The sum of `terms`, if some of them are different powers, of one sign, of one base.
fn factor(graph: &mut Graph, terms: &[Id], pulse: &mut Pulse) -> Result<Option<Id>, Error> {
    let (constants, varying): (Vec<Id>, Vec<Id>) =
        terms.iter().partition(|&&term| graph.is_constant(term));
    let mut forms: Vec<(Monomial, Id)> = varying
        .into_iter()
        .map(|term| pulse.beat().map(|()| (Monomial::of(graph, term), term)))
        .collect::<Result<_, _>>()?;
    let family = |form: &Monomial| (form.base, form.exponent > 0.0);
    forms.sort_by(|(a, _), (b, _)| {
        family(a)
            .cmp(&family(b))
            .then(a.exponent.abs().total_cmp(&b.exponent.abs()))
    });
    let families = || forms.chunk_by(|a, b| family(&a.0) == family(&b.0));
    let has_two_powers =
        |members: &[(Monomial, Id)]| members[0].0.exponent != members[members.len() - 1].0.exponent;
    if !families().any(has_two_powers) {
        return Ok(None);
    }
    let mut total = constants
        .into_iter()
        .fold(Id::ZERO, |sum, term| graph.add(sum, term));
    for members in families() {
        pulse.beats(members.len())?;
        let mut sum = members
            .iter()
            .fold(Id::ZERO, |sum, &(_, term)| graph.add(sum, term));
        if has_two_powers(members) {
            // Horner's form keeps its sign where the powers vanish, which a rounded square cannot.
            let forms = [
                Some(horner(graph, members)),
                completed_square(graph, members),
            ];
            for form in forms.into_iter().flatten() {
                sum = graph.binary(Binary::Meet, sum, form);
            }
        }
        total = graph.add(total, sum);
    }
    Ok(Some(total))
}

/// b^e₁ (c₁ + b^(e₂-e₁) (c₂ + …)), for exponents that move away from zero.
fn horner(graph: &mut Graph, members: &[(Monomial, Id)]) -> Id {
    let mut inner = Id::ZERO;
    for (index, (form, _)) in members.iter().enumerate().rev() {
        inner = graph.add(inner, form.coefficient);
        let previous = index
            .checked_sub(1)
            .map_or(0.0, |previous| members[previous].0.exponent);
        if form.exponent != previous {
            // The step is a node, so it is exact even where no float equals it.
            let (exponent, previous) = (graph.constant(form.exponent), graph.constant(previous));
            let step = graph.sub(exponent, previous);
            let factor = power(graph, form.base, step);
            inner = graph.mul(factor, inner);
        }
    }
    inner
}

/// au² + bu as a(u + h)² - ah², with h = b/2a. That has u once, so only rounding widens its range.
fn completed_square(graph: &mut Graph, members: &[(Monomial, Id)]) -> Option<Id> {
    let &[(linear, _), (square, _)] = members else {
        return None;
    };
    let (a, b) = (square.coefficient, linear.coefficient);
    if square.exponent != 2.0 * linear.exponent || graph.enclosure(a)?.contains(0.0) {
        return None;
    }
    let (exponent, twice_a) = (graph.constant(linear.exponent), graph.mul(Id::TWO, a));
    let (u, h) = (
        power(graph, linear.base, exponent),
        graph.binary(Binary::Div, b, twice_a),
    );
    let shifted = graph.add(u, h);
    let [first, second] = [shifted, h].map(|root| graph.unary(Unary::Square, root));
    let difference = graph.sub(first, second);
    Some(graph.mul(a, difference))
}
