//! Black-Scholes implied volatility, and its behaviour before an earnings announcement.
