//! Writing to the terminal. Text from users' files passes through here, and loses its hidden characters.

use crate::failure::{Failure, Outcome};
use comfy_table::{CellAlignment, Table};
use ea_market::text::visible_lines;
use std::io::Write;

/// Prose is wrapped to this many columns.
const WIDTH: usize = 100;

/// Prints a result, and ends its last line.
pub fn print(text: &str) -> Outcome {
    writeln!(std::io::stdout().lock(), "{}", visible_lines(text.trim_end())).map_err(Failure::of_output)
}

/// Prints a result as indented JSON.
pub fn print_json(value: &impl serde::Serialize) -> Outcome {
    writeln!(std::io::stdout().lock(), "{}", serde_json::to_string_pretty(value)?).map_err(Failure::of_output)
}

/// Writes `kind: message` to standard error. If that is closed, there is nobody to tell.
pub fn remark(kind: &str, message: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{kind}: {}", visible_lines(message));
}

pub fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    warnings.into_iter().for_each(|warning| remark("warning", warning.as_ref()));
}

/// A label, with text wrapped in a column beside it.
pub fn labelled(label: &str, text: &str) -> String {
    let (first, rest) = (format!("{label:<14}"), " ".repeat(14));
    let options = textwrap::Options::new(WIDTH).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.initial_indent(&first).subsequent_indent(&rest))
}

/// A table with no rules, whose first column is set left and the others right.
pub fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let mut table = Table::new();
    table.load_style(comfy_table::presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((if index == 0 { 0 } else { 3 }, 0));
        column.set_cell_alignment(if index == 0 { CellAlignment::Left } else { CellAlignment::Right });
    }
    table.trim_fmt()
}

/// A decimal as a percentage with this many places.
pub fn percent(fraction: f64, places: usize) -> String {
    format!("{:.places$}%", 100.0 * fraction)
}

/// The same, or a dash.
pub fn percent_or_dash(fraction: Option<f64>, places: usize) -> String {
    fraction.map_or("-".to_owned(), |fraction| percent(fraction, places))
}

/// A number to this many significant digits, and at most eight places.
pub fn significant(value: f64, digits: i32) -> String {
    let places = if value == 0.0 { 0.0 } else { f64::from(digits - 1) - value.abs().log10().floor() };
    format!("{value:.*}", places.clamp(0.0, 8.0) as usize)
}
