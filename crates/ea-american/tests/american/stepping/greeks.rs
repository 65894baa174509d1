//! Greeks against differences of prices, each of which chooses its own grids.

use crate::*;
use ea_american::{Error, Stepping};
use ea_test_support::assert_near;

type Method<T> = fn(&Stepping, &Model, &Market, &Contract) -> Result<T, Error>;

/// The inputs of a case, each of which a difference moves: spot, time passed, rate, volatility and the jump's size.
const INPUTS: [f64; 5] = [100.0, 0.0, 0.05, 0.25, 0.06];
const STEPS: [f64; 5] = [0.4, 0.004, 0.004, 0.004, 0.002];

struct Case {
    base: fn(f64) -> Model,
    contract: fn(f64, f64) -> Contract,
    cash: f64,
}

impl Case {
    fn run<T>(&self, engine: Stepping, method: Method<T>, [spot, passed, rate, sigma, jump]: [f64; 5]) -> T {
        let model = announcing((self.base)(sigma), jump, 0.1 - passed);
        let market = paying_cash(Market::new(Spot(spot), Rate(rate)).unwrap(), 0.2 - passed, self.cash);
        method(&engine, &model, &market, &(self.contract)(102.0, 0.3 - passed)).unwrap()
    }

    fn check(&self, greeks: Method<Greeks>, price: Method<f64>) {
        let moved = |input: usize, direction: f64| {
            let mut inputs = INPUTS;
            inputs[input] += direction * STEPS[input];
            self.run(Stepping::default().with_tolerance(5e-7).unwrap(), price, inputs)
        };
        let found = self.run(Stepping::default(), greeks, INPUTS);
        assert_near(found.price, self.run(Stepping::default(), price, INPUTS), 1e-7);
        let slopes = [found.delta, found.theta, found.rho, found.vega, found.event_vega];
        for (input, slope) in slopes.into_iter().enumerate() {
            assert_near(slope, (moved(input, 1.0) - moved(input, -1.0)) / (2.0 * STEPS[input]), 2e-3 * slope.abs());
        }
        let bend = (moved(0, 1.0) + moved(0, -1.0) - 2.0 * moved(0, 0.0)) / STEPS[0].powi(2);
        assert_near(found.gamma, bend, 5e-3 * bend);
        // The Gaussian jump's one parameter is its standard deviation.
        assert_near(*found.sensitivities.last().unwrap(), found.event_vega, 1e-6);
    }
}

#[test]
fn american_greeks_match_differences() {
    Case { base: black_scholes, contract: put, cash: 0.0 }.check(Stepping::greeks, Stepping::price);
    Case { base: black_scholes, contract: call, cash: 2.0 }.check(Stepping::greeks, Stepping::price);
}

#[test]
fn greeks_under_heston_match_differences() {
    let base = |sigma: f64| heston([3.0, sigma * sigma, 0.4, -0.5, sigma * sigma]);
    Case { base, contract: call, cash: 2.0 }.check(Stepping::greeks, Stepping::price);
}

#[test]
fn european_greeks_under_cash_match_differences() {
    Case { base: black_scholes, contract: put, cash: 8.0 }.check(Stepping::european_greeks, Stepping::european_price);
}

#[test]
fn a_solution_agrees_with_the_greeks() {
    let case = Case { base: black_scholes, contract: put, cash: 0.5 };
    let solution = case.run(Stepping::default(), Stepping::solve, INPUTS);
    let greeks = case.run(Stepping::default(), Stepping::greeks, INPUTS);
    assert_eq!(
        [solution.price, solution.delta, solution.gamma, solution.theta, solution.event_vega],
        [greeks.price, greeks.delta, greeks.gamma, greeks.theta, greeks.event_vega]
    );
    assert_near(
        solution.price - solution.premium,
        case.run(Stepping::default(), Stepping::european_price, INPUTS),
        1e-7,
    );
}

#[test]
fn an_exercised_option_moves_with_the_stock_alone() {
    let greeks = Stepping::default().greeks(&black_scholes(0.2), &market(0.05, 0.0), &put(130.0, 0.5)).unwrap();
    assert_eq!([greeks.price, greeks.delta, greeks.gamma, greeks.theta, greeks.vega], [30.0, -1.0, 0.0, 0.0, 0.0]);
}

/// An announcement that is due now can only be moved later.
#[test]
fn theta_is_one_sided_at_an_announcement() {
    let (engine, market) = (Stepping::fine(), market(0.05, 0.0));
    let model = |time: f64| announcing(black_scholes(0.25), 0.06, time);
    let earlier = engine.price(&model(0.002), &market, &put(102.0, 0.302)).unwrap();
    let now = engine.greeks(&model(0.0), &market, &put(102.0, 0.3)).unwrap();
    assert_near(now.theta, (now.price - earlier) / 0.002, 0.02);
}
