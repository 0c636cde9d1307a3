//! From a graph to a tape: instruction choice and register allocation.

use super::derivative::Derivatives;
use super::graph::Graph;
use super::node::{Id, Node};
use super::per_node::PerNode;
use super::room::Effort;
use super::rooted::Expression;
use super::schedule::{Schedule, schedule};
use super::squares::Squares;
use super::tape::{Constant, ConstantIndex, Instruction, Operation, Register, Tape};
use crate::arithmetic::{Binary, Interval, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

impl Tape {
    /// The tape of the derivatives of `order` 1 to 3. Order 1 ends with the value.
    pub(crate) fn new(
        expression: &Expression,
        order: usize,
        effort: &mut Effort,
    ) -> Result<Self, Error> {
        let Derivatives { graph, entries } = Derivatives::new(expression, order, effort)?;
        let tape = lower(expression, &graph, &entries)?;
        effort.expect_to_run(&tape).map(|()| tape)
    }

    /// The tapes of the residuals of `formula` followed by the offset, and of their Jacobian.
    pub(crate) fn of_squares(
        expression: &Expression,
        squares: &Squares,
        effort: &mut Effort,
    ) -> Result<[Self; 2], Error> {
        let residuals: Vec<_> = (0..)
            .zip(squares.residuals.iter().chain([&squares.offset]))
            .map(|(k, &id)| ([k, 0, 0], id))
            .collect();
        let Derivatives { graph, entries } = Derivatives::of_residuals(squares, effort)?;
        let jacobian = lower(expression, &graph, &entries)?;
        effort.expect_to_run(&jacobian)?;
        Ok([lower(expression, &squares.graph, &residuals)?, jacobian])
    }

    /// The tape of the value alone.
    pub(crate) fn of_value(expression: &Expression) -> Result<Self, Error> {
        lower(expression, &expression.graph, &[([0; 3], expression.root)])
    }
}

fn lower(
    expression: &Expression,
    graph: &Graph,
    entries: &[([u32; 3], Id)],
) -> Result<Tape, Error> {
    let outputs = (0..)
        .zip(entries)
        .map(|(index, &(_, id))| (id, Operation::Output(index)));
    let guards = (0..)
        .zip(&expression.guards)
        .map(|(index, guard)| (guard.operand, Operation::Guard(index)));
    let mut reports: Vec<(Id, Operation)> = outputs.chain(guards).collect();
    reports.sort_by_key(|&(id, _)| id);
    let Schedule { order, uses } = schedule(expression, graph, reports.iter().map(|&(id, _)| id))?;

    let mut first_report = PerNode::new(graph, u32::MAX);
    for (index, &(id, _)) in reports.iter().enumerate().rev() {
        first_report[id] = index as u32;
    }
    let (mut fused, mut pulse) = (PerNode::new(graph, false), Pulse::new());
    for &id in &order {
        pulse.beat()?;
        if let Some((_, term)) = fusion(graph, &uses, id) {
            fused[term] = true;
            if let Some(Shifted { base, .. }) = shifted_square(graph, &uses, term) {
                fused[base] = true;
            }
        }
    }

    let tape = Tape {
        instructions: Vec::with_capacity(order.len() + reports.len()),
        constants: Vec::with_capacity(order.len() / 2),
        guards: expression
            .guards
            .iter()
            .map(|guard| (guard.condition, graph.variables(guard.subject)))
            .collect(),
        registers: 0,
        outputs: entries.iter().map(|&(axes, _)| axes).collect(),
    };
    let (registers, free) = (PerNode::new(graph, 0), Vec::with_capacity(32));
    let mut lowering = Lowering {
        graph,
        tape,
        remaining: uses.clone(),
        registers,
        free,
    };
    for &(id, report) in reports.iter().filter(|&&(id, _)| graph.is_constant(id)) {
        lowering.report(id, report);
    }
    for &id in order.iter().filter(|&&id| !fused[id]) {
        pulse.beat()?;
        let operation = match fusion(graph, &uses, id) {
            Some((sum, term)) => lowering.accumulate(id, sum, term, &uses),
            None => lowering.operation(id),
        };
        lowering.registers[id] = lowering.emit(operation);
        let own = reports
            .iter()
            .skip(first_report[id] as usize)
            .take_while(|report| report.0 == id);
        own.for_each(|&(_, report)| lowering.report(id, report));
    }
    Ok(lowering.tape)
}

/// For a sum whose one term can be computed in the same instruction: the other term, and that one.
fn fusion(graph: &Graph, uses: &PerNode<u32>, id: Id) -> Option<(Id, Id)> {
    let Node::Binary(operation @ (Binary::Add | Binary::Sub), a, b) = graph.node(id) else {
        return None;
    };
    let adds = operation == Binary::Add;
    let fuses = |term: Id| {
        uses[term] == 1
            && match graph.node(term) {
                Node::Binary(Binary::Mul, factor, _) => match graph.enclosure(factor) {
                    Some(value) => signed_size(value).is_some(),
                    None => adds,
                },
                Node::Unary(Unary::Square, _) => adds,
                _ => false,
            }
    };
    if graph.is_constant(a) || graph.is_constant(b) {
        None
    } else if fuses(b) {
        Some((a, b))
    } else {
        (adds && fuses(a)).then_some((b, a))
    }
}

/// The `base` of a square, which is `operand + by` or its negative.
struct Shifted {
    base: Id,
    operand: Id,
    by: Interval,
}

/// The base of `term`, if that is the square of a shift which nothing else reads.
fn shifted_square(graph: &Graph, uses: &PerNode<u32>, term: Id) -> Option<Shifted> {
    let Node::Unary(Unary::Square, base) = graph.node(term) else {
        return None;
    };
    let Node::Binary(operation, a, b) = graph.node(base) else {
        return None;
    };
    let (operand, by) = match (operation, graph.enclosure(a), graph.enclosure(b)) {
        (Binary::Add, Some(c), _) => (b, c),
        // (c - b)² = (b - c)², and rounding is symmetric about zero.
        (Binary::Sub, Some(c), _) => (b, -c),
        (Binary::Sub, _, Some(c)) => (a, -c),
        _ => return None,
    };
    (uses[base] == 1).then_some(Shifted { base, operand, by })
}

/// Whether `value` is positive, and its absolute value, if that is finite and not near zero.
fn signed_size(value: Interval) -> Option<(bool, Interval)> {
    let size = value.abs();
    (size.lo() > 0.0 && size.hi().is_finite()).then_some((value.lo() > 0.0, size))
}

struct Lowering<'a> {
    graph: &'a Graph,
    tape: Tape,
    /// How many reads of each node are still to come.
    remaining: PerNode<u32>,
    registers: PerNode<Register>,
    free: Vec<Register>,
}

