//! Earnings dates from files.

use super::{EarningsCalendar, Release};
use crate::{
    Error, Field, Moment, Timing, calendar,
    cell::{Conventions, Cursor, DateColumn, Evidence, Stamp, Ticker, TimeOfDay, Written, is_missing},
    choice::Symbols,
    limits,
    names::{EARNINGS_NAMES, Role, key},
    plain::{Columns, Shape},
    settings::{Settings, common_settings},
    skipped::{Fault, Skips},
    table::{Input, Row, Table},
    text::{counted, shown},
};
use std::path::Path;

/// Spellings of the two timings, in lower case and without punctuation.
const BEFORE_OPEN: &str = "bmo bto bo b am pre premarket timepremarket preopen premkt before beforeopen beforetheopen \
    beforemarket beforemarketopen beforemarketopens beforethebell beforebell beforehours morning";
const AFTER_CLOSE: &str = "amc ac a pm ah post postmarket postclose postmkt after afterclose aftertheclose aftermarket \
    aftermarketclose aftermarketcloses afterthebell afterbell afterhours timeafterhours evening";
/// Ways to say that the timing is not known.
const UNKNOWN: &str = "tns tas tbd tba unknown unspecified unconfirmed timenotsupplied notsupplied";

/// Reads earnings dates from the same kinds of file as [`ChainReader`](crate::ChainReader), or from a bare list.
///
/// ```
/// use ea_market::{EarningsReader, Timing};
///
/// let file = "Ticker,Earnings Date,When\nXYZ,2024-01-25,After Market Close\nABC,2024-01-24,7:00 AM ET\n";
/// let calendar = EarningsReader::default().read_bytes(file.as_bytes())?;
/// assert_eq!(calendar.for_symbol("abc")[0].timing(), Some(Timing::BeforeOpen));
/// # Ok::<(), ea_market::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct EarningsReader {
    settings: Settings,
}

impl EarningsReader {
    common_settings!();

    /// Reads a file, or standard input if `path` is `-`. Fails if it cannot be read, has no dates, leaves the order of
    /// day and month open, or names stocks but not the chosen one.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<EarningsCalendar, Error> {
        self.calendar(Input::path(path.as_ref())?)
    }

    /// Reads a file's content. Fails as [`read`](Self::read) does.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<EarningsCalendar, Error> {
        self.calendar(Input::bytes(bytes))
    }

    fn calendar(&self, input: Input) -> Result<EarningsCalendar, Error> {
        let table = Table::open(input, |name| EARNINGS_NAMES.knows(name, &self.settings))?;
        let shape = Shape { names: &EARNINGS_NAMES, complete, guess };
        let mut evidence = Evidence::default();
        shape.walk(&table, &self.settings, |columns, row| {
            evidence.date(DateColumn::Main, columns.date(row));
            Ok(())
        })?;
        let conventions = evidence.settle(&self.settings, &table)?;
        let wanted = self.settings.symbol.as_deref().and_then(Ticker::new);
        let (mut releases, mut symbols, mut skips, mut untimed) =
            (Vec::new(), Symbols::default(), Skips::default(), Skips::default());
        shape.walk(&table, &self.settings, |columns, row| {
            let symbol = columns.symbol(row);
            symbols.note(symbol);
            if symbol.zip(wanted).is_some_and(|(symbol, wanted)| !symbol.same(&wanted)) {
                return Ok(());
            }
            match release(columns, row, &conventions, &mut untimed) {
                Ok(_) if releases.len() == limits::TABLE_ROWS => {
                    return Err(Error::too_large("releases", limits::TABLE_ROWS));
                }
                Ok(release) => {
                    releases.push(Release { symbol: symbol.or(wanted).map(|symbol| symbol.to_string()), ..release })
                }
                Err(Fault::Row(reason)) => skips.add(row.line, reason),
                Err(Fault::File(error)) => return Err(error),
            }
            Ok(())
        })?;
        if releases.is_empty() {
            wanted.map_or(Ok(()), |wanted| symbols.check(Some(wanted), skips.count > 0))?;
            return Err(skips.nothing_read("earnings dates"));
        }
        let odd = untimed.first.first().map(|first| {
            let releases = counted(untimed.count, "release");
            format!(
                "the timing of {releases} is neither before the open nor after the close (line {}: '{}')",
                first.line, first.reason
            )
        });
        Ok(EarningsCalendar {
            warnings: skips.warning().into_iter().chain(odd).collect(),
            ..EarningsCalendar::new(releases)
        })
    }
}

