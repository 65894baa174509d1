//! Range checks that the `ea` crates share. Each returns the value that it passed.

use crate::{Dividend, Error, MAX_DIVIDENDS, MAX_EVENTS, Years};

/// The largest magnitude of any input. Products of a few such numbers cannot overflow.
pub const HUGE: f64 = 1e15;

/// Passes a finite `value` for which `holds` is true.
#[inline]
pub fn that(name: &'static str, value: f64, holds: bool, valid: &'static str) -> Result<f64, Error> {
    if holds && value.is_finite() { Ok(value) } else { Err(Error::out_of_range(name, value, valid)) }
}

/// Passes a number of either sign.
#[inline]
pub fn real(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, value.abs() <= HUGE, "from -1e15 to 1e15")
}

/// Passes a number above zero.
#[inline]
pub fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, (1.0 / HUGE..=HUGE).contains(&value), "positive (1e-15 to 1e15)")
}

/// Passes zero or a number above it.
#[inline]
pub fn non_negative(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, (0.0..=HUGE).contains(&value), "zero or positive (at most 1e15)")
}

/// Passes a probability.
#[inline]
pub fn probability(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, (0.0..=1.0).contains(&value), "from 0 to 1")
}

/// Passes the mean of a jump in the log price.
pub fn log_size(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, value.abs() <= 10.0, "from -10 to 10")
}

/// Passes the standard deviation of a jump in the log price.
pub fn log_spread(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, (0.0..=10.0).contains(&value), "from 0 to 10")
}

/// Passes the decay rate of an upper tail.
pub fn upward_rate(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, value > 1.0 && value <= HUGE, "above 1 (at most 1e15), or the stock has no finite mean")
}

/// Passes a time from now, in years.
#[inline]
pub fn years(name: &'static str, value: f64) -> Result<f64, Error> {
    that(name, value, (0.0..=100.0).contains(&value), "from 0 to 100 years")
}

/// Passes a list length from `min` to `max`.
pub fn count(name: &'static str, count: usize, min: usize, max: usize) -> Result<(), Error> {
    if (min..=max).contains(&count) { Ok(()) } else { Err(Error::Count { name, count, min, max }) }
}

/// Passes a list of exactly `N` parameter values.
pub fn values<const N: usize>(values: &[f64]) -> Result<[f64; N], Error> {
    values.try_into().map_err(|_| Error::Count { name: "values", count: values.len(), min: N, max: N })
}

/// Finds the choice that `name` spells.
pub fn choice<T: Copy + std::fmt::Display>(what: &'static str, name: &str, choices: &[T]) -> Result<T, Error> {
    choices.iter().copied().find(|choice| choice.to_string() == name).ok_or_else(|| Error::Unknown {
        what,
        name: name.to_owned(),
        known: choices.iter().map(T::to_string).collect(),
    })
}

/// Passes the times of at most [`MAX_EVENTS`] announcements, earliest first.
pub fn events(times: impl IntoIterator<Item = Years>) -> Result<Vec<f64>, Error> {
    let times = times.into_iter().take(MAX_EVENTS + 1).map(|time| years("event time", time.0));
    let mut times = times.collect::<Result<Vec<_>, _>>()?;
    count("events", times.len(), 0, MAX_EVENTS)?;
    times.sort_by(f64::total_cmp);
    Ok(times)
}

/// Passes at most [`MAX_DIVIDENDS`] dividends, earliest first.
pub fn dividends(dividends: impl IntoIterator<Item = Dividend>) -> Result<Vec<Dividend>, Error> {
    let mut dividends: Vec<_> = dividends.into_iter().take(MAX_DIVIDENDS + 1).collect();
    count("dividends", dividends.len(), 0, MAX_DIVIDENDS)?;
    dividends.sort_by(|a, b| a.time().total_cmp(&b.time()));
    Ok(dividends)
}
