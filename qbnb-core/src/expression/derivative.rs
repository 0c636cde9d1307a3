//! Differentiation on the graph, which keeps sparsity and shares subexpressions.

use std::collections::BTreeMap;
use std::ops::Range;

use super::graph::Graph;
use super::node::{Id, Node};
use super::partials;
use super::per_node::PerNode;
use super::room::Effort;
use super::rooted::{Expression, depth_first};
use super::scaled::Scaled;
use super::schedule::Stages;
use super::squares::Squares;
use crate::error::Error;

type Entries = Vec<([u32; 3], Id)>;

/// The derivatives of one order of a formula, as nodes of an extension of its graph.
#[derive(Debug)]
pub(crate) struct Derivatives {
    pub(crate) graph: Graph,
    /// The entries that are not identically zero, each under its axes in ascending order.
    /// Axes past the order are 0. Order 1 has f at the end.
    pub(crate) entries: Entries,
}

impl Derivatives {
    /// The derivatives of `order` 1 to 3.
    pub(crate) fn new(
        expression: &Expression,
        order: usize,
        effort: &mut Effort,
    ) -> Result<Self, Error> {
        let mut graph = Graph::extending(&expression.graph);
        effort.expect(&graph, 0)?;
        let entries = match order {
            1 => gradient(&mut graph, expression, effort),
            2 => hessian(&mut graph, expression, effort),
            _ => third(&mut graph, expression, effort),
        }?;
        Ok(Self { graph, entries })
    }

    /// The Jacobian of the residuals: the entry `[k, axis, 0]` is a derivative of residual k.
    pub(crate) fn of_residuals(squares: &Squares, effort: &mut Effort) -> Result<Self, Error> {
        let mut graph = Graph::extending(&squares.graph);
        effort.expect(&graph, 0)?;
        let nodes = depth_first(&graph, squares.residuals.iter().copied())?;
        let tangents = Tangents::new(&mut graph, nodes, effort)?;
        let mut entries = Vec::new();
        for (k, &residual) in (0..).zip(&squares.residuals) {
            entries.extend(
                tangents
                    .of(residual)
                    .iter()
                    .map(|&(axis, slope)| ([k, axis, 0], slope.build(&mut graph))),
            );
            effort.step(&graph, 0)?;
        }
        Ok(Self { graph, entries })
    }
}

/// Lists of terms, one for each node, that are added up in the order in which a tape computes them.
struct Sums {
    head: PerNode<u32>,
    terms: Vec<(Scaled, u32)>,
    stages: Stages,
    sorted: Vec<Scaled>,
}

impl Sums {
    const END: u32 = u32::MAX;

    fn new(expression: &Expression) -> Result<Self, Error> {
        Ok(Self {
            head: PerNode::new(&expression.graph, Self::END),
            terms: Vec::with_capacity(2 * expression.order.len()),
            stages: Stages::new(expression)?,
            sorted: Vec::new(),
        })
    }

    fn push(&mut self, id: Id, term: Scaled) {
        if !term.is_zero() {
            self.terms.push((term, self.head[id]));
            self.head[id] = self.terms.len() as u32 - 1;
        }
    }

    fn total(&mut self, graph: &mut Graph, id: Id, effort: &mut Effort) -> Result<Scaled, Error> {
        effort.step(graph, 0)?;
        let mut next = self.head[id];
        while let Some(&(term, following)) = self.terms.get(next as usize) {
            self.sorted.push(term);
            next = following;
        }
        if self.sorted.len() > 2 {
            let stages = self.stages.of(graph);
            self.sorted.sort_by_key(|term| stages[term.node]);
        }
        let mut total = Scaled::ZERO;
        for term in self.sorted.drain(..) {
            total = total.plus(graph, term);
            effort.step(graph, 0)?;
        }
        Ok(total)
    }
}

