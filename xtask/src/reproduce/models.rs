//! The paper's models from its symbols, in the order in which it lists them.

use ea_cli::failure::Outcome;
use ea_core::{
    Base, DoubleExponential, DoubleExponentialParameters, Expiry, Gaussian, Heston, HestonParameters, Jump, Kou,
    KouParameters, Market, Model, OptionType, Price, Rate, Spot, Strike, Years,
};
use ea_european::Fourier;

/// The paper's day is a trading day.
pub const DAY: f64 = 1.0 / 252.0;
pub const MONTH: f64 = 1.0 / 12.0;

/// Spot 100 and a rate of 2%, as in all the paper's examples.
pub fn market() -> Outcome<Market> {
    market_at(100.0)
}

pub fn market_at(spot: f64) -> Outcome<Market> {
    Ok(Market::new(Spot(spot), Rate(0.02))?)
}

/// σ, κ, p, λ₁, λ₂.
pub fn kou([sigma, intensity, p_up, rate_up, rate_down]: [f64; 5]) -> Outcome<Base> {
    Ok(Kou::new(KouParameters { sigma, intensity, p_up, rate_up, rate_down })?.into())
}

/// ν, ϑ, ζ, ρ, σ₀².
pub fn heston([kappa, theta, xi, rho, v0]: [f64; 5]) -> Outcome<Base> {
    Ok(Heston::new(HestonParameters { kappa, theta, xi, rho, v0 })?.into())
}

/// σₑ.
pub fn gaussian(sigma: f64) -> Outcome<Jump> {
    Ok(Gaussian::new(sigma)?.into())
}

/// u, η₁, η₂.
pub fn double_exponential([p_up, rate_up, rate_down]: [f64; 3]) -> Outcome<Jump> {
    Ok(DoubleExponential::new(DoubleExponentialParameters { p_up, rate_up, rate_down })?.into())
}

/// A base with one announcement, this many years from now.
pub fn announced(base: &Base, jump: &Jump, time: f64) -> Outcome<Model> {
    Ok(Model::new(base.clone()).with_jump(jump.clone(), [Years(time)])?)
}

/// The model's implied volatility, from the out-of-the-money price, which keeps its digits far into the wings.
pub fn implied_volatility(model: &Model, expiry: &Expiry, strike: f64) -> Outcome<f64> {
    let side = if strike < expiry.forward() { OptionType::Put } else { OptionType::Call };
    let price = Fourier::default().wing_price(model, expiry, Strike(strike))?;
    Ok(ea_iv::implied_volatility(Price(price), expiry, side, Strike(strike))?)
}
