//! Wrong arguments, and output that has nowhere to go.

use crate::{command, failure_of, output_of};

#[track_caller]
fn assert_refused(arguments: &str, phrases: &[&str]) {
    let message = failure_of(&mut command(arguments), 2);
    for phrase in phrases {
        assert!(message.contains(phrase), "{arguments}: {message}");
    }
}

#[test]
fn a_wrong_name_gets_the_nearest_ones() {
    assert_refused("solve Hartmann6", &["'Hartmann6'", "Did you mean hartman6"]);
    assert_refused("solve goldstein-price", &["Did you mean goldstein_price"]);
    assert_refused("solve zzz", &["'zzz'", "qbnb-bench list"]);
    assert_refused("solve branin --rule qbnb4", &["'qbnb4'", "qbnb2+3"]);
    assert_refused("reproduce table3", &["'table3'", "table2"]);
}

#[test]
fn a_wrong_number_is_named_with_its_flag() {
    for (flag, values) in [
        ("--tolerance", "-1e-3 NaN inf tight"),
        ("--relative-tolerance", "-1 NaN"),
        ("--time-limit", "-0.5 NaN"),
        ("--max-cubes", "-1 2.5 NaN"),
        ("--memory-limit", "0 -1"),
        ("--threads", "0 -2 1.5"),
    ] {
        for value in values.split(' ') {
            assert_refused(
                &format!("solve branin {flag} {value}"),
                &[flag, &format!("'{value}'")],
            );
        }
    }
    assert_refused("solve branin --threads 5000", &["threads", "5000"]);
    assert_refused(
        "solve branin --relative-tolerance 2",
        &["relative tolerance is 2"],
    );
}

#[test]
fn a_huge_limit_is_no_limit() {
    let mut command =
        command("solve branin --time-limit 1e300 --max-cubes 1e300 --memory-limit 1e300");
    assert!(output_of(&mut command).starts_with("converged"));
}

#[test]
fn the_paper_has_constants_only_for_its_own_problems() {
    assert_refused(
        "solve beale --rule qbnb2 --constants paper",
        &["no constants for beale", "--constants refined", "hartman6"],
    );
}

#[test]
fn a_function_without_a_finite_constant_is_a_failure() {
    let message = failure_of(
        &mut command("solve eggholder --rule qbnb2 --constants interval"),
        1,
    );
    assert!(
        message.contains("L2") && message.contains("--constants per-cube"),
        "{message}"
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for arguments in ["list", "solve branin --json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        output_of(command(arguments).stdout(writer));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let message = failure_of(command("list").stdout(full), 1);
    assert!(message.contains("cannot write to standard output"));
}
