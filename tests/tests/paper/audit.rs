//! The checker measures valid rules, and catches invalid ones.

use qbnb_core::arithmetic::Interval;
use qbnb_core::audit::{Audit, Fault, Report};
use qbnb_core::objective::{Objective, Order};
use qbnb_core::rule::{
    AlphaBb, Auto, ConstrainedQbnb2, ConstrainedQbnb23, Cube, Lipschitz, LipschitzGradient,
    OnDomain, PerCube, Qbnb2, Qbnb3, Qbnb23, Rule,
};
use qbnb_core::sampler::FaceAware;
use qbnb_core::{BlackBox, Error, Problem, problem};
use qbnb_problems::find;

use crate::named;

#[track_caller]
fn assert_measures(report: Result<Report, Error>, order: f64, is_exact: bool) {
    let report = report.unwrap();
    assert!(report.is_valid(), "{report}");
    assert!(
        (report.order().unwrap() - order).abs() < 0.25,
        "{report}: {:?}",
        report.gaps()
    );
    assert_eq!(
        report.exact_below().is_some(),
        is_exact,
        "{report}: {:?}",
        report.gaps()
    );
}

#[test]
fn the_orders_are_those_of_the_paper() {
    for name in ["branin", "camelback", "rastrigin", "hartman3"] {
        let problem = named(name);
        let audit = Audit::new(&problem, [find(name).unwrap().minimizer()]).shapes(12);
        assert_measures(audit.check(&Lipschitz::new(OnDomain)), 1.0, false);
        assert_measures(audit.check(&LipschitzGradient::new(OnDomain)), 2.0, false);
        assert_measures(audit.check(&Qbnb2::new(OnDomain)), 2.0, false);
        assert_measures(audit.check(&ConstrainedQbnb2::new(PerCube)), 2.0, false);
        let l3 = problem.refined_lipschitz(Order::Third).unwrap();
        assert_measures(audit.check(&Qbnb3::new(l3)), 3.0, true);
        for report in [
            audit.check(&AlphaBb::new(l3)),
            audit.check(&Qbnb23::new(OnDomain, l3)),
        ] {
            let report = report.unwrap();
            assert!(
                report.is_valid() && report.exact_below().is_some(),
                "{name}: {report}"
            );
        }
        assert!(audit.check(&Auto).unwrap().is_valid());
    }
}

#[test]
fn qbnb3_is_not_exact_at_a_singular_minimizer() {
    #[problem(domain = [-1.0..=2.0])]
    fn quartic(&[x]: &[f64; 1]) -> f64 {
        x.powi(4)
    }
    assert_measures(
        Audit::new(&quartic::problem().unwrap(), [[0.0]]).check(&Qbnb3::new(OnDomain)),
        3.0,
        false,
    );
}

/// Its minimum is 1, at (0, 0.5) on a face.
#[problem(domain = [0.0..=1.0, -1.0..=1.0])]
fn slope(&[x, y]: &[f64; 2]) -> f64 {
    x.exp() + (y - 0.5).powi(2)
}

#[test]
fn a_minimizer_on_a_face_tells_the_rules_apart() {
    let problem = slope::problem().unwrap();
    let audit = Audit::new(&problem, [[0.0, 0.5]]);
    assert_measures(audit.check(&ConstrainedQbnb2::new(2.72)), 2.0, false);
    assert!(
        audit
            .check(&ConstrainedQbnb23::new(2.72, 2.72))
            .unwrap()
            .is_valid()
    );
    assert!(audit.check(&AlphaBb::new(2.72)).unwrap().is_valid());
    assert!(!audit.check(&Qbnb3::new(OnDomain)).unwrap().is_valid());

    let report = audit.check(&Qbnb2::new(2.72)).unwrap();
    let violation = report.violations().last().unwrap();
    assert!(matches!(violation.fault(), &Fault::BoundTooHigh { bound, .. } if bound > 1.0));
    assert!(violation.cube()[0].lo() == 0.0 && violation.cube()[1].contains(0.5));
    // Sampling on the face mends it, but for the cubes that span the domain.
    let mended = audit.sampler(FaceAware).check(&Qbnb2::new(2.72)).unwrap();
    assert!(mended.violations().iter().all(|violation| {
        violation
            .cube()
            .iter()
            .zip(problem.domain().edges())
            .any(|(a, b)| a == b)
    }));
}

