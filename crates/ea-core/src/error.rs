//! The error for an input that is out of range, and the checks that raise it.

/// Why a model, contract or market could not be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its valid range.
    #[error("{name} is {value:?}, but must be {valid}")]
    #[non_exhaustive]
    OutOfRange {
        /// The input's name, as the JSON formats spell it.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The valid range, in words.
        valid: &'static str,
    },
    /// A list is too short or too long.
    #[error("{name} has {count} entries, but must have {}", count_range(*.min, *.max))]
    #[non_exhaustive]
    Count {
        /// The list's name.
        name: &'static str,
        /// How many entries it has.
        count: usize,
        /// The fewest allowed.
        min: usize,
        /// The most allowed.
        max: usize,
    },
    /// A word is not one of those allowed.
    #[error("unknown {what} {name:?}: use one of {}", .known.join(", "))]
    #[non_exhaustive]
    Unknown {
        /// What the word was meant to name.
        what: &'static str,
        /// What was given.
        name: String,
        /// The words allowed.
        known: Vec<String>,
    },
    /// A user-defined process or law was asked for new parameter values, but has no `with_values`.
    #[error("this process or law has no adjustable parameters: implement `parameters` and `with_values` for it")]
    NotParametric,
}

fn count_range(min: usize, max: usize) -> String {
    if min == max { min.to_string() } else { format!("from {min} to {max}") }
}

impl Error {
    /// An [`Error::OutOfRange`], for the constructor of a user-defined process or law.
    pub fn out_of_range(name: &'static str, value: f64, valid: &'static str) -> Self {
        Self::OutOfRange { name, value, valid }
    }
}

/// Range checks that the `ea` crates share. Each returns the value that it passed.
pub mod check {
    use super::Error;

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
}
