//! The first and second derivatives of each operation, stated once.
//!
//! They hold where the operation's guards are strictly met. At a kink the first derivatives
//! enclose the generalised gradient, and the second mean nothing.

use super::graph::Graph;
use super::node::{Id, Node};
use super::scaled::Scaled;
use crate::arithmetic::{Binary, Unary};

/// The derivative of the node `id` by each of its operands that is not constant.
pub(super) fn first(graph: &mut Graph, id: Id) -> impl Iterator<Item = (Id, Scaled)> + use<> {
    let mut terms = Terms(graph);
    let partials = match terms.0.node(id) {
        Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => [None, None],
        Node::Unary(operation, a) => [Some((a, terms.slope(operation, a, id))), None],
        Node::Binary(operation, a, b) => [(a, false), (b, true)].map(|(operand, is_second)| {
            let varies = !terms.0.is_constant(operand);
            varies.then(|| (operand, terms.partial(operation, [a, b], id, is_second)))
        }),
    };
    partials
        .into_iter()
        .flatten()
        .filter(|(_, partial)| !partial.is_zero())
}

/// The second derivatives of a node by its operands a and b.
#[derive(Debug)]
pub(super) struct Second {
    pub(super) aa: Scaled,
    pub(super) ab: Scaled,
    pub(super) bb: Scaled,
}

/// The second derivatives of the node `id`. Those by a constant operand mean nothing.
pub(super) fn second(graph: &mut Graph, id: Id) -> Second {
    let mut terms = Terms(graph);
    let mut second = Second {
        aa: Scaled::ZERO,
        ab: Scaled::ZERO,
        bb: Scaled::ZERO,
    };
    match terms.0.node(id) {
        Node::Unary(operation, a) => second.aa = terms.curvature(operation, a, id),
        Node::Binary(Binary::Mul, ..) => second.ab = Scaled::ONE,
        Node::Binary(Binary::Div, a, b) if !terms.0.is_constant(b) => {
            let reciprocal = terms.0.unary(Unary::Recip, b);
            let square = terms.0.unary(Unary::Square, reciprocal);
            second.ab = terms.product(-1.0, [square]);
            second.bb = if terms.0.is_constant(a) {
                terms.product(2.0, [a, square, reciprocal])
            } else {
                terms.product(2.0, [id, square])
            };
        }
        Node::Binary(Binary::Pow, a, b) => {
            let (less_one, less_two) = (terms.0.sub(b, Id::ONE), terms.0.sub(b, Id::TWO));
            let lower_power = terms.0.binary(Binary::Pow, a, less_two);
            second.aa = terms.product(1.0, [b, less_one, lower_power]);
            if !terms.0.is_constant(b) {
                let ln = terms.0.unary(Unary::Ln, a);
                let (ln_squared, b_ln) = (terms.0.unary(Unary::Square, ln), terms.0.mul(b, ln));
                let factors = [
                    terms.0.binary(Binary::Pow, a, less_one),
                    terms.0.add(Id::ONE, b_ln),
                ];
                second.ab = terms.product(1.0, factors);
                second.bb = terms.product(1.0, [id, ln_squared]);
            }
        }
        Node::Binary(Binary::Atan2, y, x) => {
            let inverse = terms.inverse_square_radius(y, x);
            let [yy, xx, inverse_squared] =
                [y, x, inverse].map(|id| terms.0.unary(Unary::Square, id));
            let difference = terms.0.sub(yy, xx);
            second.aa = terms.product(-2.0, [x, y, inverse_squared]);
            second.ab = terms.product(1.0, [difference, inverse_squared]);
            second.bb = terms.product(2.0, [x, y, inverse_squared]);
        }
        _ => {}
    }
    second
}

/// Shorthand for writing derivatives into a graph.
struct Terms<'a>(&'a mut Graph);

