//! The graph that this thread is recording, and how a recording fails.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::atomic::{AtomicU64, Ordering};

use super::scalar::Traced;
use crate::arithmetic::{Binary, Unary, check_environment};
use crate::error::Error;
use crate::expression::{Graph, Id};

/// A number as the recording sees it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Constant(f64),
    /// A node of the graph of the recording with this serial number.
    Node {
        id: Id,
        serial: u64,
    },
    /// The result of a step that could not be recorded. No recording accepts it.
    Lost,
}

/// A finished recording.
pub(super) struct Record {
    pub(super) graph: Graph,
    pub(super) root: Id,
    /// The limits of each `clamp` whose limits depend on the point.
    pub(super) clamps: Vec<[Value; 2]>,
}

impl Record {
    pub(super) fn has_formula_of(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.graph, &other.graph);
        (self.root, ours.len()) == (other.root, theirs.len())
            && ours.ids().all(|id| ours.node(id) == theirs.node(id))
    }
}

struct Recording {
    /// Never used twice, so that a value cannot pass for a node of another graph.
    serial: u64,
    graph: Graph,
    clamps: Vec<[Value; 2]>,
    /// The first failure. It is kept here so that a function cannot hide it by catching the unwind.
    failure: Option<Error>,
}

thread_local! {
    static ACTIVE: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

impl Recording {
    fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    /// The node of `value`, or `None` after noting why it has none.
    #[inline]
    fn node(&mut self, value: Value, location: &'static Location<'static>) -> Option<Id> {
        match value {
            Value::Node { id, serial } if serial == self.serial => return Some(id),
            Value::Constant(value) if value.is_finite() => return Some(self.graph.constant(value)),
            Value::Constant(value) => self.fail(Error::NonFiniteConstant { value, location }),
            Value::Node { .. } | Value::Lost => self.fail(Error::ForeignValue { location }),
        }
        None
    }
}

/// Runs `function` on fresh variables.
#[track_caller]
pub(super) fn record(
    dimension: usize,
    function: impl FnOnce(Vec<Traced>) -> Result<Traced, Error>,
) -> Result<Record, Error> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    // Constants are folded where that is exact, which only the standard mode can tell.
    check_environment()?;
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    let mut graph = Graph::new();
    let variables = (0..dimension)
        .map(|axis| Value::Node {
            id: graph.variable(axis),
            serial,
        })
        .map(Traced)
        .collect();

    // A recording that is already under way waits here, and resumes afterwards.
    let outer = ACTIVE.replace(Some(Recording {
        serial,
        graph,
        clamps: Vec::new(),
        failure: None,
    }));
    let result = catch(|| function(variables));
    let mut recording = ACTIVE
        .replace(outer)
        .expect("only this function ends a recording");
    // The function itself may have changed the mode, as by loading a library.
    check_environment()?;

    let root = match result {
        Ok(Traced(value)) => recording.node(value, Location::caller()),
        Err(error) => return Err(recording.failure.unwrap_or(error)),
    };
    match recording.failure {
        Some(error) => Err(error),
        None => Ok(Record {
            graph: recording.graph,
            root: root.expect("a value with no node is a failure"),
            clamps: recording.clamps,
        }),
    }
}

/// Runs the user's code, and turns a panic into an error.
pub(super) fn catch<T>(code: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    // Nothing of ours is left half changed: user code never runs while the recording is borrowed.
    panic::catch_unwind(AssertUnwindSafe(code)).unwrap_or_else(|payload| {
        Err(Error::Panicked {
            message: panic_message(&*payload).to_owned(),
        })
    })
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let literal = payload.downcast_ref::<&str>().copied();
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    literal.or_else(formatted).unwrap_or("no message")
}

/// Records `operation` on `a`, even if `a` is a constant.
#[track_caller]
pub(super) fn unary(operation: Unary, a: Value) -> Value {
    let location = Location::caller();
    extend(|recording| {
        let a = recording.node(a, location)?;
        Some(recording.graph.unary(operation, a))
    })
}

/// Records `operation` on `a` and `b`, even if both are constants.
#[track_caller]
pub(super) fn binary(operation: Binary, a: Value, b: Value) -> Value {
    let location = Location::caller();
    extend(|recording| {
        let (a, b) = (recording.node(a, location)?, recording.node(b, location)?);
        Some(recording.graph.binary(operation, a, b))
    })
}

/// Notes the limits of a `clamp`, which the graph alone does not show.
pub(super) fn note_clamp(limits: [Value; 2]) {
    ACTIVE.with_borrow_mut(|active| {
        if let Some(recording) = active {
            recording.clamps.push(limits);
        }
    });
}

#[inline]
fn extend(step: impl FnOnce(&mut Recording) -> Option<Id>) -> Value {
    let recorded = ACTIVE.with_borrow_mut(|active| {
        let recording = active.as_mut()?;
        let id = step(recording)?;
        Some((id, recording.serial, recording.graph.len()))
    });
    match recorded {
        Some((id, serial, size)) if size <= Graph::MAX_TRACED => Value::Node { id, serial },
        Some(_) => abandon(Error::TooLarge {
            what: "operations",
            limit: Graph::MAX_TRACED,
        }),
        None => Value::Lost,
    }
}

/// Stops the function that is being recorded, because no answer to what it asked would be true.
#[cold]
pub(super) fn abandon(error: Error) -> ! {
    let noted = ACTIVE.with_borrow_mut(|active| {
        active
            .as_mut()
            .map(|recording| recording.fail(error.clone()))
            .is_some()
    });
    if noted && cfg!(panic = "unwind") {
        // Unlike `panic!`, this does not run the hook, so nothing is printed.
        panic::resume_unwind(Box::new(error))
    }
    // Nothing will catch this, so the message is all that the user gets.
    panic!("{error}")
}
