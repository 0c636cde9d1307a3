//! Test functions for global minimisation, each a [`#[problem]`](macro@qbnb_core::problem).
//!
//! Call one to evaluate it, or call its `problem` to get something to minimise. Families take
//! their dimension. [`catalogue`](fn@crate::catalogue) lists instances with their known minima.
//!
//! ```
//! use qbnb_problems::functions::{rastrigin, rosenbrock};
//!
//! assert_eq!(rastrigin(&[0.0; 5]), 0.0);
//! assert_eq!(rastrigin::problem::<5>()?.domain().dimension(), 5);
//! assert_eq!(rosenbrock::problem(100)?.domain().dimension(), 100);
//! # Ok::<(), qbnb_core::Error>(())
//! ```

mod cluster;
mod dixon_szego;
mod dynamics;
mod held_out;
mod multimodal;
mod valleys;

pub use cluster::lennard_jones;
pub use dixon_szego::{
    branin, camelback, goldstein_price, hartman3, hartman6, shekel5, shekel7, shekel10, shubert,
};
pub use dynamics::epidemic;
pub use held_out::{
    adjiman, alpine, bard, bird, brown_dennis, cross_in_tray, hansen, hosaki, jennrich_sampson,
};
pub use multimodal::{
    ackley, eggholder, griewank, levy, michalewicz, off_centre_rastrigin, rastrigin, sine_envelope,
    styblinski_tang, trefethen4, weighted_rastrigin,
};
pub use valleys::{
    beale, colville, dixon_price, kowalik, powell_singular, rosenbrock, rosenbrock4_face, trid,
};
