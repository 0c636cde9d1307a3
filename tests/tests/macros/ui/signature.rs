use qbnb_core::{problem, traceable};

#[problem(domain = [0.0..=1.0])]
fn no_point() -> f64 {
    0.0
}

#[problem(domain = [0.0..=1.0; 2])]
fn separate_variables(x: f64, y: f64) -> f64 {
    x + y
}

#[problem(domain = [0.0..=1.0])]
fn single_precision(x: &[f32; 1]) -> f64 {
    x[0].into()
}

#[problem(domain = [0.0..=1.0])]
fn mutable_point(x: &mut [f64]) -> f64 {
    x[0]
}

#[problem(domain = [0.0..=1.0])]
struct Data(f64);

#[problem(domain = [0.0..=1.0])]
fn data_first(data: &[(f64, f64)], x: &[f64]) -> f64 {
    data[0].0 * x[0]
}

#[problem(domain = [0.0..=1.0])]
fn no_result(_x: &[f64]) {}

#[problem(domain = [0.0..=1.0])]
fn optional_result(x: &[f64]) -> Option<f64> {
    Some(x[0])
}

#[problem(domain = [0.0..=1.0])]
async fn asynchronous(x: &[f64]) -> f64 {
    x[0]
}

impl Data {
    #[traceable]
    fn scale(&self, v: f64) -> f64 {
        self.0 * v
    }
}

fn main() {}
