//! Enclosures of one function and its derivatives.

use inari::Interval;

use super::entries::Entries;
use super::program::{Program, nodes_under};
use super::regularity::{Regularity, has_singularity};
use super::residuals::Residuals;
use crate::error::Error;
use crate::expression::{Expression, Id, Node, PerNode};
use crate::objective::Problem;

/// A Hessian is dense, so none is built for more variables than this.
const MAX_SECOND_ORDER_DIMENSION: usize = 256;

/// The value of a function, and where it has one.
pub(super) struct Values {
    pub(super) program: Program,
    pub(super) root: Id,
    /// The nodes of the program that depend on a variable, in the order in which the solver has them.
    pub(super) order: Vec<(Id, Node)>,
    /// The operations, of the formula as traced, that are not smooth everywhere. Their operands are
    /// in the rewritten form, which equals the traced one wherever that operand is defined.
    pub(super) singular: Vec<Node>,
}

impl Values {
    pub(super) fn of(problem: &Problem) -> Result<Self, Error> {
        Ok(Self::new(problem.traced(), problem.evaluated()?))
    }

    /// With no rewrite at all.
    pub(super) fn as_traced(problem: &Problem) -> Self {
        Self::new(problem.traced(), problem.traced())
    }

    fn new(traced: &Expression, working: &Expression) -> Self {
        let rewritten = |(_, node)| match node {
            Node::Unary(operation, a) => Node::Unary(operation, working.image(a)),
            Node::Binary(operation, a, b) => {
                Node::Binary(operation, working.image(a), working.image(b))
            }
            Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => node,
        };
        let nodes = nodes_under(&traced.graph, [traced.root]).into_iter();
        let singular: Vec<_> = nodes
            .filter(|&(_, node)| has_singularity(node))
            .map(rewritten)
            .collect();
        let operands = singular.iter().flat_map(|node| node.operands());
        let program = Program::new(&working.graph, operands.chain([working.root]));
        let varying = working.order.iter().filter(|&&id| program.axes[id] != 0);
        Self {
            order: varying.map(|&id| (id, working.graph.node(id))).collect(),
            program,
            root: working.root,
            singular,
        }
    }

    /// What holds where the nodes lie in `ranges`.
    pub(super) fn regularity(&self, ranges: &PerNode<Interval>) -> Regularity {
        Regularity::of(&self.singular, &self.program, ranges)
    }

    pub(super) fn on(&mut self, cube: &[Interval]) -> (Interval, Regularity) {
        let agrees = self.program.run(cube);
        let mut regularity = self.regularity(&self.program.values);
        regularity.is_defined_nowhere |= !agrees;
        (self.program.values[self.root], regularity)
    }
}

/// The whole function, or one independent part of it.
pub(super) struct Function {
    /// The variable of the whole that each of its own is.
    pub(super) axes: Vec<usize>,
    pub(super) domain: Vec<Interval>,
    pub(super) values: Values,
    pub(super) residuals: Option<Residuals>,
    gradient: Option<Entries>,
    hessian: Option<Entries>,
}

impl Function {
    pub(super) fn new(problem: &Problem, axes: Vec<usize>) -> Result<Self, Error> {
        let working = problem.evaluated()?;
        let has_hessian = axes.len() <= MAX_SECOND_ORDER_DIMENSION;
        Ok(Self {
            axes,
            domain: problem.domain().edges().iter().map(|&x| x.into()).collect(),
            values: Values::of(problem)?,
            residuals: Residuals::of(working),
            gradient: Entries::new(working, 1).ok(),
            hessian: has_hessian.then(|| Entries::new(working, 2).ok()).flatten(),
        })
    }

    /// The coordinates of `whole` that are this function's.
    pub(super) fn project(&self, whole: &[Interval]) -> Vec<Interval> {
        self.axes.iter().map(|&axis| whole[axis]).collect()
    }

    /// Every slope on either side of each point of `cube`, of which `regularity` holds. An entry is
    /// the whole line if the function may not be Lipschitz along its axis.
    pub(super) fn gradient(
        &mut self,
        cube: &[Interval],
        regularity: Regularity,
    ) -> Option<Vec<Interval>> {
        let mut gradient = vec![inari::const_interval!(0.0, 0.0); cube.len()];
        for ([axis, ..], slope) in self.gradient.as_mut()?.on(cube) {
            gradient[axis] = slope;
        }
        for axis in (0..cube.len()).filter(|&axis| !regularity.is_lipschitz_along(axis)) {
            gradient[axis] = Interval::ENTIRE;
        }
        Some(gradient)
    }

    /// The Hessian on `cube`, of which `regularity` holds. A row and column are the whole line if
    /// the function may not be smooth along their axis.
    pub(super) fn hessian(
        &mut self,
        cube: &[Interval],
        regularity: Regularity,
    ) -> Option<Vec<Vec<Interval>>> {
        let (n, entries) = (cube.len(), self.hessian.as_mut()?.on(cube));
        let mut hessian = vec![vec![inari::const_interval!(0.0, 0.0); n]; n];
        for ([i, j, _], entry) in entries {
            (hessian[i][j], hessian[j][i]) = (entry, entry);
        }
        for i in (0..n).filter(|&axis| !regularity.is_smooth_along(axis)) {
            hessian[i].fill(Interval::ENTIRE);
            hessian.iter_mut().for_each(|row| row[i] = Interval::ENTIRE);
        }
        Some(hessian)
    }
}
