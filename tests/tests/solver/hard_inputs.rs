//! Ordinary questions that break naive branch and bound. Each minimum comes from mathematics.

use std::f64::consts::{E, FRAC_PI_2, LN_2};

use qbnb_core::{Error, Problem, Solver, Status, Traced};

use crate::common::{assert_converges, assert_encloses, catalogued, in_one, in_two, solve};

#[test]
fn minimizers_on_faces_corners_and_split_planes() {
    assert_converges(&in_one(1.0..=3.0, |x| x.exp()), E);
    assert_converges(&in_two([-1.0..=2.0, -3.0..=1.0], |x, y| x * y), -6.0);
    assert_converges(
        &in_two([-1.0..=2.0, -3.0..=1.0], |x, y| -(x - y).powi(2)),
        -25.0,
    );
    assert_converges(
        &in_two([1.0..=2.0, -3.0..=3.0], |x, y| x + y * y - x * y),
        0.75,
    );
    assert_converges(
        &in_two([-4.0..=4.0, -4.0..=4.0], |x, y| {
            x * x - x * y + y * y - 2.0 * x + y
        }),
        -1.0,
    );
}

#[test]
fn a_power_of_a_negative_base_whose_exponent_passes_i32() {
    const N: i32 = 1_000_000_000;
    let problem = in_one(-1.0..=0.5, |x| x - x.powi(N) / x.powi(-N) / x.powi(-N));
    let solution = Solver::new().max_cubes(1000).minimize(&problem).unwrap();
    assert_eq!(solution.contradiction(), None);
    assert!(solution.lower_bound() <= -2.0);
}

#[test]
fn kinks_and_cusps() {
    assert_converges(&in_one(0.0..=4.0, |x| (x - 1.0).abs()), 0.0);
    assert_converges(&in_one(0.0..=4.0, |x| (x - 1.0).abs() - 0.5 * x), -0.5);
    assert_converges(&in_one(-1.0..=1.0, |x| x.abs().sqrt() + 0.5 * x), 0.0);
    assert_converges(
        &in_one(-1.0..=3.0, |x| (x - 0.3).abs().sqrt() - 0.1 * x),
        -0.03,
    );
    assert_converges(
        &in_one(-2.0..=2.0, |x| (x * x).max(1.0 - x)),
        (3.0 - 5.0_f64.sqrt()) / 2.0,
    );
    assert_converges(
        &in_two([-2.0..=2.0, -2.0..=2.0], |x, y| {
            (x - y).abs() + (x + y - 1.0).abs() - 0.25 * x
        }),
        -0.125,
    );
    assert_converges(
        &in_two([-2.0..=3.0, -2.0..=3.0], |x, y| {
            (x - 1.0).hypot(y - 0.5) + 0.5 * x
        }),
        0.5,
    );
    assert_converges(
        &in_two([0.0..=1.0, -1.0..=2.0], |x, y| x.sqrt() + y * y - y + x * y),
        -0.25,
    );
}

#[test]
fn valleys_and_plateaus() {
    assert_converges(
        &in_two([-2.0..=2.0, -2.0..=2.0], |x, y| {
            (x * x + y * y - 1.0).powi(2)
        }),
        0.0,
    );
    assert_converges(
        &in_two([-2.0..=2.0, -2.0..=3.0], |x, y| x * x - 2.0 * x * y + y * y),
        0.0,
    );
    assert_converges(
        &in_two([0.5..=2.0, 0.5..=2.0], |x, y| x * y + 1.0 / (x * y)),
        2.0,
    );
    assert_converges(&in_one(0.0..=1.0, |_| Traced::from(7.0)), 7.0);
    assert_converges(&in_two([0.0..=1.0, 0.0..=1.0], |x, _| x - x), 0.0);
    assert_converges(
        &in_one(0.0..=7.0, |x| x.sin().powi(2) + x.cos().powi(2)),
        1.0,
    );
}

#[test]
fn an_enclosure_may_leave_the_domain_of_a_function_that_does_not() {
    let solution = assert_converges(&in_one(0.0..=3.0, |x| (x * x - 2.0 * x + 1.5).ln()), -LN_2);
    assert_eq!(solution.undefined_point(), None);
    assert_converges(
        &in_one(0.0..=3.0, |x| -1.0 / (x * x - 2.0 * x + 1.25)),
        -4.0,
    );
}

