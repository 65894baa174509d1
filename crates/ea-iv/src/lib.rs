//! Black-Scholes implied volatility, and its behaviour before an earnings announcement.
//!
//! | To find | Use |
//! | --- | --- |
//! | The volatility of a European price | [`implied_volatility`], or [`implied_volatilities`] for many |
//! | A volatility with or without the announcement | [`TermStructure`] |
//! | Bounds on a model's volatility | [`Bounds`] |
//! | A model's volatility at extreme strikes | [`Wings`] |
//!
//! ```
//! use ea_core::{Gaussian, Market, OptionType, Price, Rate, Spot, Strike, Volatility, Years};
//! use ea_iv::{TermStructure, implied_volatility};
//!
//! let week = Years(5.0 / 252.0);
//! let expiry = Market::new(Spot(100.0), Rate(0.04))?.expiry(week)?;
//! let quoted = implied_volatility(Price(2.5), &expiry, OptionType::Call, Strike(100.0))?;
//! let earnings = TermStructure::new(Gaussian::new(0.05)?, [Years(1.0 / 252.0)])?;
//! let without = earnings.base_volatility(Volatility(quoted), Years(0.0)..week)?;
//! assert_eq!(format!("{quoted:.2} {without:.2}"), "0.44 0.26");
//! # Ok::<(), ea_iv::Error>(())
//! ```

mod bounds;
mod error;
mod inversion;
mod term_structure;
mod wings;

pub use bounds::{Bounds, Obstacle, UpperBound};
pub use error::Error;
pub use inversion::{Quote, implied_volatilities, implied_volatilities_into, implied_volatility};
pub use term_structure::TermStructure;
pub use wings::Wings;

// The types in this crate's signatures, so that it can be a program's only dependency.
pub use ea_core;

/// √T, for a time to expiry that is in range and not zero.
fn root_time(time: ea_core::Years) -> Result<f64, Error> {
    if ea_core::check::years("expiry", time.0)? > 0.0 { Ok(time.0.sqrt()) } else { Err(Error::Expired) }
}
