//! The flat-volatility pricer. `values.json` comes from `tests/oracle/flat_american.py` in the workspace.

mod dividends;
mod properties;
mod references;

use ea_american::Flat;
use ea_core::{Contract, OptionType, Strike, Years};

/// Each preset, with the error that it promises in a price at a spot of 100, and in a volatility.
fn presets() -> [(Flat, f64, f64); 3] {
    [(Flat::coarse(), 5e-4, 1e-4), (Flat::default(), 1e-4, 2e-5), (Flat::fine(), 1e-5, 2e-6)]
}

fn option(is_call: bool, strike: f64, time: f64) -> Contract {
    Contract::new(if is_call { OptionType::Call } else { OptionType::Put }, Strike(strike), Years(time)).unwrap()
}
