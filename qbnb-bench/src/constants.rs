//! Lipschitz constants for the rules of the paper.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use qbnb_core::objective::Order;
use qbnb_core::{Error, Problem};

/// L1, L2 and L3 to full precision, as in the paper's code (nadavdym/smooth-quasiBnB). Its Table 1
/// rounds them.
#[rustfmt::skip]
const PAPER: [(&str, [f64; 3]); 10] = [
    ("rastrigin", [103.33920564186782, 560.3091359711103, 3507.95975999781]),
    ("branin", [173.1463960566123, 40.98737838589809, 14.10042551791683]),
    ("camelback", [633.3810543424871, 949.400842637082, 1096.933908674539]),
    ("goldstein_price", [295322247.81059754, 536850577.9451636, 873525534.9130757]),
    ("shubert", [1484.92424049175, 10156.032689982836, 71519.92869123962]),
    ("hartman3", [390.50161418494815, 22187.761491823596, 1157685.549025]),
    ("shekel5", [100.01858357058157, 3999.899697173628, 240000.01579998928]),
    ("shekel7", [100.02972512664954, 3999.9074569681366, 240000.0248414535]),
    ("shekel10", [100.04024295552216, 3999.912526516119, 240000.0290308707]),
    ("hartman6", [204.21569124552656, 7624.992903093859, 252797.53384328456]),
];

/// The constants L1, L2 and L3 of one problem, each valid on its whole domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constants(pub(crate) [f64; 3]);

impl Constants {
    /// Those that the paper used for the problem of this name, if it has that problem.
    ///
    /// ```
    /// use qbnb_bench::Constants;
    ///
    /// assert_eq!(Constants::of_paper("branin").unwrap().l2().round(), 41.0);
    /// assert_eq!(Constants::of_paper("beale"), None);
    /// ```
    #[must_use]
    pub fn of_paper(name: &str) -> Option<Self> {
        let found = PAPER.iter().find(|(problem, _)| *problem == name);
        found.map(|&(_, constants)| Self(constants))
    }

    /// Those that `bound` derives for `problem`, such as [`Problem::refined_lipschitz`].
    pub(crate) fn derive(
        problem: &Problem,
        bound: fn(&Problem, Order) -> Result<f64, Error>,
    ) -> Result<Self, Error> {
        Ok(Self([
            bound(problem, Order::First)?,
            bound(problem, Order::Second)?,
            bound(problem, Order::Third)?,
        ]))
    }

    /// A Lipschitz constant of the function.
    #[must_use]
    pub fn l1(self) -> f64 {
        self.0[0]
    }

    /// A Lipschitz constant of its gradient.
    #[must_use]
    pub fn l2(self) -> f64 {
        self.0[1]
    }

    /// A Lipschitz constant of its Hessian.
    #[must_use]
    pub fn l3(self) -> f64 {
        self.0[2]
    }
}

/// The refined constants found so far, by the name of their problem. Clones share them, since they
/// take longer than a short search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Refinements(Arc<Mutex<HashMap<&'static str, (Constants, Duration)>>>);

impl Refinements {
    /// The refined constants of `problem`, and the time that they took.
    pub(crate) fn of(
        &self,
        name: &'static str,
        problem: &Problem,
    ) -> Result<(Constants, Duration), Error> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&found) = known.get(name) {
            return Ok(found);
        }
        let started = Instant::now();
        let constants = Constants::derive(problem, Problem::refined_lipschitz)?;
        Ok(*known.entry(name).or_insert((constants, started.elapsed())))
    }
}
