//! Whole models, as people write them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::PI;

use qbnb_core::{problem, traceable};

use crate::agreement::{PAIRS, READINGS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn log_sum_exp(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let scores: Vec<_> = data.iter().map(|(a, b)| a * x[0] + b * x[1]).collect();
    let top = scores.iter().fold(-f64::INFINITY, |a, &b| a.max(b));
    top + scores.iter().map(|s| (s - top).exp()).sum::<f64>().ln()
}

#[problem(domain = [0.5..=2.0; 2])]
fn mixture(x: &[f64; 2], samples: &[f64]) -> f64 {
    let density = |v: f64, mean: f64, sd: f64| {
        (-0.5 * ((v - mean) / sd).powi(2)).exp() / (sd * (2.0 * PI).sqrt())
    };
    -samples
        .iter()
        .map(|&v| (0.3 * density(v, x[0], 1.0) + 0.7 * density(v, 0.0, x[1])).ln())
        .sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn logistic_regression(w: &[f64], rows: &[(Vec<f64>, bool)]) -> f64 {
    let mut loss = 0.0;
    for (features, label) in rows {
        let z = w
            .iter()
            .zip(features.iter())
            .fold(0.0, |z, (w, f)| z + w * f);
        let p = 1.0 / (1.0 + (-z).exp());
        loss -= if *label { p.ln() } else { (1.0 - p).ln() };
    }
    loss + 1e-3 * w.iter().map(|w| w.abs()).sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn network(w: &[f64; 2], inputs: &[f64]) -> f64 {
    let mut layer = inputs.to_vec();
    for depth in 0..2 {
        layer = layer
            .windows(2)
            .map(|p| (w[depth] * p[0] + p[1]).tanh())
            .collect();
    }
    let mut out = Vec::new();
    for v in layer {
        out.push(v.max(0.0));
    }
    out.into_iter().sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn heat(p: &[f64; 2], n: usize) -> f64 {
    let mut u: Vec<f64> = (0..n).map(|i| (PI * i as f64 / n as f64).sin()).collect();
    let mut next = u.clone();
    for _ in 0..3 {
        for i in 1..n - 1 {
            next[i] = u[i] + 0.1 * p[0] * (u[i - 1] - 2.0 * u[i] + u[i + 1]);
        }
        next[0] = 0.0;
        std::mem::swap(&mut u, &mut next);
    }
    let old = std::mem::replace(&mut u[1], 0.0);
    u[2] + old * p[1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn epidemic(p: &[f64; 2], cases: &[f64]) -> f64 {
    let [beta, gamma] = *p;
    let [mut s, mut i, mut r] = [0.99, 0.01, 0.0];
    let mut error = 0.0_f64;
    for (day, &seen) in cases.iter().enumerate() {
        let infections = beta * s * i;
        s -= infections;
        r += gamma * i;
        i += infections - gamma * i;
        if day % 2 == 1 {
            error += (i - seen).powi(2);
        }
    }
    error.sqrt() + r
}

#[problem(domain = [0.5..=2.0; 2])]
fn k_means(c: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    data.iter()
        .map(|p| c.iter().map(|c| (p.0 - c).powi(2)).fold(f64::MAX, f64::min))
        .sum::<f64>()
        / data.len() as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn kalman(p: &[f64; 2], readings: &[f64]) -> f64 {
    let (mut mean, mut variance, mut cost): (f64, f64, f64) = (readings[0], 1.0, 0.0);
    for y in &readings[1..] {
        variance += p[0];
        let s = variance + p[1];
        let gain = variance / s;
        cost += s.ln() + (y - mean).powi(2) / s;
        mean += gain * (y - mean);
        variance *= 1.0 - gain;
    }
    cost
}

#[problem(domain = [0.5..=2.0; 2])]
fn newton_steps(x: &[f64; 2]) -> f64 {
    let anomaly = (0..3).fold(x[0], |e, _| {
        e - (e - 0.1 * e.sin() - x[0]) / (1.0 - 0.1 * e.cos())
    });
    let root = (0..3).fold(1.0, |r: f64, _| 0.5 * (r + x[1] / r));
    anomaly + root
}

#[problem(domain = [0.5..=2.0; 2])]
fn untyped_closures(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let line = |t| x[0] * t + x[1];
    let lerp = |a, b, t| a + (b - a) * t;
    let pick = |t, i| if i == 0 { t } else { x[0] };
    let power = |t| x[0].powf(t);
    data.iter()
        .map(|&(t, y)| line(t) + lerp(y, x[0], t) + pick(t, 0) + power(t))
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn chooses_a_function(x: &[f64; 2], kind: u8) -> f64 {
    let link: fn(f64) -> f64 = match kind {
        0 => f64::exp,
        1 => |v| v * v,
        _ => |_| 1.0,
    };
    let wave = if kind > 0 { f64::sin } else { f64::cos };
    link(x[0]) + wave(x[1]) + link(2.0)
}

#[derive(Clone, Default)]
struct Summary {
    total: f64,
    values: Vec<f64>,
}

impl Summary {
    fn add(&mut self, value: f64) {
        self.total += value;
        self.values.push(value);
    }
    fn scale(self, by: usize) -> f64 {
        self.total * by as f64
    }
}

#[problem(domain = [0.5..=2.0; 2])]
fn builds_plain_structs(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut summary = Summary::default();
    let mut table = BTreeMap::from([(0, 1.0)]);
    let mut sum = 0.0;
    for (i, (v, &t)) in x.iter().zip(data).enumerate() {
        summary.add(t);
        *table.entry(i).or_insert(0.0) += t;
        sum += v * summary.total;
    }
    let values = &mut summary.values;
    values.pop();
    summary.total = 2.0;
    sum * table[&0] + summary.scale(x.len())
}

struct Noise(u64);

impl Noise {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn draw(noise: &mut Noise, scale: f64) -> f64 {
    noise.next() * scale
}

#[problem(domain = [0.5..=2.0; 2])]
fn seeded_noise(x: &[f64; 2], seed: u64) -> f64 {
    let mut noise = Noise(seed);
    let mut sum = 0.0;
    for v in x {
        sum += (v - noise.next()).powi(2) + draw(&mut noise, 2.0) * v;
    }
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn interpolates_data(x: &[f64; 2], knots: &[(f64, f64)]) -> f64 {
    let at = |t: f64| {
        let i = knots.partition_point(|k| k.0 < t).clamp(1, knots.len() - 1);
        let ((a, p), (b, q)) = (knots[i - 1], knots[i]);
        p + (q - p) * (t - a) / (b - a)
    };
    let peak = knots.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    (0..4)
        .map(|k| (x[0] * k as f64 - at(k as f64 * 0.5)).powi(2))
        .sum::<f64>()
        + peak.0 * x[1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn eliminates(x: &[f64; 2]) -> f64 {
    let mut a = [[2.0, x[0], 1.0], [x[1], 9.0, 0.0]];
    let pivot = a[0];
    let factor = a[1][0] / pivot[0];
    for (cell, p) in a[1].iter_mut().zip(pivot) {
        *cell -= factor * p;
    }
    let mut identity = [[0.0; 2]; 2];
    for (i, row) in identity.iter_mut().enumerate() {
        row[i] = 1.0;
    }
    a[1][2] / a[1][1] * identity[1][1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn fallible(x: &[f64; 2]) -> f64 {
    let term = |i: usize| -> Option<f64> {
        let v = x.get(i)?;
        Some(v * 2.0)
    };
    let checked = |i: usize| -> Result<f64, String> {
        if i > 1 {
            return Err(format!("no {i}"));
        }
        if i == 1 {
            return Ok(0.5);
        }
        Ok(x[i])
    };
    term(0).unwrap()
        + term(5).unwrap_or_default()
        + checked(1).unwrap()
        + checked(0).expect("in range")
        + (0..2).map(term).sum::<Option<f64>>().unwrap()
}

#[problem(domain = [0.5..=2.0; 2])]
fn interior_mutability(x: &[f64; 2]) -> f64 {
    let total = RefCell::new(0.0);
    let add = |v: f64| *total.borrow_mut() += v;
    add(x[0]);
    add(1.0);
    total.into_inner()
}

#[problem(domain = [0.5..=2.0; 2])]
fn typed_intermediates(x: &[f64; 2], data: &[f64]) -> f64 {
    let n: f64 = x.len() as f64;
    let v: &f64 = &x[0];
    let pair: (f64, f64) = (x[0], 2.0);
    let all: [f64; 3] = [1.0, x[1], data[0]];
    let boxed: Box<[f64]> = all.into();
    let maybe: Option<f64> = data.first().map(|t| t * x[0]);
    let mut best: Option<f64> = None;
    for &v in x {
        best = Some(match best {
            Some(b) => b.min(v),
            None => v,
        });
    }
    n * v + pair.1 * boxed[1] + maybe.unwrap() + best.unwrap()
}

#[problem(domain = [0.5..=2.0; 2])]
fn matches_a_traced_constant(x: &[f64; 2], data: &[f64]) -> f64 {
    let both = [data[0], x[0]];
    match both[0] {
        0.0 => 0.0,
        0.25..=0.75 => both[1],
        other => other,
    }
}

type State = [f64; 2];

#[problem(domain = [0.5..=2.0; 2])]
fn aliases_in_helpers(x: &[f64; 2]) -> f64 {
    fn advance(state: State, dt: f64) -> State {
        [state[0] + dt * state[1], 1.0]
    }
    let first = |state: &State| state[0];
    let mut state: State = [1.0, 0.0];
    for _ in 0..2 {
        state = advance(state, x[0]);
    }
    first(&state)
}

struct Spring {
    stiffness: f64,
    rest: [f64; 2],
}

#[traceable]
fn energy(spring: &Spring, at: &[f64]) -> f64 {
    let Spring { stiffness, rest } = spring;
    if *stiffness == 0.0 {
        return 0.0;
    }
    stiffness
        * at.iter()
            .zip(rest)
            .map(|(a, r)| (a - r).powi(2))
            .sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn helper_with_a_struct(x: &[f64; 2], springs: &[Spring]) -> f64 {
    springs
        .iter()
        .map(|spring| {
            energy(spring, x) + energy(spring, &spring.rest) + energy(spring, &[x[1], 0.0])
        })
        .sum()
}

agree! {
    log_sum_exp(&PAIRS);
    mixture(&READINGS);
    logistic_regression(&[(vec![1.0, 2.0], true), (vec![0.5, -1.0], false)]);
    network(&TIMES);
    heat(5);
    epidemic(&READINGS);
    k_means(&PAIRS);
    kalman(&READINGS);
    newton_steps();
    untyped_closures(&PAIRS);
    chooses_a_function(1);
    builds_plain_structs(&TIMES);
    seeded_noise(7);
    interpolates_data(&PAIRS);
    eliminates();
    fallible();
    interior_mutability();
    typed_intermediates(&TIMES);
    matches_a_traced_constant(&TIMES);
    aliases_in_helpers();
    helper_with_a_struct(&[Spring { stiffness: 2.0, rest: [0.0, 1.0] }]);
}
