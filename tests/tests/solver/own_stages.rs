//! Rules on lanes as another crate writes them, and the enclosures that any rule can ask for.

use qbnb_core::arithmetic::{Interval, Vector};
use qbnb_core::rule::{Auto, Batch, Guarantee, Quantity, Rule, Stage, Then};
use qbnb_core::{Error, Problem, Solver, Status};

use crate::common::{catalogued, in_one, in_two};

/// A stage that needs nothing, and runs its closure.
#[derive(Clone, Rule)]
struct Does<'a, F: Clone = (), const SEPARATES: bool = true>(&'a F)
where
    F: Sync;

impl<F, const SEPARATES: bool> Stage for Does<'_, F, SEPARATES>
where
    F: Fn(&Problem, &mut Batch) -> Result<(), Error> + Clone + Sync,
{
    const GUARANTEE: Guarantee = Guarantee::UpToRounding;
    const SEPARATES: bool = SEPARATES;

    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        self.0(problem, batch)
    }
}

fn does<F>(work: &F) -> Does<'_, F>
where
    F: Fn(&Problem, &mut Batch) -> Result<(), Error> + Clone + Sync,
{
    Does(work)
}

fn between(lo: f64, hi: f64) -> Interval {
    Interval::between(lo, hi)
}

/// x² on the cubes [k, k + 2], for k from 0 to 9.
fn squares() -> (Problem, Batch) {
    let problem = in_one(0.0..=11.0, |x| x * x);
    let edges: Vec<_> = (0..10)
        .map(f64::from)
        .map(|k| between(k, k + 2.0))
        .collect();
    let batch = Batch::new(problem.domain(), edges.chunks(1)).unwrap();
    (problem, batch)
}

#[test]
fn a_derived_rule_says_what_its_stage_does() {
    let idle = |_: &Problem, _: &mut Batch| Ok(());
    let (by_parts, whole) = (Does::<_, true>(&idle), Does::<_, false>(&idle));
    assert!(Rule::<Problem>::separates(&by_parts) && !Rule::<Problem>::separates(&whole));
    assert_eq!(Rule::<Problem>::guarantee(&whole), Guarantee::UpToRounding);
}

#[test]
fn a_forgotten_need_is_an_error_that_names_it() {
    let forgetful = does(&|_, batch| {
        assert_eq!(batch.hessian::<f64>(0, 0, 0), Interval::entire());
        Ok(())
    });
    let solver = Solver::new().rule(Then(forgetful, Auto));
    let error = solver.minimize(&catalogued("branin")).unwrap_err();
    let message = "a stage read `Quantity::Hessian`, which was not enclosed: add it to its `NEEDS`";
    assert!(error.to_string().contains(message), "{error}");
}

#[test]
fn a_stage_that_asks_for_what_a_function_lacks_is_skipped() {
    let branin = catalogued("branin");
    let fits = does(&|problem, batch| batch.enclose(problem, Quantity::Jacobian).map(drop));
    let solution = Solver::new().rule(Then(fits, Auto)).minimize(&branin);
    assert_eq!(solution.unwrap().status(), Status::Converged);

    let fails = does(&|_, _| Err(Error::invalid_setting("depth", -1.0, "positive")));
    let solver = Solver::new().rule(Then(fails, Auto));
    assert!(solver.minimize(&branin).is_err());
}

#[test]
fn what_held_at_a_sample_is_forgotten_when_it_moves() {
    let (problem, mut batch) = squares();
    for quantity in [Quantity::SampleValue, Quantity::SampleGradient] {
        batch.enclose(&problem, quantity).unwrap();
    }
    batch.move_sample(3, 0, 3.0);
    assert_eq!(batch.sample_value::<f64>(3), Interval::entire());
    assert_eq!(batch.sample_gradient::<f64>(3, 0), Interval::entire());
    let regularity = batch.enclosures(Quantity::SampleValue).regularity(3);
    assert!(!regularity.is_defined_everywhere() && !regularity.is_defined_nowhere());
    // The other cubes keep theirs.
    assert_eq!(batch.sample_value::<f64>(4), Interval::from(25.0));

    batch.enclose(&problem, Quantity::SampleValue).unwrap();
    assert_eq!(batch.sample_value::<f64>(3), Interval::from(9.0));
}

#[test]
fn no_cube_is_given_the_enclosures_of_the_one_that_had_its_row() {
    let (problem, mut batch) = squares();
    for quantity in [
        Quantity::Gradient,
        Quantity::Jacobian,
        Quantity::SampleValue,
    ] {
        batch.enclose(&problem, quantity).unwrap();
    }
    batch.move_sample(3, 0, 3.0);
    batch.discard::<f64>(0, true);
    batch.pack();
    assert_eq!(batch.edge::<f64>(0, 0), between(9.0, 11.0));
    assert_eq!(batch.gradient::<f64>(0, 0), between(18.0, 22.0));
    assert_eq!(batch.sample_value::<f64>(0), Interval::entire());
    let jacobian = batch.enclosures(Quantity::Jacobian);
    assert_eq!(jacobian.jacobian::<f64>(0, 0, 0), Interval::entire());
}

#[test]
fn memos_follow_their_cubes_to_other_rows() {
    let number = does(&|_, batch| {
        for row in 0..batch.len() {
            let lo = batch.edge::<f64>(row, 0).lo();
            batch.cube(row).set_memo(lo);
        }
        batch.discard::<f64>(2, true);
        Ok(())
    });

    #[derive(Clone, Rule)]
    struct Negate;

    impl Stage for Negate {
        const GUARANTEE: Guarantee = Guarantee::Proved;
        const SEPARATES: bool = true;

        fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
            for row in (0..batch.len()).step_by(V::LEN) {
                let old = batch.replace_memos(row, V::splat(0.0));
                batch.replace_memos(row, -old);
            }
            Ok(())
        }
    }

    let (problem, mut batch) = squares();
    let both = Then(number, Negate);
    both.bound_batch(&problem, &mut batch).unwrap();
    assert_eq!(batch.len(), 9);
    for row in 0..batch.len() {
        let cube = batch.cube(row);
        assert_eq!(cube.memo(), -cube.edge(0).lo());
    }
}

#[test]
fn one_cube_gives_its_enclosures() -> Result<(), Error> {
    let problem = in_two([0.0..=8.0, 0.0..=8.0], |x, y| x * x * y);
    let edges = [between(1.0, 3.0), between(4.0, 6.0)];
    let mut batch = Batch::new(problem.domain(), [problem.domain().edges(), &edges])?;
    let cube = batch.cube(1);
    assert_eq!(cube.to_vec(), edges);
    assert_eq!(cube.interval_value(&problem)?, between(4.0, 54.0));
    // (2xy, x²).
    let gradient = [between(8.0, 36.0), between(1.0, 9.0)];
    assert_eq!(cube.gradient(&problem)?.as_slice(), gradient);
    let (xx, xy, yy) = (between(8.0, 12.0), between(2.0, 6.0), between(0.0, 0.0));
    assert_eq!(cube.hessian(&problem)?.as_slice(), [xx, xy, xy, yy]);
    // At (2, 5).
    assert_eq!(cube.sample_value(&problem)?, Interval::from(20.0));
    let gradient = [20.0, 4.0].map(Interval::from);
    assert_eq!(cube.sample_gradient(&problem)?.as_slice(), gradient);
    Ok(())
}
