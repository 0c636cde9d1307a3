//! Loops, branches on data and early exits.

use qbnb_core::problem;

use crate::agreement::{PAIRS, READINGS, TIMES};

#[problem(domain = [0.5..=2.0; 2])]
fn while_loop(x: &[f64; 2]) -> f64 {
    let (mut t, dt) = (0.0, 0.25);
    let (mut position, mut velocity) = (1.0, 0.0);
    while t < 1.0 {
        velocity -= dt * (x[0] * position + x[1] * velocity);
        position += dt * velocity;
        t += dt;
    }
    position * position
}

#[problem(domain = [0.5..=2.0; 2])]
fn swaps(x: &[f64; 2]) -> f64 {
    let (mut a, mut b) = (1.0, x[0]);
    for _ in 0..4 {
        (a, b) = (b, 2.0 * x[0] * b - a);
    }
    let mut c = 0.5;
    std::mem::swap(&mut a, &mut c);
    a + b + c
}

#[problem(domain = [0.5..=2.0; 2])]
fn late_taint(x: &[f64; 2]) -> f64 {
    let mut a = 1.0;
    let mut b = 2.0;
    let mut c = 3.0;
    for _ in 0..3 {
        a += b;
        b += c;
        c += x[0];
    }
    a
}

#[problem(domain = [0.5..=2.0; 2])]
fn resets(x: &[f64; 2]) -> f64 {
    let mut a = x[0];
    let first = a;
    a = 2.0;
    a += x[1];
    a + first
}

#[problem(domain = [0.5..=2.0; 2])]
fn mixed_tails(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (i, &t) in data.iter().enumerate() {
        let term = if i == 0 {
            t
        } else if t > 2.5 {
            0.0
        } else if i % 2 == 0 {
            data.iter().sum()
        } else {
            x[0] * t
        };
        sum += term;
    }
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn returns_a_constant_early(x: &[f64; 2], data: &[f64]) -> f64 {
    if data.is_empty() {
        return 0.0;
    }
    if data.len() == 1 {
        return data[0];
    }
    return x[0] * data[1];
}

#[problem(domain = [0.5..=2.0; 2])]
fn matches_on_data(x: &[f64; 2], kind: u8) -> f64 {
    match kind {
        0 => 1.0,
        1 | 2 => {
            let y = x[0];
            y * y
        }
        n @ 3..=9 if matches!(n, 3 | 4) => f64::from(n) * x[1],
        10 => return -1.0,
        _ => panic!("unknown kind {kind}"),
    }
}

#[problem(domain = [0.5..=2.0; 2])]
fn assigned_later(x: &[f64; 2], first: bool) -> f64 {
    let a;
    let b: f64;
    if first {
        a = 1.0;
        b = x[0];
    } else {
        a = x[1];
        b = 2.0;
    }
    a + b
}

#[problem(domain = [0.5..=2.0; 2])]
fn tuple_tails(x: &[f64; 2], first: bool) -> f64 {
    let (a, b, n) = if first {
        (x[0], 1.0, 2)
    } else {
        (0.5, x[1], 3)
    };
    a * b.powi(n)
}

#[problem(domain = [0.5..=2.0; 2])]
fn breaks_with_a_value(x: &[f64; 2]) -> f64 {
    let mut n = 0;
    let mut term = 1.0;
    let series = loop {
        n += 1;
        if n > 9 {
            break 0.0;
        }
        term *= x[0] / n as f64;
        if n == 4 {
            break term;
        }
    };
    let other = 'pick: {
        if n == 0 {
            break 'pick 1.0;
        }
        x[1]
    };
    series + other
}

