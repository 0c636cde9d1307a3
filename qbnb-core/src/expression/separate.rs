//! Splits a sum into groups of terms that share no variable.

use super::formula::Formula;
use super::graph::{Graph, Id, Node, PerNode};
use super::guard::Guard;
use super::linear::{terms, weights};

/// Formulas whose sum is `formula`, each with the axes of its variables, or `None` if it does not
/// split. Every axis is in exactly one part, and the first part carries the constant term.
pub(crate) fn separate(formula: &Formula) -> Option<Vec<(Formula, Vec<usize>)>> {
    if formula.dimension < 2 {
        return None;
    }
    let source = &formula.graph;
    let is_term = terms(formula);
    // A node is inside a part if a term or a guard needs it. The rest is the sum above them.
    let mut is_inside = is_term.clone();
    for guard in &formula.guards {
        (is_inside[guard.operand], is_inside[guard.subject]) = (true, true);
    }
    for &id in formula.order.iter().rev() {
        if is_inside[id] {
            source
                .node(id)
                .operands()
                .for_each(|operand| is_inside[operand] = true);
        }
    }

    let mut groups = Groups((0..formula.dimension).collect());
    let mut axis_of = PerNode::new(source, 0);
    for &id in formula
        .order
        .iter()
        .filter(|&&id| is_inside[id] && !source.is_constant(id))
    {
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

    let (mut part_of, mut local_axis) = (vec![0; formula.dimension], vec![0; formula.dimension]);
    let mut axes: Vec<Vec<usize>> = Vec::new();
    for axis in 0..formula.dimension {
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
        return None;
    }

    let (weighted, weights) = weights(formula, &is_term);
    let mut parts = vec![(Vec::new(), Vec::new()); axes.len()];
    for &id in formula.order.iter().filter(|&&id| is_term[id]) {
        parts[part_of[axis_of[id]]].0.push(id);
    }
    for &guard in &formula.guards {
        parts[part_of[axis_of[guard.subject]]].1.push(guard);
    }
    let capacity = 16 + 2 * formula.order.len() / axes.len();
    let mut copier = Copier {
        copies: PerNode::new(&weighted, (usize::MAX, Id::ZERO)),
        source: &weighted,
        local_axis,
        stack: Vec::new(),
    };
    let mut formulas = Vec::with_capacity(axes.len());
    for (part, ((terms, guards), axes)) in parts.into_iter().zip(axes).enumerate() {
        let mut graph = Graph::with_capacity(capacity);
        let mut root = Id::ZERO;
        for term in terms {
            let [weight, term] = [weights[term], term].map(|id| copier.copy(id, part, &mut graph));
            let product = graph.mul(weight, term);
            root = graph.add(root, product);
        }
        let guards = guards.into_iter().map(|guard| {
            let [operand, subject] =
                [guard.operand, guard.subject].map(|id| copier.copy(id, part, &mut graph));
            Guard {
                operand,
                subject,
                ..guard
            }
        });
        let guards = guards.collect();
        formulas.push((Formula::with_guards(graph, root, axes.len(), guards), axes));
    }
    Some(formulas)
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
    /// The last part that each node was copied to, and its name there.
    copies: PerNode<(usize, Id)>,
    local_axis: Vec<usize>,
    stack: Vec<Id>,
}

impl Copier<'_> {
    fn copy(&mut self, root: Id, part: usize, graph: &mut Graph) -> Id {
        self.stack.push(root);
        while let Some(&id) = self.stack.last() {
            let node = self.source.node(id);
            if self.copies[id].0 == part {
                self.stack.pop();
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
        self.copies[root].1
    }
}