impl Terms<'_> {
    /// The derivative of `value = operation(a)`.
    fn slope(&mut self, operation: Unary, a: Id, value: Id) -> Scaled {
        match operation {
            Unary::Neg => Scaled::MINUS_ONE,
            Unary::Square => self.product(2.0, [a]),
            Unary::Recip => self.applied(-1.0, Unary::Square, value),
            Unary::Sqrt => self.applied(0.5, Unary::Recip, value),
            Unary::Cbrt => {
                let factors = [self.third(), self.0.unary(Unary::Powi(-2), value)];
                self.product(1.0, factors)
            }
            Unary::Abs => self.applied(1.0, Unary::Sign, a),
            Unary::Sign | Unary::Powi(0) => Scaled::ZERO,
            Unary::Exp => self.product(1.0, [value]),
            Unary::ExpM1 => self.applied(1.0, Unary::Exp, a),
            Unary::Ln => self.applied(1.0, Unary::Recip, a),
            Unary::Ln1p => {
                let shifted = self.0.add(Id::ONE, a);
                self.applied(1.0, Unary::Recip, shifted)
            }
            Unary::XLnX => {
                let ln = self.0.unary(Unary::Ln, a);
                let sum = self.0.add(Id::ONE, ln);
                self.product(1.0, [sum])
            }
            Unary::Sin => self.applied(1.0, Unary::Cos, a),
            Unary::Cos => self.applied(-1.0, Unary::Sin, a),
            Unary::Sinh => self.applied(1.0, Unary::Cosh, a),
            Unary::Cosh => self.applied(1.0, Unary::Sinh, a),
            Unary::Tan => {
                let sum = self.quadratic(1.0, 1.0, value);
                self.product(1.0, [sum])
            }
            // 1 - tanh² would cancel in the tails.
            Unary::Tanh => {
                let cosh = self.0.unary(Unary::Cosh, a);
                self.applied(1.0, Unary::Powi(-2), cosh)
            }
            Unary::Asin => self.inverse_root(1.0, 1.0, -1.0, a),
            Unary::Acos => self.inverse_root(-1.0, 1.0, -1.0, a),
            Unary::Asinh => self.inverse_root(1.0, 1.0, 1.0, a),
            Unary::Acosh => self.inverse_root(1.0, -1.0, 1.0, a),
            Unary::Atan | Unary::Atanh => {
                let sum = self.quadratic(1.0, if operation == Unary::Atan { 1.0 } else { -1.0 }, a);
                self.applied(1.0, Unary::Recip, sum)
            }
            Unary::Powi(n) => {
                let power = self.lowered_power(a, n, 1);
                self.product(f64::from(n), [power])
            }
        }
    }

    /// The second derivative of `value = operation(a)`.
    fn curvature(&mut self, operation: Unary, a: Id, value: Id) -> Scaled {
        // Several are a simple factor times a power of the first derivative.
        let mut slope_power = |constant: f64, factor: Id, exponent: i32| {
            let slope = self.slope(operation, a, value).build(self.0);
            let power = self.0.unary(Unary::Powi(exponent), slope);
            self.product(constant, [factor, power])
        };
        match operation {
            Unary::Neg | Unary::Abs | Unary::Sign | Unary::Powi(0 | 1) => Scaled::ZERO,
            Unary::Square => Scaled::constant(Id::TWO),
            Unary::Ln | Unary::Ln1p => slope_power(-1.0, Id::ONE, 2),
            Unary::Tan => slope_power(2.0, value, 1),
            Unary::Tanh => slope_power(-2.0, value, 1),
            Unary::Asin | Unary::Acos => slope_power(1.0, a, 3),
            Unary::Asinh | Unary::Acosh => slope_power(-1.0, a, 3),
            Unary::Atan => slope_power(-2.0, a, 2),
            Unary::Atanh => slope_power(2.0, a, 2),
            Unary::Recip => self.applied(2.0, Unary::Powi(3), value),
            Unary::Sqrt => {
                let reciprocal = self.0.unary(Unary::Recip, value);
                self.applied(-0.25, Unary::Powi(3), reciprocal)
            }
            Unary::Cbrt => {
                let factors = [
                    self.third(),
                    self.third(),
                    self.0.unary(Unary::Powi(-5), value),
                ];
                self.product(-2.0, factors)
            }
            Unary::ExpM1 => self.applied(1.0, Unary::Exp, a),
            Unary::XLnX => self.applied(1.0, Unary::Recip, a),
            Unary::Exp | Unary::Sinh | Unary::Cosh => self.product(1.0, [value]),
            Unary::Sin | Unary::Cos => self.product(-1.0, [value]),
            Unary::Powi(n) => {
                let factors = [
                    self.0.constant(f64::from(n) - 1.0),
                    self.lowered_power(a, n, 2),
                ];
                self.product(f64::from(n), factors)
            }
        }
    }

    /// The derivative of `value = operation(a, b)` by b if `by_second`, and otherwise by a.
    fn partial(
        &mut self,
        operation: Binary,
        [a, b]: [Id; 2],
        value: Id,
        by_second: bool,
    ) -> Scaled {
        match (operation, by_second) {
            (Binary::Add, _) | (Binary::Sub | Binary::Meet, false) => Scaled::ONE,
            (Binary::Sub, true) => Scaled::MINUS_ONE,
            (Binary::Meet, true) => Scaled::ZERO,
            (Binary::Mul, _) => Scaled::of(self.0, if by_second { a } else { b }),
            (Binary::Div, false) => self.applied(1.0, Unary::Recip, b),
            (Binary::Div, true) => {
                let reciprocal = self.0.unary(Unary::Recip, b);
                if self.0.is_constant(a) {
                    self.product(-1.0, [a, reciprocal, reciprocal])
                } else {
                    self.product(-1.0, [value, reciprocal])
                }
            }
            // max(a, b) = (a + b + |a - b|) / 2, and min has the other sign.
            (Binary::Min | Binary::Max, _) => {
                let difference = self.0.sub(a, b);
                let sign = self.0.unary(Unary::Sign, difference);
                let adds = (operation == Binary::Max) != by_second;
                let weight =
                    self.0
                        .binary(if adds { Binary::Add } else { Binary::Sub }, Id::ONE, sign);
                self.product(0.5, [weight])
            }
            (Binary::Pow, false) => {
                let exponent = self.0.sub(b, Id::ONE);
                let power = self.0.binary(Binary::Pow, a, exponent);
                self.product(1.0, [b, power])
            }
            (Binary::Pow, true) => {
                let ln = self.0.unary(Unary::Ln, a);
                self.product(1.0, [value, ln])
            }
            (Binary::Atan2, _) => {
                let inverse = self.inverse_square_radius(a, b);
                if by_second {
                    self.product(-1.0, [a, inverse])
                } else {
                    self.product(1.0, [b, inverse])
                }
            }
        }
    }

    fn product<const N: usize>(&mut self, constant: f64, factors: [Id; N]) -> Scaled {
        let start = if constant == 1.0 {
            Id::ONE
        } else {
            self.0.constant(constant)
        };
        factors
            .into_iter()
            .fold(Scaled::constant(start), |product, factor| {
                let factor = Scaled::of(self.0, factor);
                product.times(self.0, factor)
            })
    }

    /// `constant * operation(a)`.
    fn applied(&mut self, constant: f64, operation: Unary, a: Id) -> Scaled {
        let node = self.0.unary(operation, a);
        self.product(constant, [node])
    }

    /// `offset + sign * a²`.
    fn quadratic(&mut self, offset: f64, sign: f64, a: Id) -> Id {
        let square = self.applied(sign, Unary::Square, a).build(self.0);
        let offset = self.0.constant(offset);
        self.0.add(offset, square)
    }

    /// `constant / sqrt(offset + sign * a²)`.
    fn inverse_root(&mut self, constant: f64, offset: f64, sign: f64, a: Id) -> Scaled {
        let radicand = self.quadratic(offset, sign, a);
        let root = self.0.unary(Unary::Sqrt, radicand);
        self.applied(constant, Unary::Recip, root)
    }

    /// `1 / (x² + y²)`.
    fn inverse_square_radius(&mut self, y: Id, x: Id) -> Id {
        let (yy, xx) = (
            self.0.unary(Unary::Square, y),
            self.0.unary(Unary::Square, x),
        );
        let sum = self.0.add(yy, xx);
        self.0.unary(Unary::Recip, sum)
    }

    /// `a` to the power `n - by`, also where that exponent is below `i32::MIN`.
    fn lowered_power(&mut self, a: Id, n: i32, by: i32) -> Id {
        if let Some(exponent) = n.checked_sub(by) {
            return self.0.unary(Unary::Powi(exponent), a);
        }
        let (power, rest) = (
            self.0.unary(Unary::Powi(n), a),
            self.0.unary(Unary::Powi(-by), a),
        );
        self.0.mul(power, rest)
    }

    /// 1/3, which no float equals.
    fn third(&mut self) -> Id {
        let three = self.0.constant(3.0);
        self.0.unary(Unary::Recip, three)
    }
}
