//! A checkpoint that cannot be trusted is refused, with the cause.

use qbnb_core::rule::Qbnb2;
use qbnb_core::{BlackBox, CheckpointError, Solver};

use crate::common::{assert_solved, known, refusal, saved, stopped, waves, waves_box};

/// The signature with the version, then each length and each record, as docs/long-runs.md has them.
fn unseal(bytes: &[u8]) -> Vec<Vec<u8>> {
    let (mut fields, mut rest) = (vec![bytes[..12].to_vec()], &bytes[16..]);
    while let Some(length) = rest.first_chunk() {
        let end = 12 + u64::from_le_bytes(*length) as usize;
        fields.extend([length.to_vec(), rest[12..end].to_vec()]);
        rest = &rest[end + 4..];
    }
    fields
}

fn seal(fields: &[Vec<u8>]) -> Vec<u8> {
    let checked = |end: usize| {
        [
            &fields[end][..],
            &crc32fast::hash(&fields[..=end].concat()).to_le_bytes(),
        ]
        .concat()
    };
    (0..fields.len()).flat_map(checked).collect()
}

#[test]
fn every_truncation_and_every_flipped_bit() {
    let (problem, solver) = (known("camelback").0, Solver::new());
    let mut bytes = stopped(&problem, 10);
    for length in 0..bytes.len() {
        let cause = refusal(solver.resume(&problem, &bytes[..length]));
        assert!(
            matches!(cause, CheckpointError::Truncated),
            "{length}: {cause}"
        );
    }
    for bit in 0..8 * bytes.len() {
        bytes[bit / 8] ^= 1 << (bit % 8);
        match refusal(solver.resume(&problem, &bytes[..])) {
            CheckpointError::NotACheckpoint => assert!(bit < 64),
            cause => assert!(matches!(cause, CheckpointError::Damaged), "{bit}: {cause}"),
        }
        bytes[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn a_newer_version_and_other_data() {
    let problem = known("camelback").0;
    let bytes = stopped(&problem, 10);
    let mut fields = unseal(&bytes);
    assert_eq!(seal(&fields), bytes);
    fields[0][8] = 3;
    let cause = refusal(Solver::new().resume(&problem, &seal(&fields)[..]));
    assert_eq!(
        cause.to_string(),
        "has format version 3, and this release reads up to version 2"
    );
    let cause = refusal(Solver::new().resume(&problem, &b"1 2\n"[..]));
    assert!(matches!(cause, CheckpointError::NotACheckpoint));
}

#[test]
fn another_problem() {
    let problem = known("shekel5").0;
    let bytes = stopped(&problem, 10);
    let cause = refusal(Solver::new().resume(&known("shekel7").0, &bytes[..]));
    assert!(matches!(cause, CheckpointError::OtherFunction));
    let wider = problem
        .with_domain(vec![0.0..=10.0_f64.next_up(); 4])
        .unwrap();
    let cause = refusal(Solver::new().resume(&wider, &bytes[..]));
    assert!(matches!(cause, CheckpointError::OtherDomain));
}

#[test]
fn another_black_box() {
    let (function, solver) = (waves_box(), Solver::with_curvature(9.0).max_cubes(50));
    let mut search = solver.start(&function).unwrap();
    search.run().unwrap();
    let lower = BlackBox::new([-3.0..=3.0, -5.0..=5.0], |x| waves(x) - 1e-9).unwrap();
    for other in [lower, waves_box().labelled("second draft")] {
        let cause = refusal(solver.resume(&other, &saved(&search)[..]));
        assert!(matches!(cause, CheckpointError::OtherFunction));
    }
}

#[test]
fn the_parts_of_a_sum_for_a_rule_that_needs_it_whole() {
    let problem = known("michalewicz5").0;
    let outcome = Solver::new()
        .rule(Qbnb2::new(1e5))
        .resume(&problem, &stopped(&problem, 20)[..]);
    assert!(matches!(refusal(outcome), CheckpointError::Separated));
}

#[test]
fn a_part_that_this_release_would_separate_differently_starts_again() {
    let (problem, minimum) = known("michalewicz5");
    let mut fields = unseal(&stopped(&problem, 60));
    // The function's digest, the domain, the number of parts, one axis, and the length of its digest.
    let first_part_digest = (8 + 32) + (8 + 5 * 16) + 8 + 16 + 8;
    fields[2][first_part_digest] ^= 1;
    let mut search = Solver::new().resume(&problem, &seal(&fields)[..]).unwrap();
    assert_eq!(search.progress().lower_bound(), f64::NEG_INFINITY);
    assert_solved(&search.run().unwrap(), minimum);
}

#[test]
fn nonsense_under_a_right_checksum_causes_no_panic_and_no_large_allocation() {
    let (problem, solver) = (
        known("camelback").0,
        Solver::new().max_cubes(40).minimizers(0.1, 100),
    );
    let fields = unseal(&stopped(&problem, 10));
    let words = [
        0,
        1,
        17,
        1 << 30,
        (1 << 62) - 1,
        u64::MAX,
        f64::INFINITY.to_bits(),
        (-1e300_f64).to_bits(),
    ];
    let mut refused = 0;
    for (index, field) in fields.iter().enumerate().skip(1) {
        // A text can put the words after it out of line, so this counts from both ends.
        let last = field.len() - 8;
        for start in (0..=last).filter(|start| start % 8 == 0 || start % 8 == last % 8) {
            for word in words {
                let mut changed = fields.clone();
                changed[index][start..start + 8].copy_from_slice(&word.to_le_bytes());
                match solver.resume(&problem, &seal(&changed)[..]) {
                    Ok(mut search) => drop(search.run()),
                    Err(_) => refused += 1,
                }
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_reader_is_left_at_the_end_of_the_checkpoint() {
    let problem = known("camelback").0;
    let bytes = [stopped(&problem, 10), b"more".to_vec()].concat();
    let mut reader = &bytes[..];
    Solver::new().resume(&problem, &mut reader).unwrap();
    assert_eq!(reader, b"more");
}
