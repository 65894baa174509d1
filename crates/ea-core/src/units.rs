//! Labels for numbers, so that two arguments cannot be swapped unnoticed. The call that takes one checks its range.

/// The stock's price now.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Spot(pub f64);

/// An option's strike price.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Strike(pub f64);

/// The stock's forward price for an expiry.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Forward(pub f64);

/// The value now of one unit paid at an expiry.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Discount(pub f64);

/// A continuously compounded annual rate, as a decimal: 0.05 is 5%.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Rate(pub f64);

/// A time from now, in years.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Years(pub f64);

/// An annual Black-Scholes volatility, as a decimal: 0.25 is 25%.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Volatility(pub f64);

/// An option's price, in the currency of the stock.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Price(pub f64);