fn complete(columns: &mut Columns, header: &Row) -> Result<(), Field> {
    // "Date, 2024-01-12" is a title.
    let is_title =
        columns.of(Role::Date).any(|m| m.rank > 0) && header.cells().any(|cell| Written::parse(cell).is_some());
    ((columns.has(Role::Date) || columns.has(Role::KeyDate)) && !is_title).then_some(()).ok_or(Field::Date)
}

/// The columns of a bare list: a date, and perhaps a ticker and a timing, in any order and with nothing else.
fn guess(row: &Row) -> Option<Columns> {
    let mut columns = Columns { matches: Vec::new(), width: usize::MAX };
    for (column, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let is_timing = timing_word(cell).is_some() || TimeOfDay::take(&mut Cursor(cell)).is_some();
        let role = match Ticker::in_prose(&cell.to_ascii_uppercase()) {
            _ if Written::parse(cell).is_some() => Role::Date,
            // A and AMC are tickers too, but a timing does not come before its date.
            _ if is_timing && columns.has(Role::Date) => Role::Timing,
            symbol => symbol.filter(|_| cell.bytes().all(|byte| !byte.is_ascii_lowercase())).and(Some(Role::Symbol))?,
        };
        if columns.has(role) {
            return None;
        }
        columns.add(role, column);
    }
    let date = columns.of(Role::Date).next()?.column;
    if !columns.has(Role::Timing) && date + 1 >= row.cells().filter(|cell| !cell.is_empty()).count() {
        columns.add(Role::Timing, date + 1);
    }
    Some(Columns { width: row.len().max(date + 2), ..columns })
}

fn timing_word(text: &str) -> Option<Timing> {
    let word = key(text);
    let is_among = |words: &str| words.split_whitespace().any(|known| known == word);
    is_among(BEFORE_OPEN).then_some(Timing::BeforeOpen).or(is_among(AFTER_CLOSE).then_some(Timing::AfterClose))
}

/// The side of the session that a moment is on. On a day with no session, either side leads to the same open.
fn timing_at(moment: Moment) -> Option<Timing> {
    if moment <= calendar::open(moment.date()) {
        Some(Timing::BeforeOpen)
    } else {
        (moment >= calendar::close(moment.date())).then_some(Timing::AfterClose)
    }
}

/// Reads a row. A timing that is given but is of no use goes to `untimed`.
fn release(columns: &Columns, row: &Row, conventions: &Conventions, untimed: &mut Skips) -> Result<Release, Fault> {
    let text = columns.date(row);
    let unreadable = || Fault::unreadable(Role::Date, text, "a date");
    let written = Written::parse(text).ok_or_else(unreadable)?;
    let date = conventions.date(DateColumn::Main, written, text, row.line)?.ok_or_else(unreadable)?;
    let mut after_date = Cursor(text);
    let beside = Written::take(&mut after_date).map(|_| after_date.0);
    let cells = || columns.of(Role::Timing).map(|m| row.cell(m.column)).chain(beside);
    let is_unknown = |cell: &str| is_missing(cell) || UNKNOWN.split(' ').any(|word| word == key(cell));
    // A calendar that says that it does not know still pads its date with some time of day.
    let own_time = written.time.filter(|_| !cells().any(|cell| !is_missing(cell) && is_unknown(cell)));
    let time = |cell: &str| {
        Written::parse(cell)
            .map_or_else(|| TimeOfDay::parse(cell).filter(|_| cell.parse::<u8>().is_err()), |full| full.time)
    };
    let moment = cells().map(time).chain([own_time]).find_map(|time| Stamp::new(date, time).moment);
    let (date, timing) = match (cells().find_map(timing_word), moment) {
        (Some(timing), _) => (own_time.and_then(|time| time.on(date)).map_or(date, Moment::date), Some(timing)),
        (None, Some(moment)) => (moment.date(), timing_at(moment)),
        (None, None) => (date, None),
    };
    let said = cells().find(|cell| !is_unknown(cell) && Written::parse(cell).is_none()).or(moment.and(Some(text)));
    if let (None, Some(said)) = (timing, said) {
        untimed.add(row.line, shown(said));
    }
    Ok(Release { symbol: None, date, timing })
}
