//! Where a rule gets its Lipschitz constants.

use crate::Error;
use crate::arithmetic::{Interval, Table};
use crate::objective::{Enclosable, Order};
use crate::rule::{Cube, Guarantee};

/// A source of the constants L1, L2 and L3: a stated `f64`, [`OnDomain`], [`Refined`] or [`PerCube`].
///
/// ```
/// use qbnb_core::rule::{Qbnb2, Refined};
/// use qbnb_core::{Solver, Status, problem};
///
/// #[problem(domain = [0.0..=6.0])]
/// fn wave(&[x]: &[f64; 1]) -> f64 {
///     x.sin()
/// }
///
/// let stated = Solver::new().rule(Qbnb2::new(1.0)).minimize(&wave::problem()?)?;
/// let derived = Solver::new().rule(Qbnb2::new(Refined)).minimize(&wave::problem()?)?;
/// assert_eq!([stated.status(), derived.status()], [Status::Converged; 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` gives no Lipschitz constant for `{O}`",
    note = "state the constant as an `f64`; `OnDomain`, `Refined` and `PerCube` need a `#[problem]`"
)]
pub trait Constant<O: ?Sized>: Clone + Send + Sync {
    /// One constant of `order` for the whole domain, or `None` to be asked about each cube.
    ///
    /// # Errors
    /// If there is no finite constant, or a stated one is invalid.
    fn on_domain(&self, objective: &O, order: Order) -> Result<Option<f64>, Error>;

    /// A constant of `order` on each row of `boxes`, which may reach outside the domain. It is
    /// infinite where none is known.
    ///
    /// # Errors
    /// If the derivatives are too large to build, or a stated constant is invalid.
    fn on_boxes(&self, objective: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error>;

    /// Whether the constant is taken on trust.
    fn is_stated(&self) -> bool {
        false
    }
}

/// A constant that the caller states.
impl<O: ?Sized> Constant<O> for f64 {
    fn on_domain(&self, _: &O, order: Order) -> Result<Option<f64>, Error> {
        validated(*self, order).map(Some)
    }

    fn on_boxes(&self, _: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        Ok(vec![validated(*self, order)?; boxes.rows()])
    }

    fn is_stated(&self) -> bool {
        true
    }
}

/// The constant from one interval evaluation over the domain, as in section 6.1 of the paper.
#[derive(Clone, Copy, Debug, Default)]
pub struct OnDomain;

/// The constant on the domain, [tightened by subdivision](crate::Problem::refined_lipschitz).
#[derive(Clone, Copy, Debug, Default)]
pub struct Refined;

/// The constant from an interval evaluation over each cube. A cube on which the function is not
/// smooth enough gets no bound.
#[derive(Clone, Copy, Debug, Default)]
pub struct PerCube;

impl<O: Enclosable + ?Sized> Constant<O> for OnDomain {
    fn on_domain(&self, objective: &O, order: Order) -> Result<Option<f64>, Error> {
        finite(objective.as_problem().lipschitz(order)?, order).map(Some)
    }

    fn on_boxes(&self, objective: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        PerCube.on_boxes(objective, order, boxes)
    }
}

impl<O: Enclosable + ?Sized> Constant<O> for Refined {
    fn on_domain(&self, objective: &O, order: Order) -> Result<Option<f64>, Error> {
        finite(objective.as_problem().refined_lipschitz(order)?, order).map(Some)
    }

    fn on_boxes(&self, objective: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        PerCube.on_boxes(objective, order, boxes)
    }
}

impl<O: Enclosable + ?Sized> Constant<O> for PerCube {
    fn on_domain(&self, _: &O, _: Order) -> Result<Option<f64>, Error> {
        Ok(None)
    }

    fn on_boxes(&self, objective: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        objective.as_problem().lipschitz_rows(order, boxes)
    }
}

/// What messages call the constant of `order`.
pub(super) fn name(order: Order) -> &'static str {
    match order {
        Order::First => "Lipschitz constant L1",
        Order::Second => "curvature bound L2",
        _ => "Hessian's Lipschitz constant L3",
    }
}

fn validated(stated: f64, order: Order) -> Result<f64, Error> {
    let refusal = || Error::invalid_setting(name(order), stated, "finite and not negative");
    (0.0..=f64::MAX)
        .contains(&stated)
        .then_some(stated)
        .ok_or_else(refusal)
}

fn finite(constant: f64, order: Order) -> Result<f64, Error> {
    constant
        .is_finite()
        .then_some(constant)
        .ok_or(Error::no_constant(name(order)))
}

/// A rule's constant of one order, which remembers its value on the domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cached<C> {
    source: C,
    order: Order,
    on_domain: Option<f64>,
}

impl<C> Cached<C> {
    pub(super) fn new(source: C, order: Order) -> Self {
        Self {
            source,
            order,
            on_domain: None,
        }
    }

    pub(super) fn prepare<O: ?Sized>(&mut self, objective: &O) -> Result<(), Error>
    where
        C: Constant<O>,
    {
        self.on_domain = self.source.on_domain(objective, self.order)?;
        Ok(())
    }

    /// The one value that serves every cube, if there is one.
    pub(super) fn on_domain(&self) -> Option<f64> {
        self.on_domain
    }

    #[inline]
    pub(super) fn on_cube<O: ?Sized>(&self, objective: &O, cube: &Cube<'_>) -> Result<f64, Error>
    where
        C: Constant<O>,
    {
        self.on_domain
            .map_or_else(|| self.on_box(objective, cube.edges()), Ok)
    }

    /// The constant on a box that may reach outside the domain.
    pub(super) fn on_box<O: ?Sized>(
        &self,
        objective: &O,
        edges: impl ExactSizeIterator<Item = Interval>,
    ) -> Result<f64, Error>
    where
        C: Constant<O>,
    {
        let mut boxes = Table::new(2 * edges.len(), 1);
        edges
            .enumerate()
            .for_each(|(axis, edge)| boxes.store_interval(0, axis, edge));
        Ok(self.on_boxes(objective, &boxes)?[0])
    }

    pub(super) fn on_boxes<O: ?Sized>(
        &self,
        objective: &O,
        boxes: &Table,
    ) -> Result<Vec<f64>, Error>
    where
        C: Constant<O>,
    {
        let mut constants = self.source.on_boxes(objective, self.order, boxes)?;
        // A row that the source left out has no known constant.
        constants.resize(boxes.rows(), f64::INFINITY);
        Ok(constants)
    }

    /// The value, if it is taken on trust and so is worth checking.
    pub(super) fn stated<O: ?Sized>(&self) -> Option<f64>
    where
        C: Constant<O>,
    {
        self.on_domain.filter(|_| self.source.is_stated())
    }

    pub(super) fn guarantee<O: ?Sized>(&self) -> Guarantee
    where
        C: Constant<O>,
    {
        if self.source.is_stated() {
            Guarantee::STATED_CONSTANT
        } else {
            Guarantee::UpToRounding
        }
    }
}
