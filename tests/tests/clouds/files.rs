//! Files as people save them give the clean file's points, or say what is wrong and where.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qbnb_bench::cloud_file::{self, MAX_FILE_BYTES, Reader};
use qbnb_problems::cloud::Cloud;

const POINTS: [[f64; 3]; 3] = [[1.5, -2.0, 0.25], [4.0, 5.125, -6.0], [0.0, 1000.0, 7.5]];
const CLEAN: &str = "1.5 -2 0.25\n4 5.125 -6\n0 1000 7.5\n";

fn ply_header(format: &str, vertices: &str, more: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment a scan\nelement vertex {vertices}\n\
         property float x\nproperty float y\nproperty float z\n{more}end_header\n"
    )
}

fn binary_ply(format: &str, vertices: &str, encode: fn(f32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = ply_header(format, vertices, "").into_bytes();
    bytes.extend(POINTS.as_flattened().iter().flat_map(|&x| encode(x as f32)));
    bytes
}

#[track_caller]
fn assert_reads_clean(bytes: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let file = Reader::new().parse("scan", bytes.as_ref());
    let file = file.unwrap_or_else(|error| panic!("{error} in {shown:?}"));
    assert_eq!(file.cloud(), &Cloud::new(POINTS).unwrap(), "{shown:?}");
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, message: &str) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let error = Reader::new()
        .parse("scan", bytes.as_ref())
        .expect_err(&shown)
        .to_string();
    assert!(error.starts_with(message), "{error} for {shown:?}");
}

#[test]
fn every_delimiter_title_header_and_line_end_gives_the_same_points() {
    for (delimiter, mark) in [
        (" ", "."),
        ("   ", "."),
        (",", "."),
        (", ", "."),
        ("\t", "."),
        ("|", "."),
        (";", "."),
        (";", ","),
        ("\t", ","),
        (" ", ","),
    ] {
        for above in [
            "",
            "3\n",
            "x y z\n",
            "Scan 12 today\n\nX Y Z\n",
            "My_scan\n",
            "a b c\n",
            "# 1 2 3\n% b\n//X Y Z\n",
            "x y z\n3\n",
        ] {
            for end in ["\n", "\r\n", "\r", "\n\n"] {
                let text = format!("{above}{CLEAN}").replace(' ', delimiter);
                assert_reads_clean(text.replace('.', mark).replace('\n', end));
            }
        }
    }
}

#[test]
fn what_spreadsheets_and_other_programs_add_changes_nothing() {
    for text in [
        "sep=;\nScan;;\n;;\nx;y;z\n1,5;-2;0,25\n;;\n4;5,125;-6\n0;1000;7,5",
        "\"x\",\"y\",\"z\"\n\"1,5\",\"-2\",\"0,25\"\n\"4\",\"5,125\",\"-6\"\n0,1000,\"7,5\"\n",
        "1.5,-2,0.25,\n4,5.125,-6,\n0,1000,7.5,\n\u{1a}",
        ",x,y,z\n0,1.5,-2,0.25\n1,4,5.125,-6\n2,0,1000,7.5\n",
        "id,a,b,c\n1,1.5,-2,0.25\n2,4,5.125,-6\n3,0,1000,7.5\n",
        "z [m],name,X [m],Y [m],remark\n0.25,\"a, b\",1.5,-2,\n-6,c,4,5.125,new\n7.5,d,0,1000,\n",
        "x (mm) y (mm) z (mm)\n+1.5 \u{2212}2. .25 # first\n 4\t5.125 -6\n0 1D3 75e-1\n",
        "x,y,z\nmm,mm,-\n1.5,-2,0.25\n4,5.125,-6\n0,\"1,000.0\",7.5\n",
        "1,5;-2;0,25\n4;5,125;-6\n0;1.000,0;7,5\n",
        "1,5\t-2\t0,25\n4\t5,125\t-6\n0\t1\u{a0}000\t7,5\n",
        "3\nwater\nO 1.5 -2 0.25\nH 4 5.125 -6\nH 0 1000 7.5\n",
        "# x y z red\n1.5 -2 0.25 255\n4 5.125 -6 0\n0 1000 7.5 9\n",
    ] {
        assert_reads_clean(text);
    }
}

