//! Certificates: making, storing and, with the feature `inari`, checking them.

#[cfg(feature = "inari")]
mod accepted;
mod making;
#[cfg(feature = "inari")]
mod random;
#[cfg(feature = "inari")]
mod rejected;
mod stored;

use qbnb_core::certificate::Certificate;
use qbnb_core::{Problem, Solver};

fn named(name: &str) -> Problem {
    qbnb_problems::find(name).unwrap().problem().unwrap()
}

/// The certificate of a search that `solver` runs to its stop.
fn certify(solver: Solver, problem: &Problem) -> Certificate {
    let mut search = solver.record(true).start(problem).unwrap();
    let solution = search.run().unwrap();
    let certificate = search.certificate().unwrap();
    assert_eq!(certificate.lower_bound(), solution.lower_bound());
    assert_eq!(certificate.upper_bound(), solution.upper_bound());
    assert_eq!(certificate.point(), solution.point());
    certificate
}

/// Checks `certificate` as it reads back from its text. Every reason has to hold as it is stated.
#[cfg(feature = "inari")]
fn assert_holds(certificate: &Certificate, problem: &Problem, name: &str) {
    let read: Certificate = certificate.to_string().parse().unwrap();
    match read.verify(problem) {
        Ok(verified) => assert_eq!(verified.repaired(), 0, "{name}"),
        Err(rejection) => panic!("{name}: {rejection}"),
    }
}
