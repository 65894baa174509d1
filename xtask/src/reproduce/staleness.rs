//! Whether a committed file still says what is computed now. Last digits vary by processor, so numbers are compared
//! as numbers, and everything else exactly.

use std::path::Path;

/// Follows a number that nothing determines, which may be anything.
pub const UNDETERMINED: char = '†';
/// How far a coordinate in a figure may move: half a pixel.
const COORDINATE: f64 = 2.0;

/// What is wrong with the file, if anything.
pub fn of_file(path: &Path, fresh: &str) -> Option<String> {
    let fault = match std::fs::read_to_string(path) {
        Ok(committed) => first_difference(&committed, fresh).map(|line| format!("line {line} is stale"))?,
        Err(error) => format!("it cannot be read ({error})"),
    };
    Some(format!("{fault}: run `cargo xtask reproduce`"))
}

/// The number of the first line that differs.
pub fn first_difference(committed: &str, fresh: &str) -> Option<usize> {
    let (committed, fresh): (Vec<_>, Vec<_>) = (committed.lines().collect(), fresh.lines().collect());
    let agree = |index: usize| committed.get(index).zip(fresh.get(index)).is_some_and(|(a, b)| lines_agree(a, b));
    (0..committed.len().max(fresh.len())).find(|&index| !agree(index)).map(|index| index + 1)
}

fn lines_agree(committed: &str, fresh: &str) -> bool {
    let is_svg_tag = fresh.starts_with('<');
    let (committed, fresh) = (tokens(committed), tokens(fresh));
    let agree = |index: usize| {
        // A number may end a sentence.
        let (old, new) = (committed[index].trim_end_matches('.'), fresh[index].trim_end_matches('.'));
        let Some(gap) = number(old).zip(number(new)).map(|(old, new)| (old - new).abs()) else { return old == new };
        let is_free = fresh.get(index + 1).is_some_and(|next| next.starts_with(UNDETERMINED));
        is_free || gap <= if is_svg_tag && !new.contains('.') { COORDINATE } else { rounding(old).max(rounding(new)) }
    };
    committed.len() == fresh.len() && (0..fresh.len()).all(agree)
}

/// A little over one unit in the last decimal place. A whole number is a count or a name, and has no slack.
fn rounding(number: &str) -> f64 {
    number.split_once('.').map_or(0.0, |(_, decimals)| 1.5 * 0.1_f64.powi(decimals.len() as i32))
}

fn is_numeric(character: char) -> bool {
    character.is_ascii_digit() || matches!(character, '.' | '-')
}

fn number(token: &str) -> Option<f64> {
    token.parse().ok().filter(|_| token.starts_with(is_numeric))
}

/// The line, cut wherever a number starts or ends.
fn tokens(mut line: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = line.chars().next() {
        let (token, rest) = line.split_at(line.find(|c| is_numeric(c) != is_numeric(first)).unwrap_or(line.len()));
        tokens.push(token);
        line = rest;
    }
    tokens
}