impl Lowering<'_> {
    fn operation(&mut self, id: Id) -> Operation {
        let graph = self.graph;
        match graph.node(id) {
            Node::Variable(axis) => Operation::Input(axis),
            Node::Constant(_) | Node::Enclosed(_) => {
                let value = graph.enclosure(id).unwrap_or(Interval::entire());
                Operation::Constant(self.constant(value))
            }
            Node::Unary(Unary::Neg, a) => Operation::Neg(self.read(a)),
            Node::Unary(Unary::Square, a) => Operation::Square(self.read(a)),
            Node::Unary(Unary::Recip, a) => Operation::Recip(self.read(a)),
            Node::Unary(operation, a) => Operation::Unary(operation, self.read(a)),
            Node::Binary(operation, a, b) => {
                match (operation, graph.enclosure(a), graph.enclosure(b)) {
                    (Binary::Add, Some(c), _) => Operation::Shift(self.read(b), self.constant(c)),
                    (Binary::Sub, Some(c), _) => Operation::Reflect(self.read(b), self.constant(c)),
                    (Binary::Sub, _, Some(c)) => Operation::Shift(self.read(a), self.constant(-c)),
                    (Binary::Mul, Some(c), _) if let Some((is_positive, size)) = signed_size(c) => {
                        let scale = if is_positive {
                            Operation::Scale
                        } else {
                            Operation::ScaleNeg
                        };
                        scale(self.read(b), self.constant(size))
                    }
                    (_, first, _) => {
                        // A constant is loaded before the other operand's register is given up.
                        let (a, b) = if first.is_some() {
                            (self.read(a), self.read(b))
                        } else {
                            let b = self.read(b);
                            (self.read(a), b)
                        };
                        match operation {
                            Binary::Add => Operation::Add(a, b),
                            Binary::Sub => Operation::Sub(a, b),
                            Binary::Mul => Operation::Mul(a, b),
                            _ => Operation::Binary(operation, a, b),
                        }
                    }
                }
            }
        }
    }

    /// The one instruction for `id`, which adds `term` to `sum` or subtracts it.
    fn accumulate(&mut self, id: Id, sum: Id, term: Id, uses: &PerNode<u32>) -> Operation {
        let graph = self.graph;
        let adds = matches!(graph.node(id), Node::Binary(Binary::Add, ..));
        let sum = self.read(sum);
        if let Some(Shifted { operand, by, .. }) = shifted_square(graph, uses, term) {
            return Operation::AddShiftedSquare(sum, self.read(operand), self.constant(by));
        }
        let mut factors = graph.node(term).operands();
        let first = factors.next().unwrap_or(term);
        match (graph.enclosure(first).and_then(signed_size), factors.next()) {
            (Some((is_positive, size)), Some(b)) => {
                let fused = if is_positive == adds {
                    Operation::AddScaled
                } else {
                    Operation::SubScaled
                };
                fused(sum, self.read(b), self.constant(size))
            }
            (None, Some(b)) => Operation::AddProduct(sum, self.read(first), self.read(b)),
            (_, None) => Operation::AddSquare(sum, self.read(first)),
        }
    }

    fn report(&mut self, id: Id, report: Operation) {
        let target = self.read(id);
        self.tape.instructions.push(Instruction {
            operation: report,
            target,
        });
    }

    /// The register that holds `id` for the next instruction. Its last read frees it.
    fn read(&mut self, id: Id) -> Register {
        if let Some(value) = self.graph.enclosure(id) {
            let load = Operation::Constant(self.constant(value));
            let register = self.emit(load);
            self.free.push(register);
            return register;
        }
        self.remaining[id] -= 1;
        if self.remaining[id] == 0 {
            self.free.push(self.registers[id]);
        }
        self.registers[id]
    }

    fn emit(&mut self, operation: Operation) -> Register {
        let target = self.free.pop().unwrap_or_else(|| {
            self.tape.registers += 1;
            self.tape.registers as Register - 1
        });
        self.tape
            .instructions
            .push(Instruction { operation, target });
        target
    }

    fn constant(&mut self, enclosure: Interval) -> ConstantIndex {
        self.tape.constants.push(Constant {
            nearest: enclosure.midpoint(),
            enclosure,
        });
        self.tape.constants.len() as ConstantIndex - 1
    }
}
