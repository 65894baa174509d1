//! Black-Scholes implied volatility, and its behaviour before an earnings announcement.

mod error;

pub use error::Error;
