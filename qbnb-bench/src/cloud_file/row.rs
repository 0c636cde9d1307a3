//! From a line to its fields.

use std::cmp::Reverse;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::number;

/// The delimiters, the most telling first. A space stands for any run of white space.
const DELIMITERS: [u8; 5] = *b";\t|, ";

const COMMENT_MARKS: [&str; 3] = ["#", "//", "%"];

/// The text of `line` after its comment mark, if the whole line is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    // A spreadsheet quotes a comment that holds its delimiter.
    let line = line.trim_start().trim_start_matches('"');
    let first = line.split([';', '\t', '|', ',', ' ', '"']).next()?;
    // A spreadsheet's #N/A starts a damaged row.
    if number::is_placeholder(first) {
        return None;
    }
    COMMENT_MARKS
        .iter()
        .find_map(|mark| line.strip_prefix(mark))
}

/// `line` without the comment, set off by white space, that ends it.
fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    let mut after_space = false;
    for (index, character) in line.char_indices() {
        // A lone % is a unit.
        if after_space
            && !quoted
            && matches!(character, '#' | '/')
            && comment(&line[index..]).is_some()
        {
            return &line[..index];
        }
        quoted ^= character == '"';
        after_space = character.is_whitespace();
    }
    line
}

/// The fields of one line.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: usize,
    /// Trimmed and unquoted, without the empty ones at the end.
    pub(super) fields: Vec<String>,
    /// The number of fields, with the empty ones at the end.
    pub(super) cells: usize,
}

impl Row {
    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    /// How many fields are numbers.
    pub(super) fn numbers(&self) -> usize {
        self.fields
            .iter()
            .filter(|field| number::parse(field).is_some())
            .count()
    }

    /// How many fields were meant as numbers.
    pub(super) fn values(&self) -> usize {
        self.fields
            .iter()
            .filter(|field| number::is_value(field))
            .count()
    }

    /// Whether the row can belong to a table of `width` columns.
    pub(super) fn fits(&self, width: usize) -> bool {
        (self.fields.len()..=self.cells).contains(&width)
    }
}

/// Splits lines at one delimiter, outside quotes.
#[derive(Debug)]
pub(super) struct Splitter {
    delimiter: u8,
    reader: csv_core::Reader,
}

impl Splitter {
    fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
        }
    }

    /// The splitter that finds the most numbers in `lines`, then the fewest words, and then the most
    /// empty cells.
    pub(super) fn detect(lines: &[(usize, &str)]) -> Self {
        let misfit = |&delimiter: &u8| {
            let mut splitter = Self::new(delimiter);
            let (mut numbers, mut others, mut cells) = (0, 0, 0);
            for row in lines.iter().map(|&(line, text)| splitter.split(line, text)) {
                let found = row.numbers();
                numbers += found;
                if found > 0 {
                    cells += row.cells;
                    others += row.fields.iter().filter(|field| !field.is_empty()).count() - found;
                }
            }
            (Reverse(numbers), others, Reverse(cells))
        };
        Self::new(DELIMITERS.into_iter().min_by_key(misfit).unwrap_or(b' '))
    }

    pub(super) fn delimiter(&self) -> u8 {
        self.delimiter
    }

    pub(super) fn split(&mut self, line: usize, text: &str) -> Row {
        let spaced = self.delimiter == b' ';
        let text = without_comment(text).replace(|c: char| spaced && c.is_ascii_whitespace(), " ");
        let mut input = text.as_bytes();
        // Unquoting never lengthens a field, so the buffer cannot fill.
        let mut buffer = vec![0; input.len() + 1];
        let mut length = 0;
        let mut fields = Vec::new();
        self.reader.reset();
        loop {
            let (result, read, written) = self.reader.read_field(input, &mut buffer[length..]);
            input = &input[read..];
            length += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let field = String::from_utf8_lossy(&buffer[..length]);
                    let field = field.trim().trim_matches('"');
                    if !(spaced && field.is_empty()) {
                        fields.push(field.to_owned());
                    }
                    length = 0;
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => break,
            }
        }
        let cells = fields.len();
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Row {
            line,
            fields,
            cells,
        }
    }
}
