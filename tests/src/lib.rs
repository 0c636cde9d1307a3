//! Cross-crate tests of qbnb. They live in `tests/`.
