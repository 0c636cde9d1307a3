//! Runs the paper's tables and plots with a new rule as one more column.
//!
//! `cargo run --release -p qbnb-bench --example compare_rule`

use qbnb_bench::{Experiment, Study, StudyError};
use qbnb_core::rule::{Cube, Guarantee, Rule};
use qbnb_core::{Error, objective::Differentiable};

/// qBnB(2), which also discards a cube whose gradient is too steep to vanish anywhere in it.
#[derive(Clone)]
struct TooSteep {
    l2: f64,
}

impl<O: Differentiable> Rule<O> for TooSteep {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let (sample, r): (Vec<f64>, _) = (cube.sample().collect(), cube.reach());
        // Within r of the sample the gradient changes by at most L2 r.
        if objective.gradient_at(&sample)?.norm() > self.l2 * r {
            return Ok(f64::INFINITY);
        }
        Ok(cube.value(objective)? - self.l2 * r * r / 2.0)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::STATED_CONSTANT.and(Guarantee::INTERIOR_MINIMISER)
    }
}

fn study() -> Study {
    Study::new().with_rule("too steep", |constants| TooSteep { l2: constants.l2() })
}

fn main() -> Result<(), StudyError> {
    let report = study().run(Experiment::ALL)?;
    let page = report.write("qbnb-report")?;
    println!("{report}\n\nThe report is {}", page.display());
    Ok(())
}

#[test]
fn the_new_rule_is_right_inside_the_box_and_needs_fewer_cubes_than_qbnb2() {
    let report = study().run(&[Experiment::Table2]).unwrap();
    let inside = |method: &str| -> Vec<_> {
        (report.runs().iter())
            .filter(|run| run.method() == method && run.problem().starts_with("delta=+1"))
            .map(|run| run.solution())
            .collect()
    };
    assert_eq!(inside("too steep").len(), 10);
    for (new, old) in inside("too steep").into_iter().zip(inside("qBnB(2)")) {
        assert_eq!(new.status(), qbnb_core::Status::Converged);
        assert!(new.lower_bound() <= 0.0 && 0.0 <= new.upper_bound());
        assert!(new.cubes() < old.cubes());
    }
}