/// The derivative of the root by each node: reverse mode.
fn adjoints(
    graph: &mut Graph,
    expression: &Expression,
    effort: &mut Effort,
) -> Result<PerNode<Scaled>, Error> {
    let (mut sums, mut adjoints) = (Sums::new(expression)?, PerNode::new(graph, Scaled::ZERO));
    sums.push(expression.root, Scaled::ONE);
    for &id in expression.order.iter().rev() {
        if graph.is_constant(id) {
            continue;
        }
        let adjoint = sums.total(graph, id, effort)?;
        adjoints[id] = adjoint;
        if !adjoint.is_zero() {
            for (operand, partial) in partials::first(graph, id) {
                sums.push(operand, adjoint.times(graph, partial));
            }
        }
    }
    Ok(adjoints)
}

fn gradient(
    graph: &mut Graph,
    expression: &Expression,
    effort: &mut Effort,
) -> Result<Entries, Error> {
    let adjoints = adjoints(graph, expression, effort)?;
    let mut entries = Vec::with_capacity(expression.dimension + 1);
    for &id in &expression.order {
        if let Node::Variable(axis) = graph.node(id)
            && !adjoints[id].is_zero()
        {
            entries.push(([axis, 0, 0], adjoints[id].build(graph)));
        }
    }
    entries.push(([0; 3], expression.root));
    Ok(entries)
}

/// The gradients of some nodes, as sorted lists of their non-zero entries: forward mode.
struct Tangents {
    ranges: PerNode<Range<usize>>,
    entries: Vec<(u32, Scaled)>,
}

impl Tangents {
    /// The gradients of `nodes`, which lists operands first.
    fn new(
        graph: &mut Graph,
        nodes: impl IntoIterator<Item = Id>,
        effort: &mut Effort,
    ) -> Result<Self, Error> {
        let mut tangents = Self {
            ranges: PerNode::new(graph, 0..0),
            entries: Vec::new(),
        };
        let mut terms = Vec::new();
        for id in nodes {
            if graph.is_constant(id) {
                continue;
            }
            if let Node::Variable(axis) = graph.node(id) {
                terms.push((axis, Scaled::ONE));
            }
            for (operand, partial) in partials::first(graph, id) {
                let chained = |&(axis, slope): &(u32, Scaled)| (axis, partial.times(graph, slope));
                terms.extend(tangents.of(operand).iter().map(chained));
            }
            terms.sort_by_key(|&(axis, _)| axis);
            let start = tangents.entries.len();
            for group in terms.chunk_by(|a, b| a.0 == b.0) {
                let sum = group
                    .iter()
                    .fold(Scaled::ZERO, |sum, term| sum.plus(graph, term.1));
                tangents
                    .entries
                    .extend((!sum.is_zero()).then_some((group[0].0, sum)));
            }
            terms.clear();
            tangents.ranges[id] = start..tangents.entries.len();
            effort.step(graph, tangents.entries.len() - start)?;
        }
        Ok(tangents)
    }

    fn of(&self, id: Id) -> &[(u32, Scaled)] {
        &self.entries[self.ranges[id].clone()]
    }
}

/// `weight * ∇a ∇aᵀ` if `b` is `None`, and otherwise `weight * (∇a ∇bᵀ + ∇b ∇aᵀ)`.
struct Outer {
    weight: Scaled,
    a: Id,
    b: Option<Id>,
}

