//! From a cloud to a file that reads back exactly.

use std::io::{self, Write};
use std::path::Path;

use qbnb_core::output_file;
use qbnb_problems::cloud::Cloud;

use super::error::{Fault, FileError};

/// Writes `cloud` as PLY, CSV or TSV if `path` ends that way, and otherwise as XYZ.
///
/// The file is replaced [atomically](output_file::write).
///
/// # Errors
/// If the file cannot be written.
pub fn write(path: impl AsRef<Path>, cloud: &Cloud) -> Result<(), FileError> {
    let path = path.as_ref();
    let extension = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let mut text = Vec::new();
    write_rows(&mut text, &extension, cloud)
        .and_then(|()| output_file::write(path, text))
        .map_err(|error| Fault::from(error).in_file(path))
}

fn write_rows(mut out: impl Write, extension: &str, cloud: &Cloud) -> io::Result<()> {
    let names: Vec<String> = match cloud.dimension() {
        dimension @ ..=3 => ["x", "y", "z"][..dimension]
            .iter()
            .map(|&name| name.into())
            .collect(),
        dimension => (1..=dimension).map(|axis| format!("x{axis}")).collect(),
    };
    let delimiter = match extension {
        "csv" => ",",
        "tsv" => "\t",
        _ => " ",
    };
    if extension == "ply" {
        writeln!(
            out,
            "ply\nformat ascii 1.0\nelement vertex {}",
            cloud.size()
        )?;
        for name in &names {
            writeln!(out, "property double {name}")?;
        }
        writeln!(out, "end_header")?;
    } else if delimiter != " " {
        writeln!(out, "{}", names.join(delimiter))?;
    }
    for point in cloud.points() {
        // `Debug` prints the shortest digits that read back as the same float.
        for (axis, x) in point.iter().enumerate() {
            write!(out, "{}{x:?}", if axis == 0 { "" } else { delimiter })?;
        }
        writeln!(out)?;
    }
    Ok(())
}
