//! Altered certificates are rejected, with the cause.

use qbnb_core::certificate::{Certificate, Rejection};
use qbnb_core::{Problem, Solver, Traced};
use rand_mt::Mt64;

use crate::{certify, named};

/// The lines of a true certificate, to alter.
struct Draft {
    problem: Problem,
    lines: Vec<String>,
}

impl Draft {
    fn of(problem: Problem) -> Self {
        let text = certify(Solver::new(), &problem).to_string();
        let lines = text.lines().map(String::from).collect();
        Self { problem, lines }
    }

    /// The first line that begins with `start`.
    fn find(&self, start: &str) -> usize {
        self.lines
            .iter()
            .position(|line| line.starts_with(start))
            .unwrap()
    }

    /// Adds `amount` to one word of the first line that begins with `start`.
    fn shift(mut self, start: &str, word: usize, amount: f64) -> Self {
        let line = self.find(start);
        let mut words: Vec<_> = self.lines[line].split(' ').map(String::from).collect();
        words[word] = (words[word].parse::<f64>().unwrap() + amount).to_string();
        self.lines[line] = words.join(" ");
        self
    }

    /// With one part, whose bound and moves are these.
    fn claiming(mut self, bound: f64, moves: &str) -> Self {
        let axes: String = (0..self.problem.dimension())
            .map(|i| format!(" {i}"))
            .collect();
        self.lines[3] = format!("minimum {bound} 1000");
        self.lines.truncate(5);
        self.lines.push(format!("part {bound}{axes}\n{moves}\nend"));
        self
    }

    fn rejection(&self) -> Rejection {
        let certificate: Certificate = self.lines.join("\n").parse().unwrap();
        certificate.verify(&self.problem).unwrap_err()
    }
}

fn camel() -> Draft {
    Draft::of(named("camelback"))
}

#[test]
fn another_function_or_domain() {
    let with_data = |k: f64| Problem::trace([0.0..=3.0], |x| (k * x[0]).sin()).unwrap();
    let certificate = certify(Solver::new(), &with_data(2.0));
    let other = with_data(2.0_f64.next_up());
    assert_eq!(certificate.verify(&other), Err(Rejection::OtherFunction));
    let wider = with_data(2.0).with_domain([0.0..=4.0]).unwrap();
    assert_eq!(certificate.verify(&wider), Err(Rejection::OtherDomain));
}

#[test]
fn the_proof_of_another_function_under_the_right_heading() {
    let dip = |depth: f64| {
        let function = |x: &[Traced]| x[0] * x[0] - depth * (-1e4 * (x[0] - 2.0).powi(2)).exp();
        Draft::of(Problem::trace([-1.0..=3.0], function).unwrap())
    };
    let (shallow, mut deep) = (dip(1.0), dip(5.0));
    deep.lines.splice(2.., shallow.lines[2..].iter().cloned());
    assert!(matches!(deep.rejection(), Rejection::Unproved { .. }));
}

#[test]
fn a_missing_cube() {
    let mut draft = camel();
    draft.lines.remove(draft.find("close"));
    assert!(
        draft
            .rejection()
            .to_string()
            .starts_with("a cube is missing")
    );
}

#[test]
fn a_missing_part() {
    let mut draft = Draft::of(named("styblinski_tang5"));
    let last = draft
        .lines
        .iter()
        .rposition(|line| line.starts_with("part"));
    draft.lines.splice(last.unwrap().., ["end".to_owned()]);
    assert_eq!(draft.rejection(), Rejection::OtherParts);
}

#[test]
fn a_raised_lower_bound() {
    let rejection = camel().shift("minimum", 1, 1e-12).rejection();
    assert!(matches!(rejection, Rejection::LowerBound { .. }));
    let rejection = camel()
        .shift("minimum", 1, 2e-8)
        .shift("part", 1, 2e-8)
        .rejection();
    assert!(matches!(rejection, Rejection::Unproved { .. }));
}

#[test]
fn a_lowered_upper_bound_or_a_moved_point() {
    for draft in [
        camel().shift("minimum", 2, -1e-12),
        camel().shift("point", 1, 1e-6),
    ] {
        assert!(matches!(draft.rejection(), Rejection::UpperBound { .. }));
    }
    assert_eq!(
        camel().shift("point", 1, 100.0).rejection(),
        Rejection::PointOutside
    );
    let root = Draft::of(Problem::trace([-4.0..=4.0], |x| x[0] - x[0].sqrt()).unwrap());
    assert_eq!(
        root.shift("point", 1, -1.0).rejection(),
        Rejection::PointUndefined
    );
}

