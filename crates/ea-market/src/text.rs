//! Text on its way out: names of enums, and words from a file made safe to show.

/// The most characters of a file's text that are ever shown in one piece.
const SHOWN_CHARACTERS: usize = 60;
/// The most items of a list that a message spells out.
pub(crate) const SHOWN_ITEMS: usize = 30;

/// Control characters, and the invisible ones that hide or reorder text.
pub(crate) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// `text` without hidden characters, cut to a length that suits a message.
pub(crate) fn shown(text: &str) -> String {
    shown_up_to(text, SHOWN_CHARACTERS)
}

pub(crate) fn shown_up_to(text: &str, length: usize) -> String {
    let mut visible = text.trim().chars().filter(|&c| !is_hidden(c));
    let mut kept: String = visible.by_ref().take(length).collect();
    if visible.next().is_some() {
        kept.push('…');
    }
    kept
}

/// The first few of `total` items, separated by commas.
pub(crate) fn listed<T: ToString>(items: &[T], total: usize) -> String {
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

/// Serialises types as their `Display` text, and deserialises them through `FromStr`, which validates.
macro_rules! serde_as_text {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(crate) use serde_as_text;

/// Gives an enum `Display`, `FromStr` and serde from one table of names.
macro_rules! spelled {
    ($type:ty, $what:literal, $expected:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, $crate::Error> {
                match text.trim().to_ascii_lowercase().replace('_', "-").as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::Error::invalid($what, text, $expected)),
                }
            }
        }

        $crate::text::serde_as_text!($type);
    };
}
pub(crate) use spelled;
