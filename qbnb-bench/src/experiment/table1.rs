//! Table 1: the nine problems of Dixon and Szegő.

use std::time::Duration;

use qbnb_core::Problem;
use qbnb_problems::{Entry, find};

use self::Printed::{Accuracy, Seconds};
use crate::constants::Constants;
use crate::contender::Contender;
use crate::error::StudyError;
use crate::report::{Cell, Section, Table, format};
use crate::run::{Label, Run};
use crate::runner::{Allowance, Case, Runner};

/// For a search that the paper finished. Only qBnB(2) on Goldstein-Price needs more: 10⁸ cubes.
const USUAL: Allowance = Allowance {
    cubes: 8_000_000,
    time: Duration::from_secs(3600),
};
/// For one that it could not finish, where more cubes would only narrow a wide gap.
const BRIEF: Allowance = Allowance {
    cubes: 500_000,
    ..USUAL
};
/// For a cheap rule with refined constants, which can finish every problem.
const GENEROUS: Allowance = Allowance {
    cubes: 32_000_000,
    ..USUAL
};

/// A cell of the paper's table.
#[derive(Clone, Copy, Debug)]
enum Printed {
    Seconds(f64),
    /// What it calls the accuracy, after an hour.
    Accuracy(f64),
}

/// Each problem's name here and in the paper, and its cells for qBnB(2), qBnB(2+3) and αBB.
#[rustfmt::skip]
const PRINTED: [(&str, &str, [Printed; 3]); 9] = [
    ("branin", "Branin", [Seconds(0.1), Seconds(0.1), Seconds(8.0)]),
    ("camelback", "Camelback", [Seconds(0.3), Seconds(0.6), Seconds(12.0)]),
    ("goldstein_price", "Goldstein-Price", [Seconds(2608.0), Seconds(82.0), Seconds(2659.0)]),
    ("shubert", "Shubert", [Seconds(1.0), Seconds(0.8), Seconds(415.0)]),
    ("hartman3", "Hartman3", [Seconds(172.0), Seconds(118.0), Accuracy(1.0)]),
    ("shekel5", "Shekel5", [Accuracy(0.1), Accuracy(0.1), Accuracy(1.0)]),
    ("shekel7", "Shekel7", [Accuracy(0.1), Accuracy(0.1), Accuracy(1.0)]),
    ("shekel10", "Shekel10", [Accuracy(0.1), Accuracy(0.9), Accuracy(6.0)]),
    ("hartman6", "Hartman6", [Accuracy(0.03), Accuracy(0.03), Accuracy(0.5)]),
];

/// All that is known of one problem.
struct Row {
    title: String,
    printed: [Printed; 3],
    /// The paper's, those from one interval evaluation, and the refined ones.
    constants: [Constants; 3],
    refining: Duration,
    with_paper: Vec<Run>,
    with_refined: Vec<Run>,
    default: Run,
}

pub(super) fn run(runner: &mut Runner<'_>) -> Result<Section, StudyError> {
    let contenders = runner.with_guests([
        Contender::qbnb2(),
        Contender::qbnb23(),
        Contender::alpha_bb(),
    ]);
    let mut rows = Vec::new();
    for (name, title, printed) in PRINTED {
        if let Some((entry, paper)) = find(name).zip(Constants::of_paper(name)) {
            rows.push(Row::run(
                runner,
                &contenders,
                entry,
                (title, printed, paper),
            )?);
        }
    }

    let mut section = Section::new("Table 1: the problems of Dixon and Szegő", summary(&rows));
    section
        .text(
            "The paper gave each search an hour, and finished five of these nine problems. The \
             first table repeats its experiment: the same rules, the same constants, and a \
             breadth-first search.",
        )
        .table(with_paper_constants(&rows, &contenders))
        .text(
            "Where the paper did not finish, it prints an accuracy (acc). That appears to be the \
             distance of its best value from the known minimum, and no certified gap: on Shekel \
             that distance is 0.098 at depths where the gap is still above 10. We show the gap, \
             which is why our unfinished cells look worse. With the paper's constants, qBnB(2) \
             needs an estimated 10⁹ cubes on Shekel and 10¹¹ on Hartman6, and one generation of \
             them takes over 20 GB. Such a search ends here at its budget, or in a full study at \
             2 GiB of memory.",
        )
        .heading("Better constants")
        .text(
            "What defeats those searches is not the rule but its constant. One interval evaluation \
             over the whole box can overstate L₂ a hundredfold, and the cubes of qBnB(2) grow as \
             L₂ to the power d/2. Our own single evaluation gives about the paper's constants, \
             except on Shekel, where it is looser still. Subdividing the box brings them near the \
             true norms.",
        )
        .table(constants(&rows))
        .table(with_refined_constants(&rows, &contenders))
        .text(
            "The default solver takes the same idea further, with a bound from each cube's own \
             interval Hessian, among others. Its time includes tracing the function, and its \
             bounds alone are proved under rounding.",
        );
    Ok(section)
}

