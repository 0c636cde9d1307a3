use qbnb_core::problem;

#[problem]
fn missing(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(bounds = [0.0..=1.0])]
fn misnamed(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = 0.0..=1.0)]
fn bare(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = [0.0..=1.0; 3])]
fn too_long(x: &[f64; 2]) -> f64 {
    x[0]
}

#[problem(domain = [0.0..1.0])]
fn half_open(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = [0.0..])]
fn endless(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = vec![-5..=5])]
fn integers(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = [(0.0, 1.0)])]
fn pairs(x: &[f64; 1]) -> f64 {
    x[0]
}

#[problem(domain = bounds)]
fn pairs_as_data(x: &[f64], bounds: &[(f64, f64)]) -> f64 {
    x[0]
}

fn main() {}
