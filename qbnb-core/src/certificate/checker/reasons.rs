//! What follows from each reason.
//!
//! Each holds whatever its evidence is, so evidence that was altered can only prove less. Sums are
//! taken in the order of the solver's, whose intervals therefore contain these.

use inari::{Interval, const_interval};

use super::affine;
use super::function::Function;
use super::program::{between, point};
use super::propagation::propagate;
use super::regularity::Regularity;
use crate::cube::Reason;

const ZERO: Interval = const_interval!(0.0, 0.0);
const HALF: Interval = const_interval!(0.5, 0.5);

/// A box that holds every minimiser in `cube` whose value is below `level`, or `None` if `reason`
/// shows that there is none.
pub(super) fn narrow(
    function: &mut Function,
    cube: &[Interval],
    level: f64,
    (reason, evidence): (Reason, &[f64]),
) -> Option<Vec<Interval>> {
    let (value, regularity) = function.values.on(cube);
    if regularity.is_defined_nowhere {
        return None;
    }
    let (sample, witness) = evidence.split_at(cube.len().min(evidence.len()));
    // The nearest point of the cube, or its centre if there is no sample.
    let inside = |(axis, edge): (usize, &Interval)| {
        let x = sample.get(axis).copied().unwrap_or(edge.mid());
        point(x.max(edge.inf()).min(edge.sup()))
    };
    let sample: Vec<_> = cube.iter().enumerate().map(inside).collect();
    let mut case = Case {
        offsets: cube.iter().zip(&sample).map(|(&x, &c)| x - c).collect(),
        function,
        cube,
        regularity,
        sample,
        witness,
    };
    let conclusion = match reason {
        Reason::Value => Some(Conclusion::Bound(value)),
        Reason::Monotonicity => case.monotonicity(),
        Reason::MeanValue => case.mean_value(),
        Reason::SectionMeanValue => case.section_mean_value(),
        Reason::Concavity => case.concavity(),
        Reason::Qbnb2 => case.qbnb2(),
        Reason::QuadraticModel => case.quadratic_model(),
        Reason::Newton => case.newton(),
        Reason::GaussNewton => case.gauss_newton(),
        Reason::Propagation => Some(Conclusion::Within(propagate(
            &case.function.values,
            cube,
            level,
        )?)),
        Reason::Affine => Some(Conclusion::Within(affine::below(
            &case.function.values,
            cube,
            level,
        )?)),
        Reason::Unstated => None,
    };
    match conclusion {
        Some(Conclusion::Bound(bound)) if bound.inf() >= level => None,
        Some(Conclusion::Within(kept)) => {
            let both = cube.iter().zip(kept).map(|(x, kept)| x.intersection(kept));
            both.map(|x| (!x.is_empty()).then_some(x)).collect()
        }
        _ => Some(cube.to_vec()),
    }
}

/// What holds of any global minimiser in the cube.
enum Conclusion {
    /// Its value is no less than the lower end of this.
    Bound(Interval),
    /// It lies within these edges, of which some may be empty.
    Within(Vec<Interval>),
}

/// A cube X and a sample c in it. Each method gives `None` if it lacks a derivative or its witness.
struct Case<'a> {
    function: &'a mut Function,
    cube: &'a [Interval],
    regularity: Regularity,
    sample: Vec<Interval>,
    /// X - c.
    offsets: Vec<Interval>,
    witness: &'a [f64],
}

