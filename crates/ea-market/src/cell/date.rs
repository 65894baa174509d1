//! Dates and times as people and programs write them.

use super::Cursor;
use crate::{Date, DateOrder, Moment, calendar};
use jiff::{SignedDuration, Timestamp, civil::Time, tz::Offset};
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
const ZONES: [(&[&str], Zone); 9] = [
    (&["et", "est", "edt", "eastern"], Zone::American(0)),
    (&["ct", "cst", "cdt", "central"], Zone::American(1)),
    (&["mt", "mst", "mdt", "mountain"], Zone::American(2)),
    (&["pt", "pst", "pdt", "pacific"], Zone::American(3)),
    (&["z", "utc", "gmt"], Zone::Fixed(0)),
    (&["bst", "cet"], Zone::Fixed(60)),
    (&["cest"], Zone::Fixed(120)),
    (&["hkt", "sgt"], Zone::Fixed(480)),
    (&["jst", "kst"], Zone::Fixed(540)),
];
/// Two-digit years below this are in the 2000s.
const CENTURY_PIVOT: i16 = 60;
/// The spreadsheet serial number of 1 January 1970.
const UNIX_SERIAL: f64 = 25_569.0;
const SECONDS_A_DAY: f64 = 86_400.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Zone {
    Unstated,
    /// Hours behind New York.
    American(i8),
    /// Minutes ahead of UTC.
    Fixed(i16),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TimeOfDay {
    time: Time,
    zone: Zone,
}

impl TimeOfDay {
    /// A cell that is only a time: `16:00`, `4:05 PM ET`, hours such as `16.5`, or a spreadsheet's fraction of a day.
    pub fn parse(text: &str) -> Option<Self> {
        Self::take(&mut Cursor(text)).or_else(|| {
            let number: f64 = text.replace(',', ".").parse().ok().filter(|number| (0.0..24.0).contains(number))?;
            let seconds = (number * if number < 1.0 { SECONDS_A_DAY } else { 3600.0 }).round() as i64;
            Some(Self {
                time: Time::midnight().checked_add(SignedDuration::from_secs(seconds)).ok()?,
                zone: Zone::Unstated,
            })
        })
    }

    pub fn take(cursor: &mut Cursor) -> Option<Self> {
        cursor.attempt(|c| {
            let hour = c.small()?;
            let part = |c: &mut Cursor| c.attempt(|c| c.mark(":").and_then(|_| c.small()));
            let (minute, second) = (part(c), part(c));
            if second.is_some() && c.mark(".,").is_some() {
                c.digits(usize::MAX);
            }
            let half = c.attempt(|c| {
                let half = c.skip("").word_of(&["am", "pm", "a", "p"])? as i8 % 2;
                c.skip(".").word_of(&["m"]);
                Some(half)
            });
            let hour = match half {
                Some(half) if hour <= 12 => hour % 12 + 12 * half,
                _ => minute.and(Some(hour))?,
            };
            let time = Time::new(hour, minute.unwrap_or(0), second.unwrap_or(0), 0).ok()?;
            Some(Self { time, zone: take_zone(c) })
        })
    }

    pub fn has_zone(self) -> bool {
        self.zone != Zone::Unstated
    }

    pub fn is_american(self) -> bool {
        matches!(self.zone, Zone::American(_))
    }

    /// Takes a time with no stated zone as UTC.
    pub fn or_utc(self) -> Self {
        if self.has_zone() { self } else { Self { zone: Zone::Fixed(0), ..self } }
    }

    /// This time on `date`. Midnight, as written or in New York, only pads a date and is no time at all.
    pub fn on(self, date: Date) -> Option<Moment> {
        let local = || Moment::in_new_york(date, self.time).unix_seconds();
        let seconds = match self.zone {
            Zone::Unstated => local(),
            Zone::American(hours) => local() + 3600 * i64::from(hours),
            Zone::Fixed(minutes) => {
                Offset::UTC.to_timestamp(date.to_datetime(self.time)).ok()?.as_second() - 60 * i64::from(minutes)
            }
        };
        Moment::from_unix_seconds(seconds)
            .filter(|moment| ![self.time, moment.civil().time()].contains(&Time::midnight()))
    }
}

fn take_zone(cursor: &mut Cursor) -> Zone {
    let named = cursor.attempt(|c| {
        c.skip(".(").attempt(|c| c.word_of(&["us"]).and_then(|_| c.mark("/")));
        ZONES.iter().find_map(|(names, zone)| c.word_of(names).map(|_| *zone))
    });
    let offset = cursor.attempt(|c| {
        let sign = if c.skip("").mark("+-")? == '-' { -1 } else { 1 };
        let hours = c.small().filter(|&hours| hours <= 14)?;
        c.mark(":");
        Some(Zone::Fixed(sign * (60 * i16::from(hours) + i16::from(c.small().unwrap_or(0)))))
    });
    offset.or(named).unwrap_or(Zone::Unstated)
}

/// A date, and its time if it has one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stamp {
    /// The date as it was written, in whatever zone.
    pub date: Date,
    pub moment: Option<Moment>,
}

impl Stamp {
    pub fn new(date: Date, time: Option<TimeOfDay>) -> Self {
        Self { date, moment: time.and_then(|time| time.on(date)) }
    }

    /// The trading day that quotes with this stamp belong to.
    pub fn session(self) -> Date {
        self.moment.map_or_else(|| calendar::last_trading_day(self.date), |moment| moment.quote_time().date())
    }
}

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
