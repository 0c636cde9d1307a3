//! Boxes that hold every global minimiser.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Qbnb2, Refined};
use qbnb_core::{BlackBox, Error, Minimizers, Problem, Region, Solver, Status, Traced};
use qbnb_problems::{Group, catalogue};

use crate::common::{known, waves_box};

fn trace<const N: usize>(
    range: RangeInclusive<f64>,
    f: impl FnOnce([Traced; N]) -> Traced,
) -> Problem {
    Problem::trace(vec![range; N], |x| f(std::array::from_fn(|axis| x[axis]))).unwrap()
}

fn cover(problem: &Problem) -> Minimizers {
    let solution = Solver::new()
        .minimizers(1e-6, 2000)
        .minimize(problem)
        .unwrap();
    assert_eq!(solution.status(), Status::Converged);
    solution.minimizers().unwrap().clone()
}

/// The slack is for `point`, which is rounded.
fn holds(edges: &[Interval], point: &[f64]) -> bool {
    (edges.iter().zip(point)).all(|(edge, x)| edge.lo() - 1e-12 <= *x && *x <= edge.hi() + 1e-12)
}

#[track_caller]
fn assert_covers(minimizers: &Minimizers, points: &[Vec<f64>]) {
    for point in points {
        assert!(
            minimizers.boxes().any(|edges| holds(&edges, point)),
            "{point:?}: {minimizers}"
        );
        assert!((minimizers.regions().iter()).any(|region| holds(region.edges(), point)));
    }
}

/// There is one small region for each of `points`, with a proof of uniqueness if `is_unique`.
#[track_caller]
fn assert_finds(minimizers: &Minimizers, points: &[Vec<f64>], is_unique: bool) {
    assert_covers(minimizers, points);
    assert!(
        minimizers.is_resolved() && minimizers.regions().len() == points.len(),
        "{minimizers}"
    );
    for region in minimizers.regions() {
        assert_eq!(region.is_unique(), is_unique, "{region}");
        assert!(
            region.edges().iter().all(|edge| edge.width() < 1e-4),
            "{region}"
        );
    }
}

fn branin_minimizers() -> [Vec<f64>; 3] {
    [vec![-PI, 12.275], vec![PI, 2.275], vec![3.0 * PI, 2.475]]
}

#[test]
fn the_known_numbers_of_minimizers() {
    assert_finds(&cover(&known("branin").0), &branin_minimizers(), true);
    let groups = catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::Corpus));
    for (entry, count) in groups.filter_map(|entry| Some((entry, entry.minimizer_count()?))) {
        let (name, minimizers) = (entry.name(), cover(&entry.problem().unwrap()));
        assert_covers(&minimizers, &[entry.minimizer().to_vec()]);
        // One has a kink at its minimiser, and one a singular Hessian.
        let is_regular = !["ackley5", "powell_singular"].contains(&name);
        let proved = minimizers
            .regions()
            .iter()
            .filter(|region| region.is_unique());
        assert_eq!(
            proved.count(),
            if is_regular { count } else { 0 },
            "{name}: {minimizers}"
        );
        assert!(
            !is_regular || minimizers.is_resolved() && minimizers.regions().len() == count,
            "{name}: {minimizers}"
        );
    }
}

#[test]
fn minimizers_on_faces_and_corners() {
    let corners = trace(-1.0..=1.0, |[x, y]| -(x * y).powi(2));
    let points = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(Vec::from);
    assert_finds(&cover(&corners), &points, true);
    let saddle = trace(-1.0..=1.0, |[x, y]| (y - 0.5 * x).powi(2) - x * x);
    assert_finds(&cover(&saddle), &[vec![-1.0, -0.5], vec![1.0, 0.5]], true);
    // The gradient vanishes on the face.
    assert_finds(
        &cover(&trace(0.0..=1.0, |[x, y]| x * x + x * y + y * y)),
        &[vec![0.0, 0.0]],
        true,
    );
    let fixed = Problem::trace([2.0..=2.0, -4.0..=4.0], |x| (x[0] * x[1] - 1.0).powi(2)).unwrap();
    assert_finds(&cover(&fixed), &[vec![2.0, 0.5]], true);
}

#[test]
fn the_minimizers_of_a_sum_are_products_up_to_the_limit() {
    let wells = |n| {
        Problem::trace(vec![-2.0..=3.0; n], |x| {
            x.iter().map(|&x| (x * x - 1.0).powi(2)).sum()
        })
        .unwrap()
    };
    let signs = |bits: usize, n: usize| {
        (0..n)
            .map(|axis| [-1.0, 1.0][bits >> (axis % 16) & 1])
            .collect()
    };
    let points: Vec<Vec<f64>> = (0..16).map(|bits| signs(bits, 4)).collect();
    assert_finds(&cover(&wells(4)), &points, true);

    let many = cover(&wells(100));
    assert!(!many.is_resolved() && many.regions().len() <= 2000);
    assert!(!many.regions().iter().any(Region::is_unique));
    assert!(
        many.regions()
            .iter()
            .any(|region| holds(region.edges(), &signs(0x5a3c, 100)))
    );
}

