//! Bounds a power times a logarithm as a whole: near zero, x·ln x is not 0·(-∞).

use super::monomial::{Monomial, power};
use super::product::{factors, product_without};
use crate::arithmetic::{Binary, Unary};
use crate::expression::graph::Graph;
use crate::expression::node::{Id, Node};

/// `base^exponent` as exp(exponent · ln base), if the exponent is a power of the base, as in xˣ.
pub(super) fn absorb_in_exponent(graph: &mut Graph, base: Id, exponent: Id) -> Option<Id> {
    // The exponent vanishes with the base, so the power is defined only where the logarithm is.
    let form = Monomial::of(graph, exponent);
    let vanishes = exponent == base || form.base == base && form.exponent > 0.0;
    let product = vanishes.then(|| tame(graph, exponent, base, 1)).flatten()?;
    Some(graph.unary(Unary::Exp, product))
}

/// `product` with one logarithm and the power that tames it written through x ln x.
pub(super) fn absorb_logarithm(graph: &mut Graph, product: Id) -> Option<Id> {
    let outer = factors(graph, product);
    for (at, &factor) in outer.iter().enumerate() {
        let (logarithm, times) = match graph.node(factor) {
            Node::Unary(Unary::Square, a) => (a, 2),
            Node::Unary(Unary::Powi(times @ 1..), a) => (a, times),
            _ => (factor, 1),
        };
        let Node::Unary(Unary::Ln, argument) = graph.node(logarithm) else {
            continue;
        };
        for (other, &partner) in outer.iter().enumerate() {
            if other == at || graph.is_constant(partner) || graph.is_constant(argument) {
                continue;
            }
            if let Some(tamed) = tame(graph, partner, argument, times) {
                return Some(product_without(graph, tamed, &outer, &[at, other]));
            }
        }
    }
    None
}

/// `partner * ln(argument)^times`, if `partner` vanishes with `argument` or a factor of it.
fn tame(graph: &mut Graph, partner: Id, argument: Id, times: i32) -> Option<Id> {
    let (outer, inner) = (Monomial::of(graph, partner), Monomial::of(graph, argument));
    if outer.base == inner.base && inner.coefficient == Id::ONE && outer.exponent > 0.0 {
        return Some(tame_powers(graph, outer, inner.exponent, times));
    }
    if outer.base == argument && outer.exponent > 0.0 {
        return Some(tame_powers(graph, outer, 1.0, times));
    }
    // With a = k·b for the partner b: b ln a = (a ln a) / k. And k ≠ 0, because a > 0.
    let mut rest = if partner == argument {
        vec![partner]
    } else {
        factors(graph, argument)
    };
    rest.swap_remove(
        rest.iter()
            .position(|&factor| factor == partner && times == 1)?,
    );
    let whole = graph.unary(Unary::XLnX, argument);
    Some(
        rest.into_iter()
            .fold(whole, |quotient, factor| match graph.node(factor) {
                Node::Unary(Unary::Recip, divisor) => graph.mul(quotient, divisor),
                _ => graph.binary(Binary::Div, quotient, factor),
            }),
    )
}

/// `partner * ln(b^q)^m`, for the base b of `partner`, which is c·b^p with p > 0.
fn tame_powers(graph: &mut Graph, partner: Monomial, q: f64, m: i32) -> Id {
    // With s = p/m and u = |b|^s: |b|^p (q ln|b|)^m = (q/s · u ln u)^m.
    let [p, q, times] = [partner.exponent, q, f64::from(m)].map(|value| graph.constant(value));
    let s = if m == 1 {
        p
    } else {
        graph.binary(Binary::Div, p, times)
    };
    let size = graph.unary(Unary::Abs, partner.base);
    let u = power(graph, size, s);
    let (ratio, whole) = (graph.binary(Binary::Div, q, s), graph.unary(Unary::XLnX, u));
    let scaled = graph.mul(ratio, whole);
    let mut product = graph.unary(Unary::Powi(m), scaled);
    // Only an odd power keeps the sign of b, and an odd q means that b is positive.
    if partner.exponent % 2.0 == 1.0 && graph.literal(q).is_some_and(|q| q % 2.0 == 0.0) {
        let sign = graph.unary(Unary::Sign, partner.base);
        product = graph.mul(sign, product);
    }
    graph.mul(partner.coefficient, product)
}
