//! Calls of other functions.

use qbnb_core::num_traits::{Float, FloatConst};
use qbnb_core::{problem, traceable};

use crate::agreement::{PAIRS, TIMES};

fn gaussian<T: Float + FloatConst>(v: T, mean: T, width: T) -> T {
    let two = T::from(2.0).unwrap();
    (-((v - mean) / width).powi(2) / two).exp() / (width * (two * T::PI()).sqrt())
}

fn dot<T: Float + std::iter::Sum>(a: &[T], b: &[T]) -> T {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum()
}

fn scaled<T: Float>(v: T, factor: f64, power: i32) -> T {
    v.powi(power) * T::from(factor).unwrap()
}

fn total<T: Float>(values: impl IntoIterator<Item = T>) -> T {
    values.into_iter().fold(T::zero(), |a, b| a + b)
}

fn trapezium<T: Float>(f: impl Fn(T) -> T, a: T, b: T) -> T {
    (f(a) + f(b)) * (b - a) / (T::one() + T::one())
}

fn softplus<T: Float>(v: T) -> T {
    v.exp().ln_1p()
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_helpers(x: &[f64; 2], data: &[f64]) -> f64 {
    gaussian(x[0], 0.0, 1.0)
        + gaussian(data[0], x[0], x[1])
        + gaussian(0.5, 0.0, 1.0)
        + dot(x, data)
        + dot(&[1.0, 2.0], x)
        + scaled(x[0], data[1], 2)
        + softplus::<f64>(x[1])
        + total(x.iter().copied().map(softplus))
        + Float::sin(x[0])
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_higher_order(x: &[f64; 2]) -> f64 {
    let wave = |t: f64| (t * x[1]).cos();
    trapezium(|t| t * x[0], 0.0, 1.0)
        + trapezium(wave, 0.0, 2.0)
        + trapezium(|t: f64| t.sin(), 0.0, x[0])
        + trapezium(f64::exp, 0.0, x[0])
        + trapezium(square, x[1], 3.0)
}

fn factorial(n: u32) -> f64 {
    (1..=n).map(f64::from).product()
}

fn step(t: f64) -> f64 {
    if t > 1.0 { 1.0 } else { 0.0 }
}

fn normalise(values: &mut [f64]) {
    let sum: f64 = values.iter().sum();
    values.iter_mut().for_each(|v| *v /= sum);
}

fn linspace(n: usize) -> Vec<f64> {
    (0..n).map(|i| i as f64 / n as f64).collect()
}

#[problem(domain = [0.5..=2.0; 2])]
fn plain_functions_on_constants(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut weights = linspace(x.len() + 1);
    normalise(&mut weights);
    let gate = |v: f64, t: f64| v * step(t);
    x.iter()
        .zip(data)
        .map(|(v, &t)| v * step(t) / factorial(3))
        .sum::<f64>()
        + gate(x[0], step(2.0) + weights[1])
        + step(weights[2])
}

#[traceable]
fn square(v: f64) -> f64 {
    v * v
}

#[traceable]
fn logistic(t: f64, rate: f64, middle: f64) -> f64 {
    step(t) + 1.0 / (1.0 + (-rate * (t - middle)).exp()) + square(rate)
}

#[traceable]
fn polar(radius: f64, angle: f64) -> (f64, f64) {
    let (sin, cos) = angle.sin_cos();
    (radius * cos, radius * sin)
}

#[traceable]
fn powers(v: f64, n: usize) -> Vec<f64> {
    if n == 0 {
        return (0..3).map(f64::from).collect();
    }
    (0..n).map(|k| v.powi(k as i32)).collect()
}

#[traceable]
fn accumulate(into: &mut [f64], weight: f64, terms: &[(usize, f64)]) {
    for &(i, value) in terms {
        into[i] += weight * value;
    }
}

#[traceable]
fn accumulate_twice(into: &mut [f64], weight: f64) {
    accumulate(into, weight, &[(0, 1.0)]);
    accumulate(into, 2.0, &[(1, weight)]);
    into[0] = 0.5;
}

#[traceable]
fn midpoint_rule<F>(f: F, n: u32) -> f64
where
    F: Fn(f64) -> f64,
{
    (0..n)
        .map(|i| f((f64::from(i) + 0.5) / f64::from(n)))
        .sum::<f64>()
        / f64::from(n)
}

#[traceable]
fn legendre(n: u32, v: f64) -> f64 {
    if n < 2 {
        return if n == 0 { 1.0 } else { v };
    }
    let k = n as f64;
    ((2.0 * k - 1.0) * v * legendre(n - 1, v) - (k - 1.0) * legendre(n - 2, v)) / k
}

#[traceable]
fn first<'a>(values: &'a [f64]) -> &'a f64 {
    &values[0]
}

