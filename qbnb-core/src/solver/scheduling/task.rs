//! What a search is to do: its function, its rule and its settings.

use std::sync::OnceLock;

use sha2::{Digest, Sha256};

use super::source::Source;
use crate::deadline::Deadline;
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::Guarantee;
use crate::solver::config::Settings;
use crate::solver::tree::Tree;

/// Its settings are valid for its function.
pub(crate) struct Task<'a> {
    source: Box<dyn Source + 'a>,
    objective: &'a dyn Objective,
    settings: Settings,
    guarantee: Guarantee,
    memo_name: String,
    digest: OnceLock<Vec<u8>>,
}

impl<'a> Task<'a> {
    pub(crate) fn new(source: Box<dyn Source + 'a>, settings: &Settings) -> Result<Self, Error> {
        let objective = source.objective();
        settings.validate(objective.domain())?;
        let (guarantee, memo_name) = source.rule();
        Ok(Self {
            source,
            objective,
            settings: settings.clone(),
            guarantee,
            memo_name,
            digest: OnceLock::new(),
        })
    }

    /// The task of going on from bounds that rest on the `earlier` guarantee.
    pub(crate) fn resting_on(self, earlier: Guarantee) -> Self {
        let guarantee = earlier.and(self.guarantee);
        Self { guarantee, ..self }
    }

    pub(crate) fn objective(&self) -> &'a dyn Objective {
        self.objective
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// As [`Rule::memo_name`](crate::rule::Rule::memo_name).
    pub(crate) fn memo_name(&self) -> &str {
        &self.memo_name
    }

    /// Whether the rule can minimise the parts of a sum one by one.
    pub(crate) fn separates(&self) -> bool {
        self.source.separates()
    }

    /// As [`Source::count_parts`].
    pub(super) fn count_parts(&self) -> Result<usize, Error> {
        self.source.count_parts()
    }

    /// What tells the whole function from any other. It is computed once.
    pub(crate) fn digest(&self) -> &[u8] {
        self.digest.get_or_init(|| digest(self.objective))
    }

    /// The digest of the function of `tree`.
    pub(crate) fn digest_of(&self, tree: &Tree<'_>) -> Vec<u8> {
        if tree.subproblem().axes().len() == self.objective.domain().dimension() {
            self.digest().to_vec()
        } else {
            digest(tree.objective())
        }
    }

    /// One tree without cubes, for the whole function.
    pub(crate) fn whole(&self) -> Vec<Tree<'a>> {
        vec![self.source.whole(&self.settings)]
    }

    /// A tree without cubes for each part, if there are several. The deadline can break this off.
    pub(crate) fn parts(&self) -> Result<Option<Vec<Tree<'a>>>, Error> {
        if self.settings.transport.is_some() {
            // Ranks can meet only if they have the same trees.
            Deadline::default().apply(|| self.source.parts(&self.settings))
        } else {
            self.source.parts(&self.settings)
        }
    }
}

fn digest(objective: &dyn Objective) -> Vec<u8> {
    Sha256::digest(objective.fingerprint()).to_vec()
}
