//! The steps of a formula, and how they are read off an expression.

use crate::arithmetic::{Binary, Interval, Number, Unary, check_environment};
use crate::deadline::Pulse;
use crate::error::Error;
use crate::expression::{Effort, Expression, Id, Node, PerNode};

/// A step, and the enclosure that a pass keeps for it in each of eight lanes, with its constant.
const BYTES_PER_NODE: usize = 2 * (size_of::<Step>() + 8 * size_of::<Interval>());

/// One operation of a [`Formula`]. Its operands are the indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// The variable on this axis.
    Variable(usize),
    /// A constant in this interval, which is wider than a point if no float equals it.
    Constant(Interval),
    /// An operation on one step.
    Unary(Unary, usize),
    /// An operation on two steps.
    Binary(Binary, usize, usize),
}

impl Step {
    /// The steps that this one reads, in order.
    #[inline]
    pub fn operands(self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        let (operands, count) = match self {
            Self::Variable(_) | Self::Constant(_) => ([0; 2], 0),
            Self::Unary(_, a) => ([a, a], 1),
            Self::Binary(_, a, b) => ([a, b], 2),
        };
        operands.into_iter().take(count)
    }
}

/// A range in which a step lies at every point that counts for the minimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constraint {
    step: usize,
    range: Interval,
}

impl Constraint {
    /// The index of the step.
    #[must_use]
    pub fn step(&self) -> usize {
        self.step
    }

    /// The values that it may have.
    #[must_use]
    pub fn range(&self) -> Interval {
        self.range
    }
}

/// A function as steps, each after its operands. [`Problem::formula`](crate::Problem::formula)
/// gives one, and it prints as text.
///
/// A common part is one step, however often it was written. A constant is one step for each use.
/// A later release may give other steps for the same function.
#[derive(Clone, Debug)]
pub struct Formula {
    dimension: usize,
    steps: Vec<Step>,
    root: usize,
    constraints: Vec<Constraint>,
}

impl Formula {
    pub(crate) fn new(expression: &Expression, effort: &mut Effort) -> Result<Self, Error> {
        effort.need(expression.order.len().saturating_mul(BYTES_PER_NODE))?;
        let (graph, mut pulse) = (&*expression.graph, Pulse::new());
        let guards = expression.guards.iter();
        let signed = guards.filter(|guard| guard.condition.forbids_negative());
        let mut non_negative: Vec<Id> = signed.map(|guard| guard.operand).collect();
        non_negative.sort_unstable();
        non_negative.dedup();

        let mut is_needed = PerNode::new(graph, false);
        for &id in non_negative.iter().chain([&expression.root]) {
            is_needed[id] = true;
        }
        for &id in expression.order.iter().rev() {
            pulse.beat()?;
            if is_needed[id] {
                graph.node(id).operands().for_each(|a| is_needed[a] = true);
            }
        }

        let mut steps = Vec::with_capacity(expression.order.len());
        let mut places = PerNode::new(graph, 0);
        let place = |steps: &mut Vec<Step>, places: &PerNode<usize>, id: Id| {
            graph.enclosure(id).map_or(places[id], |value| {
                steps.push(Step::Constant(value));
                steps.len() - 1
            })
        };
        for &id in &expression.order {
            pulse.beat()?;
            let mut operand = |id: Id| place(&mut steps, &places, id);
            let step = match graph.node(id) {
                _ if !is_needed[id] || graph.is_constant(id) => continue,
                Node::Constant(_) | Node::Enclosed(_) => continue,
                Node::Variable(axis) => Step::Variable(axis as usize),
                Node::Unary(operation, a) => Step::Unary(operation, operand(a)),
                Node::Binary(operation, a, b) => Step::Binary(operation, operand(a), operand(b)),
            };
            places[id] = steps.len();
            steps.push(step);
        }
        let root = place(&mut steps, &places, expression.root);
        let constraint = |id: Id| Constraint {
            step: place(&mut steps, &places, id),
            range: Interval::between(0.0, f64::INFINITY),
        };
        Ok(Self {
            dimension: expression.dimension,
            root,
            constraints: non_negative.into_iter().map(constraint).collect(),
            steps,
        })
    }

    /// The number of variables. One that the function does not depend on has no step.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Every step, operands first.
    #[must_use]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The index of the step that is the function's value.
    #[must_use]
    pub fn root(&self) -> usize {
        self.root
    }

    /// What the operations ask of a point, such as x ≥ 0 for √x or for ln x.
    ///
    /// The function is undefined where one fails. It may be so at other points too, such as a pole.
    #[must_use]
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The value of every step at `point`, and so of the function and of each constraint.
    ///
    /// # Errors
    /// If `point` has the wrong dimension, in a floating-point mode that `T` [refuses](Number::ENCLOSES),
    /// or at the [deadline](crate::Deadline).
    pub fn evaluate<T: Number>(&self, point: &[T]) -> Result<Vec<T>, Error> {
        if T::ENCLOSES {
            check_environment()?;
        }
        Error::check_dimension(self.dimension, point.len())?;
        let (mut values, mut pulse) = (Vec::with_capacity(self.steps.len()), Pulse::new());
        for &step in &self.steps {
            pulse.beat()?;
            values.push(match step {
                Step::Variable(axis) => point[axis].clone(),
                Step::Constant(enclosure) => T::from_constant(enclosure),
                Step::Unary(operation, a) => operation.apply(&values[a]),
                Step::Binary(operation, a, b) => operation.apply(&values[a], &values[b]),
            });
        }
        Ok(values)
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.constraints[..])
    }
}
