//! The source files of the built-in rules, compiled as part of another crate.
//!
//! Here `crate::` leads only to what `qbnb_core` exports, so a rule that used anything else would
//! not compile. Only what a test calls is turned into machine code.

use qbnb_core::*;

#[allow(dead_code, unused_imports)]
#[path = "../../qbnb-core/src/rule"]
mod rule {
    pub use qbnb_core::rule::*;

    pub mod auto;
    mod local_search;
    mod paper;
    mod part_by_part;
    mod then;
    mod watched;
}

#[test]
fn a_copied_stage_gives_the_bound_of_its_formula() {
    use rule::Rule;

    let problem = Problem::trace([-4.0..=4.0], |x| x[0] * x[0] - x[0]).unwrap();
    let cube = [arithmetic::Interval::new(0.0, 1.0).unwrap()];
    let mut batch = rule::Batch::new(problem.domain(), [&cube[..]]).unwrap();
    let copy = rule::auto::MeanValue;
    copy.bound_batch(&problem, &mut batch).unwrap();
    // f(½) - max |2x - 1| · ½.
    assert_eq!(batch.bound::<f64>(0), -0.75);
}