mod shapes {
    #[qbnb_core::traceable]
    pub fn norm<const N: usize>(v: &[f64; N]) -> f64 {
        v.iter().map(|v| v * v).sum::<f64>().sqrt()
    }
}

use shapes::norm as length;

#[problem(domain = [0.5..=2.0; 2])]
fn marked_helpers(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let fit: f64 = data
        .iter()
        .map(|&(t, y)| square(logistic(t, x[0], x[1]) - y))
        .sum();
    let (a, b) = polar(2.0, x[0]);
    let head = first(x);
    fit + a * b
        + square(3.0)
        + powers(x[1], 3)[2]
        + powers(x[1], 0)[2]
        + shapes::norm(x)
        + length(&[x[0], 1.0, 2.0])
        + self::legendre(3, x[0])
        + x.map(square)[1]
        + head
}

#[problem(domain = [0.5..=2.0; 2])]
fn marked_helpers_that_write(x: &[f64; 2]) -> f64 {
    let mut cells = [0.0; 2];
    accumulate_twice(&mut cells, x[0]);
    accumulate(&mut cells, 1.0, &[(0, 2.0)]);
    cells[0] * cells[1] + midpoint_rule(|t| (t * x[1]).exp(), 4) + midpoint_rule(|t| t * t, 2)
}

#[problem(domain = [0.5..=2.0; 2])]
fn calls_other_problems(x: &[f64; 2], data: &[f64]) -> f64 {
    generic_helpers(x, data)
        + generic_helpers(&[x[1], 1.0], &data[1..])
        + qbnb_problems::functions::branin(x)
        + generic_objective(x, data, 2.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_objective<T: Float>(x: &[T; 2], data: &[T], weight: f64) -> T {
    data.iter().fold(T::zero(), |sum, &t| {
        sum + (x[0] * t - x[1]).abs().min(T::infinity())
    }) * T::from(weight).unwrap()
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_with_a_where_clause<T>(x: &[T], shift: T) -> T
where
    T: Float + From<f64> + std::ops::AddAssign,
{
    let mut sum = shift;
    for &v in x {
        sum += v.powf(1.5.into());
    }
    sum
}

#[derive(Clone, Copy)]
struct Planar<T> {
    x: T,
    y: T,
}

impl<T: Float> Planar<T> {
    fn new(x: T, y: T) -> Self {
        Self { x, y }
    }
    fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }
    fn scale(self, k: T) -> Self {
        Self::new(self.x * k, self.y * k)
    }
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_struct(x: &[f64; 2]) -> f64 {
    let a = Planar { x: x[0], y: 1.0 };
    let b: Planar<f64> = Planar::new(2.0, x[1]);
    a.cross(b) + a.scale(2.0).x
}

agree! {
    generic_helpers(&TIMES);
    generic_higher_order();
    plain_functions_on_constants(&TIMES);
    marked_helpers(&PAIRS);
    marked_helpers_that_write();
    calls_other_problems(&TIMES);
    generic_objective(&TIMES, 2.0);
    generic_with_a_where_clause(0.5);
    generic_struct();
}
