//! What can go wrong, and why.

use std::panic::Location;
use std::path::PathBuf;
use std::sync::Arc;

use crate::storage::CheckpointError;

/// Why a problem could not be built, evaluated or searched.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The domain has no variables.
    #[error("the domain is empty: give one range for each variable")]
    EmptyDomain,

    /// A range of the domain is reversed, infinite or NaN.
    #[error("the range {lower:?}..={upper:?} of variable {axis} must be finite and in order")]
    #[non_exhaustive]
    InvalidRange {
        /// The index of the variable.
        axis: usize,
        /// The start of the range.
        lower: f64,
        /// The end of the range.
        upper: f64,
    },

    /// A point, cube or domain has the wrong number of coordinates.
    #[error("expected {expected} coordinates, found {found}")]
    #[non_exhaustive]
    DimensionMismatch {
        /// The number of variables of the function.
        expected: usize,
        /// The number given.
        found: usize,
    },

    /// A point or cube does not lie in the domain.
    #[error("the value {value:?} of variable {axis} is outside its range {lower:?}..={upper:?}")]
    #[non_exhaustive]
    OutsideDomain {
        /// The index of the variable.
        axis: usize,
        /// The coordinate given.
        value: f64,
        /// The start of the variable's range.
        lower: f64,
        /// The end of the variable's range.
        upper: f64,
    },

    /// The problems of a family are not on the same box.
    #[error("member {member} of the family has another domain than the first")]
    #[non_exhaustive]
    UnequalDomains {
        /// The index of the member.
        member: usize,
    },

    /// The problem is past one of the stated size limits.
    #[error("the problem has more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: usize,
    },

    /// A NaN or an infinity entered the formula.
    #[error(
        "the function uses the constant {value} at {location}: check its data, and what it computes from them"
    )]
    #[non_exhaustive]
    NonFiniteConstant {
        /// The constant.
        value: f64,
        /// Where it met the point.
        location: &'static Location<'static>,
    },

    /// The function did something with the point that no formula can express, such as a branch.
    #[error("the function {action} a value that depends on the point, at {location}: {advice}")]
    #[non_exhaustive]
    Untraceable {
        /// What it did.
        action: &'static str,
        /// What to write instead.
        advice: &'static str,
        /// Where it did so.
        location: &'static Location<'static>,
    },

    /// The function used a traced value from another trace, or one computed on another thread.
    #[error(
        "the value used at {location} comes from another trace or thread: compute it from this function's own point, on its own thread"
    )]
    #[non_exhaustive]
    ForeignValue {
        /// Where it was used.
        location: &'static Location<'static>,
    },

    /// The traced formula is not the function that Rust runs: rounding cannot explain their values.
    #[error(
        "the function gives {function:?} at {point:?}, but its traced formula gives {formula:?}: look for code that treats `f64` and `Traced` differently, such as a method of your own trait with the name of one of `f64`, a helper that hides a marked one, or a use of addresses, sizes, type names or printed numbers"
    )]
    #[non_exhaustive]
    FormulaDiffers {
        /// Where they were compared.
        point: Vec<f64>,
        /// The value of the formula.
        formula: f64,
        /// The value of the function.
        function: f64,
    },

    /// The function, or the expression for its domain, panicked while it was traced.
    #[error("the function panicked while it was traced: {message}")]
    #[non_exhaustive]
    Panicked {
        /// The message of the panic.
        message: String,
    },

    /// The thread's floating-point mode is not the standard one, so no bound would hold.
    #[error(
        "this thread's floating-point unit {fault}, so no bound would hold: restore the default mode, which the program or a library that it loaded has changed"
    )]
    #[non_exhaustive]
    FloatingPointEnvironment {
        /// How the mode differs.
        fault: &'static str,
    },

    /// Work was given up at its [`Deadline`](crate::Deadline). A search reports this as its status.
    #[error("the work was interrupted by a time limit or a cancellation")]
    Interrupted,

    /// A setting of the solver or of a rule is out of range.
    #[error("the {name} is {value:?}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidSetting {
        /// The name of the setting.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What is accepted.
        requirement: &'static str,
    },

    /// Intervals give no finite constant of the order that a rule needs.
    #[error(
        "intervals give no finite {name} on the domain, where the function may be undefined or not smooth: use the default rule, or state a constant"
    )]
    #[non_exhaustive]
    NoConstant {
        /// The name of the constant.
        name: &'static str,
    },

    /// The objective failed, or returned NaN, at a point.
    #[error("the objective failed at {point:?}: {cause}")]
    #[non_exhaustive]
    Evaluation {
        /// Where it was evaluated.
        point: Vec<f64>,
        /// What it reported.
        cause: Arc<dyn std::error::Error + Send + Sync>,
    },

    /// A rule asked for the residuals of a function that has none.
    #[error("the function is not a sum of squares, so it has no residuals")]
    NotASumOfSquares,

    /// A [`Stage`](crate::rule::Stage) read a quantity that had not been enclosed.
    #[error("a stage read `Quantity::{quantity}`, which was not enclosed: add it to its `NEEDS`")]
    #[non_exhaustive]
    NotEnclosed {
        /// The name of the quantity.
        quantity: String,
    },

    /// The search found no point at which the function is defined.
    #[error("found no point of the domain at which the function is defined and finite")]
    NoDefinedPoint,

    /// What a rule assumes is false. A search reports this as its status.
    #[error(transparent)]
    Contradicted(#[from] Contradiction),

    /// A checkpoint could not be saved, or was refused.
    #[error("the checkpoint {}{cause}", path.as_ref().map_or(String::new(), |path| format!("{} ", path.display())))]
    #[non_exhaustive]
    Checkpoint {
        /// Its file, if it has one.
        path: Option<PathBuf>,
        /// What is wrong.
        cause: CheckpointError,
    },

    /// Another rank met an error. No cube is lost.
    #[error("rank {rank} failed: {message}")]
    #[non_exhaustive]
    RankFailed {
        /// The first rank that did.
        rank: usize,
        /// Its error.
        message: String,
    },

    /// Two ranks were asked for different searches.
    #[error("ranks 0 and {rank} differ in their {what}")]
    #[non_exhaustive]
    RanksDiffer {
        /// The first rank that differs from rank 0.
        rank: usize,
        /// What they differ in.
        what: &'static str,
    },

    /// The ranks cannot reach each other. A search goes on only from its last checkpoint.
    #[error("the ranks cannot communicate: {0}")]
    Transport(Arc<std::io::Error>),

    /// A point that was given as a global minimiser is not one.
    #[error(
        "{point:?} is not a global minimiser: the function has the lower value {value:?} at {better:?}{}",
        .advice.as_ref().map_or_else(String::new, |advice| format!(". If it is only rounded, set {advice}"))
    )]
    #[non_exhaustive]
    NotAMinimizer {
        /// The point given.
        point: Vec<f64>,
        /// A point with a lower value.
        better: Vec<f64>,
        /// That value.
        value: f64,
        /// The calls that make the audit accept the point, if rounding can account for its error.
        advice: Option<Box<str>>,
    },

    /// A strategy handed out no cube although some were open.
    #[error("the search strategy handed out no cube, although {open} are open")]
    #[non_exhaustive]
    StrategyStalled {
        /// The number of open cubes.
        open: usize,
    },
}

