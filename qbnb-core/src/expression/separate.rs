//! Splits a sum into groups of terms that share no variable.

use super::graph::Graph;
use super::guard::Guard;
use super::linear::{terms, weights};
use super::node::{Id, Node};
use super::per_node::PerNode;
use super::rooted::Expression;
use crate::deadline::Pulse;
use crate::error::Error;

/// The most operations of one constant that a part copies.
const LONGEST_CONSTANT: u32 = 32;

/// What a part keeps of a constant that takes many operations to write down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constants {
    /// Its enclosure, which is all that a tape uses. The weights of a discounted sum share one chain
    /// of products, and a copy of it in each part would take quadratic time.
    Enclosed,
    /// Every operation, for another arithmetic to evaluate.
    #[cfg(feature = "inari")]
    Exact,
}

/// One group of terms.
#[derive(Debug)]
pub(crate) struct Summand {
    pub(crate) expression: Expression,
    /// The axis of the whole that each of its variables is.
    pub(crate) axes: Vec<usize>,
    pub(crate) has_enclosed_constants: bool,
}

/// Formulas whose sum is `formula`, or `None` if it does not split.
///
/// Every axis is in exactly one part, and the first part carries the constant term.
pub(crate) fn separate(
    expression: &Expression,
    constants: Constants,
) -> Result<Option<Vec<Summand>>, Error> {
    if expression.dimension < 2 {
        return Ok(None);
    }
    let is_term = terms(expression)?;
    let (mut groups, axis_of) = group_axes(expression, &is_term)?;
    let (mut part_of, mut local_axis) =
        (vec![0; expression.dimension], vec![0; expression.dimension]);
    let mut axes: Vec<Vec<usize>> = Vec::new();
    for axis in 0..expression.dimension {
        let leader = groups.leader(axis);
        part_of[axis] = if leader == axis {
            axes.len()
        } else {
            part_of[leader]
        };
        if leader == axis {
            axes.push(Vec::new());
        }
        local_axis[axis] = axes[part_of[axis]].len();
        axes[part_of[axis]].push(axis);
    }
    if axes.len() < 2 {
        return Ok(None);
    }

    let (weighted, weights) = weights(expression, &is_term)?;
    let (mut parts, mut pulse) = (vec![(Vec::new(), Vec::new()); axes.len()], Pulse::new());
    for &id in expression.order.iter().filter(|&&id| is_term[id]) {
        pulse.beat()?;
        parts[part_of[axis_of[id]]].0.push((weights[id], id));
    }
    for &guard in &expression.guards {
        parts[part_of[axis_of[guard.subject]]].1.push(guard);
    }
    let capacity = 16 + 2 * expression.order.len() / axes.len();
    let mut copier = Copier::new(&weighted, local_axis, constants)?;
    let summand = |((terms, guards), axes): ((Vec<_>, Vec<_>), _)| {
        copier.summand(Graph::with_capacity(capacity), &terms, &guards, axes)
    };
    let summands = parts.into_iter().zip(axes).map(summand);
    summands.collect::<Result<_, _>>().map(Some)
}

/// Joins the axes that meet in a term or a guard. Returns an axis of each node inside those, too.
fn group_axes(
    expression: &Expression,
    is_term: &PerNode<bool>,
) -> Result<(Groups, PerNode<usize>), Error> {
    let (source, mut pulse) = (&expression.graph, Pulse::new());
    // A node is inside a part if a term or a guard needs it. The rest is the sum above them.
    let mut is_inside = is_term.clone();
    for guard in &expression.guards {
        (is_inside[guard.operand], is_inside[guard.subject]) = (true, true);
    }
    for &id in expression.order.iter().rev() {
        pulse.beat()?;
        if is_inside[id] {
            source
                .node(id)
                .operands()
                .for_each(|operand| is_inside[operand] = true);
        }
    }

    let mut groups = Groups((0..expression.dimension).collect());
    let mut axis_of = PerNode::new(source, 0);
    for &id in expression
        .order
        .iter()
        .filter(|&&id| is_inside[id] && !source.is_constant(id))
    {
        pulse.beat()?;
        let node = source.node(id);
        let axes = node
            .operands()
            .filter(|&a| !source.is_constant(a))
            .map(|a| axis_of[a]);
        let joined = axes.reduce(|a, b| groups.join(a, b));
        axis_of[id] = if let Node::Variable(axis) = node {
            axis as usize
        } else {
            joined.unwrap_or(0)
        };
    }
    Ok((groups, axis_of))
}