#[problem(domain = [0.5..=2.0; 2])]
fn labels(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let mut sum = 0.0;
    'outer: for pair in data {
        for (j, v) in x.iter().enumerate() {
            if pair.0 < 1.0 {
                continue 'outer;
            }
            if j > 5 {
                break 'outer;
            }
            sum = sum + pair.1 * v;
        }
    }
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn branches_on_zipped_data(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (v, t) in x.iter().zip(data.iter()) {
        if *t > 0.75 && t.is_finite() {
            sum += v * t.floor();
        } else {
            sum -= *v;
        }
    }
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn while_let(x: &[f64; 2]) -> f64 {
    let mut stack = vec![1.0, x[0], 2.0];
    stack.push(x[1]);
    let mut value = 0.0;
    while let Some(top) = stack.pop() {
        value = value * x[0] + top;
    }
    let mut rest = x.iter();
    let first = rest.next().unwrap();
    value + first * rest.sum::<f64>()
}

#[problem(domain = [0.5..=2.0; 2])]
fn running_extremes(x: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let mut worst = f64::NEG_INFINITY;
    let mut best = f64::INFINITY;
    let mut top: f64 = 0.0;
    for (t, y) in data {
        let r = (x[0] * t - y).abs();
        worst = worst.max(r);
        best = f64::min(best, r);
        top = r.max(top);
    }
    worst - best + top
}

#[problem(domain = [0.5..=2.0; 2])]
fn counts_as_it_goes(x: &[f64; 2], data: &[f64]) -> f64 {
    let (mut sum, mut count) = (0.0, 0);
    for y in data.iter().filter(|y| **y > 0.35) {
        sum += (y - x[0]).powi(2);
        count += 1;
    }
    debug_assert!(count > 0);
    sum / count as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn folds_with_a_count(x: &[f64; 2]) -> f64 {
    let (sum, count) = x
        .iter()
        .fold((0.0, 0), |(sum, count), v| (sum + v, count + 1));
    assert_eq!(count, 2);
    sum / count as f64 + sum / f64::from(count) + if count > 1 { 1.0 } else { 0.0 }
}

#[problem(domain = [0.5..=2.0; 2])]
fn shadows(x: &[f64; 2]) -> f64 {
    let x = x[0] + x[1];
    let y = {
        let x = 2.5_f64;
        x.floor()
    };
    let x = x * y;
    x
}

#[problem(domain = [0.5..=2.0; 2])]
fn slice_patterns(x: &[f64]) -> f64 {
    let [first, rest @ ..] = x else {
        unreachable!()
    };
    let (last, _) = x.split_last().unwrap();
    if let &[only] = rest {
        first * only + last
    } else {
        0.0
    }
}

#[problem(domain = [0.5..=2.0; 2])]
fn local_macro(x: &[f64; 2]) -> f64 {
    macro_rules! square {
        ($e:expr) => {
            $e * $e
        };
    }
    let mut sum = 0.0;
    sum += square!(x[0] - 1.0) + square!(2.0);
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn formats(x: &[f64; 2]) -> f64 {
    let y = x[0] * 2.0;
    let text = format!("{y:.3} {:?} {:e}", x, y);
    assert!(!text.is_empty(), "at {x:?}");
    y
}

#[problem(domain = [0.5..=2.0; 2])]
fn ignores_the_point(_x: &[f64; 2]) -> f64 {
    1.5
}

#[problem(domain = [0.5..=2.0; 2])]
fn tests_constants_in_traced_places(x: &[f64; 2], data: &[f64]) -> f64 {
    let mut cells = [0.0; 3];
    cells[0] = data[2];
    cells[1] = x[0];
    assert_eq!(cells[0], 2.0);
    assert!(1.0 < cells[0] && cells[2] == 0.0 && (0.0..3.0).contains(&data[0]));
    cells[1].powi(cells[0] as i32) + cells[0] % 1.5 + cells[0].signum()
}

#[problem(domain = [0.5..=2.0; 2])]
fn unit_branches(x: &[f64; 2], extra: Option<f64>) -> f64 {
    let mut terms = Vec::new();
    match extra {
        Some(e) => terms.push(e),
        None => {}
    }
    if let Some(e) = extra {
        terms.push(e * x[0])
    } else {
        terms.clear()
    }
    terms.iter().sum()
}

agree! {
    while_loop();
    swaps();
    late_taint();
    resets();
    mixed_tails(&TIMES);
    returns_a_constant_early(&[]);
    matches_on_data(3);
    assigned_later(true);
    tuple_tails(false);
    breaks_with_a_value();
    labels(&PAIRS);
    branches_on_zipped_data(&TIMES);
    while_let();
    running_extremes(&PAIRS);
    counts_as_it_goes(&READINGS);
    folds_with_a_count();
    shadows();
    slice_patterns();
    local_macro();
    formats();
    ignores_the_point();
    tests_constants_in_traced_places(&TIMES);
    unit_branches(Some(1.0));
}