#[test]
fn moves_that_do_not_fit() {
    let split = camel().find("split") + 1;
    let rejection = camel().shift("split", 2, 100.0).rejection();
    assert!(matches!(rejection, Rejection::Misplaced { line, .. } if line == split));
    for moves in [
        "close value\nclose value",
        "shrink value -9 9 -9 9\nclose value",
    ] {
        let rejection = camel().claiming(-1e9, moves).rejection();
        assert!(matches!(rejection, Rejection::Misplaced { .. }), "{moves}");
    }
}

/// Each proof would go through for a checker that overlooked the trait in its name.
#[test]
fn reasons_that_hold_only_for_a_smoother_function_or_inside_the_box() {
    let both = |reason: &str| format!("split 0 0\nclose {reason}\nclose {reason}");
    type Case = (&'static str, fn(Traced) -> Traced, String);
    let cases: [Case; 9] = [
        ("kink", |x| x.abs(), both("monotonicity")),
        ("kink", |x| x.max(-x), both("monotonicity")),
        ("concave cusp", |x| x.abs().sqrt(), both("concavity")),
        ("kink", |x| x.abs(), "close qbnb2 0.9".into()),
        ("edge of the function", |x| x.sqrt(), both("monotonicity")),
        ("erased edge", |x| x + 0.0 * x.sqrt(), both("monotonicity")),
        ("face", |x| x + 1.0, "close newton 0 1".into()),
        ("face", |x| x + 1.0, "close qbnb2 0".into()),
        (
            "short reach",
            |x| x + 1.0,
            "close quadratic-model 0 0 0 0".into(),
        ),
    ];
    for (name, function, moves) in cases {
        // Each has the minimum 0.
        let problem = Problem::trace([-1.0..=1.0], |x| function(x[0])).unwrap();
        let rejection = Draft::of(problem).claiming(0.01, &moves).rejection();
        assert!(
            matches!(rejection, Rejection::Unproved { line, .. } if line > 6),
            "{name}"
        );
    }
}

#[test]
fn a_shrink_that_cuts_the_minimizer_off() {
    let rejection = camel()
        .claiming(0.0, "shrink newton 2.5 2.5 0 0 0 0 1 0 0 1\nclose value")
        .rejection();
    assert!(
        rejection
            .to_string()
            .starts_with("the reason `newton` on line 7 does not hold")
    );
}

#[test]
fn no_alteration_proves_a_false_bound() {
    let mut random = Mt64::new(4);
    let mut below = |count: usize| random.next_u64() as usize % count;
    let draft = camel().shift("minimum", 1, 1e-4).shift("part", 1, 1e-4);
    let mut checked = 0;
    for _ in 0..300 {
        let mut lines = draft.lines.clone();
        let (line, other) = (6 + below(lines.len() - 7), 6 + below(lines.len() - 7));
        let mut words: Vec<_> = draft.lines[line].split(' ').collect();
        let word = below(words.len());
        match below(4) {
            0 => words.truncate(word),
            1 => words = draft.lines[other].split(' ').collect(),
            2 => words[word] = ["0", "-1", "1e308", "-1e308", "5e-324"][below(5)],
            _ => words[1] = ["value", "newton", "qbnb2", "quadratic-model"][below(4)],
        }
        lines[line] = words.join(" ");
        if let Ok(certificate) = lines.join("\n").parse::<Certificate>() {
            assert!(
                certificate.verify(&draft.problem).is_err(),
                "{}",
                lines[line]
            );
            checked += 1;
        }
    }
    assert!(checked > 100);
}

#[test]
fn propagation_and_affine_forms_prove_no_more_than_is_true() {
    // Each is least at 1, where it is 0, and below 0.25 from about 0.5 to 1.5.
    let spellings: [fn(Traced) -> Traced; 2] = [|x| (x - 1.0).powi(2), |x| x * x - 2.0 * x + 1.0];
    for (function, reason) in spellings.into_iter().zip(["propagation", "affine"]) {
        let claim = |moves: &str| {
            let problem = Problem::trace([-2.0..=5.0], |x| function(x[0])).unwrap();
            let mut draft = Draft::of(problem).claiming(0.25, &moves.replace("R", reason));
            draft.lines[0] = "qbnb-certificate 2".to_owned();
            match draft.rejection() {
                Rejection::Unproved { line, .. } => line,
                other => panic!("{other}"),
            }
        };
        assert_eq!(claim("close R"), 7);
        assert_eq!(claim("shrink R 1.1 5\nclose R"), 7);
        assert_eq!(claim("shrink R 0.4 1.6\nclose R"), 8);
    }
}
