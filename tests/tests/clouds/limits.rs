//! Work on clouds gives up at its deadline, leaves a valid answer, and can be taken up again.
//!
//! Nothing here is timed. The deadlines have passed before the work starts, and the clouds are large
//! enough that it has to look at them.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::thread::sleep;
use std::time::Duration;

use qbnb_core::conditional::{Alternation, Conditional, ConditionalSolution, Family, Infimum};
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Auto, Batch, Lipschitz, Rule};
use qbnb_core::{Cancellation, Deadline, Domain, Error, Problem, Solver, Status};
use qbnb_problems::cloud::{Cloud, FirstOrder, KMeans, Registration, SecondOrder};

use crate::instances::{mean_square, random};

/// Waits until `deadline` has passed, with its grace.
fn wait_out(deadline: &Deadline) {
    while deadline.check().is_ok() {
        sleep(Duration::from_millis(10));
    }
}

fn too_late<T>(work: impl FnOnce() -> T) -> T {
    let deadline = Deadline::new(Some(Duration::ZERO), None);
    wait_out(&deadline);
    deadline.apply(work)
}

/// The mean squared distance from each point of `from` to the nearest of `to`, by trying all.
fn nearest_mean_square(from: &Cloud, to: &Cloud) -> f64 {
    let nearest = |p: &[f64]| {
        let distance = |q: &[f64]| p.iter().zip(q).map(|(p, q)| (p - q).powi(2)).sum();
        to.points().map(distance).fold(f64::INFINITY, f64::min)
    };
    from.points().map(nearest).sum::<f64>() / from.size() as f64
}

/// A point of the domain with no two coordinates alike.
fn inside(problem: &impl Objective) -> Vec<f64> {
    let edges = problem.domain().edges();
    let shares = random(9, edges.len(), 1);
    let pairs = edges.iter().zip(shares.points());
    pairs
        .map(|(edge, share)| edge.midpoint() + 0.4 * share[0] * edge.width())
        .collect()
}

/// Checks what every large problem does when it is too late, given E(point, y) as `cost`. Returns
/// the point that was tried, and its value from a run that came afterwards.
#[track_caller]
fn interrupt<O: Conditional<Inner = Vec<usize>> + UnwindSafe + RefUnwindSafe>(
    problem: &O,
    cost: impl Fn(&[f64], &[usize]) -> f64,
) -> (Vec<f64>, f64)
where
    SecondOrder: Rule<O>,
    FirstOrder: Rule<O>,
{
    let (start, domain) = (inside(problem), problem.domain());
    too_late(|| {
        assert!(matches!(problem.evaluate(&start), Err(Error::Interrupted)));
        let mut root = Batch::new(domain, [domain.edges()]).unwrap();
        let second = SecondOrder.bound_batch(problem, &mut root);
        assert!(matches!(second, Err(Error::Interrupted)));
        let first = FirstOrder.bound_batch(problem, &mut root);
        assert!(matches!(first, Err(Error::Interrupted)));

        let (mut own, mut general) = (start.clone(), start.clone());
        for (value, point) in [
            (SecondOrder.improve(problem, &mut own, 1e-8), own),
            (Alternation.improve(problem, &mut general, 1e-8), general),
        ] {
            let (rough, _) = problem.rough_inner(&point).unwrap().unwrap();
            assert!(domain.contains(&point));
            assert!((cost(&point, &rough) - value.unwrap().unwrap()).abs() < 1e-12);
        }
    });
    let best = problem.minimize_inner(&start).unwrap();
    assert!((cost(&start, &best.0) - best.1).abs() < 1e-12);
    // What took long to find is not looked for again.
    assert_eq!(too_late(|| problem.minimize_inner(&start)).unwrap(), best);
    (start, best.1)
}