/// Disjoint sets of axes, each led by its lowest.
struct Groups(Vec<usize>);

impl Groups {
    fn leader(&mut self, mut axis: usize) -> usize {
        while self.0[axis] != axis {
            self.0[axis] = self.0[self.0[axis]];
            axis = self.0[axis];
        }
        axis
    }

    fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
        a.min(b)
    }
}

/// Copies nodes into the graphs of the parts, one part after another.
struct Copier<'a> {
    source: &'a Graph,
    /// The last part that each node was copied to, counted from 1, and its name there.
    copies: PerNode<(u32, Id)>,
    part: u32,
    local_axis: Vec<usize>,
    /// The operations in each constant that is to be enclosed if they are many, and otherwise 0.
    lengths: PerNode<u32>,
    has_enclosed: bool,
    stack: Vec<Id>,
    pulse: Pulse,
}

impl<'a> Copier<'a> {
    fn new(source: &'a Graph, local_axis: Vec<usize>, constants: Constants) -> Result<Self, Error> {
        let (mut lengths, mut pulse) = (PerNode::new(source, 0_u32), Pulse::new());
        for id in source.ids().filter(|_| constants == Constants::Enclosed) {
            pulse.beat()?;
            if source.is_constant(id) && source.literal(id).is_none() {
                let operands = source.node(id).operands();
                lengths[id] = operands.fold(1, |sum, a| lengths[a].saturating_add(sum));
            }
        }
        Ok(Self {
            source,
            copies: PerNode::new(source, (0, Id::ZERO)),
            part: 0,
            local_axis,
            lengths,
            has_enclosed: false,
            stack: Vec::new(),
            pulse,
        })
    }

    /// The next part, in `graph`: the sum of `terms`, each after its weight.
    fn summand(
        &mut self,
        mut graph: Graph,
        terms: &[(Id, Id)],
        guards: &[Guard],
        axes: Vec<usize>,
    ) -> Result<Summand, Error> {
        (self.part, self.has_enclosed) = (self.part + 1, false);
        let mut root = Id::ZERO;
        for &(weight, term) in terms {
            let (weight, term) = (self.copy(weight, &mut graph)?, self.copy(term, &mut graph)?);
            let product = graph.mul(weight, term);
            root = graph.add(root, product);
        }
        let mut copied_guards = Vec::with_capacity(guards.len());
        for &guard in guards {
            copied_guards.push(Guard {
                operand: self.copy(guard.operand, &mut graph)?,
                subject: self.copy(guard.subject, &mut graph)?,
                ..guard
            });
        }
        // A part without a term still costs its graph.
        self.pulse.beats(graph.len())?;
        Ok(Summand {
            expression: Expression::with_guards(graph, root, axes.len(), copied_guards)?,
            axes,
            has_enclosed_constants: self.has_enclosed,
        })
    }

    fn copy(&mut self, root: Id, graph: &mut Graph) -> Result<Id, Error> {
        let part = self.part;
        self.stack.push(root);
        while let Some(&id) = self.stack.last() {
            self.pulse.beat()?;
            let node = self.source.node(id);
            if self.copies[id].0 == part {
                self.stack.pop();
            } else if self.lengths[id] > LONGEST_CONSTANT {
                self.copies[id] = (part, graph.enclosed(self.source, id));
                self.has_enclosed = true;
            } else if let Some(missing) = node.operands().find(|&a| self.copies[a].0 != part) {
                self.stack.push(missing);
            } else {
                let copy = match node {
                    Node::Variable(axis) => graph.variable(self.local_axis[axis as usize]),
                    _ => graph.copy(node, |operand| self.copies[operand].1),
                };
                self.copies[id] = (part, copy);
            }
        }
        Ok(self.copies[root].1)
    }
}
