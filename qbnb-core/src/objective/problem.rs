//! A traced function on its domain, and the tapes that it builds when asked.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::on_demand::OnDemand;
use crate::arithmetic::{Interval, Table};
use crate::domain::Domain;
use crate::error::Error;
use crate::expression::{Effort, Expression, Graph, Id, Regularity, Squares, Tape, regularise};
use crate::formula::Formula;

/// A function whose formula is known, on a box. `#[problem]` makes one.
///
/// It offers its derivatives in any [`Number`](crate::arithmetic::Number), and its Lipschitz
/// constants. Each order of derivative is built on first use. A clone shares all of that.
#[derive(Clone)]
pub struct Problem(Arc<Shared>);

struct Shared {
    traced: Arc<Expression>,
    domain: Domain,
    working: OnDemand<Working>,
    derivatives: [OnDemand<Compiled>; 3],
    least_squares: OnDemand<Option<LeastSquares>>,
    formula: OnDemand<Formula>,
}

/// The form that is evaluated, which may enclose better than the traced one.
pub(super) struct Working {
    expression: Arc<Expression>,
    value: Compiled,
    /// What one interval evaluation shows on the whole domain.
    pub(super) regularity: Regularity,
}

/// A tape, and where each of its outputs goes in a dense layout.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) tape: Tape,
    /// For the gradient the axis, and the dimension for the value after it. For the Hessian the
    /// [`packed`] index. Otherwise the output's own index.
    pub(crate) columns: Vec<u32>,
}

/// A formula as `offset + Σ residual²`. The Jacobian's columns go residual by residual.
#[derive(Debug)]
pub(crate) struct LeastSquares {
    /// The residuals, and then the offset.
    pub(crate) residuals: Compiled,
    pub(crate) jacobian: Compiled,
}

impl LeastSquares {
    /// The number of residuals.
    pub(super) fn count(&self) -> usize {
        self.residuals.columns.len() - 1
    }
}

/// The place of entry (i, j) of a symmetric matrix in a list of its lower triangle, row by row.
#[inline(always)]
pub(crate) fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

impl Problem {
    /// The function at `root`, whose variables are those of `domain`.
    pub(crate) fn from_graph(graph: Graph, root: Id, domain: Domain) -> Result<Self, Error> {
        if graph.len() > Graph::MAX_TRACED {
            return Err(Error::TooLarge {
                what: "operations",
                limit: Graph::MAX_TRACED,
            });
        }
        Ok(Self::from_expression(
            Expression::new(graph, root, domain.dimension())?,
            domain,
        ))
    }

    pub(super) fn from_expression(traced: impl Into<Arc<Expression>>, domain: Domain) -> Self {
        let (working, derivatives, least_squares, formula) = Default::default();
        Self(Arc::new(Shared {
            traced: traced.into(),
            domain,
            working,
            derivatives,
            least_squares,
            formula,
        }))
    }

    /// The same function on another box.
    ///
    /// # Errors
    /// If the ranges are not a valid [`Domain`] with one range for each variable.
    pub fn with_domain(
        &self,
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
    ) -> Result<Self, Error> {
        let domain = Domain::new(ranges)?;
        Error::check_dimension(self.dimension(), domain.dimension())?;
        Ok(Self::from_expression(Arc::clone(&self.0.traced), domain))
    }

    /// The box to search.
    #[must_use]
    pub fn domain(&self) -> &Domain {
        &self.0.domain
    }

