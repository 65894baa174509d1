//! CSV and its relatives.

use super::{Kind, Row, Sink, decode::Text};
use crate::Error;
use std::io::Read;

const SEPARATORS: [(u8, &str); 4] = [(b'|', "bar"), (b',', "comma"), (b';', "semicolon"), (b'\t', "tab")];
/// A cell may wrap over a few lines. One with more has an opening quote that was never closed.
const CELL_LINES: usize = 20;

/// The separator that splits some line into the most column names or, failing that, the most lines into cells.
pub(super) fn separator(sample: &str, is_name: impl Fn(&str) -> bool) -> (u8, &'static str) {
    let lines: Vec<&str> = sample.lines().filter(|line| !line.trim().is_empty()).take(200).collect();
    let score = |separator: u8| {
        let names = |line: &&str| line.split(separator as char).filter(|cell| is_name(cell)).count();
        let split = lines.iter().filter(|line| line.contains(separator as char));
        let most_names = split.clone().map(names).max().unwrap_or(0);
        (if most_names > 1 { most_names } else { 0 }, split.count())
    };
    let scored = SEPARATORS.map(|separator| (score(separator.0), separator));
    let ((names, split), best) = scored.into_iter().max_by_key(|entry| entry.0).unwrap_or(scored[1]);
    if names == 0 && 2 * split < lines.len() && score(b' ').0 > 0 {
        (b' ', "space")
    } else if split == 0 {
        SEPARATORS[1]
    } else {
        best
    }
}

pub(super) fn walk(source: impl Read, separator: u8, sink: Sink) -> Result<(), Error> {
    let (text, progress) = Text::new(source)?;
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(Ending { text, added: false, last: b'\n' });
    let (mut record, mut row) = (csv::StringRecord::new(), Row::default());
    while reader.read_record(&mut record).map_err(failure)? {
        progress.made();
        let wrapped = record.as_slice().bytes().filter(|&byte| byte == b'\n').count();
        let line = reader.position().line().saturating_sub(1 + wrapped as u64).max(1);
        if wrapped > 0 && record.iter().any(|cell| swallows_rows(cell, separator, record.len())) {
            return Err(Error::malformed(format_args!(
                "near line {line}: a quotation mark is opened and not closed. Remove or close it"
            )));
        }
        row.start(line, Kind::Unknown);
        record.iter().filter(|cell| separator != b' ' || !cell.is_empty()).for_each(|cell| row.push(unquoted(cell)));
        row.must_be_full = separator == b' ' || reader.get_ref().added;
        row.send(sink)?;
    }
    Ok(())
}

/// Whether a quoted cell has run on over what were meant as further rows.
fn swallows_rows(cell: &str, separator: u8, cells: usize) -> bool {
    let like_a_row = |line: &str| line.matches(separator as char).count() >= cells.saturating_sub(1).max(2);
    cell.lines().count() > CELL_LINES || cell.lines().skip(1).any(like_a_row)
}

/// Removes quotes that follow a space, and the `="…"` with which exports keep a spreadsheet from changing a value.
fn unquoted(cell: &str) -> &str {
    if !cell.contains(['"', '\'']) {
        return cell;
    }
    let cell = cell.trim();
    let inside = |quote| cell.trim_start_matches('=').strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(cell.trim_start_matches('\''))
}

fn failure(error: csv::Error) -> Error {
    let message = error.to_string();
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => Error::io(cause),
        _ => Error::malformed(message),
    }
}

/// Ends the last line if the file does not, and remembers having done so.
struct Ending<R> {
    text: R,
    last: u8,
    added: bool,
}

impl<R: Read> Read for Ending<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let mut count = self.text.read(buffer)?;
        if count == 0 && self.last != b'\n' {
            self.added = true;
            count = b"\n".as_slice().read(buffer)?;
        }
        self.last = buffer[..count].last().copied().unwrap_or(self.last);
        Ok(count)
    }
}
