//! From bytes to numbered lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Cause, Fault};

const MAX_LINE_BYTES: usize = 64 << 10;

/// The text of a file, with every line ended by `\n` alone.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let mut text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'))
        .ok_or(Cause::NotText)?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
        return Err(Cause::TooLarge {
            what: "line",
            limit: MAX_LINE_BYTES,
        }
        .at(index + 1));
    }
    Ok(text)
}

/// The encoding of a file with no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // Most characters are ASCII, whose high byte in UTF-16 is zero.
    let mostly_zero = |start| {
        let zeros = bytes
            .iter()
            .skip(start)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        zeros.count() > bytes.len() / 4
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        // Legacy code pages agree on digits, so a wrong guess garbles only titles and names.
        WINDOWS_1252
    }
}

/// The lines that are not blank, with their numbers counted from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    let lines = text
        .lines()
        .map(|line| line.trim_matches(['\u{feff}', '\u{1a}', ' ']));
    (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty())
}
