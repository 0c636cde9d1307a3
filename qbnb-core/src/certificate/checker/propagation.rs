//! Propagation of a level and of each operation's domain back to the variables.

use inari::{Interval, const_interval};

use super::function::Values;
use super::program::{between, enclose, point};
use crate::arithmetic::{Arithmetic, Binary, Unary};
use crate::expression::{Id, Node, PerNode};

const NON_NEGATIVE: Interval = const_interval!(0.0, f64::INFINITY);
/// The solver makes one pass. More make up for an order or a form that differs from its own.
const PASSES: usize = 12;

/// A box that holds each point of `cube` at which the function is defined and at most `level`, or
/// `None` if there is none. `values` has enclosed its nodes on the cube.
pub(super) fn propagate(values: &Values, cube: &[Interval], level: f64) -> Option<Vec<Interval>> {
    let mut known = Known {
        ranges: values.program.values.clone(),
        is_defined: PerNode::like(&values.program.values, false),
        has_changed: false,
    };
    known.cut(values.root, between(f64::NEG_INFINITY, level))?;
    for &node in &values.singular {
        if let Node::Unary(_, a) | Node::Binary(_, a, _) = node {
            known.cut(a, domain(node))?;
        }
    }
    let mut cube = cube.to_vec();
    for _ in 0..PASSES {
        known.has_changed = false;
        for &(id, node) in values.order.iter().rev() {
            known.project(id, node, &mut cube)?;
        }
        for &(id, node) in &values.order {
            let range = match node {
                // Where the function is defined, its two forms agree.
                Node::Binary(Binary::Meet, a, b) => known.ranges[a].intersection(known.ranges[b]),
                _ => enclose(node, &known.ranges, &cube),
            };
            known.narrow(id, range)?;
        }
        if !known.has_changed {
            break;
        }
    }
    (!values.regularity(&known.ranges).is_defined_nowhere).then_some(cube)
}

/// What holds of each node at the points that are sought. A method gives `None` if there are none.
struct Known {
    ranges: PerNode<Interval>,
    /// Whether the function needs the node, and not just a second form of something.
    is_defined: PerNode<bool>,
    has_changed: bool,
}

impl Known {
    fn narrow(&mut self, id: Id, kept: Interval) -> Option<Interval> {
        let range = self.ranges[id].intersection(kept);
        self.has_changed |= range != self.ranges[id];
        self.ranges[id] = range;
        (!range.is_empty()).then_some(range)
    }

    fn cut(&mut self, id: Id, kept: Interval) -> Option<Interval> {
        self.is_defined[id] = true;
        self.narrow(id, kept)
    }

    fn project(&mut self, id: Id, node: Node, cube: &mut [Interval]) -> Option<()> {
        let y = self.ranges[id];
        match node {
            _ if !self.is_defined[id] => {}
            Node::Variable(axis) => cube[axis as usize] = y,
            Node::Constant(_) | Node::Enclosed(_) => {}
            Node::Unary(operation, a) => _ = self.cut(a, preimage(operation, self.ranges[a], y))?,
            Node::Binary(Binary::Meet, a, _) => _ = self.cut(a, y)?,
            Node::Binary(operation, a, b) => {
                let first = self.cut(a, first(operation, self.ranges[a], self.ranges[b], y))?;
                self.cut(b, second(operation, first, self.ranges[b], y))?;
            }
        }
        Some(())
    }
}

/// Holds each first operand for which `node` may be defined.
fn domain(node: Node) -> Interval {
    use Unary::{Acos, Acosh, Asin, Atanh, Ln, Ln1p, Sqrt, XLnX};
    match node {
        Node::Unary(Sqrt | Ln | XLnX, _) | Node::Binary(Binary::Pow, ..) => NON_NEGATIVE,
        Node::Unary(Ln1p, _) => NON_NEGATIVE - point(1.0),
        Node::Unary(Acosh, _) => NON_NEGATIVE + point(1.0),
        Node::Unary(Asin | Acos | Atanh, _) => between(-1.0, 1.0),
        _ => Interval::ENTIRE,
    }
}