#[test]
fn a_valley_ends_at_the_limit_with_a_valid_cover() {
    let minimizers = cover(&trace(-2.0..=3.0, |[x, y]| (x * x + y * y - 1.0).powi(2)));
    let circle = (0..200).map(|step| f64::from(step) * TAU / 200.0);
    assert_covers(
        &minimizers,
        &circle
            .map(|angle| vec![angle.cos(), angle.sin()])
            .collect::<Vec<_>>(),
    );
    assert!(!minimizers.is_resolved() && (1000..=2000).contains(&minimizers.boxes().count()));
    assert!(!minimizers.boxes().any(|edges| holds(&edges, &[0.0, 0.0])));
    assert!(matches!(minimizers.regions(), [region] if !region.is_unique()));
}

#[test]
fn the_cover_is_valid_after_every_step() {
    let problem = known("branin").0;
    let mut search = Solver::new().minimizers(1e-9, 8).start(&problem).unwrap();
    loop {
        assert_covers(
            search.solution().unwrap().minimizers().unwrap(),
            &branin_minimizers(),
        );
        if search.step().unwrap().is_some() {
            break;
        }
    }
}

#[test]
fn a_black_box_gets_its_boxes_but_no_proof() {
    let xs = [-5.0, -1.0, 3.0].map(|k| k * PI / 6.0);
    let points: Vec<_> = (xs.iter())
        .flat_map(|&x| [-1.5, -0.5, 0.5, 1.5].map(|k| vec![x, k * PI]))
        .collect();
    let solve = |curvature| {
        Solver::with_curvature(curvature)
            .minimizers(1e-6, 10_000)
            .minimize(&waves_box())
            .unwrap()
    };
    assert_finds(solve(9.0).minimizers().unwrap(), &points, false);
    // A constant that is refuted has ruled nothing out.
    assert_eq!(
        solve(0.1).minimizers().unwrap().regions()[0].edges(),
        waves_box().domain().edges()
    );
}

#[test]
fn a_minimizer_lost_to_rounding_is_found_again_on_resuming() {
    // Both ends are minimisers, but their float values differ.
    let arch = BlackBox::new([0.0..=1.0], |x| (x[0] + 0.1) - x[0] + x[0] * (1.0 - x[0])).unwrap();
    let solver = Solver::with_curvature(0.0);
    let (mut search, mut saved) = (solver.start(&arch).unwrap(), Vec::new());
    search.run().unwrap();
    search.save(&mut saved).unwrap();

    let solver = Solver::with_curvature(0.0).minimizers(1e-6, 100);
    let solution = solver.resume(&arch, &saved[..]).unwrap().run().unwrap();
    assert_finds(
        solution.minimizers().unwrap(),
        &[vec![0.0], vec![1.0]],
        false,
    );
}

#[test]
fn a_rule_for_the_inside_of_the_box_claims_nothing_of_its_faces() {
    // The minimisers are 0 and the upper face.
    let problem = trace(-0.5..=1.0, |[x]| x * x * (1.0 - x));
    let solver = Solver::new()
        .rule(Qbnb2::new(Refined))
        .minimizers(1e-6, 1000);
    let solution = solver.minimize(&problem).unwrap();
    let minimizers = solution.minimizers().unwrap();
    assert_covers(minimizers, &[vec![0.0]]);
    assert!(minimizers.to_string().contains("minimiser inside the box"));
}

#[test]
fn uniqueness_is_not_claimed_for_none_or_two() {
    let isolates =
        |problem: &Problem, lo, hi| problem.isolate(&[Interval::new(lo, hi).unwrap()]).is_some();
    let wells = trace(-2.0..=2.0, |[x]| (x * x - 1e-8).powi(2));
    assert!(isolates(&wells, 0.99e-4, 1.01e-4));
    assert!(!isolates(&wells, -2e-4, 2e-4), "two minimisers");
    assert!(!isolates(&wells, -1e-6, 1e-6), "a maximiser");
    assert!(!isolates(&wells, 1.0, 1.1), "convex, but with no minimiser");
    assert!(
        !isolates(&wells, 1.9, 2.0),
        "a face that the function rises towards"
    );
    assert!(
        !isolates(&trace(-1.0..=1.0, |[x]| x * x - 1e-9 * x.abs()), -0.1, 0.1),
        "two, beside a kink"
    );
    let saddle = trace(-1.0..=1.0, |[x, y]| x * x + y * y + 2.001 * x * y);
    assert_eq!(
        saddle.isolate(&[Interval::new(-1e-9, 1e-9).unwrap(); 2]),
        None
    );
}

#[test]
fn the_units_of_the_variables_do_not_matter_to_the_proof() {
    let skewed = Problem::trace([0.0..=1e-6, 0.0..=1e6], |x| {
        let (u, v) = (x[0] * 1e6 - 0.25, x[1] / 1e6 - 0.75);
        u * u + u * v + v * v
    });
    assert!(matches!(cover(&skewed.unwrap()).regions(), [region] if region.is_unique()));
}

#[test]
fn a_box_size_or_limit_out_of_range_is_refused() {
    for (size, limit) in [(-1.0, 10), (f64::NAN, 10), (1e-6, 0)] {
        let error = Solver::new()
            .minimizers(size, limit)
            .minimize(&known("branin").0)
            .unwrap_err();
        assert!(matches!(error.cause(), Error::InvalidSetting { .. }));
    }
}
