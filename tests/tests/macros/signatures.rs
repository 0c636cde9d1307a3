//! The forms that a signature and a domain can take.

use std::ops::RangeInclusive;

use nalgebra::Vector2;
use qbnb_core::{Error, Problem, problem};

use crate::agreement::{TIMES, assert_agrees};

fn ranges(problem: Result<Problem, Error>) -> Vec<(f64, f64)> {
    let problem = problem.unwrap();
    problem
        .domain()
        .edges()
        .iter()
        .map(|edge| (edge.lo(), edge.hi()))
        .collect()
}

#[test]
fn points_of_every_shape() {
    type Real = f64;
    type Pair = [f64; 2];

    #[problem(domain = [0.0..=1.0; 2])]
    fn borrowed_pattern([a, b]: &[f64; 2]) -> f64 {
        a - b
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn owned(mut x: [f64; 2]) -> f64 {
        x[0] += 1.0;
        x[0] / (x[1] + 1.0)
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn vector(x: &Vec<f64>) -> f64 {
        x[0] - x[1]
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn column(x: &Vector2<f64>) -> f64 {
        (x - Vector2::new(1.0, 2.0)).norm()
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn real_alias(x: &[Real; 2], k: Real) -> Real {
        let mut s: Real = 0.0;
        s += x.iter().sum::<Real>();
        s * k * 2 as Real
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn point_alias(x: &Pair) -> f64 {
        x[0] - x[1]
    }

    assert_agrees(borrowed_pattern::problem(), |x| {
        borrowed_pattern(&[x[0], x[1]])
    });
    assert_agrees(owned::problem(), |x| owned([x[0], x[1]]));
    assert_agrees(vector::problem(), |x| vector(&x.to_vec()));
    assert_agrees(column::problem(), |x| column(&Vector2::new(x[0], x[1])));
    assert_agrees(real_alias::problem(3.0), |x| real_alias(&[x[0], x[1]], 3.0));
    assert_agrees(point_alias::problem(), |x| point_alias(&[x[0], x[1]]));
}

#[test]
fn generics_pass_through() {
    #[problem(domain = [-(N as f64)..=N as f64; N])]
    fn sized<const N: usize, const M: usize>(x: &[f64; N], data: &[f64; M]) -> f64 {
        x[N - 1] * data[M - 1]
    }
    #[problem(domain = [0.0..=1.0])]
    fn bounded<'a, 'b: 'a, D>(
        x: &'a [f64; 1],
        data: &'b D,
        more: impl IntoIterator<Item = f64>,
    ) -> f64
    where
        D: AsRef<[f64]> + ?Sized,
    {
        x[0] * data.as_ref()[1] + more.into_iter().map(|t| t * x[0]).sum::<f64>()
    }
    #[problem(domain = [0.0..=1.0; N])]
    fn over_floats<T: num_traits::Float, const N: usize>(x: &[T; N]) -> T {
        x[N - 1].sin()
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn over_fields<T: nalgebra::RealField + Copy>(x: &[T; 2]) -> T {
        Vector2::from(*x).norm() * nalgebra::convert(2.0)
    }

    assert_eq!(ranges(sized::problem::<3, 4>(&TIMES)), [(-3.0, 3.0); 3]);
    assert_agrees(sized::problem::<2, _>(&TIMES), |x| x[1] * 3.0);
    assert_agrees(bounded::problem(&TIMES[..], [2.0]), |x| 3.0 * x[0]);
    assert_agrees(over_floats::problem::<3>(), |x| x[2].sin());
    assert_agrees(over_fields::problem(), |x| 2.0 * x[0].hypot(x[1]));
}

#[test]
fn domains_of_every_shape() {
    const BOX: [RangeInclusive<f64>; 2] = [0.0..=1.0, 2.0..=2.0];
    struct Settings {
        bounds: Vec<RangeInclusive<f64>>,
    }

    #[problem(domain = BOX)]
    fn constant(x: &[f64; 2]) -> f64 {
        x[0]
    }
    #[problem(domain = vec![-radius..=radius; n],)]
    fn repeated(x: &[f64], n: usize, radius: f64) -> f64 {
        x[0]
    }
    #[problem(domain = bounds)]
    fn given(x: &[f64], bounds: Vec<RangeInclusive<f64>>) -> f64 {
        x[bounds.len() - 1]
    }
    #[problem(domain = settings.bounds)]
    fn field(x: &[f64], settings: &Settings) -> f64 {
        x[0]
    }
    #[problem(domain = centres.iter().map(|c| c - 1.0..=c + 1.0).collect())]
    fn collected(x: &[f64], centres: &[f64]) -> f64 {
        x[0]
    }
    #[problem(domain = vec![low..=high, 0f64..=domain])]
    fn unpacked(x: &[f64], (low, high): (f64, f64), domain: f64, point: f64, _: u8) -> f64 {
        x[0] * point
    }

    assert_eq!(ranges(constant::problem()), [(0.0, 1.0), (2.0, 2.0)]);
    assert_eq!(ranges(repeated::problem(3, 2.0)), [(-2.0, 2.0); 3]);
    assert_eq!(
        ranges(given::problem(BOX.to_vec())),
        [(0.0, 1.0), (2.0, 2.0)]
    );
    assert_eq!(
        ranges(field::problem(&Settings {
            bounds: BOX.to_vec()
        })),
        [(0.0, 1.0), (2.0, 2.0)]
    );
    assert_eq!(
        ranges(collected::problem(&[1.0, 5.0])),
        [(0.0, 2.0), (4.0, 6.0)]
    );
    assert_eq!(
        ranges(unpacked::problem((1.0, 2.0), 3.0, 4.0, 0)),
        [(1.0, 2.0), (0.0, 3.0)]
    );
}

#[test]
fn a_macro_can_write_the_function() {
    macro_rules! define {
        ($name:ident, $real:ty, $range:expr, |$x:ident| $body:expr) => {
            #[problem(domain = [$range; 2])]
            fn $name($x: &[$real; 2]) -> $real {
                let mut sum: $real = 1.0;
                sum += $body * 2.0;
                sum.max(vec![$body / 2.0][0]) - $body.powi(2)
            }
        };
    }
    define!(made, f64, 0.0..=1.0, |x| x[0] + x[1]);
    assert_agrees(made::problem(), |x| {
        1.0 + (x[0] + x[1]) * 2.0 - (x[0] + x[1]).powi(2)
    });
    assert_eq!(made(&[1.0, 2.0]), -2.0);
}

#[test]
fn a_function_may_have_the_name_of_a_parameter() {
    #[problem(domain = [0.0..=slope])]
    fn slope(x: &[f64; 1], slope: f64) -> f64 {
        slope * x[0]
    }
    #[problem(domain = [0.0..=1.0])]
    fn point(point: &[f64; 1]) -> f64 {
        point[0]
    }
    assert_agrees(slope::problem(2.0), |x| 2.0 * x[0]);
    assert_agrees(point::problem(), |x| x[0]);
}
