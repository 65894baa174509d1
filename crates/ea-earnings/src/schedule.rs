//! Dated announcements and dividends, and their times on a model's clock.

use crate::Error;
use ea_core::{Dividend, Years};
use ea_market::{Clock, Date, Earnings, Moment, calendar};
use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// Thirteen weeks: the usual gap between announcements, which keeps the day of the week.
pub(crate) const QUARTER_DAYS: u64 = 91;
const QUARTER: std::time::Duration = std::time::Duration::from_secs(QUARTER_DAYS * 86_400);

/// A dividend with its ex-date, spelt `2013-11-06:3.05` for cash or `2013-11-06:0.6%` for a fraction of the price.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct DatedDividend {
    date: Date,
    cash: f64,
    fraction: f64,
}

#[derive(Deserialize)]
struct Unchecked {
    date: Date,
    cash: f64,
    fraction: f64,
}

impl TryFrom<Unchecked> for DatedDividend {
    type Error = Error;

    fn try_from(Unchecked { date, cash, fraction }: Unchecked) -> Result<Self, Error> {
        Dividend::cash(Years(0.0), cash)?;
        Dividend::proportional(Years(0.0), fraction)?;
        ea_core::check::that("cash", cash, cash == 0.0 || fraction == 0.0, "0 when there is a fraction")?;
        Ok(Self { date, cash, fraction })
    }
}

impl DatedDividend {
    /// A cash amount for each share. Fails if it is negative.
    pub fn cash(ex_date: Date, amount: f64) -> Result<Self, Error> {
        Unchecked { date: ex_date, cash: amount, fraction: 0.0 }.try_into()
    }

    /// A fraction of the price. Fails unless it is at least 0 and below 1.
    pub fn proportional(ex_date: Date, fraction: f64) -> Result<Self, Error> {
        Unchecked { date: ex_date, cash: 0.0, fraction }.try_into()
    }

    /// The ex-date.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The cash amount; zero for a proportional dividend.
    pub fn amount(&self) -> f64 {
        self.cash
    }

    /// The fraction of the price; zero for a cash dividend.
    pub fn fraction(&self) -> f64 {
        self.fraction
    }

    /// The stock drops at the first open on or after the ex-date.
    pub(crate) fn moment(&self) -> Moment {
        calendar::open(if calendar::is_trading_day(self.date) {
            self.date
        } else {
            calendar::next_trading_day(self.date)
        })
    }
}

impl FromStr for DatedDividend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || {
            Error::malformed(format!("{text:?} is not a dividend: write its ex-date and amount, as in 2013-11-06:3.05"))
        };
        let (date, amount) = text.split_once(':').ok_or_else(malformed)?;
        let date = ea_market::parse_date(date.trim())?;
        match amount.trim().strip_suffix('%') {
            Some(percent) => Self::proportional(date, percent.parse::<f64>().map_err(|_| malformed())? / 100.0),
            None => Self::cash(date, amount.trim().parse().map_err(|_| malformed())?),
        }
    }
}

/// Measures times from one moment on one clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timeline {
    pub now: Moment,
    pub clock: Clock,
}

impl Timeline {
    /// On the model's clock.
    pub fn variance_time(&self, to: Moment) -> Years {
        Years(self.clock.years(self.now, to))
    }

    /// On ACT/365, the clock of interest and of quoted volatilities.
    pub fn calendar_time(&self, to: Moment) -> Years {
        Years(Clock::Calendar.years(self.now, to))
    }

    /// The times of the announcements still to come.
    pub fn events(&self, earnings: &[Earnings]) -> Vec<Years> {
        let jumps = earnings.iter().map(|earnings| earnings.jump_time()).filter(|&jump| jump > self.now);
        // Measuring each from the one before counts every trading day once.
        let step = |(last, years): &mut (Moment, f64), jump| {
            (*last, *years) = (jump, *years + self.clock.years(*last, jump));
            Some(Years(*years))
        };
        jumps.scan((self.now, 0.0), step).collect()
    }

    /// The dividends that go ex after now and by `until`.
    pub fn dividends(&self, dividends: &[DatedDividend], until: Moment) -> Result<Vec<Dividend>, Error> {
        let convert = |dividend: &DatedDividend| match self.variance_time(dividend.moment()) {
            time if dividend.cash > 0.0 => Dividend::cash(time, dividend.cash),
            time => Dividend::proportional(time, dividend.fraction),
        };
        let coming = dividends.iter().filter(|dividend| self.now < dividend.moment() && dividend.moment() <= until);
        Ok(coming.map(convert).collect::<Result<_, _>>()?)
    }
}

/// The announcements whose jump comes by `until`: those given, then if `repeat` the last one every quarter.
pub(crate) fn announcements(given: &[Earnings], repeat: bool, until: Moment) -> Vec<Earnings> {
    let next = |last: &Earnings| Earnings::new(last.date().checked_add(QUARTER).ok()?, last.timing()).ok();
    let repeats = std::iter::successors(given.last().filter(|_| repeat).and_then(next), next);
    let all = given.iter().copied().chain(repeats).take(ea_core::MAX_EVENTS);
    all.take_while(|earnings| earnings.jump_time() <= until).collect()
}