/// The Hessian as a sum of outer products, one for each curved operation.
///
/// A chain of operations on one quantity shares a single product, which is cheaper and tighter.
fn outer_products(
    graph: &mut Graph,
    expression: &Expression,
    effort: &mut Effort,
) -> Result<Vec<Outer>, Error> {
    let mut weights = Sums::new(expression)?;
    let adjoints = adjoints(graph, expression, effort)?;
    let mut products = Vec::new();
    for &id in expression
        .order
        .iter()
        .rev()
        .filter(|&&id| !expression.graph.is_constant(id))
    {
        let (node, adjoint) = (graph.node(id), adjoints[id]);
        let weight = weights.total(graph, id, effort)?;
        if !weight.is_zero() {
            let mut partials = partials::first(graph, id);
            if let (Some((operand, slope)), None) = (partials.next(), partials.next()) {
                let square = slope.squared(graph);
                weights.push(operand, weight.times(graph, square));
            } else {
                products.push(Outer {
                    weight,
                    a: id,
                    b: None,
                });
            }
        }
        if !adjoint.is_zero() {
            let second = partials::second(graph, id);
            let mut operands = node
                .operands()
                .map(|id| Some(id).filter(|&id| !expression.graph.is_constant(id)));
            let (a, b) = (operands.next().flatten(), operands.next().flatten());
            for (operand, curvature) in [(a, second.aa), (b, second.bb)] {
                if let Some(operand) = operand {
                    weights.push(operand, adjoint.times(graph, curvature));
                }
            }
            if let (Some(a), Some(_), false) = (a, b, second.ab.is_zero()) {
                products.push(Outer {
                    weight: adjoint.times(graph, second.ab),
                    a,
                    b,
                });
            }
        }
    }
    let stages = weights.stages.of(graph);
    products.sort_by_key(|&Outer { weight, a, b }| {
        stages[weight.node]
            .max(stages[a])
            .max(stages[b.unwrap_or(a)])
    });
    Ok(products)
}

fn hessian(
    graph: &mut Graph,
    expression: &Expression,
    effort: &mut Effort,
) -> Result<Entries, Error> {
    let products = outer_products(graph, expression, effort)?;
    let mut needed = PerNode::new(&expression.graph, false);
    for id in products
        .iter()
        .flat_map(|product| product.b.into_iter().chain([product.a]))
    {
        needed[id] = true;
    }
    for &id in expression.order.iter().rev() {
        if needed[id] {
            graph
                .node(id)
                .operands()
                .for_each(|operand| needed[operand] = true);
        }
    }
    let tangents = Tangents::new(
        graph,
        expression.order.iter().copied().filter(|&id| needed[id]),
        effort,
    )?;

    // A square has half of these pairs, each with a product and a sum: about a node for each.
    let pairs = |product: &Outer| {
        tangents.of(product.a).len() * tangents.of(product.b.unwrap_or(product.a)).len()
    };
    effort.expect(graph, products.iter().map(pairs).sum())?;
    let mut sums = BTreeMap::new();
    for Outer { weight, a, b } in products {
        for (index, &(i, left)) in tangents.of(a).iter().enumerate() {
            let row = weight.times(graph, left);
            for &(j, right) in b.map_or(&tangents.of(a)[index..], |b| tangents.of(b)) {
                let term = match (i == j, b) {
                    (false, _) => row.times(graph, right),
                    (true, None) => left.squared(graph).times(graph, weight),
                    (true, Some(_)) => row
                        .times(graph, right)
                        .times(graph, Scaled::constant(Id::TWO)),
                };
                let sum = sums.entry([i.min(j), i.max(j), 0]).or_insert(Scaled::ZERO);
                *sum = sum.plus(graph, term);
                effort.step(graph, 0)?;
            }
        }
    }
    let entry = |(axes, sum): (_, Scaled)| effort.step(graph, 0).map(|()| (axes, sum.build(graph)));
    sums.into_iter().map(entry).collect()
}

fn third(
    graph: &mut Graph,
    expression: &Expression,
    effort: &mut Effort,
) -> Result<Entries, Error> {
    let hessian = hessian(graph, expression, effort)?;
    let nodes = depth_first(graph, hessian.iter().map(|&(_, id)| id))?;
    let tangents = Tangents::new(graph, nodes, effort)?;
    let mut entries = Vec::new();
    for ([i, j, _], id) in hessian {
        for &(k, slope) in tangents.of(id).iter().filter(|&&(k, _)| k >= j) {
            entries.push(([i, j, k], slope.build(graph)));
            effort.step(graph, 0)?;
        }
    }
    Ok(entries)
}