#[test]
fn functions_undefined_on_part_of_the_box() {
    let solution = assert_converges(&in_one(-3.0..=2.0, |x| x - x.ln()), 1.0);
    assert!(solution.undefined_point().unwrap()[0] <= 0.0);
    assert_converges(&in_one(-2.0..=2.0, |x| (1.0 - x * x).sqrt()), 0.0);
    assert_converges(&in_one(-1.0..=2.0, |x| x.sqrt() + x), 0.0);
    assert_converges(&in_one(-3.0..=3.0, |x| x.asin()), -FRAC_PI_2);
    assert_converges(
        &in_two([-2.0..=2.0, -2.0..=2.0], |x, y| {
            -(1.0 - x * x - y * y).sqrt() + x
        }),
        -(2.0_f64.sqrt()),
    );
    // The logarithm adds nothing to the value, but still says where there is one.
    assert_converges(
        &in_two([-1.0..=1.0, 0.0..=1.0], |x, y| x + y + 0.0 * (x - 0.5).ln()),
        0.5,
    );
}

#[test]
fn a_power_tames_a_logarithm() {
    assert_converges(&in_one(0.0..=1.0, |x| x * x.ln()), -1.0 / E);
    assert_converges(
        &in_one(0.0..=1.0, |x| 3.0 * x * x.log2()),
        -3.0 / (E * LN_2),
    );
    assert_converges(&in_one(0.0..=1.0, |x| x.ln() * x * x), -0.5 / E);
    assert_converges(&in_one(0.0..=1.0, |x| x.sqrt() * x.ln()), -2.0 / E);
    assert_converges(&in_one(0.0..=1.0, |x| -x * x.ln().powi(2)), -4.0 / (E * E));
    assert_converges(&in_one(0.0..=4.0, |x| x * (x / 2.0).ln()), -2.0 / E);
    assert_converges(&in_one(0.0..=1.0, |x| x * (x * x).ln()), -2.0 / E);
    assert_converges(&in_one(0.0..=1.0, |x| x.powf(x)), (-1.0 / E).exp());
    assert_converges(
        &in_one(0.0..=1.0, |p| p * p.ln() + (1.0 - p) * (1.0 - p).ln()),
        -LN_2,
    );
    let entropy =
        |x: Traced, y: Traced| x * x.ln() + y * y.ln() + (1.0 - x - y) * (1.0 - x - y).ln();
    assert_converges(&in_two([0.0..=1.0, 0.0..=1.0], entropy), -(3.0_f64.ln()));
}

#[test]
fn removable_singularities_are_bounded() {
    assert_converges(&in_one(-10.0..=7.0, |x| -x.sin() / x), -1.0);
    assert_converges(&in_one(-2.0..=3.0, |x| -(3.0 * x).sin() / x), -3.0);
    assert_converges(&in_one(0.0..=5.0, |x| (x.exp() - 1.0) / x), 1.0);
    assert_converges(&in_one(0.0..=5.0, |x| -(1.0 - (-2.0 * x).exp()) / x), -2.0);
    assert_converges(&in_one(0.0..=5.0, |x| -(1.0 + x).ln() / x), -1.0);
    assert_converges(&in_one(-1.0..=2.0, |x| x.sinh() / x), 1.0);
    assert_converges(
        &in_two([-8.0..=7.0, -8.0..=7.0], |x, y| {
            -x.hypot(y).sin() / x.hypot(y)
        }),
        -1.0,
    );
    // Away from the origin the clamp changes nothing: the least value is at a root of tan x = x.
    assert_converges(
        &in_one(-1.0..=10.0, |x| x.sin() / x),
        4.493_409_457_909_064_f64.cos(),
    );
}

#[test]
fn sums_of_powers_next_to_a_singularity() {
    assert_converges(&in_one(0.0..=2.0, |x| x.powf(1.5) - x), -4.0 / 27.0);
    assert_converges(&in_one(0.0..=3.0, |r| r.powi(-12) - 2.0 * r.powi(-6)), -1.0);
    assert_converges(
        &in_one(0.0..=3.0, |r| 1.0 / r.powi(12) + 5.0 - 2.0 / r.powi(6)),
        4.0,
    );
    assert_converges(
        &in_one(0.0..=3.0, |r| r.powf(-2.5) - 2.0 * r.powf(-1.25)),
        -1.0,
    );
    let pair = |r: Traced| {
        let sixth = (1.3 / r).powi(6);
        4.0 * (sixth * sixth - sixth)
    };
    assert_converges(&in_one(0.0..=3.0, pair), -1.0);
    assert_converges(
        &in_two([0.0..=0.5, 0.0..=0.5], |x, y| {
            pair((x * x + y * y).sqrt() * 2.0)
        }),
        pair_at(2.0_f64.sqrt()),
    );
    assert_converges(&in_one(0.0..=5.0, |r| 1.0 / (r * r) - 1.0 / r), -0.25);
    // The denominator is positive right up to its root at 0, and greatest at 1/6.
    assert_converges(&in_one(0.0..=0.3, |x| 1.0 / (x - 3.0 * x * x)), 12.0);
}

