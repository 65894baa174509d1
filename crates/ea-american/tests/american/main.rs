//! The three engines, against references and each other.

mod barone_adesi;
mod flat;
mod stepping;

use ea_core::*;

fn market(rate: f64, dividend_yield: f64) -> Market {
    Market::new(Spot(100.0), Rate(rate)).unwrap().with_yield(Rate(dividend_yield)).unwrap()
}

fn put(strike: f64, expiry: f64) -> Contract {
    Contract::put(Strike(strike), Years(expiry)).unwrap()
}

fn call(strike: f64, expiry: f64) -> Contract {
    Contract::call(Strike(strike), Years(expiry)).unwrap()
}

fn black_scholes(sigma: f64) -> Model {
    Model::new(BlackScholes::new(sigma).unwrap())
}

fn heston([kappa, theta, xi, rho, v0]: [f64; 5]) -> Model {
    Model::new(Heston::new(HestonParameters { kappa, theta, xi, rho, v0 }).unwrap())
}

/// The model with a Gaussian jump at one time.
fn announcing(model: Model, sigma: f64, time: f64) -> Model {
    model.with_jump(Gaussian::new(sigma).unwrap(), [Years(time)]).unwrap()
}

fn paying_cash(market: Market, time: f64, amount: f64) -> Market {
    market.with_dividends([Dividend::cash(Years(time), amount).unwrap()]).unwrap()
}
