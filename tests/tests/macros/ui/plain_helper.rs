use qbnb_core::problem;

fn square(v: f64) -> f64 {
    v * v
}

fn norm(v: &[f64]) -> f64 {
    v.iter().map(|v| v * v).sum::<f64>().sqrt()
}

struct Model(f64);

impl Model {
    fn predict(&self, rate: f64) -> f64 {
        self.0 * rate
    }
}

#[problem(domain = [0.0..=1.0; 2])]
fn objective(x: &[f64; 2], model: &Model) -> f64 {
    square(x[0] - 1.0) + norm(x) + model.predict(x[1])
}

fn main() {}