#[test]
fn closest_point_registration_is_interrupted_and_goes_on() {
    let repeated = Cloud::new((0..30_000).map(|index| [f64::from(index % 2); 3])).unwrap();
    for target in [random(1, 30_000, 2), random(2, 30_000, 3), repeated] {
        let source = random(3, 400, target.dimension());
        let problem = Registration::closest_point(&source, &target).unwrap();
        let moved = |point: &[f64]| problem.pose(point).unwrap().apply(&source).unwrap();
        let cost =
            |point: &[f64], partners: &[usize]| mean_square(&moved(point), &target, partners);
        let (point, value) = interrupt(&problem, cost);
        assert!((value - nearest_mean_square(&moved(&point), &target)).abs() < 1e-12);
    }
}

#[test]
fn a_bijective_matching_stays_one_to_one_when_it_is_rough() {
    let (source, target) = (random(1, 1100, 3), random(2, 1100, 3));
    let problem = Registration::bijective(&source, &target).unwrap();
    interrupt(&problem, |point, partners| {
        assert_eq!(BTreeSet::from_iter(partners).len(), 1100);
        let moved = problem.pose(point).unwrap().apply(&source).unwrap();
        mean_square(&moved, &target, partners)
    });
}

#[test]
fn k_means_is_interrupted_and_rough_labels_are_best_on_a_line_or_with_few_centres() {
    for (size, dimension, clusters) in [(20_000, 1, 200), (20_000, 2, 100), (20_000, 64, 4)] {
        let cloud = random(1, size, dimension);
        let problem = KMeans::new(&cloud, clusters).unwrap();
        let centres = |point: &[f64]| problem.centres(point).unwrap();
        let cost = |point: &[f64], labels: &[usize]| mean_square(&cloud, &centres(point), labels);
        let (point, value) = interrupt(&problem, cost);
        assert!((value - nearest_mean_square(&cloud, &centres(&point))).abs() < 1e-12);
        let (_, rough) = problem.rough_inner(&point).unwrap().unwrap();
        assert_eq!(rough == value, dimension != 2);
    }
}

#[test]
fn a_registration_with_no_time_at_all_still_finds_about_the_right_pose() {
    // An L with arms of 4 and 2, and the same turned by a half turn.
    let bend = |p: &[f64]| [4.0 * p[0].max(0.0), 2.0 * (-p[0]).max(0.0) + 0.1 * p[1]];
    let target = Cloud::new(random(1, 30_000, 2).points().map(bend)).unwrap();
    let source = Cloud::new(target.points().map(|p| [-p[0], -p[1]])).unwrap();
    let problem = Registration::closest_point(&source, &target).unwrap();
    let mut point = problem.domain().centre();
    too_late(|| SecondOrder.improve(&problem, &mut point, 1e-8)).unwrap();
    assert!(problem.pose(&point).unwrap().rotation()[0][0] < -0.99);
}

#[test]
fn k_means_with_no_time_at_all_still_uses_every_centre() {
    // Equal parts of [-1, 1] are best, and each has a variance of a twelfth of its squared length.
    let problem = KMeans::new(&random(1, 50_000, 1), 50).unwrap();
    let mut point = problem.domain().centre();
    let value = too_late(|| SecondOrder.improve(&problem, &mut point, 1e-8));
    let least = 0.04 * 0.04 / 12.0;
    assert!((0.95 * least..4.0 * least).contains(&value.unwrap().unwrap()));
}

#[test]
fn interruptions_leave_nothing_behind_that_changes_a_later_search() {
    let (source, target) = (random(1, 300, 2), random(2, 30_000, 2));
    let new = || Registration::closest_point(&source, &target).unwrap();
    let solve = |problem: &Registration| {
        let solver = Solver::new().rule(SecondOrder).max_cubes(200);
        let solution = solver.minimize_conditional(problem).unwrap();
        let bounds = (solution.lower_bound(), solution.upper_bound());
        (bounds, solution.point().to_vec(), solution.into_parts().1)
    };
    let problem = new();
    problem.evaluate(&inside(&problem)).unwrap();
    too_late(|| {
        let domain = problem.domain();
        let mut root = Batch::new(domain, [domain.edges()]).unwrap();
        assert!(SecondOrder.bound_batch(&problem, &mut root).is_err());
    });
    assert_eq!(solve(&problem), solve(&new()));
}