impl Row {
    fn run(
        runner: &mut Runner<'_>,
        contenders: &[Contender],
        entry: &Entry,
        (title, printed, paper): (&str, [Printed; 3], Constants),
    ) -> Result<Self, StudyError> {
        let problem = entry.problem()?;
        let interval = Constants::derive(&problem, Problem::lipschitz)?;
        let (refined, refining) = runner.refinements.of(entry.name(), &problem)?;

        let mut run_all = |constants, source| {
            let case = Case {
                name: entry.name().into(),
                problem: problem.clone(),
                constants,
                source,
                minimum: entry.minimum(),
            };
            let run = |(column, contender): (usize, &Contender)| {
                let allowance = match printed.get(column).unwrap_or(&printed[0]) {
                    _ if source == "refined" && contender.cost == 1 => GENEROUS,
                    Seconds(_) => USUAL,
                    Accuracy(_) => BRIEF,
                };
                runner.run(contender, &case, allowance)
            };
            contenders
                .iter()
                .enumerate()
                .map(run)
                .collect::<Result<Vec<_>, _>>()
        };
        let with_paper = run_all(paper, "paper")?;
        let with_refined = run_all(refined, "refined")?;

        let label = Label {
            problem: entry.name().into(),
            method: Runner::DEFAULT_SOLVER.into(),
            constants: "",
        };
        let solver = runner.solver(USUAL);
        let default = runner.record(label, Some(entry.minimum()), || {
            solver.minimize(&entry.problem()?)
        })?;
        Ok(Self {
            title: format!("{title}, d = {}", entry.dimension()),
            printed,
            constants: [paper, interval, refined],
            refining,
            with_paper,
            with_refined,
            default,
        })
    }
}

fn summary(rows: &[Row]) -> String {
    let finished = |run: fn(&Row) -> &Run| rows.iter().filter(|row| run(row).is_finished()).count();
    format!(
        "Of 9 problems, qBnB(2+3) finishes {} with the paper's constants (the paper: 5) and {} \
         with refined ones. The default solver finishes {}, in {} together.",
        finished(|row| &row.with_paper[1]),
        finished(|row| &row.with_refined[1]),
        finished(|row| &row.default),
        format::time(rows.iter().map(|row| row.default.elapsed).sum()),
    )
}

fn with_paper_constants(rows: &[Row], contenders: &[Contender]) -> Table {
    let mut head = vec![Cell::new("problem")];
    for (index, Contender { name, .. }) in contenders.iter().enumerate() {
        head.extend((index < 3).then(|| Cell::of_paper(name).with_detail("paper")));
        head.push(Cell::new(name).with_detail("ours"));
    }
    let mut table = Table::new("With the paper's constants", head);
    for row in rows {
        let cells = row.with_paper.iter().enumerate().flat_map(|(index, run)| {
            let printed = row.printed.get(index).map(|printed| match printed {
                Seconds(seconds) => Cell::of_paper(format!("{seconds} s")),
                Accuracy(accuracy) => Cell::of_paper(format!("acc {accuracy}")),
            });
            printed.into_iter().chain([Cell::of_run(run)])
        });
        table.row(&row.title, cells);
    }
    table
}

fn with_refined_constants(rows: &[Row], contenders: &[Contender]) -> Table {
    let methods = contenders.iter().map(|contender| contender.name.as_str());
    let head = ["problem"].into_iter().chain(methods);
    let mut table = Table::new(
        "With refined constants, and the default solver",
        head.chain([Runner::DEFAULT_SOLVER]),
    );
    for row in rows {
        let runs = row.with_refined.iter().chain([&row.default]);
        table.row(&row.title, runs.map(Cell::of_run));
    }
    table
}

fn constants(rows: &[Row]) -> Table {
    let titles = |name: &str| {
        [
            Cell::of_paper(name).with_detail("paper"),
            Cell::new(name).with_detail("one evaluation"),
            Cell::new(name).with_detail("refined"),
        ]
    };
    let head = [Cell::new("problem")]
        .into_iter()
        .chain(titles("L₂"))
        .chain(titles("L₃"));
    let time = Cell::new("time").with_detail("to refine L₁ to L₃");
    let mut table = Table::new("The constants", head.chain([time]));
    for row in rows {
        let cells = |constant: fn(Constants) -> f64| {
            let [paper, interval, refined] = row.constants.map(constant).map(format::scientific);
            [
                Cell::of_paper(paper),
                Cell::new(interval),
                Cell::new(refined),
            ]
        };
        let constants = cells(Constants::l2).into_iter().chain(cells(Constants::l3));
        table.row(
            &row.title,
            constants.chain([Cell::new(format::time(row.refining))]),
        );
    }
    table
}
