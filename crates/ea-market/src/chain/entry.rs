//! One contract's row, understood, and its form on disk.

use crate::{Date, Exercise, Moment, OptionType, cell::Ticker};

/// The chain that a row belongs to: its symbol and its trading day, where the file gives them.
pub(super) type Key = (Option<Ticker>, Option<Date>);

/// Where a row's date comes from, from the least trusted source to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dating {
    Unknown,
    /// The day on which the file was written.
    Saved,
    /// The time of a trade, or of the writing of the file: the quotes are no older than the latest of these.
    Activity,
    LastUpdate,
    Title,
    Column,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Deliverable {
    Standard,
    Mini,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Entry {
    pub key: Key,
    pub root: Option<Ticker>,
    pub line: u64,
    pub time: Option<Moment>,
    pub dating: Dating,
    pub expiry: Option<Date>,
    pub option_type: OptionType,
    pub strike: f64,
    pub bid: Option<f64>,
    pub ask: Option<f64>,
    pub last: Option<f64>,
    pub spot: Option<f64>,
    pub deliverable: Deliverable,
    pub exercise: Option<Exercise>,
    /// Tells one exchange from another, and is zero for a composite quote.
    pub exchange: u64,
    /// Whether the type rests only on the custom of putting calls on the left.
    pub type_by_custom: bool,
    /// Whether the header is of a kind that gives strikes in thousandths.
    pub hints_thousandths: bool,
}

const WORDS: usize = 11;
const TICKERS: usize = 2 * Ticker::BYTES;
/// Stands for a missing date or time. As a float it is a NaN, which no price is.
const NONE: u64 = u64::MAX >> 1;

impl Entry {
    pub const BYTES: usize = TICKERS + 8 * WORDS;

    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let date = |date: Option<Date>| {
            date.map_or(NONE, |d| (d.year() as u64) << 16 | (d.month() as u64) << 8 | d.day() as u64)
        };
        let number = |number: Option<f64>| number.map_or(NONE, f64::to_bits);
        let flags = [
            self.dating as u8,
            self.deliverable as u8,
            self.exercise.map_or(0, |style| 1 + u8::from(style == Exercise::European)),
            u8::from(self.option_type == OptionType::Put),
            u8::from(self.type_by_custom),
            u8::from(self.hints_thousandths),
            0,
            0,
        ];
        let words: [u64; WORDS] = [
            date(self.key.1),
            date(self.expiry),
            self.line,
            self.time.map_or(NONE, |time| time.unix_seconds() as u64),
            self.strike.to_bits(),
            number(self.bid),
            number(self.ask),
            number(self.last),
            number(self.spot),
            self.exchange,
            u64::from_le_bytes(flags),
        ];
        let mut bytes = [0; Self::BYTES];
        let tickers = [self.key.0, self.root].map(|ticker| ticker.map_or([0; Ticker::BYTES], |ticker| ticker.0));
        bytes[..TICKERS].copy_from_slice(tickers.as_flattened());
        bytes[TICKERS..].copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        bytes
    }

    pub fn from_bytes(bytes: &[u8; Self::BYTES]) -> Self {
        let ticker = |index: usize| Some(Ticker(bytes.as_chunks().0[index])).filter(|ticker| ticker.0[0] != 0);
        let words: [u64; WORDS] =
            std::array::from_fn(|index| u64::from_le_bytes(bytes[TICKERS..].as_chunks().0[index]));
        let [session, expiry, line, time, strike, bid, ask, last, spot, exchange, flags] = words;
        let present = |word: u64| (word != NONE).then_some(word);
        let date = |word| present(word).and_then(|w| Date::new((w >> 16) as i16, (w >> 8) as i8, w as i8).ok());
        let number = |word| present(word).map(f64::from_bits);
        let flags = flags.to_le_bytes().map(usize::from);
        Self {
            key: (ticker(0), date(session)),
            root: ticker(1),
            line,
            time: present(time).and_then(|seconds| Moment::from_unix_seconds(seconds as i64)),
            dating: [
                Dating::Unknown,
                Dating::Saved,
                Dating::Activity,
                Dating::LastUpdate,
                Dating::Title,
                Dating::Column,
            ][flags[0]],
            expiry: date(expiry),
            option_type: [OptionType::Call, OptionType::Put][flags[3]],
            strike: f64::from_bits(strike),
            bid: number(bid),
            ask: number(ask),
            last: number(last),
            spot: number(spot),
            deliverable: [Deliverable::Standard, Deliverable::Mini, Deliverable::Other][flags[1]],
            exercise: [None, Some(Exercise::American), Some(Exercise::European)][flags[2]],
            exchange,
            type_by_custom: flags[4] == 1,
            hints_thousandths: flags[5] == 1,
        }
    }
}
