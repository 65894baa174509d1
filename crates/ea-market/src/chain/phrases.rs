//! Small phrases within a title: a time, a countdown to expiry, a contract size and a ticker.

use crate::cell::{Cursor, Ticker, TimeOfDay, Written};
use crate::names::STOCK_NAMES;

pub(super) fn time_in(text: &str) -> Option<TimeOfDay> {
    text.match_indices(' ').find_map(|(space, _)| TimeOfDay::take(&mut Cursor(&text[space + 1..])))
}

pub(super) fn is_label(text: &str) -> bool {
    text.len() > 2 && !STOCK_NAMES.roles(text).is_empty()
}

/// The days in `(21)`, `(21d)` or `(21 days)`, and the text after them.
pub(super) fn countdown(text: &str) -> Option<(i16, &str)> {
    let mut c = Cursor(text);
    c.skip(",").mark("(")?;
    let days = c.digits(4).parse().ok()?;
    c.skip("").word_of(&["d", "day", "days", "dte"]);
    c.mark(")").and(Some((days, c.0)))
}

/// The contract size after a countdown: `100 (weeklys)`, `10 (mini)`, `19/100`, `100 (us$ 25)` or `; csize 100`.
pub(super) fn size(text: &str) -> Option<f64> {
    let mut c = Cursor(text);
    c.skip(";").word_of(&["csize"]);
    let shares = c.skip("").digits(6).parse().ok()?;
    let has_extras =
        c.0.starts_with('/') || (c.0.trim_start().starts_with('(') && c.0.contains(|c: char| c.is_ascii_digit()));
    Some(if has_extras { 0.0 } else { shares })
}

/// The ticker in `… for SNDK on …`, `AAPL US Equity`, `AAPL option chain` or `Apple Inc. (AAPL)`.
pub(super) fn symbol_in(text: &str) -> Option<Ticker> {
    let words: Vec<&str> = text.split([' ', ',', ':']).filter(|word| !word.is_empty()).collect();
    let is = |index: usize, known: &[&str]| {
        words.get(index).is_some_and(|w| known.iter().any(|k| k.eq_ignore_ascii_case(w)))
    };
    words.iter().enumerate().find_map(|(index, word)| {
        let bracketed = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let follows = index > 0 && is(index - 1, &["for", "chain", "symbol", "ticker"]);
        let leads = is(index + 1, &["option", "options", "calls", "puts"]) && !is(index, &["all", "stock"])
            || is(index + 1, &["us"]) && is(index + 2, &["equity"])
            || is(index + 1, &["index"]) && words.len() == 2;
        let after_a_name =
            bracketed.filter(|_| index > 0 && Written::find(text).is_none_or(|(place, _)| place.start > 0));
        Ticker::in_prose(after_a_name.or((follows || leads).then_some(word))?)
    })
}
