//! The `#[problem]` attribute. Use it through `qbnb-core`.