#[derive(Clone)]
struct Custom(fn(&Problem, &mut Cube<'_>) -> Result<f64, Error>);

impl Rule<Problem> for Custom {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.0(problem, cube)
    }
}

#[test]
fn each_kind_of_fault_is_caught() {
    let problem = named("branin");
    let audit = Audit::new(&problem, [find("branin").unwrap().minimizer()]);
    let fault = |rule| {
        audit.check(&Custom(rule)).unwrap().violations()[0]
            .fault()
            .clone()
    };

    // The wrong power of the radius, which is safe on large cubes alone.
    let cubic = fault(|problem, cube| Ok(cube.value(problem)? - 20.0 * cube.reach().powi(3)));
    assert!(matches!(cubic, Fault::BoundTooHigh { .. }));
    // Wrong only once a good upper bound is known.
    let hasty = fault(|_, cube| {
        Ok(if cube.upper_bound() < 1.0 {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        })
    });
    assert!(matches!(hasty, Fault::BoundTooHigh { .. }));
    let halving = fault(|_, cube| {
        cube.shrink(
            0,
            Interval::between(f64::NEG_INFINITY, cube.edge(0).midpoint()),
        );
        Ok(f64::NEG_INFINITY)
    });
    assert!(matches!(halving, Fault::MinimizerLost { .. }));
    let boastful = fault(|problem, cube| {
        cube.offer(&cube.centre(), problem.evaluate(&cube.centre())? - 1.0);
        Ok(f64::NEG_INFINITY)
    });
    assert!(matches!(boastful, Fault::FalseOffer { .. }));

    let silent = audit.check(&Custom(|_, _| Ok(f64::NAN))).unwrap();
    assert_eq!(
        silent.to_string(),
        "valid on 768 cubes, not eventually exact"
    );
}

#[test]
fn a_wrong_minimizer_is_not_blamed_on_the_rule() {
    let (problem, rule) = (slope::problem().unwrap(), ConstrainedQbnb2::new(2.72));
    let error = |minimizers: &[&[f64]]| Audit::new(&problem, minimizers).check(&rule).unwrap_err();
    assert!(matches!(error(&[&[0.0, 0.4]]), Error::NotAMinimizer { .. }));
    assert!(matches!(
        error(&[&[0.0, 0.5], &[1.0, 0.5]]),
        Error::NotAMinimizer { .. }
    ));
    assert!(matches!(
        error(&[&[-1.0, 0.5]]),
        Error::OutsideDomain { .. }
    ));
    assert!(matches!(error(&[&[0.0]]), Error::DimensionMismatch { .. }));
    assert!(matches!(error(&[]), Error::InvalidSetting { .. }));
}

fn rounded(point: &[f64], digits: usize) -> Vec<f64> {
    let round = |x: &f64| format!("{x:.*e}", digits - 1).parse().unwrap();
    point.iter().map(round).collect()
}

fn message(outcome: &Result<Report, Error>) -> String {
    outcome
        .as_ref()
        .map_or_else(Error::to_string, Report::to_string)
}

/// The audit with the calls that `message` names.
fn follow<'a, O: Objective>(mut audit: Audit<'a, O>, message: &str) -> Audit<'a, O> {
    let argument = |call: &str| {
        Some(
            message
                .split_once(call)?
                .1
                .split_once(')')?
                .0
                .parse()
                .unwrap(),
        )
    };
    if let Some(share) = argument("`Audit::precision(") {
        audit = audit.precision(share);
    }
    if let Some(gap) = argument("`Audit::tolerance(") {
        audit = audit.tolerance(gap);
    }
    audit
}

