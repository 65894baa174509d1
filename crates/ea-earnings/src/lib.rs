//! From a dated option chain to the implied earnings move, forecasts and scenarios.
