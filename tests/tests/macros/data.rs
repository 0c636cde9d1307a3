//! Data in the shapes that people give it.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;

use qbnb_core::problem;

use crate::agreement::{PAIRS, READINGS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn two_slices(p: &[f64; 2], times: &[f64], readings: &[f64]) -> f64 {
    assert_eq!(
        times.len(),
        readings.len(),
        "one reading at each of {} times",
        times.len()
    );
    times
        .iter()
        .zip(readings)
        .map(|(t, y)| (p[0] * (p[1] * t).exp() - y).powi(2))
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn pairs(p: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let mut total = 0.0;
    for &(t, y) in data {
        let r = y - p[0] * t.powf(p[1]);
        total += r * r;
    }
    total / data.len() as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn rows(x: &[f64; 2], beacons: &[[f64; 3]]) -> f64 {
    beacons
        .iter()
        .map(|[a, b, range]| ((x[0] - a).hypot(x[1] - b) - range).powi(2))
        .sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn vectors(x: &[f64; 2], weights: Vec<f64>, table: &Vec<Vec<f64>>) -> f64 {
    let mut sum = 0f64;
    for (weight, row) in weights.into_iter().zip(table) {
        sum += weight * (row[0] * x[0] + row[1] * x[1] - row[2]).abs();
    }
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn by_value(x: &[f64; 2], scale: f64, (low, high): (f64, f64), power: i32, flip: bool) -> f64 {
    let sign = if flip { -1.0 } else { 1.0 };
    sign * scale * x[0].clamp(low, high).powi(power) + scale.max(x[1])
}

#[problem(domain = [0.5..=2.0; 2])]
fn changes_its_parameter(x: &[f64; 2], mut level: f64) -> f64 {
    level *= 2.0;
    level += x[0];
    level * x[1]
}

struct Sample {
    time: f64,
    value: f64,
    weight: Option<f64>,
}

struct Experiment {
    name: String,
    samples: Vec<Sample>,
    offset: f64,
}

impl Experiment {
    fn new() -> Self {
        let sample = |&(time, value): &(f64, f64)| Sample {
            time,
            value,
            weight: (time > 1.0).then_some(0.5),
        };
        Self {
            name: "run".into(),
            samples: PAIRS.iter().map(sample).collect(),
            offset: 0.25,
        }
    }
    fn mean(&self) -> f64 {
        self.samples.iter().map(|s| s.value).sum::<f64>() / self.samples.len() as f64
    }
    fn discount(&self, time: f64) -> f64 {
        (-self.offset * time).exp()
    }
    fn shift<T: qbnb_core::num_traits::Float>(&self, value: T, by: T) -> T {
        value + by * T::from(self.offset).unwrap()
    }
}

#[problem(domain = [0.5..=2.0; 2])]
fn structs(p: &[f64; 2], run: &Experiment) -> f64 {
    assert!(!run.name.is_empty() && run.offset >= 0.0);
    let mut cost = run.offset;
    for Sample {
        time,
        value,
        weight,
    } in &run.samples
    {
        cost += weight.unwrap_or(1.0)
            * run.discount(*time)
            * (p[0] + p[1] * time - value + run.mean()).powi(2);
    }
    cost
}

#[problem(domain = [0.5..=2.0; 2])]
fn generic_method(p: &[f64; 2], run: &Experiment) -> f64 {
    run.samples
        .iter()
        .map(|s: &Sample| run.shift(p[0], s.time) * p[1])
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn struct_method_on_a_running_value(p: &[f64; 2], run: &Experiment) -> f64 {
    let mut state = [run.offset, p[0]];
    state[0] += 1.0;
    run.discount(state[0]) * state[1]
}

#[derive(Clone, Copy)]
enum Loss {
    Square,
    Absolute,
    Smooth { width: f64 },
    Flat(f64),
}

#[problem(domain = [0.5..=2.0; 2])]
fn enums(x: &[f64; 2], losses: &[Loss]) -> f64 {
    let r = x[0] - x[1];
    losses
        .iter()
        .map(|loss| match *loss {
            Loss::Square => r * r,
            Loss::Absolute => r.abs(),
            Loss::Smooth { width } if width > 0.0 => width.hypot(r) - width,
            Loss::Smooth { .. } => unreachable!(),
            Loss::Flat(level) => level,
        })
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn options(x: &[f64; 2], cap: Option<f64>, floor: Option<&[f64]>) -> f64 {
    let a = cap.map_or(x[0], |cap| x[0].min(cap));
    let b = cap.unwrap_or(x[1]);
    let c = cap.map(|cap| cap * x[1]).unwrap_or(0.0);
    let Some(floor) = floor else { return a + b * c };
    floor[0]
}

#[problem(domain = [0.5..=2.0; 2])]
fn maps(x: &[f64; 2], constants: &HashMap<&str, f64>, terms: &BTreeMap<usize, f64>) -> f64 {
    constants["mass"] * terms.iter().map(|(&i, c)| c * x[i]).sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn edges(x: &[f64; 2], springs: &[(usize, usize, f64)]) -> f64 {
    springs.iter().fold(0.0, |energy, &(i, j, rest)| {
        energy + (x[i] - x[j] - rest).powi(2)
    })
}

#[problem(domain = [0.5..=2.0; 2])]
fn other_primitives(x: &[f64; 2], counts: &[u32], singles: &[f32], keep: &[bool]) -> f64 {
    let mut likelihood = 0.;
    for i in 0..counts.len() {
        let rate = x[0] + x[1] * singles[i] as f64;
        likelihood -= f64::from(counts[i]) * rate.ln() - rate * f64::from(keep[i] as u8);
    }
    likelihood + counts.iter().sum::<u32>() as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn statistics_of_the_data(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut sorted = data.to_vec();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let median = sorted[sorted.len() / 2];
    let mean: f64 = data.iter().sum::<f64>() / data.len() as f64;
    let top = data.iter().cloned().fold(f64::NEG_INFINITY, f64::max);
    let bucket = (top / mean / 2.0).floor() as usize;
    (x[bucket] - median).powi(2) + x[0] * top.round()
}

#[problem(domain = [0.5..=2.0; 2])]
fn changes_a_copy_of_the_data(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut scaled = data.to_vec();
    for value in &mut scaled {
        *value /= 2.0;
    }
    scaled
        .iter_mut()
        .for_each(|value| *value = value.floor() + 0.5);
    scaled.sort_by(f64::total_cmp);
    scaled.dedup();
    scaled.retain(|&value| value > 0.0);
    let steps = scaled[0].ceil() as i32;
    x[0].powi(steps) * mean(&scaled) + scaled.iter().map(|value| value * x[1]).sum::<f64>()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

const GRAVITY: f64 = 9.81;

static TABLE: [[f64; 2]; 2] = [[1.0, 2.0], [3.0, 4.0]];

const KNOTS: &[f64] = &[0.0, 0.5];

#[problem(domain = [0.5..=2.0; 2])]
fn constants(x: &[f64; 2]) -> f64 {
    const HALF: f64 = 1.0 / 2.0;
    let local: [f64; 2] = [HALF, std::f64::consts::E];
    let row: &[f64] = &TABLE[1];
    GRAVITY * x[0]
        + PI.powf(x[1])
        + row[0] * local[1] * x[0]
        + KNOTS[1].max(x[1])
        + f64::EPSILON * x[0]
        + core::f64::consts::TAU / x[1]
}

#[problem(domain = [0.5..=2.0; 2])]
fn literals(x: &[f64; 2]) -> f64 {
    let mut a = 1e-3;
    let mut b = 2f64;
    let mut c = -1_000.5_f64;
    a += x[0];
    b *= x[1];
    c /= x[0];
    let k = 3.;
    a + b
        + 1E-2 * c
        + k * x[0]
        + 2.0_f64.powf(x[1])
        + (1 as f64)
        + (1.0 - x[0]).powi(2)
        + (k * x[1]).sin()
        + 0.5f32 as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn functions_as_data(
    x: &[f64; 2],
    a: impl Fn(f64) -> f64,
    b: &dyn Fn(f64) -> f64,
    c: fn(f64) -> f64,
) -> f64 {
    x.iter()
        .enumerate()
        .map(|(i, x)| {
            let t = i as f64;
            a(t) * x + b(t) * c(t)
        })
        .sum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn text(x: &[f64; 2], list: &str) -> f64 {
    list.split(',')
        .map(|word| word.trim().parse::<f64>().unwrap())
        .zip(x)
        .map(|(c, x)| c * x)
        .sum()
}

agree! {
    two_slices(&TIMES, &READINGS);
    pairs(&PAIRS);
    rows(&[[1.0, 2.0, 0.5], [0.0, -1.0, 2.0]]);
    vectors(TIMES.to_vec(), &vec![READINGS.to_vec(); 4]);
    by_value(1.5, (0.5, 2.0), 3, true);
    changes_its_parameter(1.5);
    structs(&Experiment::new());
    generic_method(&Experiment::new());
    struct_method_on_a_running_value(&Experiment::new());
    enums(&[Loss::Square, Loss::Absolute, Loss::Smooth { width: 0.5 }, Loss::Flat(2.0)]);
    options(Some(2.0), None);
    maps(&HashMap::from([("mass", 2.0)]), &BTreeMap::from([(0, 1.5), (1, -0.5)]));
    edges(&[(0, 1, 1.5), (1, 0, 0.5)]);
    other_primitives(&[3, 0, 7], &[0.5, 1.5, 2.5], &[true, false, true]);
    statistics_of_the_data(&READINGS);
    changes_a_copy_of_the_data(&READINGS);
    constants();
    literals();
    functions_as_data(|t| t * t, &|t| t + 1.0, f64::sin);
    text("1.5, 2.5");
}