/// Asserts that `audit` fails, with advice that leads to a valid report. Returns its message.
#[track_caller]
fn assert_advice_works<O: Objective>(audit: Audit<'_, O>, rule: &impl Rule<O>) -> String {
    let outcome = audit.check(rule);
    let text = message(&outcome);
    assert!(text.contains("is only rounded, set `Audit::"), "{text}");
    assert!(!text.starts_with("not valid"), "{text}");
    for violation in outcome.iter().flat_map(Report::violations) {
        assert!(violation.to_string().contains("`Audit::precision("));
    }
    let second = follow(audit, &text).check(rule);
    assert!(
        message(&second).starts_with("valid on"),
        "{text}\n{}",
        message(&second)
    );
    text
}

#[test]
fn a_rounded_minimizer_gets_advice_that_makes_the_default_rule_valid() {
    for name in ["branin", "camelback", "hartman3", "shekel5", "shubert"] {
        let problem = named(name);
        for digits in [4, 6] {
            let point = rounded(find(name).unwrap().minimizer(), digits);
            assert_advice_works(Audit::new(&problem, [point]).shapes(8), &Auto);
        }
    }
}

#[test]
fn the_advised_precision_is_a_share_of_the_box() {
    /// Its minimiser is (100π, ln 2).
    #[problem(domain = [313.0..=315.0, 0.5..=40.0])]
    fn off_centre(&[x, y]: &[f64; 2]) -> f64 {
        y.exp() - 2.0 * y - x.cos()
    }
    let problem = off_centre::problem().unwrap();
    let point = rounded(&[100.0 * std::f64::consts::PI, std::f64::consts::LN_2], 6);
    // 314.159 is off by 2.7e-4, on an edge of length 2.
    let text = assert_advice_works(Audit::new(&problem, [point]), &Auto);
    assert!(text.contains("`Audit::precision(1e-3)`"), "{text}");
}

#[test]
fn at_a_kink_the_advice_covers_the_error_in_the_value() {
    #[problem(domain = [0.0..=2.0])]
    fn kinks(&[x]: &[f64; 1]) -> f64 {
        ((3.0 * x - 1.0) * (x * x - 2.0)).abs()
    }
    let problem = kinks::problem().unwrap();
    // The values there differ by 3e-5, which no precision alone overlooks.
    let roots = [1.0 / 3.0, 2.0_f64.sqrt()];
    let audit = Audit::new(&problem, roots.map(|root| rounded(&[root], 6)));
    let text = assert_advice_works(audit.clone(), &Auto);
    assert!(
        text.contains("is not a global minimiser") && text.contains("`Audit::tolerance("),
        "{text}"
    );
    let text = assert_advice_works(audit.precision(1e-4), &Auto);
    assert!(!text.contains("precision"), "{text}");

    let black_box = BlackBox::new([0.0..=1.0], |x| (3.0 * x[0] - 1.0).abs()).unwrap();
    assert_advice_works(Audit::new(&black_box, [[0.333333]]), &Lipschitz::new(3.0));
}

#[test]
fn rounding_does_not_excuse_an_invalid_rule() {
    let (problem, exact) = (named("branin"), find("branin").unwrap().minimizer());
    let too_steep = Custom(|problem, cube| Ok(cube.value(problem)? - 0.1 * cube.reach().powi(2)));
    // Any coarse audit would pass it.
    let wrong_when_small = Custom(|_, cube| {
        let is_small = cube.edges().all(|edge| edge.width() < 0.01);
        Ok(if is_small {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        })
    });
    for rule in [&too_steep, &wrong_when_small] {
        for digits in [17, 7] {
            let audit = Audit::new(&problem, [rounded(exact, digits)]);
            let text = message(&audit.check(rule));
            assert!(
                text.starts_with("not valid on") && !text.contains("Audit::"),
                "{text}"
            );
        }
    }
    // With four digits the point is refused first, and the advice leads on to the verdict.
    let audit = Audit::new(&problem, [rounded(exact, 4)]);
    let first = message(&audit.check(&too_steep));
    let second = message(&follow(audit, &first).check(&too_steep));
    assert!(second.starts_with("not valid on"), "{first}\n{second}");
}

#[test]
fn a_point_that_is_far_off_gets_no_advice() {
    let problem = slope::problem().unwrap();
    let text = message(&Audit::new(&problem, [[0.0, 0.4]]).check(&Auto));
    assert!(
        text.contains("is not a global minimiser") && !text.contains("Audit::"),
        "{text}"
    );
}
