//! Second order on large cubes and near faces, and third order elsewhere: section 5.1.

use super::constant::Constant;
use super::constrained_qbnb2::ConstrainedQbnb2;
use super::qbnb2::Qbnb2;
use super::qbnb3::{Qbnb3, is_ball_inside, third_order_bound};
use crate::Error;
use crate::objective::TwiceDifferentiable;
use crate::rule::{Batch, Cube, Guarantee, Inner, Rule};

/// qBnB(2+3): [`Qbnb3`] where its ball lies in the domain and 3 L3 r³ ≤ L2 r²/2, and [`Qbnb2`]
/// elsewhere. It assumes that a minimiser lies inside the box.
#[derive(Clone, Copy, Debug)]
pub struct Qbnb23<A = f64, B = A> {
    second: Qbnb2<A>,
    third: Qbnb3<B>,
}

/// [`Qbnb23`] with [`ConstrainedQbnb2`] as its second-order rule. It holds for minimisers on faces.
///
/// A cube whose ball lies in the domain touches no face, so a minimiser in it is stationary and has
/// a positive semidefinite Hessian. That is all that the bound of qBnB(3) needs.
#[derive(Clone, Copy, Debug)]
pub struct ConstrainedQbnb23<A = f64, B = A> {
    second: ConstrainedQbnb2<A>,
    third: Qbnb3<B>,
}

/// The bound of qBnB(3), on a cube where it applies and should be the better one.
fn third_order_if_better<O: TwiceDifferentiable + ?Sized>(
    (second, third): (&Qbnb2<impl Constant<O>>, &Qbnb3<impl Constant<O>>),
    objective: &O,
    cube: &mut Cube<'_>,
) -> Result<Option<f64>, Error> {
    // The gap (21) against the gap (10).
    let r = cube.reach();
    let is_better = |l2: f64, l3: f64| 6.0 * l3 * r <= l2;
    let shared = second.l2.on_domain().zip(third.l3.on_domain());
    if shared.is_some_and(|(l2, l3)| !is_better(l2, l3)) || !is_ball_inside(cube) {
        return Ok(None);
    }
    let (l2, l3) = (
        second.l2.on_cube(objective, cube)?,
        third.l3_on_ball(objective, cube)?,
    );
    is_better(l2, l3)
        .then(|| third_order_bound(objective, cube, l3))
        .transpose()
}

/// Implements a combined rule, given its second-order rule and the path to the [`Qbnb2`] in that.
macro_rules! combine {
    ($combined:ident, $second:ident $(, $plain:ident)?) => {
        impl<A, B> $combined<A, B> {
            /// The rule with the [`Constant`]s of its two parts.
            #[must_use]
            pub fn new(l2: A, l3: B) -> Self {
                Self { second: $second::new(l2), third: Qbnb3::new(l3) }
            }
        }

        impl<O: TwiceDifferentiable + ?Sized, A: Constant<O>, B: Constant<O>> Rule<O> for $combined<A, B> {
            fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
                Some(Inner::at(|rule| &rule.second, |rule| &mut rule.second))
            }

            fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
                third_order_if_better((&self.second$(.$plain)?, &self.third), objective, cube)?
                    .map_or_else(|| self.second.bound(objective, cube), Ok)
            }

            fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
                self.second.evaluate(objective, batch)?;
                batch.raise_each(|cube| self.bound(objective, cube))
            }

            fn prepare(&mut self, objective: &O) -> Result<(), Error> {
                self.second.prepare(objective)?;
                self.third.prepare(objective)
            }

            fn guarantee(&self) -> Guarantee {
                Rule::<O>::guarantee(&self.second).and(self.third.l3.guarantee())
            }

            fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
                self.second.cross_check(objective, point, lower_bound)?;
                self.third.probe(objective, point, lower_bound)
            }
        }
    };
}

combine!(Qbnb23, Qbnb2);
combine!(ConstrainedQbnb23, ConstrainedQbnb2, plain);
