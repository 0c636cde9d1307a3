//! The files that a command writes: checked before its search, and written after its result.

use std::error::Error;
use std::path::Path;

use qbnb_core::output_file;

use crate::failure::Failure;
use crate::ranks;

/// Where the result and the errors go, which a shell may have made a file.
const STANDARD_STREAMS: [&str; 2] = ["/dev/stdout", "/dev/stderr"];

/// Refuses `outputs` that cannot be written, and any of them or a `checkpoint` that would destroy
/// another file of the command.
pub fn check(
    inputs: &[&Path],
    checkpoint: Option<&Path>,
    outputs: &[&Path],
) -> Result<(), Failure> {
    // The other ranks write nothing, and need not even see the same folders.
    if !ranks::is_speaker()? {
        return Ok(());
    }
    check_apart(
        inputs,
        checkpoint.into_iter().chain(outputs.iter().copied()),
    )?;
    // The solver checks the checkpoint, once it has locked it.
    let check = |path: &&Path| output_file::check(path).map_err(|cause| unwritable(path, &cause));
    outputs.iter().try_for_each(check)
}

/// Refuses `outputs` that would destroy each other, one of the `inputs`, or what is printed.
pub fn check_apart<'a>(
    inputs: &[&'a Path],
    outputs: impl Iterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let mut taken = [inputs, &STANDARD_STREAMS.map(Path::new)].concat();
    for path in outputs {
        if let Some(other) = taken.iter().find(|other| output_file::collide(path, other)) {
            return Err(Failure::usage(format_args!(
                "cannot write {}: it is also another file of this command, {}",
                path.display(),
                other.display()
            )));
        }
        taken.push(path);
    }
    Ok(())
}

/// Replaces the file at `path`, if one is wanted, with what `contents` makes. A failure of either
/// leaves it as it was.
pub fn write(
    path: Option<&Path>,
    contents: impl FnOnce() -> Result<String, Box<dyn Error>>,
) -> Result<(), Failure> {
    let Some(path) = path else {
        return Ok(());
    };
    contents()
        .and_then(|text| Ok(output_file::write(path, text)?))
        .map_err(|cause| unwritable(path, &*cause))
}

fn unwritable(path: &Path, cause: &dyn Error) -> Failure {
    Failure::other(format_args!("cannot write {}: {cause}", path.display()))
}
