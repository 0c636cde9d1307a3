use qbnb_core::problem;

#[problem(domain = [0.0..=1.0; 2])]
fn branch(x: &[f64; 2]) -> f64 {
    if x[0] > 0.5 { x[1] } else { 0.0 }
}

#[problem(domain = [0.0..=1.0; 2])]
fn branch_on_a_residual(p: &[f64; 2], data: &[(f64, f64)]) -> f64 {
    let mut loss = 0.0;
    for (t, y) in data {
        let r = (p[0] * t + p[1] - y).abs();
        loss += if r <= 1.0 { r * r } else { 2.0 * r - 1.0 };
    }
    loss
}

#[problem(domain = [0.0..=1.0; 2])]
fn filter(x: &[f64]) -> f64 {
    x.iter().filter(|v| v.is_sign_positive()).sum()
}

#[problem(domain = [0.0..=1.0; 2])]
fn guard(x: &[f64]) -> f64 {
    match x[0] {
        0.0 => 1.0,
        v if v < 0.5 => v,
        _ => 0.5,
    }
}

#[problem(domain = [0.0..=1.0; 2])]
fn jumps(&[a, b]: &[f64; 2]) -> f64 {
    a.floor() + f64::round(b) + a % 0.5 + (a - b).signum()
}

#[problem(domain = [0.0..=1.0])]
fn cast(x: &[f64; 1], table: &[f64]) -> f64 {
    table[(x[0] * 3.0) as usize]
}

fn main() {
    // A refused function adds no further errors where it is used.
    let _ = (cast::problem(&[1.0]), cast(&[0.0], &[1.0]));
}
