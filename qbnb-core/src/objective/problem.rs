//! A traced function on its domain.

use crate::domain::Domain;
use crate::error::Error;
use crate::expression::{Graph, Id};

/// A traced function on its domain.
#[derive(Clone, Debug)]
pub struct Problem {
    graph: Graph,
    root: Id,
    domain: Domain,
}

impl Problem {
    pub(crate) fn from_graph(graph: Graph, root: Id, domain: Domain) -> Result<Self, Error> {
        Ok(Self {
            graph,
            root,
            domain,
        })
    }
}
