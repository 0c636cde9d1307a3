//! Closures, and the functions and types that a body declares.

use qbnb_core::problem;

use crate::agreement::{PAIRS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn called_with_both(x: &[f64; 2]) -> f64 {
    let square = |v: f64| v * v;
    let cube = |v| v * v * v;
    let blend = |a: f64, b: f64| -> f64 { 0.25 * a + b };
    square(2.0) + square(x[0]) + cube(1.5) + cube(x[1]) + blend(1.0, x[0]) + blend(x[1], 2.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn captures_the_point(p: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let model = |t: f64| p[0] * (-p[1] * t).exp() + t.floor();
    let residual = |&(t, y): &(f64, f64)| model(t) - y;
    data.iter().map(residual).map(|r| r * r).sum::<f64>()
        + TIMES.into_iter().map(model).sum::<f64>()
        + TIMES.iter().copied().map(&model).sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn takes_slices(x: &[f64; 2], data: &[f64]) -> f64 {
    let dot = |a: &[f64], b: &[f64]| -> f64 { a.iter().zip(b).map(|(a, b)| a * b).sum() };
    let distance = |a: [f64; 2], b: (f64, f64)| (a[0] - b.0).hypot(a[1] - b.1);
    dot(x, data)
        + dot(data, x)
        + dot(data, data)
        + dot(&[1.0, 2.0], &x[..])
        + distance(*x, (0.0, 3.0))
        + distance([0.0, 0.0], (x[0], 1.0))
}

#[problem(domain = [0.5..=2.0; 2])]
fn annotated_in_a_chain(x: &[f64; 2], data: &[f64]) -> f64 {
    x.iter()
        .zip(data)
        .map(|(v, t): (&f64, &f64)| -> f64 { v * t })
        .sum::<f64>()
        + data.iter().map(|t: &f64| x[0] * t).sum::<f64>()
        + x.iter().map(|&v: &f64| v.exp()).sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn returns_early(x: &[f64; 2], data: &[f64]) -> f64 {
    data.iter()
        .map(|&t| {
            if t < 1.0 {
                return t;
            }
            if t > 2.5 {
                return 0.0;
            }
            x[0] / t
        })
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn mutates(x: &[f64; 2]) -> f64 {
    let mut total = 0.0;
    let mut add = |weight: f64, value: f64| total += weight * value;
    add(1.0, 2.0);
    add(0.5, x[0]);
    add(x[1], x[1]);
    total
}

#[problem(domain = [0.5..=2.0; 2])]
fn runge_kutta(p: &[f64; 2]) -> f64 {
    let slope = |s: [f64; 2]| [s[1], -p[0] * s[0] - p[1] * s[1]];
    let step = |s: [f64; 2], k: [f64; 2], h: f64| [s[0] + h * k[0], s[1] + h * k[1]];
    let mut state = [1.0, 0.0];
    for _ in 0..3 {
        let k1 = slope(state);
        let k2 = slope(step(state, k1, 0.05));
        state = step(state, k2, 0.1);
    }
    state[0]
}

#[problem(domain = [0.5..=2.0; 2])]
fn higher_order(x: &[f64; 2]) -> f64 {
    let twice = |f: &dyn Fn(f64) -> f64, v: f64| f(f(v));
    let scaler = |k: f64| move |v: f64| k * v;
    twice(&|v| v * x[0], 1.5) + scaler(x[1])(2.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn boxed(x: &[f64; 2]) -> f64 {
    let terms: Vec<Box<dyn Fn(f64) -> f64>> = vec![Box::new(|v| v * 2.0), Box::new(|v| v.sin())];
    let basis: [fn(f64) -> f64; 2] = [f64::cos, |v| v * v];
    terms.iter().map(|f| f(x[0])).sum::<f64>() + basis[0](x[1]) + basis[1](0.5)
}

#[problem(domain = [0.5..=2.0; 2])]
fn nested_functions(x: &[f64; 2]) -> f64 {
    fn square(v: f64) -> f64 {
        v * v
    }
    fn bump(v: f64, width: f64) -> f64 {
        (-square(v) / square(width)).exp()
    }
    fn bucket(t: f64) -> usize {
        t as usize
    }
    fn chebyshev(n: u32, v: f64) -> f64 {
        match n {
            0 => 1.0,
            1 => v,
            _ => 2.0 * v * chebyshev(n - 1, v) - chebyshev(n - 2, v),
        }
    }
    bump(x[bucket(1.5)], 2.0)
        + x.iter().copied().map(square).sum::<f64>()
        + chebyshev(4, x[0])
        + square(3.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn nested_functions_on_slices(x: &[f64; 2], data: &[f64]) -> f64 {
    fn norm(v: &[f64]) -> f64 {
        v.iter().map(|v| v * v).sum::<f64>().sqrt()
    }
    fn shift(v: &mut [f64], by: f64) {
        for v in v {
            *v += by;
        }
    }
    fn twice<T: Copy + std::ops::Add<Output = T>>(v: T) -> T {
        v + v
    }
    fn simpson(f: impl Fn(f64) -> f64, a: f64, b: f64) -> f64 {
        (b - a) / 6.0 * (f(a) + 4.0 * f(0.5 * (a + b)) + f(b))
    }
    let mut moved = data.to_vec();
    shift(&mut moved, x[0]);
    shift(&mut moved, 1.0);
    norm(x)
        + norm(data)
        + norm(&moved)
        + twice(x[0])
        + twice(1.0)
        + simpson(|t| (x[0] * t).sin(), 0.0, 1.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn nested_struct(x: &[f64; 2]) -> f64 {
    #[derive(Clone, Copy, Debug, Default)]
    struct Planar {
        x: f64,
        y: f64,
    }
    impl Planar {
        fn new(x: f64, y: f64) -> Self {
            Self { x, y }
        }
        fn length(&self) -> f64 {
            self.x.hypot(self.y)
        }
    }
    impl std::ops::Sub for Planar {
        type Output = Planar;
        fn sub(self, other: Planar) -> Planar {
            Planar {
                x: self.x - other.x,
                y: self.y - other.y,
            }
        }
    }
    impl std::ops::Mul<f64> for Planar {
        type Output = Self;
        fn mul(self, k: f64) -> Self {
            Self::new(self.x * k, self.y * k)
        }
    }
    let mut p = Planar { x: x[0], y: 3.0 };
    p.y = 4.0;
    let q = Planar::new(0.0, x[1]);
    ((p - q - Planar::default()) * 2.0).length()
}

#[problem(domain = [0.5..=2.0; 2])]
fn nested_alias(x: &[f64; 2]) -> f64 {
    type Pair = (f64, f64);
    use std::f64::consts::PI;
    let p: Pair = (x[0], PI);
    p.0 * p.1
}

agree! {
    called_with_both();
    captures_the_point(&PAIRS);
    takes_slices(&TIMES);
    annotated_in_a_chain(&TIMES);
    returns_early(&TIMES);
    mutates();
    runge_kutta();
    higher_order();
    boxed();
    nested_functions();
    nested_functions_on_slices(&TIMES);
    nested_struct();
    nested_alias();
}
