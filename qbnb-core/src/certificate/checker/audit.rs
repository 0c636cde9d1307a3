//! Spot checks of what the checker takes on trust: that the parts, their rewritten forms and their
//! residuals and symbolic derivatives are those of the formula as traced.

use inari::Interval;

use super::function::{Function, Values};
use super::jet::{self, Jet};
use super::program::point;
use super::reasons::dot;
use super::verdict::Rejection;
use crate::objective::Problem;

/// The points that are tried, besides the certificate's own.
const POINTS: usize = 12;

/// Checks that the sum of `functions` agrees with `problem` to second order, at `best` and at some
/// scattered points. Two enclosures of one number have to meet.
pub(super) fn compare(
    problem: &Problem,
    functions: &mut [Function],
    best: &[f64],
) -> Result<(), Rejection> {
    // Multiples of the golden ratio, modulo 1, fall evenly and on no round number.
    let mut share = 0.0;
    let mut scatter = |lo: f64, hi: f64| {
        share = (share + 0.618_033_988_749_895) % 1.0;
        (lo * (1.0 - share) + hi * share).clamp(lo, hi)
    };
    let (edges, mut traced) = (problem.domain().edges(), Values::as_traced(problem));
    let mut place = best.to_vec();
    for _ in 0..=POINTS {
        let at: Vec<_> = place.iter().map(|&x| point(x)).collect();
        let direction: Vec<_> = at.iter().map(|_| point(scatter(-1.0, 1.0))).collect();
        let orders = match traced.on(&at).1 {
            regularity if regularity.is_smooth() => 3,
            regularity => usize::from(regularity.is_defined_everywhere),
        };
        let expected = jet::along(problem.traced(), &at, &direction);
        let found = symbolic_jet(functions, &at, &direction);
        if let Some(order) = (0..orders).find(|&order| expected[order].disjoint(found[order])) {
            let what = ["value", "gradient", "Hessian"][order];
            return Err(Rejection::Inconsistent { what, point: place });
        }
        place = edges.iter().map(|x| scatter(x.lo(), x.hi())).collect();
    }
    Ok(())
}

fn symbolic_jet(functions: &mut [Function], at: &[Interval], direction: &[Interval]) -> Jet {
    let mut sum = [point(0.0); 3];
    for function in functions {
        let (at, direction) = (function.project(at), function.project(direction));
        let along = |vector: Vec<Interval>| dot(vector, &direction);
        let (value, regularity) = function.values.on(&at);
        let slope = function.gradient(&at, regularity).map(along);
        let rows = function.hessian(&at, regularity);
        let bend = rows.map(|rows| along(rows.into_iter().map(along).collect()));
        let (mut value, mut slope) = (value, slope.unwrap_or(Interval::ENTIRE));
        // An empty intersection makes the sum empty, and that meets nothing.
        if let Some(residuals) = &mut function.residuals {
            let r = residuals.on(&at);
            value = value.intersection(residuals.offset + dot(r.iter().copied(), &r));
            slope = slope.intersection(point(2.0) * along(residuals.slopes(&r, &at)));
        }
        sum[0] += value;
        sum[1] += slope;
        sum[2] += bend.unwrap_or(Interval::ENTIRE);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Traced;

    #[test]
    fn a_wrong_form_is_caught_at_the_first_order_in_which_it_differs() {
        let problem = |function: fn(Traced) -> Traced| {
            Problem::trace([-1.0..=1.0], |x| function(x[0])).unwrap()
        };
        let traced = problem(|x| x.exp());
        // Taylor polynomials at the first point that is tried. The last is caught at the next one.
        for (form, fault) in [
            (problem(|x| x), "value"),
            (problem(|x| 1.0 - x), "gradient"),
            (problem(|x| 1.0 + x), "Hessian"),
            (problem(|x| 1.0 + x + 0.5 * x * x), "value"),
        ] {
            let outcome = compare(
                &traced,
                &mut [Function::new(&form, vec![0]).unwrap()],
                &[0.0],
            );
            assert!(matches!(outcome, Err(Rejection::Inconsistent { what, .. }) if what == fault));
        }
    }
}
