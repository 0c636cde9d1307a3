//! The function as an affine form: Σ termₖ·εₖ + rest, for unknown εₖ in [-1, 1].
//!
//! Any choice of symbols is sound. This makes the solver's, so that it proves as much.

use inari::Interval;

use super::function::Values;
use super::linearisation::{self, Plane, middle};
use super::program::{between, point};
use crate::arithmetic::Arithmetic;
use crate::expression::{Id, Node, PerNode};

/// New symbols are condensed once there are this many, to at most the second number.
const EPOCH: usize = 48;
const MOST_LEFT: usize = 24;

#[derive(Clone, Debug)]
struct Form {
    terms: Vec<f64>,
    rest: Interval,
    range: Interval,
}

impl Form {
    fn within(range: Interval) -> Self {
        Self {
            terms: Vec::new(),
            rest: range,
            range,
        }
    }

    /// The result of an operation that has this `plane`, if any, and this `range`.
    fn result(plane: Option<Plane>, range: Interval, operands: &[&Self]) -> Self {
        let Plane { slopes, mut rest } = plane.unwrap_or(Plane {
            slopes: [0.0; 2],
            rest: range,
        });
        let mut exact = vec![point(0.0); longest(operands)];
        for (operand, slope) in operands.iter().zip(slopes.map(point)) {
            rest += slope * operand.rest;
            for (sum, &term) in exact.iter_mut().zip(&operand.terms) {
                *sum += slope * point(term);
            }
        }
        // Each term becomes a float, and what that loses goes to the rest.
        let terms: Vec<f64> = exact.iter().map(|term| term.mid()).collect();
        rest += either_sign(exact.iter().map(|&term| term - middle(term)));
        let both = range.intersection(rest + either_sign(terms.iter().copied().map(point)));
        if rest.wid() < range.wid() && !both.is_empty() {
            Self {
                terms,
                rest,
                range: both,
            }
        } else {
            // The zeros keep its place among the forms that are condensed.
            let terms = vec![0.0; terms.len()];
            Self {
                terms,
                ..Self::within(range)
            }
        }
    }

    /// Writes the rest as its middle and a multiple of `symbol`, which no form has yet.
    fn name_rest(&mut self, symbol: usize) {
        self.terms.resize(symbol + 1, 0.0);
        let reach = (self.rest - middle(self.rest)).mag();
        if reach.is_finite() {
            (self.terms[symbol], self.rest) = (reach, middle(self.rest));
        }
    }

    /// Moves the terms from `first` on into the rest.
    fn forget_from(&mut self, first: usize) {
        let first = first.min(self.terms.len());
        self.rest += either_sign(self.terms.drain(first..).map(point));
    }
}

/// A box that holds each point of `cube` at which the function is defined and below `level`, or
/// `None` if there is none. `values` has enclosed its nodes on the cube.
pub(super) fn below(values: &Values, cube: &[Interval], level: f64) -> Option<Vec<Interval>> {
    let (mut form, ranges) = enclose(values, cube);
    form.forget_from(cube.len());
    // The value is at least `least` + Σ (termᵢ·εᵢ + |termᵢ|), and no summand is negative.
    let least = (form.rest + either_sign(form.terms.iter().copied().map(point))).inf();
    if form.range.inf().max(least) >= level || values.regularity(&ranges).is_defined_nowhere {
        return None;
    }
    let mut kept = cube.to_vec();
    for (edge, &term) in kept.iter_mut().zip(&form.terms) {
        if term != 0.0 && least.is_finite() {
            let slack = between(0.0, (point(level) - point(least)).sup());
            let symbol = slack / point(term) - point(term.signum());
            let reach = point((*edge - middle(*edge)).mag());
            *edge = middle(*edge) + reach * symbol;
        }
    }
    Some(kept)
}

/// Encloses the function on `cube`. `values` has enclosed its constants.
pub(super) fn range(values: &Values, cube: &[Interval]) -> Interval {
    enclose(values, cube).0.range
}

/// The form of the function, and the range of each node.
fn enclose(values: &Values, cube: &[Interval]) -> (Form, PerNode<Interval>) {
    let mut ranges = values.program.values.clone();
    let mut reads = PerNode::like(&values.program.values, 0_u32);
    reads[values.root] = 1;
    for &(id, node) in values.order.iter().rev() {
        if reads[id] > 0 {
            node.operands().for_each(|operand| reads[operand] += 1);
        }
    }
    let mut forms = Forms {
        live: Vec::new(),
        symbols: cube.len(),
        epochs: 0,
        starts: [cube.len(); 32],
    };
    for &(id, node) in &values.order {
        if reads[id] == 0 {
            continue;
        }
        let operands: Vec<Form> = node.operands().map(|a| forms.get(values, a)).collect();
        let form = compute(node, &operands, cube);
        ranges[id] = form.range;
        for operand in node.operands() {
            reads[operand] -= 1;
        }
        forms.live.retain(|&(id, _)| reads[id] > 0);
        forms.live.push((id, form));
        if reads[id] > 1 && !matches!(node, Node::Variable(_)) {
            forms.name_latest();
        }
    }
    (forms.get(values, values.root), ranges)
}

fn compute(node: Node, operands: &[Form], cube: &[Interval]) -> Form {
    match (node, operands) {
        (Node::Variable(axis), _) => {
            let mut form = Form::within(cube[axis as usize]);
            form.name_rest(axis as usize);
            form
        }
        (Node::Unary(operation, _), [a]) => {
            let range = a.range.unary(operation);
            Form::result(linearisation::unary(operation, a.range, range), range, &[a])
        }
        (Node::Binary(operation, ..), [a, b]) => {
            let range = a.range.binary(operation, b.range);
            let plane = linearisation::binary(operation, a.range, b.range, range);
            Form::result(plane, range, &[a, b])
        }
        _ => Form::within(Interval::ENTIRE),
    }
}

/// The forms that are still to be read, and their symbols.
struct Forms {
    live: Vec<(Id, Form)>,
    symbols: usize,
    epochs: u64,
    /// For each level, the first symbol that has been condensed no more often than that.
    starts: [usize; 32],
}

impl Forms {
    /// A node that has no form is a constant.
    fn get(&self, values: &Values, id: Id) -> Form {
        let found = self.live.iter().rev().find(|entry| entry.0 == id);
        found.map_or_else(
            || Form::within(values.program.values[id]),
            |entry| entry.1.clone(),
        )
    }

    fn name_latest(&mut self) {
        if let Some((_, form)) = self.live.last_mut() {
            form.name_rest(self.symbols);
            self.symbols += 1;
        }
        if self.symbols - self.starts[0] < EPOCH {
            return;
        }
        // Every fourth condensing of a level takes in what the three before it left.
        self.epochs += 1;
        let level = self.epochs.trailing_zeros() as usize / 2;
        let first = self.starts[level];
        self.symbols = first;
        for (_, form) in self.live.iter_mut().filter(|(_, f)| f.terms.len() > first) {
            form.forget_from(first);
            if self.symbols < first + MOST_LEFT {
                form.name_rest(self.symbols);
                self.symbols += 1;
            }
        }
        self.starts[..=level].fill(self.symbols);
    }
}

fn longest(forms: &[&Form]) -> usize {
    forms.iter().map(|form| form.terms.len()).max().unwrap_or(0)
}

/// Holds Σ termₖ·εₖ.
fn either_sign(terms: impl Iterator<Item = Interval>) -> Interval {
    let size = terms.fold(point(0.0), |sum, term| sum + term.abs()).sup();
    between(-size, size)
}
