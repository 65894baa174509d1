//! Black-Scholes implied volatility, and its behaviour before an earnings announcement.

mod error;
mod inversion;

pub use error::Error;
pub use inversion::{Quote, implied_volatilities, implied_volatilities_into, implied_volatility};
