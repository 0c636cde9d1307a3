//! Runs the paper's tables and plots with a new rule as one more column.
//!
//! `cargo run --release -p qbnb-bench --example compare_rule`

use qbnb_bench::{Experiment, Report, Study, StudyError};
use qbnb_core::rule::{Cube, Guarantee, Rule};
use qbnb_core::{Error, objective::Differentiable};

/// qBnB(2), tightened by the gradient at the sample where that is small.
#[derive(Clone)]
struct BothEnds {
    l2: f64,
}

impl<O: Differentiable> Rule<O> for BothEnds {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let (sample, r): (Vec<f64>, _) = (cube.sample().collect(), cube.reach());
        let slope = objective.gradient_at(&sample)?.norm();
        // On the way from a minimiser to the sample, the slope starts at 0, ends at no more than
        // `slope`, and changes at a rate of at most L2. Each end bounds the rise on its own half.
        let rise = slope * r / 2.0 + self.l2 * r * r / 4.0;
        Ok(cube.value(objective)? - rise.min(self.l2 * r * r / 2.0))
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::STATED_CONSTANT.and(Guarantee::INTERIOR_MINIMIZER)
    }
}

fn study() -> Study {
    Study::new().with_rule("both ends", |constants| BothEnds { l2: constants.l2() })
}

fn main() -> Result<(), StudyError> {
    Report::prepare("qbnb-report", Experiment::ALL)?;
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
    assert_eq!(inside("both ends").len(), 10);
    for (new, old) in inside("both ends").into_iter().zip(inside("qBnB(2)")) {
        assert_eq!(new.status(), qbnb_core::Status::Converged);
        assert!(new.lower_bound() <= 0.0 && 0.0 <= new.upper_bound());
        assert!(new.cubes() < old.cubes());
    }
}
