//! The NYSE calendar, two clocks, and readers for option chains, daily prices and earnings dates.

pub mod calendar;
mod clock;
mod earnings;
mod error;
pub mod limits;
mod moment;
mod quote;
mod settings;
mod text;

pub use clock::Clock;
pub use ea_core::{Exercise, OptionType};
pub use earnings::{Earnings, Timing};
pub use error::Error;
pub use jiff::civil::Date;
pub use moment::{AsOf, Moment, parse_date};
pub use quote::{Chain, Quote, SetAside};
pub use settings::{DateOrder, DecimalMark, Field, PriceSource};
