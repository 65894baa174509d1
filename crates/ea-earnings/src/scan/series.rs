//! The time-series estimate, from the rows that came before. It reads only rows, so a resumed scan gives the same.

use super::{Row, row::rounded};
use ea_calib::estimators::{Observation, time_series_least_squares};
use ea_core::{Volatility, Years};
use ea_market::{Clock, Date, Moment, calendar};
use std::collections::{HashMap, VecDeque};

/// The dates that are remembered for a symbol: a quarter's sessions.
const REMEMBERED: usize = 64;

/// One expiry's at-the-money volatility on one date, with one announcement to come.
#[derive(Clone, Copy)]
struct Point {
    jump: Moment,
    expiry: Date,
    as_of: Moment,
    volatility: f64,
}

#[derive(Default)]
pub(super) struct Series(HashMap<Option<String>, VecDeque<Point>>);

impl Series {
    /// Fills in a new row's estimate.
    pub fn estimate(&self, row: Row) -> Row {
        let Some((point, clock)) = Point::of(&row).zip(row.clock) else { return row };
        let known = self.0.get(&row.symbol).into_iter().flatten();
        let earlier = known.filter(|other| other.follows_same(&point) && other.as_of.date() < point.as_of.date());
        let observations: Vec<_> = earlier.chain([&point]).filter_map(|point| point.observation(clock)).collect();
        let estimate = time_series_least_squares(&observations).ok().and_then(|split| rounded(split.event));
        Row { time_series_estimate: estimate, time_series_dates: Some(observations.len()), ..row }
    }

    pub fn remember(&mut self, row: &Row) {
        let Some(point) = Point::of(row) else { return };
        let points = self.0.entry(row.symbol.clone()).or_default();
        points.retain(|other| !(other.follows_same(&point) && other.as_of.date() == point.as_of.date()));
        if points.len() == REMEMBERED {
            points.pop_front();
        }
        points.push_back(point);
    }
}

impl Point {
    fn of(row: &Row) -> Option<Self> {
        row.announcements.filter(|&count| count == 1)?;
        Some(Self { jump: row.earnings?.jump_time(), expiry: row.expiry?, as_of: row.as_of?, volatility: row.atm_iv? })
    }

    fn follows_same(&self, other: &Self) -> bool {
        (self.jump, self.expiry) == (other.jump, other.expiry)
    }

    /// The quoted volatility is on ACT/365, and the estimator needs it on the clock of the variance.
    fn observation(&self, clock: Clock) -> Option<Observation> {
        let [quoted, left] =
            [Clock::Calendar, clock].map(|clock| clock.years(self.as_of, calendar::close(self.expiry)));
        Observation::new(Years(left), Volatility(self.volatility * (quoted / left).sqrt())).ok()
    }
}
