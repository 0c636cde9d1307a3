//! Bounds a removable singularity such as sin(x)/x, where intervals alone see 0/0.

use super::product::{factors, product_without};
use crate::arithmetic::{Binary, Unary};
use crate::expression::graph::Graph;
use crate::expression::node::{Id, Node};
use crate::expression::partials;

/// `product` with one factor g(a) and a divisor of its argument written as a clamped quotient.
pub(super) fn clamp_quotient(graph: &mut Graph, product: Id) -> Option<Id> {
    let outer = factors(graph, product);
    for (at, &factor) in outer.iter().enumerate() {
        let Some((function, argument, sign)) = through_origin(graph, factor) else {
            continue;
        };
        let inner = factors(graph, argument);
        for (other, &reciprocal) in outer.iter().enumerate() {
            let Node::Unary(Unary::Recip, divisor) = graph.node(reciprocal) else {
                continue;
            };
            // The argument is a constant k ≠ 0 times the divisor, so it vanishes only with it.
            let k = match inner.iter().position(|&factor| factor == divisor) {
                _ if divisor == argument => Id::ONE,
                Some(index) => product_without(graph, Id::ONE, &inner, &[index]),
                None => continue,
            };
            if graph.enclosure(k).is_some_and(|k| !k.contains(0.0)) {
                let (quotient, scale) = (clamped(graph, function, argument), graph.mul(sign, k));
                let scaled = graph.mul(scale, quotient);
                return Some(product_without(graph, scaled, &outer, &[at, other]));
            }
        }
    }
    None
}

/// `id` as ±g(a), for a function with g(0) = 0 and g'(0) = 1: g, a and the sign.
fn through_origin(graph: &Graph, id: Id) -> Option<(Unary, Id, Id)> {
    use Unary::{Asin, Asinh, Atan, Atanh, Exp, ExpM1, Ln, Ln1p, Sin, Sinh, Tanh};
    let argument_of = |function, id| match graph.node(id) {
        Node::Unary(operation, a) if operation == function => Some(a),
        _ => None,
    };
    match graph.node(id) {
        _ if graph.is_constant(id) => None,
        Node::Unary(g @ (Sin | Asin | Atan | Sinh | Tanh | Asinh | Atanh | ExpM1 | Ln1p), a) => {
            Some((g, a, Id::ONE))
        }
        Node::Binary(Binary::Sub, a, Id::ONE) => Some((ExpM1, argument_of(Exp, a)?, Id::ONE)),
        Node::Binary(Binary::Sub, Id::ONE, a) => Some((ExpM1, argument_of(Exp, a)?, Id::MINUS_ONE)),
        Node::Unary(Ln, sum) => match graph.node(sum) {
            Node::Binary(Binary::Add, Id::ONE, a) => Some((Ln1p, a, Id::ONE)),
            _ => None,
        },
        _ => None,
    }
}

/// g(a)/a, between two bounds that it never passes.
fn clamped(graph: &mut Graph, function: Unary, a: Id) -> Id {
    // The quotient is g' somewhere between 0 and a. Each g' but the cosine is monotonic on either
    // side of 0, and the cosine stays between 1 - a² and 1.
    let value = graph.unary(function, a);
    let far = if function == Unary::Sin {
        let square = graph.unary(Unary::Square, a);
        graph.sub(Id::ONE, square)
    } else {
        partials::first(graph, value).fold(Id::ONE, |_, (_, slope)| slope.build(graph))
    };
    let (least, most) = (
        graph.binary(Binary::Min, Id::ONE, far),
        graph.binary(Binary::Max, Id::ONE, far),
    );
    let quotient = graph.binary(Binary::Div, value, a);
    let capped = graph.binary(Binary::Min, quotient, most);
    graph.binary(Binary::Max, capped, least)
}
