//! The text of a certificate, and the files that earlier releases wrote.

use qbnb_core::certificate::{Certificate, CertificateError};
use qbnb_core::{Problem, Solver};

use crate::{certify, named};

/// Never written again: a new version gets a file beside it. Its rule was
/// `Then(MeanValue, Then(Concavity, Auto))`, or other reasons would have taken all their cubes.
const VERSION_1: &str = include_str!("version-1.cert");

/// Of the same function, under `Then(Propagation, Then(AffineBound, Auto))`.
const VERSION_2: &str = include_str!("version-2.cert");

/// Six parts: smooth, a sum of squares, x ln x, a kink, a concave one, and a cusp along one axis.
fn stored_problem() -> Problem {
    let domain = [3.0, 2.0, 2.0, 2.0].map(|end| -end..=end);
    let domain =
        domain
            .into_iter()
            .chain([0.0..=1.0, -1.0..=2.0, -1.0..=2.0, 0.0..=1.0, -1.0..=2.0]);
    Problem::trace(domain, |p| {
        let [x, y, u, v, a, b, c, d, e] = p.try_into().unwrap();
        let camel =
            (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y;
        let fit = (u + v - 1.0).powi(2) + (u + v + 1.0).powi(2) + (u * u * u - v).powi(2);
        camel + fit + a * a.ln() + (b - 0.5).abs() - b * b
            + c * (1.5 - c)
            + d.sqrt() * (2.0 + e)
            + e * (e - 0.7)
            + 0.1225
    })
    .unwrap()
}

#[test]
fn a_version_1_file_opens() {
    let certificate: Certificate = VERSION_1.parse().unwrap();
    // The six-hump camel's minimum, 2 at the origin, -1/e at 1/e, -2.5 twice, and 0 at (0, 0.35).
    let minimum = -1.031_628_453_489_877 + 2.0 - (-1.0_f64).exp() - 5.0;
    assert!(
        certificate.lower_bound() < minimum + 1e-14 && minimum - 1e-14 < certificate.upper_bound()
    );
    assert!(certificate.upper_bound() - certificate.lower_bound() <= 1e-8);
    assert_eq!(certificate.domain(), stored_problem().domain());

    for reason in [
        "value",
        "monotonicity",
        "concavity",
        "mean-value",
        "section-mean-value",
        "qbnb2",
        "quadratic-model",
        "newton",
        "gauss-newton",
    ] {
        assert!(
            VERSION_1.split_whitespace().any(|word| word == reason),
            "{reason}"
        );
    }

    // The function still has the hash that the file knows it by.
    let today = certify(Solver::new(), &stored_problem()).to_string();
    assert_eq!(today.lines().nth(1), VERSION_1.lines().nth(1));
    #[cfg(feature = "inari")]
    certificate.verify(&stored_problem()).unwrap();
}

#[test]
fn a_version_2_file_opens() {
    let certificate: Certificate = VERSION_2.parse().unwrap();
    assert!(certificate.upper_bound() - certificate.lower_bound() <= 1e-8);
    for kind in [
        "close affine",
        "shrink affine",
        "close propagation",
        "shrink propagation",
    ] {
        assert!(VERSION_2.contains(kind), "{kind}");
    }
    assert_eq!(certificate.to_string(), VERSION_2);
    #[cfg(feature = "inari")]
    certificate.verify(&stored_problem()).unwrap();
}

#[test]
fn a_file_states_the_least_version_that_it_needs() {
    let heading = |name| certify(Solver::new(), &named(name)).to_string()[..18].to_owned();
    assert_eq!(heading("branin"), "qbnb-certificate 1");
    assert_eq!(heading("epidemic"), "qbnb-certificate 2");
}

#[test]
fn the_text_keeps_every_float() {
    let tiny = Problem::trace([-5e-324..=1e300], |x| x[0].abs() / 3.0).unwrap();
    for problem in [named("shekel5"), named("rastrigin5"), tiny] {
        let certificate = certify(Solver::new(), &problem);
        let text = certificate.to_string();
        assert_eq!(text.parse::<Certificate>().unwrap(), certificate);
        let from_windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        assert_eq!(from_windows.parse::<Certificate>().unwrap(), certificate);
    }
}

#[test]
fn a_file_that_was_cut_short_is_refused() {
    for length in (0..VERSION_1.len() - 1).step_by(101).chain(0..300) {
        let error = VERSION_1[..length].parse::<Certificate>().unwrap_err();
        assert!(
            matches!(error, CertificateError::Malformed { .. }),
            "{length}"
        );
    }
}

#[test]
fn damage_is_named_with_its_line() {
    let heading = "qbnb-certificate 1\nfunction 0\ndomain 0 1\nminimum 0 1\npoint 0.5\npart 0 0\n";
    let whole = format!("{heading}close value\nend\n");
    assert_eq!(whole.parse::<Certificate>().unwrap().cubes(), 1);
    for (from, to, message) in [
        (
            "qbnb-",
            "",
            "line 1 of the certificate should have `qbnb-certificate`",
        ),
        (
            "certificate 1",
            "certificate 3",
            "format version 3, which needs a later release",
        ),
        (
            "domain 0 1",
            "domain 1 0",
            "line 3 of the certificate should have ranges whose ends are in order",
        ),
        (
            "domain 0 1",
            "domain",
            "line 3 of the certificate should have a range for each",
        ),
        (
            "minimum 0",
            "minimum NaN",
            "line 4 of the certificate should have a finite number",
        ),
        (
            "0.5",
            "0.5 0.5",
            "line 5 of the certificate should have fewer entries",
        ),
        (
            "part 0 0\n",
            "",
            "line 6 of the certificate should have `part`",
        ),
        (
            "close value",
            "split 1 0.5",
            "line 7 of the certificate should have the index",
        ),
        (
            "close value",
            "shrink value 0",
            "line 7 of the certificate should have a finite",
        ),
        (
            "value",
            "unstated",
            "line 7 of the certificate should have a reason",
        ),
        (
            "value",
            "affine",
            "line 7 of the certificate should have a reason that its version has",
        ),
        (
            "end\n",
            "end\nend\n",
            "line 8 of the certificate should have nothing after",
        ),
    ] {
        let error = whole.replace(from, to).parse::<Certificate>().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