#[test]
fn every_encoding_gives_the_same_points() {
    for text in [
        format!("H\u{f6}he\nx y z\n{CLEAN}"),
        ply_header("ascii", "3", "") + CLEAN,
    ] {
        assert_reads_clean(text.chars().map(|c| c as u8).collect::<Vec<_>>());
        for text in [format!("\u{feff}{text}"), text.replace('\n', "\r\n")] {
            assert_reads_clean(&text);
            for encode in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_reads_clean(text.encode_utf16().flat_map(encode).collect::<Vec<_>>());
            }
        }
    }
}

#[test]
fn ply_is_read_in_every_format_and_with_faces() {
    let faces = "element face 1\nproperty list uchar int vertex_indices\n";
    assert_reads_clean(ply_header("ascii", "3", faces) + CLEAN + "3 0 1 2\n");
    assert_reads_clean(binary_ply("binary_little_endian", "3", f32::to_le_bytes));
    assert_reads_clean(binary_ply("binary_big_endian", "3", f32::to_be_bytes));
}

#[test]
fn what_is_left_out_is_noted_and_columns_can_be_chosen() {
    let text = b"Survey\nx,y,depth\n1,2,3\n";
    let file = Reader::new().parse("scan", text).unwrap();
    assert_eq!(
        file.notes(),
        [
            "line 1 is taken as a title",
            "columns not taken as coordinates: \"depth\""
        ]
    );
    let chosen = Reader::new()
        .columns(["Depth", "1"])
        .parse("scan", text)
        .unwrap();
    assert!(chosen.cloud().points().eq([[3.0, 1.0]]));
    let error = Reader::new()
        .columns(["4"])
        .parse("scan", text)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "scan: expected one column \"4\", found 0"
    );
}

#[test]
fn wrong_and_ambiguous_tables_are_refused_with_line_and_cause() {
    for (text, message) in [
        ("", "scan: the file holds no points"),
        ("# nothing\nx,y\n", "scan: the file holds no points"),
        (
            "1 2 3\n\n4 5\n6 7 8\n",
            "scan, line 3: expected 3 values in this row, found 2",
        ),
        (
            "1 2\n3 4 5\n6 7 8\n",
            "scan, line 1: expected 3 values in this row, found 2",
        ),
        (
            "1 2 3\n4 5\n6 7\n",
            "scan, line 1: expected 2 values in this row, found 3",
        ),
        (
            "x,y\n1,5,2,5\n",
            "scan, line 2: expected 2 values in this row, found 4",
        ),
        (
            "1,2\n3,NaN\n",
            "scan, line 2: \"NaN\" is not a finite number",
        ),
        (
            "nan nan\n3 4\n",
            "scan, line 1: \"nan\" is not a finite number",
        ),
        (
            "1,2\n3,1e200\n",
            "scan, line 2: \"1e200\" is not a finite number",
        ),
        (
            "1,2\n#N/A,4\n5,6\n",
            "scan, line 2: \"#N/A\" is not a number",
        ),
        ("x,y\nNA,NA\n5,6\n", "scan, line 2: \"NA\" is not a number"),
        (
            "1,2\n3,4\nx,y\n5,6\n",
            "scan, line 3: \"x\" is not a number",
        ),
        ("1\t2\t3\n4\t\t6\n", "scan, line 2: column 2 has no value"),
        (
            "1.o 2\n3 4\n5 6\n",
            "scan, line 1: this is either a title or a damaged point",
        ),
        (
            "1,234\t5\n6\t7,890\n",
            "scan, line 1: the comma in \"1,234\" could mark decimals or",
        ),
        (
            "1,5;2\n1.234;3\n",
            "scan, line 2: \"1.234\" has another decimal mark",
        ),
        (
            "3\n1 2\n3 4\n",
            "scan, line 1: the file announces 3 rows but holds 2",
        ),
        (
            "999999999999999\n1 2\n",
            "scan, line 1: the file announces 999999999999999 rows",
        ),
        (
            "2\n7\n8\n",
            "scan, line 1: this is either the number of points or the first point",
        ),
        ("x\ty\n1\t\n2\t\n", "scan, line 2: column 2 has no value"),
        (
            "1;2\n1.23,5;4\n",
            "scan, line 2: \"1.23,5\" is not a number",
        ),
        ("x,y,x\n1,2,3\n", "scan: expected one column \"x\", found 2"),
        (
            "PK\u{3}\u{4}\0\0 a spreadsheet",
            "scan: this is neither text nor PLY",
        ),
    ] {
        assert_refused(text, message);
    }
    assert_refused(
        "1 ".repeat(40_000),
        "scan, line 1: the line is longer than the limit",
    );
}