#[test]
fn four_atoms_hold_every_pair_at_its_least_energy() {
    let cluster = qbnb_problems::functions::lennard_jones::problem(4).unwrap();
    assert_converges(&cluster, -6.0);
}

fn pair_at(r: f64) -> f64 {
    4.0 * ((1.3 / r).powi(12) - (1.3 / r).powi(6))
}

#[test]
fn a_zero_in_the_data_is_no_singularity() {
    let doses = [0.0, 1.0, 2.0, 4.0];
    let fit = in_two([0.5..=4.0, 0.5..=3.0], |k, n| {
        let response = |dose: f64| (dose / k).powf(n) / (1.0 + (dose / k).powf(n));
        doses
            .iter()
            .zip([0.125, 0.2, 0.5, 0.8])
            .map(|(&dose, seen)| (response(dose) - seen).powi(2))
            .sum()
    });
    assert!(assert_converges(&fit, 0.015_625).cubes() < 2_000);
}

#[test]
fn a_pole_stops_the_search_and_is_named() {
    let poles = [
        (in_one(0.0..=2.0, |x| x.tan()), FRAC_PI_2),
        (in_one(0.0..=1.0, |x| x.ln()), 0.0),
        (in_one(-1.0..=2.0, |x| 1.0 / (x - 0.3)), 0.3),
        (
            in_two([0.0..=1.0, -1.0..=1.0], |x, y| x.ln() * (2.0 + y * y)),
            0.0,
        ),
        (in_two([0.0..=1.0, -1.0..=1.0], |x, y| x.ln() + y * y), 0.0),
    ];
    for (problem, place) in poles {
        let solution = solve(&problem);
        assert_eq!(
            (solution.status(), solution.lower_bound()),
            (Status::NoLowerBound, f64::NEG_INFINITY),
            "{solution}"
        );
        assert!(
            (solution.unresolved_point().unwrap()[0] - place).abs() < 1e-9,
            "{solution}"
        );
    }
    let line = solve(&in_two([0.0..=1.0, 0.0..=2.0], |x, y| 1.0 / (x - y)));
    let place = line.unresolved_point().unwrap();
    assert!(
        line.status() == Status::NoLowerBound && (place[0] - place[1]).abs() < 1e-9,
        "{line}"
    );
}

#[test]
fn a_function_defined_nowhere_is_an_error() {
    for problem in [
        in_one(-2.0..=-1.0, |x| x.ln()),
        in_two([0.0..=1.0, 0.0..=1.0], |x, y| x + (-1.0 - y).sqrt()),
    ] {
        assert!(matches!(
            Solver::new().minimize(&problem).unwrap_err().cause(),
            Error::NoDefinedPoint
        ));
    }
}

#[test]
fn overflow_and_underflow_inside_the_formula() {
    assert_converges(&in_one(-2000.0..=3000.0, |x| x.exp() - x), 1.0);
    assert_converges(&in_one(-2000.0..=3000.0, |x| 1.0 / (1.0 + (-x).exp())), 0.0);
    assert_converges(
        &in_one(-2000.0..=3000.0, |x| -(-(x - 1234.5).powi(2)).exp()),
        -1.0,
    );
    assert_converges(&in_one(-1000.0..=1000.0, |x| (x - 1.0).cosh()), 1.0);
    assert_converges(&in_one(1e-200..=1e-160, |x| x * x), 0.0);
    for (problem, minimum) in [
        (
            in_one(0.0..=2000.0, |x| x.exp() - 4.0 * (x / 2.0).exp()),
            -4.0,
        ),
        (in_one(-5.0..=2000.0, |x| (x.exp() + 1.0).ln() - x), 0.0),
        (in_one(0.0..=100.0, |x| (-x * x).exp().ln()), -1e4),
    ] {
        let solution = solve(&problem);
        assert_ne!(solution.status(), Status::CubeLimit, "{solution}");
        assert_encloses(&solution, minimum);
    }
}

