//! Cross-crate tests of qbnb. They live in `tests/`.

#[cfg(doctest)]
#[doc = include_str!("../../docs/writing-problems.md")]
mod writing_problems {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/arithmetic.md")]
mod arithmetic {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/guarantees.md")]
mod guarantees {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/registration-and-k-means.md")]
mod registration_and_k_means {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/rules-and-strategies.md")]
mod rules_and_strategies {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/writing-rules.md")]
mod writing_rules {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/paper.md")]
mod paper {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/solving.md")]
mod solving {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/long-runs.md")]
mod long_runs {}
