//! American options under a flat volatility.
