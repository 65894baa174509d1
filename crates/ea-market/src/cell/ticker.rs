//! Tickers and option roots, small enough to copy.

use crate::text::is_hidden;
use std::fmt;

/// Roots of weekly and afternoon-settled index options, which are standard contracts on the index.
const INDEX_ROOTS: [(&str, &str); 8] = [
    ("SPXW", "SPX"),
    ("SPXPM", "SPX"),
    ("SPXQ", "SPX"),
    ("NDXP", "NDX"),
    ("RUTW", "RUT"),
    ("RUTQ", "RUT"),
    ("DJXW", "DJX"),
    ("VIXW", "VIX"),
];
/// Capitals that stand in titles and sheet names without being tickers.
const NOT_TICKERS: &str = "CALL CALLS PUT PUTS CHAIN DATA SHEET SPOT QUOTE PRICE TOTAL NOTES INFO STOCK INDEX OTM ITM \
    ATM USD ET EST EDT CT CST CDT UTC GMT AM PM EOD CSV NYSE CBOE OPRA W M Q US JAN FEB MAR APR MAY JUN JUL AUG \
    SEP OCT NOV DEC";

/// Upper-case text of up to [`Ticker::BYTES`] bytes, padded with zeros, without control characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ticker(pub [u8; Ticker::BYTES]);

impl Ticker {
    pub const BYTES: usize = 24;

    /// Cleans a symbol of vendors' marks: `^SPX`, `$SPX.X` and `AAPL US Equity`.
    pub fn new(text: &str) -> Option<Self> {
        let mut text = text.trim().trim_start_matches(['^', '$', '_']).trim_matches('.');
        if let Some((first, rest)) = text.split_once(' ') {
            let last = rest.rsplit(' ').next().unwrap_or_default();
            if ["equity", "index", "us"].iter().any(|word| word.eq_ignore_ascii_case(last)) {
                text = first;
            }
        }
        let (mut bytes, mut length) = ([0; Self::BYTES], 0);
        for c in text.strip_suffix(".X").unwrap_or(text).chars().filter(|&c| !is_hidden(c)) {
            if length + c.len_utf8() > Self::BYTES {
                break;
            }
            length += c.to_ascii_uppercase().encode_utf8(&mut bytes[length..]).len();
        }
        (length > 0).then_some(Self(bytes))
    }

    /// A word of a title, if it is written as tickers are.
    pub fn in_prose(word: &str) -> Option<Self> {
        let bare = word.trim_start_matches(['^', '$', '.']);
        let (stem, class) = bare.split_once(['.', '/', '-']).unwrap_or((bare, ""));
        let capitals = |part: &str, most| part.len() <= most && part.bytes().all(|byte| byte.is_ascii_uppercase());
        let plausible = !stem.is_empty() && capitals(stem, 5) && capitals(class, 1);
        Self::new(word).filter(|_| plausible && !NOT_TICKERS.split(' ').any(|other| other == bare))
    }

    pub fn as_str(&self) -> &str {
        let length = self.0.iter().position(|&byte| byte == 0).unwrap_or(Self::BYTES);
        str::from_utf8(&self.0[..length]).unwrap_or_default()
    }

    /// Equality that ignores punctuation, since `BRK.B`, `BRK/B` and `BRKB` are one stock.
    pub fn same(&self, other: &Self) -> bool {
        let letters =
            |ticker: &Self| ticker.0.into_iter().filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        self == other || letters(self).eq(letters(other))
    }

    /// The digit that follows the letters of an adjusted or mini root.
    pub fn suffix(&self) -> Option<u8> {
        match self.as_str().as_bytes() {
            [.., letter, digit] if letter.is_ascii_alphabetic() && digit.is_ascii_digit() => Some(digit - b'0'),
            _ => None,
        }
    }

    /// The underlying that a root stands for: `AAPL` for `AAPL7`, and `SPX` for `SPXW`.
    pub fn family(&self) -> Self {
        let root = self.as_str();
        let family = match self.suffix() {
            Some(_) => Some(&root[..root.len() - 1]),
            None => INDEX_ROOTS.iter().find(|entry| entry.0 == root).map(|entry| entry.1),
        };
        family.and_then(Self::new).unwrap_or(*self)
    }
}

impl fmt::Display for Ticker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Ticker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