#[test]
fn a_stopped_search_gives_a_matching_that_attains_its_upper_bound() {
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let solver = Solver::new().rule(SecondOrder);
    for (solver, status) in [
        (solver.clone().time_limit(Duration::ZERO), Status::TimeLimit),
        (solver.cancellation(cancellation), Status::Cancelled),
    ] {
        let new = [Registration::bijective, Registration::closest_point];
        for (new, size) in new.into_iter().zip([2000, 4000]) {
            let target = random(1, size, 3);
            // A third of a turn about the diagonal, so the minimum is zero.
            let source = Cloud::new(target.points().map(|p| [p[1], p[2], p[0]])).unwrap();
            let problem = new(&source, &target).unwrap();
            let solution = solver.minimize_conditional(&problem).unwrap();
            assert!([status, Status::Converged].contains(&solution.status()));
            assert!(solution.lower_bound() <= 0.0 && solution.upper_bound() < 1.0);
            let pose = problem.pose(solution.point()).unwrap();
            let value = mean_square(&pose.apply(&source).unwrap(), &target, solution.inner());
            assert!(value <= solution.upper_bound() + 1e-12);
        }
    }
}

#[test]
fn a_solution_says_when_its_labels_are_rough() {
    let cloud = random(1, 20_000, 2);
    let new = || KMeans::new(&cloud, 100).unwrap();
    let (searched, solver) = (new(), Solver::new().rule(SecondOrder).max_cubes(1));
    let solution = solver.minimize(&searched).unwrap();
    let is_rough = |problem: &KMeans| {
        let completed = too_late(|| ConditionalSolution::new(problem, solution.clone()));
        completed.unwrap().is_inner_rough()
    };
    assert!(!is_rough(&searched) && is_rough(&new()));
}

/// f(x) = x on [0, 1], whose alternation halves x. It throws its switch when x gets to 1/4.
struct Halving(Domain, Cancellation);

impl Objective for Halving {
    fn domain(&self) -> &Domain {
        &self.0
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        Ok(self.minimize_inner(point)?.1)
    }
}

impl Conditional for Halving {
    type Inner = ();

    fn minimize_inner(&self, point: &[f64]) -> Result<((), f64), Error> {
        Deadline::current().check().map(|()| ((), point[0]))
    }

    fn curvature(&self) -> Result<f64, Error> {
        Ok(0.0)
    }

    fn minimize_outer(&self, _: &(), point: &mut [f64], _: f64) -> Result<(), Error> {
        if point[0] == 0.25 {
            self.1.cancel();
            wait_out(&Deadline::current());
        }
        point[0] /= 2.0;
        Ok(())
    }
}

#[test]
fn an_alternation_that_is_cut_short_hands_back_its_best_point() {
    let problem = Halving(Domain::new([0.0..=1.0]).unwrap(), Cancellation::new());
    let (deadline, mut point) = (Deadline::new(None, Some(problem.1.clone())), [1.0]);
    let value = deadline.apply(|| problem.alternate(&mut point, 0.0));
    assert_eq!((point, value.unwrap()), ([0.25], 0.25));

    // With no rough y there is no first value, and a solution waits for the best y.
    let first = too_late(|| Alternation.improve(&problem, &mut point, 0.0));
    assert!(matches!(first, Err(Error::Interrupted)));
    let solver = Solver::new().rule(Lipschitz::new(1.0));
    let solution = solver.minimize(&problem).unwrap();
    let completed = too_late(|| ConditionalSolution::new(&problem, solution));
    assert!(!completed.unwrap().is_inner_rough());
}

#[test]
fn a_family_gives_up_between_its_members() {
    let member = |&a: &f64| Problem::trace([0.0..=1.0], |x| (x[0] - a).powi(2));
    let family = Family::new([0.2, 0.7], member).unwrap();
    let mut root = Batch::new(family.domain(), [family.domain().edges()]).unwrap();
    let mut rule = Infimum::new(Auto);
    too_late(|| {
        assert!(matches!(family.curvature(), Err(Error::Interrupted)));
        assert!(matches!(rule.prepare(&family), Err(Error::Interrupted)));
        let bound = rule.bound(&family, &mut root.cube(0));
        assert!(matches!(bound, Err(Error::Interrupted)));
    });
}