    /// The number of variables.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.0.domain.dimension()
    }

    /// The steps that compute the function, to walk or to print.
    ///
    /// Where the function is singular on the domain, some steps have a second form beside them.
    ///
    /// # Errors
    /// Inside a search, if there is no time or no room to list them.
    pub fn formula(&self) -> Result<&Formula, Error> {
        let build = |effort: &mut Effort| Formula::new(self.evaluated()?, effort);
        self.0.formula.get_or_build(build)
    }

    /// The formula as it was written.
    pub(crate) fn traced(&self) -> &Expression {
        &self.0.traced
    }

    /// The formula as it is evaluated.
    pub(crate) fn evaluated(&self) -> Result<&Expression, Error> {
        Ok(&self.working()?.expression)
    }

    pub(crate) fn value_tape(&self) -> Result<&Compiled, Error> {
        Ok(&self.working()?.value)
    }

    /// The tape of the derivatives of `order` 1 to 3.
    pub(super) fn derivative_tape(&self, order: usize) -> Result<&Compiled, Error> {
        self.0.derivatives[order - 1].get_or_build(|effort| {
            let tape = Tape::new(&self.working()?.expression, order, effort)?;
            let last = tape.outputs().len().saturating_sub(1);
            let column = |(output, &[i, j, _]): (usize, &[u32; 3])| match order {
                1 if output == last => self.dimension() as u32,
                1 => i,
                2 => packed(i as usize, j as usize) as u32,
                _ => output as u32,
            };
            Ok(Compiled {
                columns: tape.outputs().iter().enumerate().map(column).collect(),
                tape,
            })
        })
    }

    /// The tapes of the residuals, if the formula is a sum of squares whose Jacobian is not huge.
    pub(crate) fn least_squares(&self) -> Result<Option<&LeastSquares>, Error> {
        const MAX_JACOBIAN_ENTRIES: usize = 1 << 21;
        let compile = |effort: &mut Effort| {
            let (n, expression) = (self.dimension(), &self.working()?.expression);
            let fits = |squares: &Squares| squares.residuals.len() * n <= MAX_JACOBIAN_ENTRIES;
            let Some(squares) = Squares::of(expression)?.filter(fits) else {
                return Ok(None);
            };
            let [residuals, jacobian] = Tape::of_squares(expression, &squares, effort)?;
            let compiled = |tape: Tape, width: usize| Compiled {
                columns: tape
                    .outputs()
                    .iter()
                    .map(|&[k, axis, _]| k * width as u32 + axis)
                    .collect(),
                tape,
            };
            Ok(Some(LeastSquares {
                residuals: compiled(residuals, 1),
                jacobian: compiled(jacobian, n),
            }))
        };
        match self.0.least_squares.get_or_build(compile) {
            Err(Error::TooLarge { .. }) => Ok(None),
            outcome => outcome.map(Option::as_ref),
        }
    }

    /// The bytes in the formula and the tapes of derivatives that are built, and that this thread has room for.
    pub(super) fn derivative_bytes(&self) -> usize {
        let orders = self.0.derivatives.iter().filter_map(OnDemand::get);
        let squares = self.0.least_squares.get().into_iter().flatten();
        let tapes =
            orders.chain(squares.flat_map(|squares| [&squares.residuals, &squares.jacobian]));
        let formula = self.0.formula.get().map_or(0, Formula::bytes);
        formula + tapes.map(|compiled| compiled.tape.bytes()).sum::<usize>()
    }

    /// A table whose one row is `point`.
    pub(super) fn one_point(&self, point: &[f64]) -> Result<Table, Error> {
        Error::check_dimension(self.dimension(), point.len())?;
        let mut table = Table::new(point.len(), 1);
        table.set_row(0, point.iter().copied());
        table.pad();
        Ok(table)
    }

    /// A table whose one row is `cube`.
    pub(super) fn one_cube(&self, cube: &[Interval]) -> Result<Table, Error> {
        Error::check_dimension(self.dimension(), cube.len())?;
        Ok(Table::of_intervals(cube))
    }

    #[inline]
    pub(super) fn working(&self) -> Result<&Working, Error> {
        self.0.working.get_or_build(|_| {
            let compile = |expression: &Expression| {
                let columns = vec![0];
                Tape::of_value(expression).map(|tape| Compiled { tape, columns })
            };
            let (mut expression, mut value) = (Arc::clone(&self.0.traced), compile(self.traced())?);
            let (mut range, mut regularity) = (Table::new(2, 1), Vec::new());
            let domain = (&Table::of_intervals(self.domain().edges()), false);
            let Compiled { tape, columns } = &value;
            tape.enclose_rows(domain, columns, &mut range, &mut regularity)?;
            // The rewrites cost time on every cube, so they are kept for formulas that need them.
            let is_tame = regularity[0].is_lipschitz() && range.row(0).all(f64::is_finite);
            if !is_tame && let Some(rewritten) = regularise(self.traced())? {
                value = compile(&rewritten)?;
                expression = Arc::new(rewritten);
            }
            Ok(Working {
                expression,
                value,
                regularity: regularity[0],
            })
        })
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Problem")
            .field("domain", self.domain())
            .field("operations", &self.traced().order.len())
            .finish_non_exhaustive()
    }
}
