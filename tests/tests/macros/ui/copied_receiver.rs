use qbnb_core::num_traits::Float;
use qbnb_core::problem;

#[derive(Clone, Copy)]
struct Peak<T>(T);

impl<T: Float> Peak<T> {
    fn max(&mut self, value: T) -> T {
        self.0 = self.0.max(value);
        self.0
    }
}

#[problem(domain = [0.0..=1.0; 2])]
fn objective(x: &[f64; 2]) -> f64 {
    let mut peak = Peak(x[0]);
    peak.max(x[1]) + peak.0
}

fn main() {}
