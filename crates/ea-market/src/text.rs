//! Words from a file, made safe to show. The `ea` crates share this module, which is not part of the stable API.

/// The most characters of a file's text that are shown as one word, and as a sentence.
const SHOWN_CHARACTERS: usize = 60;
const SENTENCE_CHARACTERS: usize = 400;
/// The most items of a list that a message spells out.
pub(crate) const SHOWN_ITEMS: usize = 30;

/// Control characters, and the invisible ones that hide or reorder text.
pub fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// `text` without hidden characters, cut to a length that suits a message.
pub(crate) fn shown(text: &str) -> String {
    shown_up_to(text, SHOWN_CHARACTERS)
}

/// The same for a whole sentence or path that may quote a file.
pub fn shown_sentence(text: &str) -> String {
    shown_up_to(text, SENTENCE_CHARACTERS)
}

/// Lines of any length, without hidden characters.
pub fn visible_lines(text: &str) -> String {
    text.chars().filter(|&c| c == '\n' || !is_hidden(c)).collect()
}

/// `text` without hidden characters, cut to `length` characters.
pub fn shown_up_to(text: &str, length: usize) -> String {
    let mut visible = text.trim().chars().filter(|&c| !is_hidden(c));
    let mut kept: String = visible.by_ref().take(length).collect();
    if visible.next().is_some() {
        kept.push('…');
    }
    kept
}

/// The first few of `total` items, separated by commas.
pub fn listed<T: ToString>(items: &[T], total: usize) -> String {
    let names: Vec<String> = items.iter().take(SHOWN_ITEMS).map(T::to_string).collect();
    match total.saturating_sub(names.len()) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// "1 row" or "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
