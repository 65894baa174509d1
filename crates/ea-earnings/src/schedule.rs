//! The times of announcements and dividends on a model's clock.

use crate::{DatedDividend, Error};
use ea_core::{Dividend, Years};
use ea_market::{Clock, Earnings, Moment};

/// Thirteen weeks: the usual gap between announcements, which keeps the day of the week.
pub(crate) const QUARTER_DAYS: u64 = 91;
const QUARTER: std::time::Duration = std::time::Duration::from_secs(QUARTER_DAYS * 86_400);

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
            time if dividend.amount() > 0.0 => Dividend::cash(time, dividend.amount()),
            time => Dividend::proportional(time, dividend.fraction()),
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
