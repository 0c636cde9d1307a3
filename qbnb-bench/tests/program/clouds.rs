//! `register` and `kmeans`.

use std::fs;
use std::process::{Command, Stdio};

use qbnb_bench::cloud_file::Reader;
use serde_json::{Map, Value, json};
use tempfile::TempDir;

use crate::{command, failure_of, output_of};

/// The source is the target's first three points, turned back a quarter and moved by (-100, 0).
const FILES: [(&str, &str); 5] = [
    ("target.xyz", "0 0\n0 20\n-10 0\n50 70\n"),
    (
        "source.csv",
        "\u{feff}x;y\r\n-100,0;0\r\n-80;0\r\n-100;10\r\n",
    ),
    (
        "line.txt",
        "Readings of Monday\nx,y\n0,5\n10,5\n2,5\n14,5\n",
    ),
    ("space.xyz", "0 0 0\n1 2 3\n"),
    ("ragged.xyz", "0 0\n1 2\n3\n"),
];

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn command_in(folder: &TempDir, arguments: &str) -> Command {
    let mut command = command(arguments);
    command.current_dir(folder);
    command
}

#[track_caller]
fn assert_near<'a>(found: impl IntoIterator<Item = &'a [f64]>, expected: &[[f64; 2]]) {
    let found: Vec<f64> = found.into_iter().flatten().copied().collect();
    assert_eq!(found.len(), 2 * expected.len());
    assert!(
        found
            .iter()
            .zip(expected.as_flattened())
            .all(|(a, b)| (a - b).abs() < 1e-6),
        "{found:?}"
    );
}

#[test]
fn register_prints_the_pose_and_writes_the_aligned_cloud_and_a_picture() {
    let folder = folder();
    let arguments = "register source.csv target.xyz --json --out aligned.ply --picture fit.svg";
    let result: Value =
        serde_json::from_str(&output_of(&mut command_in(&folder, arguments))).unwrap();
    assert_eq!(
        (&result["status"], &result["matching"]),
        (&json!("converged"), &json!([0, 1, 2]))
    );
    let rows = json!([
        result["rotation"][0],
        result["rotation"][1],
        result["translation"]
    ]);
    let rows: Vec<Vec<f64>> = serde_json::from_value(rows).unwrap();
    assert_near(
        rows.iter().map(Vec::as_slice),
        &[[0.0, -1.0], [1.0, 0.0], [0.0, 100.0]],
    );

    let aligned = Reader::new()
        .read(folder.path().join("aligned.ply"))
        .unwrap();
    assert_near(
        aligned.cloud().points(),
        &[[0.0, 0.0], [0.0, 20.0], [-10.0, 0.0]],
    );
    let picture = fs::read_to_string(folder.path().join("fit.svg")).unwrap();
    // Seven points, and two entries in the legend.
    assert_eq!(picture.matches("<circle").count(), 9);
}

#[test]
fn points_takes_the_start_of_the_source() {
    let arguments = "register target.xyz source.csv --matching bijective --points 3";
    let text = output_of(&mut command_in(&folder(), arguments));
    assert!(
        text.starts_with("converged") && text.contains("3 source points"),
        "{text}"
    );
}

#[test]
fn kmeans_prints_the_centres_and_notes_what_it_left_out() {
    let folder = folder();
    let arguments =
        "kmeans line.txt -k 2 --json --labels labels.txt --out centres.csv --picture k.svg";
    let output = command_in(&folder, arguments).output().unwrap();
    assert_eq!(
        output.stderr,
        b"note: line.txt: line 1 is taken as a title\n"
    );
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!((2.5..2.5 + 1e-12).contains(&result["upper_bound"].as_f64().unwrap()));
    assert_eq!(result["centres"], json!([[1.0, 5.0], [12.0, 5.0]]));
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("labels.txt"), "0\n1\n0\n1\n");
    assert_eq!(read("centres.csv"), "x,y\n1.0,5.0\n12.0,5.0\n");
    assert!(read("k.svg").contains("cluster 1"));
}

#[test]
fn bad_input_is_refused_with_its_file_and_cause_and_nothing_is_lost() {
    let folder = folder();
    for (arguments, code, message) in [
        (
            "kmeans ragged.xyz -k 1",
            1,
            "ragged.xyz, line 3: expected 2 values",
        ),
        ("kmeans absent.xyz -k 1", 1, "absent.xyz: "),
        (
            "kmeans space.xyz -k 3",
            1,
            "space.xyz: k is 3, but must be between 1 and",
        ),
        ("kmeans space.xyz -k 0", 2, "at least 1"),
        (
            "register space.xyz target.xyz",
            1,
            "space.xyz onto target.xyz: the source has 3 coordinates",
        ),
        (
            "register source.csv target.xyz --matching bijective",
            1,
            "has 3 points and the target has 4",
        ),
        (
            "register source.csv target.xyz --out ./target.xyz",
            2,
            "also another file of this command",
        ),
        (
            "kmeans space.xyz -k 1 --picture absent/k.svg",
            2,
            "its folder does not exist",
        ),
    ] {
        let errors = failure_of(&mut command_in(&folder, arguments), code);
        assert!(errors.contains(message), "{errors}");
    }
    assert_eq!(
        fs::read_to_string(folder.path().join("target.xyz")).unwrap(),
        FILES[0].1
    );
}

#[cfg(unix)]
#[test]
fn a_stop_while_reading_gives_the_fields_of_any_result_and_writes_no_file() {
    let folder = folder();
    for arguments in ["register FILE target.xyz", "kmeans FILE -k 2"] {
        let run = |file: &str, more: &str| {
            let arguments = format!("{} {more}", arguments.replace("FILE", file));
            let mut command = command_in(&folder, &arguments);
            let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
            let mut child = command.spawn().unwrap();
            // The pipe stays open and empty, so a read from it never ends.
            let _pipe = child.stdin.take();
            let output = child.wait_with_output().unwrap();
            assert!(output.status.success());
            String::from_utf8(output.stdout).unwrap()
        };
        let text = run("/dev/stdin", "--time-limit 0 --out out.xyz");
        assert!(text.starts_with("time-limit after 0 cubes\nminimum in [0, inf]"));
        assert!(!folder.path().join("out.xyz").exists());

        let parse = |text: String| serde_json::from_str::<Map<_, _>>(&text).unwrap();
        let stopped = parse(run("/dev/stdin", "--time-limit 0 --json"));
        let finished = parse(run("source.csv", "--json"));
        assert!(stopped.keys().eq(finished.keys()));
        assert_eq!(
            ["status", "lower_bound", "upper_bound"].map(|field| &stopped[field]),
            [&json!("time-limit"), &json!(0.0), &Value::Null]
        );
        assert_eq!(finished["rough"], false);
    }
}

#[test]
fn a_checkpoint_resumes_its_own_clouds_and_no_others() {
    let folder = folder();
    let run = |more: &str| {
        let arguments = format!("register target.xyz source.csv --json {more}");
        let output = command_in(&folder, &arguments).output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        ["status", "lower_bound", "upper_bound", "cubes"].map(|field| result[field].clone())
    };
    assert_eq!(run("--checkpoint saved --max-cubes 50")[0], "cube-limit");
    let other = "register target.xyz source.csv --points 3 --checkpoint saved";
    assert!(failure_of(&mut command_in(&folder, other), 1).contains("saved"));
    assert_eq!(run("--checkpoint saved"), run(""));
}