/// Holds the members of `x` that `operation` takes into `y`, which lies within its range.
fn preimage(operation: Unary, x: Interval, y: Interval) -> Interval {
    let either_sign = |size: Interval| hull_within(x, [-size, size]);
    match operation {
        Unary::Neg => -y,
        Unary::Abs => either_sign(y),
        Unary::Square => either_sign(y.sqrt()),
        Unary::Cosh => either_sign(y.acosh()),
        Unary::Recip => hull_within(x, y.mul_rev_to_pair(point(1.0))),
        Unary::Powi(0) | Unary::Sign | Unary::XLnX => x,
        Unary::Powi(n) => {
            let power = if n < 0 { y.recip() } else { y };
            let root = |y: Interval| y.pow(point(f64::from(n).abs()).recip());
            let negative = if n % 2 == 0 { power } else { -power };
            hull_within(x, [root(power), -root(negative)])
        }
        Unary::Sqrt => y.sqr(),
        Unary::Cbrt => y.powi(3),
        Unary::Exp => y.ln(),
        Unary::Ln => y.exp(),
        Unary::ExpM1 => y.unary(Unary::Ln1p),
        Unary::Ln1p => y.unary(Unary::ExpM1),
        Unary::Sin => periodic(x, &[y.asin(), Interval::PI - y.asin()], Interval::TAU),
        Unary::Cos => periodic(x, &[y.acos(), -y.acos()], Interval::TAU),
        Unary::Tan => periodic(x, &[y.atan()], Interval::PI),
        Unary::Asin => y.sin(),
        Unary::Acos => y.cos(),
        Unary::Atan => {
            // The tangent rises between its poles, and an end that may be at one is unbounded.
            let pole = Interval::FRAC_PI_2.inf();
            let least = |end: f64| match end {
                _ if end < -pole => f64::NEG_INFINITY,
                _ => point(end.min(pole)).tan().inf(),
            };
            between(least(y.inf()), -least(-y.sup()))
        }
        Unary::Sinh => y.asinh(),
        Unary::Asinh => y.sinh(),
        Unary::Tanh => y.atanh(),
        Unary::Atanh => y.tanh(),
        Unary::Acosh => y.cosh(),
    }
}

/// Holds the members of `a` that `operation`, with some member of `b`, takes into `y`.
fn first(operation: Binary, a: Interval, b: Interval, y: Interval) -> Interval {
    match operation {
        Binary::Add => y - b,
        Binary::Sub => y + b,
        Binary::Mul => hull_within(a, b.mul_rev_to_pair(y)),
        Binary::Div => y * b,
        // It is the result, unless the other operand is and it lies beyond.
        Binary::Min | Binary::Max if b.disjoint(y) => y,
        Binary::Min => y + NON_NEGATIVE,
        Binary::Max => y - NON_NEGATIVE,
        Binary::Pow if !b.contains(0.0) => y.pow(b.recip()),
        Binary::Pow | Binary::Atan2 | Binary::Meet => a,
    }
}

/// The same for the members of `b`.
fn second(operation: Binary, a: Interval, b: Interval, y: Interval) -> Interval {
    match operation {
        Binary::Add | Binary::Mul | Binary::Min | Binary::Max => first(operation, b, a, y),
        Binary::Sub => a - y,
        Binary::Div => hull_within(b, y.mul_rev_to_pair(a)),
        Binary::Pow if a.inf() > 0.0 => hull_within(b, a.ln().mul_rev_to_pair(y.ln())),
        Binary::Pow | Binary::Atan2 | Binary::Meet => b,
    }
}

/// Holds the members of `x` that are whole periods away from one of `pieces`, which lie within a
/// period of zero.
fn periodic(x: Interval, pieces: &[Interval], period: Interval) -> Interval {
    // The member nearest to an end is within a period of it, and so in one of these copies.
    let near = |end: f64| {
        let count = (end / period.inf()).round();
        let copies = (-4..=4).flat_map(|more| {
            let shift = point(count + f64::from(more)) * period;
            pieces.iter().map(move |&piece| piece + shift)
        });
        if count.abs() < 1e15 {
            hull_within(x, copies)
        } else {
            x
        }
    };
    let (lower, upper) = (near(x.inf()), near(x.sup()));
    if lower.is_empty() || upper.is_empty() {
        Interval::EMPTY
    } else {
        between(lower.inf(), upper.sup())
    }
}

/// The hull of the members of `x` that are in one of `pieces`.
fn hull_within(x: Interval, pieces: impl IntoIterator<Item = Interval>) -> Interval {
    let pieces = pieces.into_iter().map(|piece| x.intersection(piece));
    pieces.fold(Interval::EMPTY, Interval::convex_hull)
}
