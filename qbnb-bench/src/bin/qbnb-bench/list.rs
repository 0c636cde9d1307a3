//! `qbnb-bench list`, and finding a problem by its name.

use clap::Args;
use qbnb_problems::{Entry, Group, catalogue, find};
use serde_json::json;

use crate::failure::Failure;
use crate::output::{print, print_json};

const GROUPS: [(Group, &str); 5] = [
    (Group::DixonSzego, "dixon-szego"),
    (Group::Corpus, "corpus"),
    (Group::BoundedAtOnce, "bounded-at-once"),
    (Group::HeldOut, "held-out"),
    (Group::Hard, "hard"),
];

#[derive(Debug, Args)]
pub struct List {
    /// Print one JSON array, with a minimiser and the groups of each problem
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(&self) -> Result<(), Failure> {
        if self.json {
            return print_json(&catalogue().iter().map(describe).collect::<Vec<_>>());
        }
        let names = catalogue().iter().map(|entry| entry.name().len());
        let width = names.max().unwrap_or(0);
        print(format_args!(
            "{:width$}  variables  {:>23}  source",
            "name", "minimum"
        ))?;
        catalogue().iter().try_for_each(|entry| {
            print(format_args!(
                "{:width$}  {:9}  {:23}  {}",
                entry.name(),
                entry.dimension(),
                entry.minimum(),
                entry.source()
            ))
        })
    }
}

fn describe(entry: &Entry) -> serde_json::Value {
    let groups = GROUPS.iter().filter(|(group, _)| entry.is_in(*group));
    json!({
        "name": entry.name(),
        "dimension": entry.dimension(),
        "minimum": entry.minimum(),
        "minimizer": entry.minimizer(),
        "groups": groups.map(|(_, name)| name).collect::<Vec<_>>(),
        "source": entry.source(),
    })
}

/// Parses the name of a problem. The error suggests the nearest names.
pub fn problem_named(name: &str) -> Result<&'static Entry, String> {
    find(name).ok_or_else(|| {
        let advice = "`qbnb-bench list` shows them all";
        match near_names(name).join(", ").as_str() {
            "" => format!("there is no such problem; {advice}"),
            near => format!("there is no such problem. Did you mean {near}? {advice}"),
        }
    })
}

/// Up to three names that look like `name`, the nearest first.
fn near_names(name: &str) -> Vec<&'static str> {
    let name = name.to_lowercase();
    let mut near: Vec<_> = catalogue()
        .iter()
        .map(|entry| (strsim::jaro_winkler(&name, entry.name()), entry.name()))
        .filter(|&(likeness, _)| likeness > 0.8)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    near.into_iter().take(3).map(|(_, name)| name).collect()
}
