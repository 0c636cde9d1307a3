//! The rule, strategy and constants of `solve`, chosen by name.

use clap::{Args, ValueEnum};
use qbnb_bench::Constants;
use qbnb_core::arithmetic::{Interval, Table};
use qbnb_core::objective::Order;
use qbnb_core::rule::{
    AlphaBb, Constant, ConstrainedQbnb2, ConstrainedQbnb23, Lipschitz, LipschitzGradient, OnDomain,
    PerCube, Qbnb2, Qbnb3, Qbnb23, Refined,
};
use qbnb_core::strategy::{
    AlgorithmOne, BestFirst, BreadthFirst, DepthFirst, OpenCube, Selection, Strategy,
};
use qbnb_core::{Error, Problem, Solver};
use qbnb_problems::{Entry, catalogue};

use crate::failure::Failure;
use crate::options::SearchOptions;
use crate::output::Printout;
use crate::search;

/// How a named problem is searched.
#[derive(Debug, Args)]
#[command(next_help_heading = "Method")]
pub struct Method {
    /// How cubes are bounded
    #[arg(long, value_name = "R", default_value = "auto")]
    pub rule: RuleName,

    /// Which cubes are split next
    #[arg(long, value_name = "S", default_value = "best-first")]
    strategy: StrategyName,

