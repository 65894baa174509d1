//! The three engines, against reference values and each other.

mod fourier;
mod hostile;
mod properties;
mod references;

use ea_core::*;
use proptest::prelude::*;

fn kou(sigma: f64, intensity: f64, p_up: f64, rate_up: f64, rate_down: f64) -> Result<Base, Error> {
    Kou::new(KouParameters { sigma, intensity, p_up, rate_up, rate_down }).map(Base::from)
}

fn double_exponential(p_up: f64, rate_up: f64, rate_down: f64) -> Result<Jump, Error> {
    DoubleExponential::new(DoubleExponentialParameters { p_up, rate_up, rate_down }).map(Jump::from)
}

/// The base with `count` announcements, all of them now.
fn announced(base: impl Into<Base>, jump: impl Into<Jump>, count: usize) -> Model {
    Model::new(base).with_jump(jump, vec![Years(0.0); count]).unwrap()
}

fn market(spot: f64, rate: f64) -> Market {
    Market::new(Spot(spot), Rate(rate)).unwrap().with_yield(Rate(0.01)).unwrap()
}

fn option_types() -> impl Strategy<Value = OptionType> {
    prop_oneof![Just(OptionType::Call), Just(OptionType::Put)]
}
