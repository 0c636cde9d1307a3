//! The certificates of seeded random expressions verify. `QBNB_CASES` sets how many there are.

use qbnb_core::certificate::CertificateError;
use qbnb_core::rule::{AffineBound, Auto, Propagation, Rule, Then};
use qbnb_core::{Problem, Solver, Traced};
use rand_mt::Mt64;

struct Dice(Mt64);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.next_u64() as usize % choices.len()]
    }

    /// Round numbers put kinks and poles on splits and faces.
    fn number(&mut self) -> f64 {
        self.pick(&[-3.0, -2.0, -1.0, -0.7, 0.0, 0.1, 0.5, 1.0, 1.5, 2.0, 4.0])
    }

    /// A formula in `x`, and its text. Terms recur, as they do in real formulas.
    fn formula(&mut self, x: &[Traced]) -> (Traced, String) {
        macro_rules! table {
            ($($formula:expr),* $(,)?) => { [$((stringify!($formula), $formula as fn(Traced, Traced, f64) -> Traced)),*] };
        }
        #[rustfmt::skip]
        let operations = table![
            |a, b, _| a + b, |a, b, _| a - b, |a, b, _| a * b, |a, b, _| a / b,
            |a, b, k| a + k * b, |a, b, k| a * b + k, |a, b, k| (a - k).powi(2) + b, |a, b, k| k * a - b,
            |a, _, k| a + k, |a, _, k| k * a, |a, _, k| a.powi(3) + k * a, |a, _, k| a.powi(-4) - k * a.powi(-2),
            |a, b, _| a.min(b), |a, b, _| a.max(b), |a, _, k| a.max(k), |a, b, _| a.hypot(b),
            |a, b, _| a.powf(b), |a, _, k| a.powf(k), |a, _, k| Traced::from(k).powf(a), |a, b, _| a.atan2(b),
            |a, _, _| a.abs(), |a, _, _| a.sqrt(), |a, _, _| a.cbrt(), |a, _, _| a.recip(),
            |a, _, _| a.exp(), |a, _, _| a.exp_m1(), |a, _, _| a.ln(), |a, _, _| a.ln_1p(), |a, _, _| a * a.ln(),
            |a, _, _| a.sin(), |a, _, k| (a * k).cos(), |a, _, _| a.tan(), |a, b, _| (3.0 * a).sin() * b,
            |a, _, _| a.asin(), |a, _, _| a.acos(), |a, _, _| a.atan(),
            |a, _, _| a.sinh(), |a, _, _| a.cosh(), |a, _, _| a.tanh(),
            |a, _, _| a.asinh(), |a, _, _| a.acosh(), |a, _, _| a.atanh(),
        ];
        let (mut terms, mut text) = (x.to_vec(), String::new());
        for _ in 0..self.pick(&[2, 3, 5, 8]) {
            let ((name, operation), k) = (self.pick(&operations), self.number());
            let indices: Vec<_> = (0..terms.len()).collect();
            let (a, b) = (self.pick(&indices), self.pick(&indices));
            text += &format!("t{} = ({name})(t{a}, t{b}, {k}); ", terms.len());
            terms.push(operation(terms[a], terms[b], k));
        }
        let last = &terms[terms.len() - 3..];
        text += "the sum of the last three";
        (last.iter().copied().sum(), text)
    }
}

/// Verifies the certificates that `rule` gives, and returns the share of reasons that needed repair.
fn verify_all(rule: impl Rule<Problem>, cases: u64) -> f64 {
    let (mut verified, mut reasons, mut repaired) = (0, 0, 0);
    // The last needs x ln x to be as tight in the checker as it can be.
    for seed in (0..cases).chain([13_347]) {
        let mut dice = Dice(Mt64::new(seed));
        let dimension = dice.pick(&[1, 2, 2, 3]);
        let ends = (0..dimension).map(|_| (dice.number(), dice.number()));
        let domain: Vec<_> = ends.map(|(a, b)| a.min(b)..=a.max(b)).collect();
        let mut name = format!("seed {seed} on {domain:?}: ");
        let traced = Problem::trace(domain, |x| {
            let (formula, text) = dice.formula(x);
            name += &text;
            formula
        });
        // Some have a constant that is not finite, no defined point, or a pole.
        let Ok(problem) = traced else { continue };
        let solver = Solver::new().record(true).threads(1).max_cubes(400);
        let solver = solver.rule(rule.clone());
        let mut search = solver.start(&problem).unwrap();
        if search.run().is_err() {
            continue;
        }
        match search.certificate() {
            Err(CertificateError::NoLowerBound) => continue,
            certificate => {
                let outcome = certificate.expect(&name).verify(&problem).expect(&name);
                reasons += outcome.reasons();
                repaired += outcome.repaired();
            }
        }
        verified += 1;
    }
    println!("{verified} certificates verified, and {repaired} of {reasons} reasons repaired");
    assert!(verified > cases / 2);
    repaired as f64 / reasons as f64
}

fn cases(default: u64) -> u64 {
    std::env::var("QBNB_CASES").map_or(default, |cases| cases.parse().unwrap())
}

#[test]
fn random_expressions_verify() {
    // The solver may factor a - b to see that min(a, b) has no kink, where the checker subdivides.
    assert!(verify_all(Auto, cases(600)) <= 2e-4);
}

#[test]
fn random_propagations_verify() {
    assert!(verify_all(Then(Propagation, Auto), cases(600)) <= 2e-4);
}

#[test]
fn random_affine_forms_verify() {
    assert!(verify_all(Then(AffineBound, Auto), cases(600)) <= 2e-4);
}
