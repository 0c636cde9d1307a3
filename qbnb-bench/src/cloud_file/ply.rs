//! The vertices of a PLY file, ASCII or binary.
//!
//! Nothing is allocated for a count in the header: points are stored as they are met.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType,
};
use qbnb_problems::cloud::Cloud;

use super::columns::{Columns, name_axes};
use super::error::{Cause, Fault};
use super::number::{self, Coordinates};
use super::text;

const VERTEX: &str = "vertex";
const END_HEADER: &str = "end_header";

/// The properties of one element, in order. A list counts as one NaN.
struct Values(Vec<f64>);

impl PropertyAccess for Values {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn set_property(&mut self, _name: &str, property: Property) -> PropertyAccessResult {
        self.0.push(match property {
            Property::Char(value) => value.into(),
            Property::UChar(value) => value.into(),
            Property::Short(value) => value.into(),
            Property::UShort(value) => value.into(),
            Property::Int(value) => value.into(),
            Property::UInt(value) => value.into(),
            Property::Float(value) => value.into(),
            Property::Double(value) => value,
            _ => f64::NAN,
        });
        PropertyAccessResult::Set
    }
}

pub(super) fn is_ply(text: &str) -> bool {
    text::lines(text)
        .next()
        .is_some_and(|(_, line)| line.trim() == "ply")
}

/// The header and the body of `bytes`, if they are a binary PLY file.
pub(super) fn split_binary(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    bytes.strip_prefix(b"ply")?;
    let (mut length, mut binary) = (0, false);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        binary |= line.starts_with(b"format") && line[6..].trim_ascii().starts_with(b"binary");
        if line.trim_ascii() == END_HEADER.as_bytes() {
            return binary.then(|| bytes.split_at(length));
        }
    }
    None
}

pub(super) fn read_binary(
    header: &[u8],
    mut body: &[u8],
    wanted: &[String],
    notes: &mut Vec<String>,
) -> Result<Cloud, Fault> {
    let header = read_header(&mut text::lines(&text::decode(header)?))?;
    let columns = select(&header, wanted, notes)?;
    let parser = Parser::<Values>::new();
    let mut coordinates = Vec::new();
    // An element with no properties takes no bytes, so the file's end would not stop its count.
    for element in header
        .elements
        .values()
        .filter(|element| !element.properties.is_empty())
    {
        for index in 0..element.count {
            let refuse = |what| {
                Cause::Ply(format!(
                    "{} {} of {} {what}",
                    element.name,
                    index + 1,
                    element.count
                ))
            };
            let values = match header.encoding {
                Encoding::BinaryBigEndian => parser.read_big_endian_element(&mut body, element),
                _ => parser.read_little_endian_element(&mut body, element),
            };
            let Values(values) = values.map_err(|_| refuse("is cut short or damaged"))?;
            for &column in columns.iter().filter(|_| element.name == VERTEX) {
                let value = values
                    .get(column)
                    .filter(|&&value| number::is_in_range(value));
                coordinates.push(
                    *value
                        .ok_or_else(|| refuse("has a coordinate that is NaN, infinite or huge"))?,
                );
            }
        }
    }
    if !matches!(body, b"" | b"\n" | b"\r\n") {
        return Err(Cause::Ply(format!(
            "{} bytes follow the last element that the header announces",
            body.len()
        ))
        .into());
    }
    Ok(Cloud::new(coordinates.chunks(columns.len()))?)
}

