//! Local arrays, vectors and iterator chains.

use std::collections::{HashMap, VecDeque};
use std::iter::{once, zip};

use qbnb_core::problem;

use crate::agreement::{PAIRS, READINGS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn filled_vector(x: &[f64; 2], n: usize) -> f64 {
    let mut u = vec![0.0; n];
    u[0] = 1.0;
    for i in 1..n {
        u[i] = u[i - 1] * x[0] + x[1];
    }
    u.iter().map(|v| v * v).sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn grid(x: &[f64; 2]) -> f64 {
    let mut a = vec![vec![0.0_f64; 2]; 2];
    let mut b: [[f64; 2]; 2] = Default::default();
    for i in 0..2 {
        for j in 0..2 {
            a[i][j] += x[i] * x[j];
            b[j][i] = 1.0 + a[i][j];
        }
    }
    a.iter().flatten().sum::<f64>() * b.concat().iter().product::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn pushes(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut a: Vec<f64> = Vec::with_capacity(9);
    let mut b = Vec::<f64>::new();
    let mut c = vec![];
    a.push(0.0);
    a.extend_from_slice(x);
    a.extend_from_slice(data);
    b.extend(data);
    b.extend(x.iter().map(|v| v * 2.0));
    b.insert(0, 1.0);
    c.push((1, data[0]));
    c.push((2, x[0]));
    b.resize(9, 0.5);
    a.append(&mut b);
    a.windows(2).map(|w| (w[1] - w[0]).powi(2)).sum::<f64>() + c[0].1 * c[1].1.powi(c[1].0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn collects(x: &[f64; 2], data: &[f64]) -> f64 {
    let a: Vec<f64> = data.iter().map(|t| t * x[0]).collect();
    let b = a.iter().map(|v| v.sin()).collect::<Vec<f64>>();
    let c: Vec<_> = data.iter().map(|t| t + 1.0).collect();
    let d: Vec<(f64, f64)> = b.iter().copied().zip(c).collect();
    let (e, f): (Vec<f64>, Vec<f64>) = d.into_iter().unzip();
    e[1] * f[2]
}

#[problem(domain = [0.5..=2.0; 2])]
fn updates_collected_data(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut a: Vec<f64> = data.iter().map(|t| t * 2.0).collect();
    let mut b = data.to_vec();
    let mut total: f64 = data.iter().sum();
    for (a, v) in a.iter_mut().zip(x) {
        *a -= v;
    }
    b[1] *= x[1];
    total += a[0];
    total * b.iter().sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn nested_sums(x: &[f64; 2], matrix: &[[f64; 2]]) -> f64 {
    let image: Vec<f64> = matrix
        .iter()
        .map(|row| row.iter().zip(x).map(|(a, b)| a * b).sum())
        .collect();
    image.iter().zip(x.iter()).map(|(&a, &b)| a * b).sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn arrays(x: &[f64; 2]) -> f64 {
    let padded = [0.0, x[0], x[1], -1.0];
    let squares = x.map(|v| v * v);
    let made: [f64; 3] = std::array::from_fn(|i| padded[i] + i as f64);
    let ones = [1.0; 2].map(|one: f64| one + x[0]);
    let corners = [(0.0, 0.0), (x[0], 1.0), (1.0, x[1])];
    squares[0] + made[2] + ones[1] + corners.iter().map(|c| c.0 * c.1).sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn copies_the_point(x: &[f64; 2]) -> f64 {
    let mut y = *x;
    y[0] = 1.0;
    y.swap(0, 1);
    let mut z = x.to_vec();
    z.reverse();
    z.push(2.0);
    let mut w = [0.0; 3];
    w[1..].copy_from_slice(x);
    w[..1].fill(0.5);
    y[0] * z[0] + y[1] * z[2] + w.iter().sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn folds(x: &[f64; 2], data: &[f64]) -> f64 {
    let horner = data.iter().rev().fold(0.0, |acc, c| acc * x[0] + c);
    let typed = x.iter().fold(1.0_f64, |acc: f64, v: &f64| acc.max(*v));
    let low = x.iter().copied().fold(f64::INFINITY, f64::min);
    let high = data
        .iter()
        .map(|t| t * x[1])
        .fold(f64::MIN, |a, b| a.max(b));
    let reduced = x.iter().cloned().reduce(f64::max).unwrap();
    let moved = data
        .iter()
        .fold([0.0, 1.0], |[p, v], t| [p + v * t, v - x[0] * p]);
    let started = data.iter().copied().fold(x[0], f64::min);
    horner + typed + low + high + reduced + moved[0] + started
}

#[problem(domain = [0.5..=2.0; 2])]
fn scans(x: &[f64; 2], data: &[f64]) -> f64 {
    data.iter()
        .scan(0.0, |level, t| {
            *level += t * x[0];
            Some(*level)
        })
        .map(f64::sin)
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn chains(x: &[f64; 2], data: &[f64]) -> f64 {
    let a: Vec<f64> = once(0.0).chain(x.iter().copied()).chain([1.0]).collect();
    let b: f64 = x.iter().chain(data.iter()).map(|&v| v * v).sum();
    let c: f64 = x.iter().chain(&[1.0, 2.0]).chain(once(&3.0)).product();
    let d: f64 = x.iter().chain(data).sum();
    let e = [&[0.0], &x[..], &[1.0]].concat();
    a[1] + a[3] + b + c + d + e[2]
}

#[problem(domain = [0.5..=2.0; 2])]
fn zips(x: &[f64; 2], times: &[f64], readings: &[f64]) -> f64 {
    let a: f64 = zip(x, times).map(|(v, t)| v * t.ceil()).sum();
    let b: f64 = times
        .iter()
        .zip(readings)
        .zip(x.iter().cycle())
        .enumerate()
        .skip(1)
        .map(|(i, ((t, y), v))| (t.powf(*v) - y) / i as f64)
        .sum();
    a + b
}

#[problem(domain = [0.5..=2.0; 2])]
fn filters(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let a: f64 = data
        .iter()
        .filter_map(|&(t, y)| if t > 1.0 { Some(y * x[0]) } else { None })
        .sum();
    let b: f64 = data
        .iter()
        .filter_map(|&(t, y)| (t < 2.0).then(|| y * x[1]))
        .sum();
    let c: f64 = (0..2)
        .flat_map(|i| (0..i + 1).map(move |j| x[i] * x[j]))
        .sum();
    a + b + c + x.get(5).copied().unwrap_or(0.5) + x.get(7).unwrap_or(&0.25) + x.last().unwrap()
}

#[problem(domain = [0.5..=2.0; 2])]
fn for_each(x: &[f64; 2]) -> f64 {
    let mut sum = 0.0;
    x.iter().for_each(|v| sum += v.cos());
    let mut scaled = [1.0, 2.0];
    scaled.iter_mut().zip(x).for_each(|(s, v)| *s *= v);
    let first = &mut scaled[0];
    *first += 1.0;
    *first = *first * 2.0;
    sum + scaled[0] + scaled[1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn chunks(x: &[f64]) -> f64 {
    let (a, b) = x.split_at(1);
    let points: Vec<[f64; 2]> = x.chunks_exact(2).map(|c| [c[0], c[1]]).collect();
    let view: &[f64] = &x[1..];
    let pair: [f64; 2] = x.try_into().unwrap();
    a[0] * b[0] + points[0][1] + view[0] + pair[0] / x.len() as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn other_containers(x: &[f64; 2]) -> f64 {
    let mut queue: VecDeque<f64> = VecDeque::from(vec![1.0, 2.0]);
    queue.push_back(x[0]);
    queue.pop_front();
    let mut totals: HashMap<usize, f64> = HashMap::new();
    *totals.entry(0).or_insert(0.0) += x[1];
    totals.insert(1, 2.0);
    let mut previous: Option<f64> = None;
    let mut rise = 0.0;
    for &v in &queue {
        if let Some(p) = previous {
            rise += v - p;
        }
        previous = Some(v);
    }
    rise + totals[&0] * totals[&1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn successors(x: &[f64; 2]) -> f64 {
    std::iter::successors(Some(1.0), |p| Some(p * x[0]))
        .take(4)
        .sum::<f64>()
        + Vec::from(*x)[1]
        + vec![x[0]; 3][2]
}

#[problem(domain = [0.5..=2.0; 2])]
fn picks_a_slice(x: &[f64; 2], data: &[f64]) -> f64 {
    let start = if data.len() > 9 {
        data.to_vec()
    } else {
        x.to_vec()
    };
    let weights = if data.len() > 2 {
        vec![1.0; 2]
    } else {
        vec![x[0], 0.0]
    };
    let row = if data.is_empty() { &x[..1] } else { &x[1..] };
    start[0] * weights[1] + row[0]
}

#[problem(domain = [0.5..=2.0; 2])]
fn index_sums(x: &[f64; 2], data: &[f64]) -> f64 {
    let n = x.len();
    let count: usize = x.iter().enumerate().map(|(i, _)| i).sum();
    let plain = x.iter().zip(data).map(|(_, t)| t).sum::<f64>();
    let last = n.min(data.len()) - 1;
    (0..n)
        .map(|i| x[(i + count) % n] * plain.floor())
        .sum::<f64>()
        + x[last]
}

agree! {
    filled_vector(4);
    grid();
    pushes(&TIMES);
    collects(&TIMES);
    updates_collected_data(&TIMES);
    nested_sums(&[[1.0, 2.0], [0.5, -1.0]]);
    arrays();
    copies_the_point();
    folds(&TIMES);
    scans(&TIMES);
    chains(&TIMES);
    zips(&TIMES, &READINGS);
    filters(&PAIRS);
    for_each();
    chunks();
    other_containers();
    successors();
    picks_a_slice(&TIMES);
    index_sums(&TIMES);
}