impl Case<'_> {
    /// Where the function rises along an axis, a step down gains unless it leaves the domain.
    fn monotonicity(&mut self) -> Option<Conclusion> {
        let edge = |(slope, &range): (Interval, &Interval)| match slope {
            _ if slope.inf() > 0.0 => point(range.inf()),
            _ if slope.sup() < 0.0 => point(range.sup()),
            _ => range,
        };
        let edges = self.gradient()?.into_iter().zip(&self.function.domain);
        Some(Conclusion::Within(edges.map(edge).collect()))
    }

    /// f(x) ∈ f(c) + G·(x - c), by the mean value theorem along one axis after another.
    fn mean_value(&mut self) -> Option<Conclusion> {
        let change = dot(self.gradient()?, &self.offsets);
        Some(Conclusion::Bound(self.value_at_sample() + change))
    }

    /// The same from a section of the cube, on which the axes whose witness is not 0 keep their range.
    /// The function stays defined on the way there, or else a slope is the whole line.
    fn section_mean_value(&mut self) -> Option<Conclusion> {
        let (mut section, mut offsets) = (self.sample.clone(), self.offsets.clone());
        for (axis, &keeps_range) in self.witness.get(..section.len())?.iter().enumerate() {
            if keeps_range != 0.0 {
                (section[axis], offsets[axis]) = (self.cube[axis], ZERO);
            }
        }
        let change = dot(self.gradient()?, &offsets);
        Some(Conclusion::Bound(
            self.function.values.on(&section).0 + change,
        ))
    }

    /// Where the function bends down along an axis, a minimiser is at an end of that axis.
    fn concavity(&mut self) -> Option<Conclusion> {
        let hessian = self.hessian()?;
        let edge = |(i, (&edge, range)): (usize, (&Interval, &Interval))| {
            let ends = [range.inf(), range.sup()].map(|end| edge.intersection(point(end)));
            if hessian[i][i].sup() < 0.0 {
                ends[0].convex_hull(ends[1])
            } else {
                edge
            }
        };
        let edges = self.cube.iter().zip(&self.function.domain).enumerate();
        Some(Conclusion::Within(edges.map(edge).collect()))
    }

    /// Around a minimiser x, f(c) = f(x) + g(x)·(c - x) + ½ (c - x)ᵀH(c - x), and gᵢ(x) = 0 unless x
    /// is on a face. That limits how far f(c) is above f(x).
    fn qbnb2(&mut self) -> Option<Conclusion> {
        let (gradient, hessian) = (self.gradient()?, self.hessian()?);
        let reach: Vec<_> = self.offsets.iter().map(|d| up_to(d.mag())).collect();
        let mut rise = ZERO;
        for (i, row) in hessian.iter().enumerate() {
            let mut rate = up_to(row[i].sup()) * HALF * reach[i];
            if self.touches_face(i) {
                rate += up_to(gradient[i].mag());
            }
            for j in 0..i {
                rate += up_to(row[j].mag()) * reach[j];
            }
            rise += rate * reach[i];
        }
        Some(Conclusion::Bound(self.value_at_sample() - rise))
    }

    /// With x = c + r∘u and |uᵢ| ≤ 1, f(x) - f(c) ∈ G·u + ½ uᵀBu, for G = r∘g(c) and B = rrᵀ∘H. For
    /// any L and m that is ½ |Lᵀu + m|² - ½ |m|² + (G - Lm)·u + ½ uᵀ(B - LLᵀ)u.
    ///
    /// The witness is r, m, and the lower triangle of L row by row.
    fn quadratic_model(&mut self) -> Option<Conclusion> {
        let n = self.cube.len();
        let (reach, rest) = self.witness.split_at_checked(n)?;
        let (m, triangle) = rest.split_at_checked(n)?;
        let triangle = triangle.get(..n * (n + 1) / 2)?;
        let factor = |i: usize| &triangle[i * (i + 1) / 2..][..=i];
        let less_products = |start: Interval, a: &[f64], b: &[f64]| {
            let products = a.iter().zip(b).map(|(&a, &b)| point(a) * point(b));
            products.fold(start, |rest, product| rest - product)
        };
        let covering = |(&r, d): (&f64, &Interval)| point(r.max(d.mag()));
        let reach: Vec<_> = reach.iter().zip(&self.offsets).map(covering).collect();
        let (gradient, hessian) = (self.gradient_at_sample()?, self.hessian()?);

        // As |uᵢuⱼ| ≤ (uᵢ² + uⱼ²)/2, the last term is at least ½ Σ marginᵢ uᵢ².
        let (mut linear_loss, mut square_loss, mut margins) = (ZERO, ZERO, vec![ZERO; n]);
        for i in 0..n {
            linear_loss += less_products(gradient[i] * reach[i], factor(i), m).abs();
            square_loss += point(m[i]).sqr();
            for j in 0..=i {
                let scaled = hessian[i][j] * reach[i] * reach[j];
                let entry = less_products(scaled, factor(i), factor(j));
                if j == i {
                    margins[i] += entry;
                } else {
                    margins[i] -= entry.abs();
                    margins[j] -= entry.abs();
                }
            }
        }
        for margin in margins {
            square_loss += up_to(-margin.inf());
        }
        let loss = linear_loss + square_loss * HALF;
        Some(Conclusion::Bound(self.value_at_sample() - loss))
    }

    /// At a minimiser c + d, 0 ∈ gₖ(c) + Σⱼ Hₖⱼ dⱼ on each axis k that is smooth and touches no face.
    /// Row i of the witness, an n × n matrix, combines those into an equation that is solved for dᵢ.
    fn newton(&mut self) -> Option<Conclusion> {
        let n = self.cube.len();
        let rows = self.witness.get(..n.checked_mul(n)?)?.chunks(n);
        let (gradient, hessian) = (self.gradient_at_sample()?, self.hessian()?);
        let is_free = |k: usize| !self.touches_face(k) && self.regularity.is_smooth_along(k);
        let mut steps = self.offsets.clone();
        for (i, row) in rows.enumerate() {
            let weight = |k: usize| if is_free(k) { point(row[k]) } else { ZERO };
            let weights: Vec<_> = (0..n).map(weight).collect();
            let coefficient = |j: usize| dot(hessian[j].iter().copied(), &weights);
            let mut rest = dot(gradient.iter().copied(), &weights);
            for j in (0..n).filter(|&j| j != i) {
                rest += coefficient(j) * steps[j];
            }
            let pivot = coefficient(i);
            if !(rest + pivot * steps[i]).contains(0.0) {
                steps[i] = Interval::EMPTY;
                break;
            } else if !pivot.contains(0.0) {
                steps[i] = steps[i].intersection(-rest / pivot);
            }
        }
        let edges = steps.into_iter().zip(&self.sample).map(|(d, &c)| d + c);
        Some(Conclusion::Within(edges.collect()))
    }

    /// |r|² ≥ (z·r)² / |z|² for any z, by Cauchy and Schwarz, and the mean-value form bounds z·r.
    ///
    /// The witness is z.
    fn gauss_newton(&mut self) -> Option<Conclusion> {
        let residuals = self.function.residuals.as_mut()?;
        let at_sample = residuals.on(&self.sample);
        let z: Vec<_> = self.witness.iter().map(|&z| point(z)).collect();
        if z.len() != at_sample.len() || !self.regularity.is_lipschitz() {
            return None;
        }
        let mut product = dot(at_sample, &z);
        for (slope, &offset) in residuals
            .slopes(&z, self.cube)
            .into_iter()
            .zip(&self.offsets)
        {
            product += slope * offset;
        }
        // The quotient is empty if z is 0.
        let squares = (product.sqr() / dot(z.iter().copied(), &z)).inf();
        let squares = point(if squares.is_finite() { squares } else { 0.0 });
        Some(Conclusion::Bound(residuals.offset + squares))
    }

    fn touches_face(&self, axis: usize) -> bool {
        !self.cube[axis].interior(self.function.domain[axis])
    }

    fn gradient(&mut self) -> Option<Vec<Interval>> {
        self.function.gradient(self.cube, self.regularity)
    }

    fn hessian(&mut self) -> Option<Vec<Vec<Interval>>> {
        self.function.hessian(self.cube, self.regularity)
    }

    /// A finite bound comes of this only if the function is Lipschitz along every axis that is not
    /// fixed. It is then defined at the sample, or else nowhere on the cube.
    fn value_at_sample(&mut self) -> Interval {
        self.function.values.on(&self.sample).0
    }

    fn gradient_at_sample(&mut self) -> Option<Vec<Interval>> {
        self.function.gradient(&self.sample, self.regularity)
    }
}

/// The reals from 0 to `size`, or 0 alone if that is negative.
fn up_to(size: f64) -> Interval {
    between(0.0, size.max(0.0))
}

pub(super) fn dot(a: impl IntoIterator<Item = Interval>, b: &[Interval]) -> Interval {
    a.into_iter().zip(b).fold(ZERO, |sum, (a, &b)| sum + a * b)
}
