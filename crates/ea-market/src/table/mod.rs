//! Any supported file as a stream of rows of text. Nothing here knows what the rows mean.

mod decode;
mod delimited;
mod flatten;
mod input;
mod json;
mod without_nan;
mod workbook;

pub(crate) use flatten::OUTER;
pub(crate) use input::Input;

use crate::{Error, limits, text::is_hidden};
use std::fmt::Display;

/// What a row is known to be.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A title, a header or data: the reader has to tell.
    #[default]
    Unknown,
    /// The name of a worksheet that starts here, as one cell.
    Sheet,
    /// The keys of the JSON records that follow.
    Names,
    /// A JSON record.
    Values,
}

/// One row. Its cells share a buffer, which the next row reuses.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Row {
    /// The line of a text file, the row of a worksheet, or the number of a JSON record, from 1.
    pub line: u64,
    pub kind: Kind,
    /// Whether missing cells would mean damage: the file ends inside this row, or only spaces part its cells.
    pub must_be_full: bool,
    text: String,
    ends: Vec<usize>,
}

impl Row {
    fn start(&mut self, line: u64, kind: Kind) {
        (self.line, self.kind, self.must_be_full) = (line, kind, false);
        self.text.clear();
        self.ends.clear();
    }

    fn push(&mut self, cell: &str) {
        let cell = cell.trim_matches(|c: char| c.is_whitespace() || is_hidden(c));
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The trimmed cell, which is empty past the end of the row.
    pub fn cell(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.cell(index))
    }

    /// Whether the cells cannot be trusted to line up with a header that has `width` columns.
    pub fn misfit(&self, width: usize) -> Option<&'static str> {
        if self.cells().skip(width).any(|cell| !cell.is_empty()) {
            Some("it has more cells than the header")
        } else {
            (self.must_be_full && self.len() < width).then_some("it has fewer cells than the header")
        }
    }

    /// Whether this is a row of totals, or one with neither letter nor digit, such as a rule.
    pub fn is_ornament(&self) -> bool {
        let first = self.cells().find(|cell| !cell.is_empty()).unwrap_or_default().trim_end_matches(':');
        ["total", "totals", "subtotal", "grand total"].iter().any(|word| word.eq_ignore_ascii_case(first))
            || !self.text.contains(char::is_alphanumeric)
    }

    /// This row with its empty cells taken from `other`, if that fills any.
    pub fn filled_from(&self, other: &Self) -> Option<Self> {
        let mut filled = Self { line: self.line, ..Self::default() };
        self.cells()
            .enumerate()
            .for_each(|(index, cell)| filled.push(if cell.is_empty() { other.cell(index) } else { cell }));
        (filled.text != self.text).then_some(filled)
    }

    fn send(&self, sink: Sink) -> Result<(), Error> {
        if self.len() > limits::COLUMNS && self.cells().skip(limits::COLUMNS).any(|cell| !cell.is_empty()) {
            return Err(Error::too_large("columns", limits::COLUMNS));
        }
        if self.text.is_empty() && self.kind != Kind::Sheet { Ok(()) } else { sink(self) }
    }
}

/// A typed number as text that cannot be taken for one with a thousands separator.
fn number_text(number: impl Display) -> String {
    let mut text = number.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text.push('0');
    }
    text
}

type Sink<'a> = &'a mut dyn FnMut(&Row) -> Result<(), Error>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Format {
    Delimited(u8),
    Json,
    Workbook,
}

/// An opened file, which can be walked any number of times.
#[derive(Debug)]
pub(crate) struct Table<'a> {
    input: Input<'a>,
    format: Format,
    /// In words, such as "comma-separated text, UTF-8, gzip".
    pub description: String,
}

impl<'a> Table<'a> {
    /// Works out the format from the content. `is_name` says whether a cell looks like a column's name.
    pub fn open(input: Input<'a>, is_name: impl Fn(&str) -> bool) -> Result<Self, Error> {
        let input = input.unzipped()?;
        if input.is_zip()? {
            return Ok(Self { input, format: Format::Workbook, description: "xlsx workbook".into() });
        }
        let (sample, encoding) = decode::sample(input.unpacked()?)?;
        if sample.starts_with(['/', '#', '`'])
            && sample.split_once('\n').is_some_and(|(_, rest)| json::starts(rest) && !rest.trim().is_empty())
        {
            return Err(Error::malformed("line 1: JSON cannot start with a comment. Remove that line"));
        }
        let (format, name) = if json::starts(&sample) {
            (Format::Json, "JSON".to_owned())
        } else {
            let (separator, name) = delimited::separator(&sample, is_name);
            (Format::Delimited(separator), format!("{name}-separated text"))
        };
        let packing = if input.is_gzip()? { ", gzip" } else { "" };
        Ok(Self { input, format, description: format!("{name}, {encoding}{packing}") })
    }

    /// Hands over every row that is not blank.
    pub fn walk(&self, mut sink: impl FnMut(&Row) -> Result<(), Error>) -> Result<(), Error> {
        match self.format {
            Format::Delimited(separator) => delimited::walk(self.input.unpacked()?, separator, &mut sink),
            Format::Json => json::walk(self.input.unpacked()?, &mut sink),
            Format::Workbook => workbook::walk(self.input.raw()?, &mut sink),
        }
    }

    /// The file's name without its folder, or nothing for bytes and standard input.
    pub fn file_name(&self) -> &str {
        self.input.name()
    }

    /// Whether this kind of file is written only with decimal points, unless its numbers show otherwise.
    pub fn favours_point(&self) -> bool {
        matches!(self.format, Format::Delimited(b',') | Format::Json)
    }
}
