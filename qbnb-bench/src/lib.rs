//! The experiments behind the `qbnb-bench` program.