#[test]
fn ply_that_contradicts_its_header_is_refused() {
    let ascii = |vertices, rows: &str| ply_header("ascii", vertices, "") + rows;
    assert_refused(
        ascii("2", CLEAN),
        "scan, line 11: the file announces 2 rows but holds 3",
    );
    assert_refused(
        ascii("999999999999999", CLEAN),
        "scan, line 11: the file announces 9999",
    );
    assert_refused(
        ascii("1", "1 2 3 4\n"),
        "scan, line 9: expected 3 values in this row, found 4",
    );
    assert_refused(
        ascii("1", "1 nan 3\n"),
        "scan, line 9: \"nan\" is not a finite number",
    );
    assert_refused(
        ascii("many", CLEAN),
        "scan, line 4: invalid PLY: \"element vertex many\"",
    );
    assert_refused(
        "ply\nformat ascii 1.0\n",
        "scan: invalid PLY: Unexpected end of file",
    );

    let binary = |vertices| binary_ply("binary_big_endian", vertices, f32::to_be_bytes);
    assert_refused(
        binary("2"),
        "scan: invalid PLY: 12 bytes follow the last element",
    );
    assert_refused(
        binary("999999999999999"),
        "scan: invalid PLY: vertex 4 of 999999999999999 is cut",
    );
    let endless = ply_header("binary_big_endian", "1", "element void 999999999999999\n");
    assert_refused(
        [endless.as_bytes(), &[0; 13]].concat(),
        "scan: invalid PLY: 1 bytes follow",
    );
    assert_refused(
        [endless.as_bytes(), &[255; 12]].concat(),
        "scan: invalid PLY: vertex 1 of 1 has a",
    );
}

#[test]
fn missing_and_oversized_files_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.xyz");
    assert_eq!(Reader::new().read(&path).unwrap_err().path(), path);
    std::fs::File::create(&path)
        .unwrap()
        .set_len(MAX_FILE_BYTES as u64 + 1)
        .unwrap();
    let error = Reader::new().read(&path).unwrap_err().to_string();
    assert!(error.ends_with("huge.xyz: the file is longer than the limit of 268435456 bytes"));
}

#[test]
fn written_clouds_read_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let cloud = Cloud::new([[0.1 + 0.2, -1e-300, 4e99], [1.0 / 3.0, 0.0, 5e6]]).unwrap();
    for name in ["a.xyz", "a.CSV", "a.tsv", "a.ply", "a"] {
        let path = folder.path().join(name);
        cloud_file::write(&path, &cloud).unwrap();
        assert_eq!(Reader::new().read(&path).unwrap().cloud(), &cloud, "{name}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_row_is_never_dropped_silently(at in 0..CLEAN.len(), damage in "[-a-z0-9.,;\"\u{e9} ]{1,3}") {
        let text = format!("{}{damage}{}", &CLEAN[..at], &CLEAN[at..]);
        if let Ok(file) = Reader::new().parse("scan", text.as_bytes()) {
            prop_assert!(file.cloud().size() == 3 || !file.notes().is_empty(), "{text:?}");
        }
    }
}