    /// Where a rule of the paper gets L1, L2 and L3. The rule `auto` needs none
    #[arg(long, value_name = "C", default_value = "refined")]
    constants: SourceName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RuleName {
    /// Intervals, quasi-bounds and a local search: the fastest, and proved under rounding
    Auto,
    /// First order, from values
    Lipschitz,
    /// Second order, from gradients
    LipschitzGradient,
    /// Second order, from a convex underestimator
    AlphaBb,
    /// Second order, from values, for a minimiser inside the box
    Qbnb2,
    /// As qbnb2, for a minimiser anywhere
    ConstrainedQbnb2,
    /// Third order, from Newton steps, for a minimiser inside the box
    Qbnb3,
    /// qbnb2 on large cubes and qbnb3 on small ones
    #[value(name = "qbnb2+3")]
    Qbnb23,
    /// As qbnb2+3, for a minimiser anywhere
    #[value(name = "constrained-qbnb2+3")]
    ConstrainedQbnb23,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum StrategyName {
    /// The lowest bounds, and deeper first when memory runs short
    BestFirst,
    /// One generation after another, each in parallel
    BreadthFirst,
    /// The deepest cubes, in little memory
    DepthFirst,
    /// Algorithm 1 exactly as the paper prints it, one cube at a time
    #[value(name = "algorithm-1")]
    AlgorithmOne,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SourceName {
    /// The paper's, for its ten problems
    Paper,
    /// One interval evaluation over the box
    Interval,
    /// The same, tightened by subdivision
    Refined,
    /// One interval evaluation over each cube
    PerCube,
}

impl Method {
    /// Gives `solver` this method, and [runs](search::run) it on `problem`, which is `entry`'s.
    pub fn run<'a>(
        &self,
        solver: Solver,
        (entry, problem): (&Entry, &'a Problem),
        options: &SearchOptions,
    ) -> Result<search::Stop<'a>, Failure> {
        let (solver, l) = (solver.strategy(self.strategy()), self.source(entry)?);
        macro_rules! run {
            ($rule:expr) => {
                search::run(solver.rule($rule), problem, options)
            };
        }
        match self.rule {
            RuleName::Auto => search::run(solver, problem, options),
            RuleName::Lipschitz => run!(Lipschitz::new(l)),
            RuleName::LipschitzGradient => run!(LipschitzGradient::new(l)),
            RuleName::AlphaBb => run!(AlphaBb::new(l)),
            RuleName::Qbnb2 => run!(Qbnb2::new(l)),
            RuleName::ConstrainedQbnb2 => run!(ConstrainedQbnb2::new(l)),
            RuleName::Qbnb3 => run!(Qbnb3::new(l)),
            RuleName::Qbnb23 => run!(Qbnb23::new(l, l)),
            RuleName::ConstrainedQbnb23 => run!(ConstrainedQbnb23::new(l, l)),
        }
    }

    /// Whether the rule says why it closes each cube.
    pub fn gives_reasons(&self) -> bool {
        self.rule == RuleName::Auto
    }

    /// Records the choices in `printout`.
    pub fn describe(&self, printout: &mut Printout) {
        let constants = name(&self.constants).filter(|_| self.rule != RuleName::Auto);
        printout
            .field("rule", name(&self.rule))
            .field("strategy", name(&self.strategy))
            .field("constants", constants);
    }

    fn strategy(&self) -> AnyStrategy {
        match self.strategy {
            StrategyName::BestFirst => AnyStrategy::BestFirst(BestFirst::default()),
            StrategyName::BreadthFirst => AnyStrategy::BreadthFirst(BreadthFirst::default()),
            StrategyName::DepthFirst => AnyStrategy::DepthFirst(DepthFirst::default()),
            StrategyName::AlgorithmOne => AnyStrategy::AlgorithmOne(AlgorithmOne::default()),
        }
    }

    fn source(&self, entry: &Entry) -> Result<AnySource, Failure> {
        match self.constants {
            SourceName::Paper => Constants::of_paper(entry.name())
                .map(AnySource::Stated)
                .ok_or_else(|| not_in_paper(entry)),
            SourceName::Interval => Ok(AnySource::OnDomain),
            SourceName::Refined => Ok(AnySource::Refined),
            SourceName::PerCube => Ok(AnySource::PerCube),
        }
    }
}

fn name(choice: &impl ValueEnum) -> Option<String> {
    Some(choice.to_possible_value()?.get_name().to_owned())
}

fn not_in_paper(entry: &Entry) -> Failure {
    let names = catalogue().iter().map(Entry::name);
    let known: Vec<_> = names
        .filter(|name| Constants::of_paper(name).is_some())
        .collect();
    Failure::usage(format_args!(
        "the paper has no constants for {}: use `--constants refined`, or one of its problems ({})",
        entry.name(),
        known.join(", ")
    ))
}

// With one type for every strategy and one for every source, each rule is compiled once.

#[derive(Clone, Debug)]
enum AnyStrategy {
    BestFirst(BestFirst),
    BreadthFirst(BreadthFirst),
    DepthFirst(DepthFirst),
    AlgorithmOne(AlgorithmOne),
}

macro_rules! forward {
    ($any:expr, $($call:tt)*) => {
        match $any {
            AnyStrategy::BestFirst(strategy) => strategy.$($call)*,
            AnyStrategy::BreadthFirst(strategy) => strategy.$($call)*,
            AnyStrategy::DepthFirst(strategy) => strategy.$($call)*,
            AnyStrategy::AlgorithmOne(strategy) => strategy.$($call)*,
        }
    };
}

#[warn(clippy::missing_trait_methods)]
impl Strategy for AnyStrategy {
    fn push(&mut self, cube: OpenCube, edges: &[Interval]) {
        forward!(self, push(cube, edges));
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        forward!(self, next_batch(batch));
    }

    fn name(&self) -> &'static str {
        forward!(self, name())
    }

    fn state(&self) -> Vec<u64> {
        forward!(self, state())
    }

    fn restore(&mut self, state: &[u64]) {
        forward!(self, restore(state));
    }
}

#[derive(Clone, Copy, Debug)]
enum AnySource {
    Stated(Constants),
    OnDomain,
    Refined,
    PerCube,
}

#[warn(clippy::missing_trait_methods)]
impl Constant<Problem> for AnySource {
    fn on_domain(&self, problem: &Problem, order: Order) -> Result<Option<f64>, Error> {
        match self {
            Self::Stated(constants) => of_order(*constants, order).on_domain(problem, order),
            Self::OnDomain => OnDomain.on_domain(problem, order),
            Self::Refined => Refined.on_domain(problem, order),
            Self::PerCube => PerCube.on_domain(problem, order),
        }
    }

    fn on_boxes(&self, problem: &Problem, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        match self {
            Self::Stated(constants) => of_order(*constants, order).on_boxes(problem, order, boxes),
            Self::OnDomain => OnDomain.on_boxes(problem, order, boxes),
            Self::Refined => Refined.on_boxes(problem, order, boxes),
            Self::PerCube => PerCube.on_boxes(problem, order, boxes),
        }
    }

    fn is_stated(&self) -> bool {
        matches!(self, Self::Stated(_))
    }
}

fn of_order(constants: Constants, order: Order) -> f64 {
    match order {
        Order::First => constants.l1(),
        Order::Second => constants.l2(),
        Order::Third => constants.l3(),
        _ => f64::INFINITY,
    }
}