/// Evidence against what a rule assumes.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Contradiction {
    /// Every cube's bound lies above a value that the function takes.
    #[error(
        "every cube is bounded below by {least_bound:?}, yet the function takes the value \
         {value:?}: a constant is too small, the minimiser is on a face, or the rule is not valid"
    )]
    #[non_exhaustive]
    Bounds {
        /// The least bound of any cube.
        least_bound: f64,
        /// The value found.
        value: f64,
    },

    /// The function takes a value below the lower bound that the search arrived at.
    #[error(
        "the function takes the value {value:?} at {point:?}, below the lower bound \
         {lower_bound:?}: the minimiser is on a face, or a constant is too small"
    )]
    #[non_exhaustive]
    Value {
        /// Where it does so.
        point: Vec<f64>,
        /// The value there.
        value: f64,
        /// The bound that this refutes.
        lower_bound: f64,
    },

    /// The function changes faster than a stated constant allows.
    #[error("the {name} is stated as {stated:?}, but is at least {observed:?} near {point:?}")]
    #[non_exhaustive]
    Constant {
        /// The name of the constant.
        name: String,
        /// The value stated.
        stated: f64,
        /// The least value that agrees with what was seen.
        observed: f64,
        /// Where that was seen.
        point: Vec<f64>,
    },

    /// The evidence as a checkpoint or another rank has described it.
    #[error("{0}")]
    Reported(String),
}

impl Contradiction {
    /// A [`Contradiction::Value`], for a rule that finds `value` at `point`.
    #[must_use]
    pub fn value(point: &[f64], value: f64, lower_bound: f64) -> Self {
        Self::Value {
            point: point.to_vec(),
            value,
            lower_bound,
        }
    }

    /// A [`Contradiction::Constant`], for a rule that sees its constant exceeded near `point`.
    #[must_use]
    pub fn constant(name: &str, stated: f64, observed: f64, point: &[f64]) -> Self {
        Self::Constant {
            name: name.to_owned(),
            stated,
            observed,
            point: point.to_vec(),
        }
    }
}

impl From<CheckpointError> for Error {
    fn from(cause: CheckpointError) -> Self {
        Self::Checkpoint { path: None, cause }
    }
}

impl Error {
    /// An [`Error::Evaluation`], for an objective that fails at `point`.
    pub fn evaluation(
        point: &[f64],
        cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        Self::Evaluation {
            point: point.to_vec(),
            cause: Arc::from(cause.into()),
        }
    }

    /// An [`Error::InvalidSetting`], for a rule that refuses one of its settings.
    #[must_use]
    pub fn invalid_setting(name: &'static str, value: f64, requirement: &'static str) -> Self {
        Self::InvalidSetting {
            name,
            value,
            requirement,
        }
    }

    /// An [`Error::NoConstant`], for a source that finds no finite value of the constant `name`.
    #[must_use]
    pub fn no_constant(name: &'static str) -> Self {
        Self::NoConstant { name }
    }

    /// Checks that `found` coordinates are the `expected` number.
    ///
    /// # Errors
    /// [`Error::DimensionMismatch`] if they are not.
    pub fn check_dimension(expected: usize, found: usize) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self::DimensionMismatch { expected, found })
        }
    }
}