#[test]
fn boxes_as_wide_as_floats_allow() {
    let all = || f64::MIN..=f64::MAX;
    assert_converges(&in_one(all(), |x| (x - 3.0).powi(2) + 1.0), 1.0);
    assert_converges(&in_one(all(), |x| x * x - 2.0 * x), -1.0);
    assert_converges(&in_one(all(), |x| x.powi(4) - 4.0 * x.powi(3)), -27.0);
    assert_converges(&in_one(all(), |x| x.sin()), -1.0);
    assert_converges(&in_one(all(), |x| x), f64::MIN);
    assert_converges(
        &in_two([all(), all()], |x, y| (x - 3.0).powi(2) + (y - x).powi(2)),
        0.0,
    );
    let saddle = solve(&in_two([all(), all()], |x, y| x * y));
    assert_eq!(saddle.status(), Status::NoLowerBound, "{saddle}");
    let bowl = solve(&in_two([all(), all()], |x, y| {
        x * x + x * y + y * y - 3.0 * x
    }));
    assert!(
        bowl.status() != Status::CubeLimit && bowl.upper_bound() < -2.999,
        "{bowl}"
    );
    assert_encloses(&bowl, -3.0);
}

#[test]
fn huge_angles() {
    assert_converges(&in_one(1e9..=1e9 + 7.0, |x| x.sin()), -1.0);
    for range in [1e15..=1e15 + 64.0, 1e18..=1e19, 1e300..=1e301] {
        for problem in [
            in_one(range.clone(), |x| x.sin()),
            in_one(range, |x| x.sin() + (2.0 * x).cos()),
        ] {
            let solution = solve(&problem);
            assert_ne!(solution.status(), Status::CubeLimit, "{solution}");
            assert!(solution.lower_bound() <= -1.0, "{solution}");
        }
    }
}

#[test]
fn cancellation_gives_valid_bounds_and_an_honest_status() {
    let lossy = solve(&in_one(-1.0..=1.0, |x| (x * x + 1e17) - 1e17 - x));
    assert_eq!(lossy.status(), Status::PrecisionLimit, "{lossy}");
    assert_encloses(&lossy, -0.25);
    let offset = solve(&in_two([-1.0..=1.0, -1.0..=1.0], |x, y| {
        1e12 + (x - 0.3).powi(2) + x * y + y * y
    }));
    assert_eq!(offset.status(), Status::PrecisionLimit, "{offset}");
    assert!(offset.gap() < 1e-2, "{offset}");
    assert_encloses(&offset, 1e12 - 0.03);
    // The infimum, 1/2 at the origin, is a removable singularity.
    let quotient = solve(&in_one(0.0..=1.0, |x| -(1.0 - x.cos()) / (x * x)));
    assert_ne!(quotient.status(), Status::CubeLimit, "{quotient}");
    assert_encloses(&quotient, -0.5);
}

#[test]
fn a_tolerance_finer_than_rounding_ends_promptly() {
    for name in [
        "hartman6",
        "shekel10",
        "goldstein_price",
        "rastrigin5",
        "griewank5",
        "colville",
        "ackley5",
        "eggholder",
        "shubert",
        "powell_singular",
    ] {
        for tolerance in [0.0, 1e-20] {
            let solution = Solver::new()
                .tolerance(tolerance)
                .max_cubes(300_000)
                .minimize(&catalogued(name))
                .unwrap();
            let expected = if solution.gap() <= tolerance {
                Status::Converged
            } else {
                Status::PrecisionLimit
            };
            assert_eq!(solution.status(), expected, "{name}: {solution}");
            assert!(solution.gap() < 1e-10, "{name}: {solution}");
        }
    }
}

#[test]
fn a_million_nodes_and_a_deep_chain_need_no_recursion() {
    let on_small_stack = |work: fn()| {
        std::thread::Builder::new()
            .stack_size(256 << 10)
            .spawn(work)
            .unwrap()
            .join()
            .unwrap()
    };
    on_small_stack(|| {
        // Each step halves the distance to 2, so the chain ends at 2 whatever x is.
        let chain = in_one(0.0..=1.0, |x| {
            (0..100_000).fold(x, |y, _| 0.5 * y + 1.0) + (x - 0.25).powi(2)
        });
        assert_converges(&chain, 2.0);
        assert!((chain.hessian(&[0.5_f64]).unwrap()[(0, 0)] - 2.0).abs() < 1e-12);
        assert_eq!(chain.third_derivatives(&[0.5]).unwrap()[0][(0, 0)], 0.0);
    });
    on_small_stack(|| {
        // The mean square distance to n evenly spaced points is least at their mean: their variance.
        let n = 350_000;
        let wide = Problem::trace([0.0..=1.0], |x| {
            (0..n)
                .map(|k| (x[0] - f64::from(k) / f64::from(n)).powi(2))
                .sum::<Traced>()
                / f64::from(n)
        });
        let solution = solve(&wide.unwrap());
        assert_eq!(solution.status(), Status::Converged);
        assert!(
            (solution.lower_bound() - (1.0 - 1.0 / f64::from(n).powi(2)) / 12.0).abs() < 1e-8,
            "{solution}"
        );
    });
}
