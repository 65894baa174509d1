//! Models of a stock's price around earnings announcements, and the inputs that every `ea` engine shares.
//!
//! One idea carries the library: the log price is a [base process](BaseProcess) plus one independent
//! [jump](JumpLaw) for each scheduled announcement, so a [`Model`]'s cumulant function is a sum. Any base goes with
//! any jump, including types that you define.
//!
//! ```
//! use ea_core::{Gaussian, Heston, HestonParameters, Market, Model, Rate, Spot, Years};
//!
//! let base = Heston::new(HestonParameters { kappa: 4.04, theta: 0.05, xi: 1.01, rho: -0.55, v0: 0.03 })?;
//! let model = Model::new(base).with_jump(Gaussian::new(0.0473)?, [Years(2.0 / 252.0)])?;
//! let expiry = Market::new(Spot(194.0), Rate(0.002))?.expiry(Years(4.0 / 252.0))?;
//! assert_eq!(model.events_until(Years(expiry.time())).len(), 1);
//! # Ok::<(), ea_core::Error>(())
//! ```
//!
//! Rates are continuously compounded, volatilities are decimals, and time is in years. The `serde` feature gives
//! [`Base`] and [`Jump`] a JSON form that is validated on reading.

mod base;
mod black;
#[doc(hidden)]
pub mod check;
mod contract;
mod error;
mod family;
mod fields;
mod greeks;
mod jump;
mod kernel;
#[doc(hidden)]
pub mod lanes;
mod market;
mod model;
mod numeric;
mod parameter;
pub mod special;
mod spelled;
mod units;
pub mod vector;

pub use base::{
    Base, BaseKind, BaseProcess, BlackScholes, Cgmy, CgmyParameters, Heston, HestonParameters, Kou, KouParameters,
    Merton, MertonParameters, VarianceGamma, VarianceGammaParameters,
};
pub use black::{black_price, black_vega};
pub use contract::{Contract, Exercise, OptionType};
pub use error::Error;

pub use greeks::Greeks;
pub use jump::{
    DoubleExponential, DoubleExponentialParameters, Gaussian, Jump, JumpKind, JumpLaw, MAX_MIXTURE_PARTS, Mixture,
    MixturePart,
};
pub use market::{Dividend, Expiry, MAX_DIVIDENDS, Market};
pub use model::{MAX_EVENTS, Model};
pub use num_complex::Complex64;
#[doc(hidden)]
pub use numeric::median;
pub use parameter::{Parameter, Strip};
pub use units::{Discount, Forward, Price, Rate, Spot, Strike, Volatility, Years};