/// Reads rows as the other text formats do, so a `float` keeps every digit that the file gives.
pub(super) fn read_ascii(
    text: &str,
    wanted: &[String],
    notes: &mut Vec<String>,
) -> Result<Cloud, Fault> {
    let mut lines = text::lines(text);
    let header = read_header(&mut lines)?;
    if header.encoding != Encoding::Ascii {
        return Err(Cause::Ply("a binary file has been saved as text".into()).into());
    }
    let columns = select(&header, wanted, notes)?;
    let rows = lines.filter(|(_, line)| !line.starts_with("comment"));
    let elements = header
        .elements
        .values()
        .filter(|element| !element.properties.is_empty());
    let announced = elements
        .clone()
        .fold(0_usize, |sum, element| sum.saturating_add(element.count));
    let found = rows.clone().count();
    if announced != found {
        let line = rows
            .take(announced.saturating_add(1))
            .last()
            .map_or(1, |(line, _)| line);
        return Err(Cause::WrongCount { announced, found }.at(line));
    }
    let mut coordinates = Coordinates::new(false);
    let kinds = elements.flat_map(|element| std::iter::repeat_n(element, element.count));
    for ((line, row), element) in rows.zip(kinds) {
        let fields = fields(row, element).map_err(|cause| cause.at(line))?;
        for &column in columns.iter().filter(|_| element.name == VERTEX) {
            coordinates.push(fields[column], line)?;
        }
    }
    coordinates.into_cloud(columns.len())
}

/// The first word of each property of `element` in `row`.
fn fields<'a>(row: &'a str, element: &ElementDef) -> Result<Vec<&'a str>, Cause> {
    let words: Vec<&str> = row.split_whitespace().collect();
    let mut fields = Vec::new();
    let mut expected = 0_usize;
    for property in element.properties.values() {
        let word = words.get(expected).copied().unwrap_or("0");
        fields.push(word);
        let items = match property.data_type {
            PropertyType::Scalar(_) => 0,
            PropertyType::List(..) => word
                .parse()
                .map_err(|_| Cause::Ply(format!("{word:?} is not the length of a list")))?,
        };
        expected = expected.saturating_add(1).saturating_add(items);
    }
    if expected == words.len() {
        Ok(fields)
    } else {
        Err(Cause::Ragged {
            expected,
            found: words.len(),
        })
    }
}

/// Consumes the header from `lines`.
fn read_header<'a>(lines: &mut impl Iterator<Item = (usize, &'a str)>) -> Result<Header, Fault> {
    let parser = Parser::<Values>::new();
    let mut header = String::new();
    for (line, text) in lines {
        let text = text.trim();
        if parser.read_header_line(text).is_err() {
            let text: String = text.chars().take(40).collect();
            return Err(Cause::Ply(format!("{text:?} is not a line of a header")).at(line));
        }
        header.extend([text, "\n"]);
        if text == END_HEADER {
            break;
        }
    }
    parser
        .read_header(&mut Reader::new(header.as_bytes()))
        .map_err(|error| {
            // The parser's own line numbers leave out blank lines, and its later lines repeat the input.
            let message = error.to_string();
            let message = message.lines().next().unwrap_or_default();
            let cause = message.split_once(": ").filter(|_| error.line().is_some());
            Cause::Ply(cause.map_or(message, |(_, cause)| cause).to_owned()).into()
        })
}

/// Which properties of a vertex are its coordinates.
fn select(
    header: &Header,
    wanted: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Cause> {
    let vertex = header
        .elements
        .get(VERTEX)
        .filter(|vertex| vertex.count > 0)
        .ok_or(Cause::NoPoints)?;
    let headings: Vec<String> = vertex.properties.keys().cloned().collect();
    if wanted.is_empty() && !name_axes(&headings) {
        return Err(Cause::Ply("its vertices have no properties x and y".into()));
    }
    let is_scalar = |data_type: &PropertyType| matches!(data_type, PropertyType::Scalar(_));
    let numeric = vertex
        .properties
        .values()
        .map(|property| is_scalar(&property.data_type))
        .collect();
    let columns = Columns {
        headings: &headings,
        numeric,
    };
    let chosen = columns.select(wanted, notes)?;
    match chosen.iter().find(|&&column| !columns.numeric[column]) {
        Some(&list) => Err(Cause::Ply(format!(
            "the property {} is a list",
            headings[list]
        ))),
        None => Ok(chosen),
    }
}
