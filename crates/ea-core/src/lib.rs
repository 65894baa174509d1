//! Price processes, earnings jump laws, contracts and vector maths for option pricing.

mod contract;
mod error;
mod units;

pub use contract::{Contract, Exercise, OptionType};
pub use error::Error;
#[doc(hidden)]
pub use error::check;
pub use units::{Discount, Forward, Price, Rate, Spot, Strike, Volatility, Years};
