//! Dates as people and programs write them.

use super::Cursor;
use super::time::{SECONDS_A_DAY, TimeOfDay, Zone};
use crate::{Date, DateOrder, calendar};
use jiff::{Timestamp, tz::Offset};
use std::ops::Range;

const WEEKDAYS: [&str; 17] = [
    "mon",
    "tue",
    "tues",
    "wed",
    "thu",
    "thur",
    "thurs",
    "fri",
    "sat",
    "sun",
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// Two-digit years below this are in the 2000s.
const CENTURY_PIVOT: i16 = 60;
/// The spreadsheet serial number of 1 January 1970.
const UNIX_SERIAL: f64 = 25_569.0;

/// A date before the order of day and month is settled. The two readings are the same for most spellings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Written {
    day_first: Option<Date>,
    month_first: Option<Date>,
    pub time: Option<TimeOfDay>,
}

impl Written {
    pub fn known(date: Date) -> Self {
        Self { day_first: Some(date), month_first: Some(date), time: None }
    }

    /// A cell that starts with a date, or is a serial number or a Unix time.
    pub fn parse(text: &str) -> Option<Self> {
        Self::take(&mut Cursor(text)).or_else(|| Self::from_number(text))
    }

    /// The first date in a line of prose, and where it is.
    pub fn find(text: &str) -> Option<(Range<usize>, Self)> {
        let starts_word = |&start: &usize| !text[..start].ends_with(|c: char| c.is_ascii_alphanumeric());
        text.char_indices().map(|(start, _)| start).filter(starts_word).find_map(|start| {
            let mut cursor = Cursor(&text[start..]);
            Self::take(&mut cursor).map(|written| (start..text.len() - cursor.0.len(), written))
        })
    }

    pub fn reading(self, order: DateOrder) -> Option<Date> {
        match order {
            DateOrder::DayFirst => self.day_first,
            DateOrder::MonthFirst => self.month_first,
        }
    }

    /// The date, if only one reading is possible.
    pub fn certain(self) -> Option<Date> {
        match (self.day_first, self.month_first) {
            (Some(one), Some(other)) => (one == other).then_some(one),
            (one, other) => one.or(other),
        }
    }

    /// The order that this date proves, as `25/10/2013` does.
    pub fn proves(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    pub fn take(cursor: &mut Cursor) -> Option<Self> {
        cursor.attempt(|c| {
            if c.word_of(&WEEKDAYS).is_some() {
                c.skip(",.");
            }
            let named = c.attempt(year_first).or_else(|| c.attempt(day_and_name)).or_else(|| c.attempt(name_and_day));
            let mut written = named.map(Self::known).or_else(|| numeric(c))?;
            written.time = c.attempt(|c| {
                c.skip(",@_-").word_of(&["t", "at"]);
                TimeOfDay::take(c.skip(""))
            });
            (!c.at_digit()).then_some(written)
        })
    }

    fn from_number(text: &str) -> Option<Self> {
        let mut cursor = Cursor(text);
        let whole = cursor.digits(usize::MAX);
        let number = || text.replace(',', ".").parse::<f64>().ok();
        let (seconds, zone) = match whole.len() {
            5 => ((number()? - UNIX_SERIAL) * SECONDS_A_DAY, Zone::Unstated),
            6 if cursor.0.is_empty() => return short_year_first(whole).map(Self::known),
            14 => {
                let spaced = format!("{} {}:{}:{}", &whole[..8], &whole[8..10], &whole[10..12], &whole[12..]);
                return Self::take(&mut Cursor(&spaced));
            }
            // Seconds, milliseconds, microseconds or nanoseconds.
            length @ (9 | 10 | 12 | 13 | 16 | 19) => {
                (number()? / 1e3_f64.powi((length as i32 - 8) / 3), Zone::Fixed(0))
            }
            _ => return None,
        };
        let civil = Offset::UTC.to_datetime(Timestamp::from_second(seconds.round() as i64).ok()?);
        let time = Some(TimeOfDay { time: civil.time(), zone });
        calendar::in_range(civil.date()).then_some(Self { time, ..Self::known(civil.date()) })
    }
}

pub(super) fn date(year: i16, month: i8, day: i8) -> Option<Date> {
    Date::new(year, month, day).ok().filter(|&date| calendar::in_range(date))
}

pub(super) fn full_year(digits: &str) -> Option<i16> {
    let year: i16 = digits.parse().ok()?;
    match digits.len() {
        2 => Some(year + if year < CENTURY_PIVOT { 2000 } else { 1900 }),
        4 => Some(year),
        _ => None,
    }
}

/// `YYMMDD`.
pub(super) fn short_year_first(digits: &str) -> Option<Date> {
    let mut c = Cursor(digits);
    date(full_year(c.digits(2))?, c.small()?, c.small()?)
}

/// A year that is not the start of a time or a price.
fn take_year(c: &mut Cursor) -> Option<i16> {
    let digits = c.digits(4);
    let mut after = *c;
    let runs_on = digits.len() == 2 && after.mark(":.").is_some() && after.at_digit();
    full_year(digits).filter(|_| !runs_on)
}

/// `2013-10-22`, `2013/Oct/22` or `20131022`.
fn year_first(c: &mut Cursor) -> Option<Date> {
    let year = Some(c.digits(4)).filter(|digits| digits.len() == 4)?.parse().ok()?;
    if c.at_digit() {
        let digits = Some(c.digits(5)).filter(|digits| digits.len() == 4)?;
        return date(year, digits[..2].parse().ok()?, digits[2..].parse().ok()?);
    }
    let mark = c.mark("-/._ ")?;
    let month = c.month().or_else(|| c.small().filter(|_| mark != ' '))?;
    c.mark("-/._ ").filter(|&second| second == mark)?;
    date(year, month, c.small()?)
}

fn take_day(c: &mut Cursor) -> Option<i8> {
    let day = c.small().filter(|_| !c.at_digit())?;
    c.word_of(&["st", "nd", "rd", "th"]);
    Some(day)
}

/// `22 Oct 2013`, `22-Oct-13` or `22OCT13`.
fn day_and_name(c: &mut Cursor) -> Option<Date> {
    let day = take_day(c)?;
    let month = c.skip("-/.").month()?;
    date(take_year(c.skip("-/.,'’"))?, month, day)
}

/// `October 22, 2013`, `Oct-22-13` or `Oct 22 '13`.
fn name_and_day(c: &mut Cursor) -> Option<Date> {
    let month = c.month()?;
    let is_joined = c.at_digit();
    let day = take_day(c.skip("-/."))?;
    // `NOV4 13` is no date but the fourth week of November 2013.
    if is_joined && c.0.starts_with(' ') && Cursor(c.0).skip("").digits(4).len() == 2 {
        return None;
    }
    date(take_year(c.skip("-/,'’"))?, month, day)
}

/// `22/10/2013` or `10-22-13`.
fn numeric(c: &mut Cursor) -> Option<Written> {
    let (first, mark, second) = (c.small()?, c.mark("/-._")?, c.small()?);
    c.mark("/-._").filter(|&next| next == mark)?;
    let year = take_year(c)?;
    let (day_first, month_first) = (date(year, second, first), date(year, first, second));
    day_first.or(month_first).and(Some(Written { day_first, month_first, time: None }))
}
