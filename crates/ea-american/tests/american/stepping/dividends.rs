//! Dividends at awkward times and of awkward sizes, against prices that need no grid.

use crate::*;
use ea_american::{Error, Flat, Stepping};
use ea_test_support::assert_near;

fn black(spot: f64, contract: &Contract) -> f64 {
    let expiry = Market::new(Spot(spot), Rate(0.05)).unwrap().expiry(Years(contract.expiry())).unwrap();
    black_price(Volatility(0.3), &expiry, contract.option_type(), Strike(contract.strike())).unwrap()
}

/// The American and the European price with one cash dividend.
fn prices(time: f64, amount: f64, contract: &Contract) -> [f64; 2] {
    let market = paying_cash(market(0.05, 0.0), time, amount);
    let methods = [Stepping::price, Stepping::european_price];
    methods.map(|method| method(&Stepping::default(), &black_scholes(0.3), &market, contract).unwrap())
}

#[test]
fn a_dividend_now_lowers_the_spot_unless_the_holder_exercises_first() {
    let [american, european] = prices(0.0, 4.0, &put(100.0, 0.5));
    let after = Market::new(Spot(96.0), Rate(0.05)).unwrap();
    assert_near(american, Flat::fine().price(Volatility(0.3), &after, &put(100.0, 0.5)).unwrap(), 1e-4);
    assert_near(european, black(96.0, &put(100.0, 0.5)), 1e-4);
    assert_near(prices(0.0, 4.0, &call(100.0, 0.5))[0], black(96.0, &call(100.0, 0.5)), 1e-4);
    assert_eq!(prices(0.0, 4.0, &call(60.0, 0.5))[0], 40.0);
}

#[test]
fn a_dividend_at_expiry_raises_the_strike_of_a_european_call_only() {
    let [american, european] = prices(0.5, 4.0, &call(100.0, 0.5));
    assert_near(american, black(100.0, &call(100.0, 0.5)), 1e-4);
    assert_near(european, black(100.0, &call(104.0, 0.5)), 1e-4);
}

#[test]
fn a_dividend_larger_than_the_stock_takes_it_to_zero() {
    let [american, european] = prices(0.25, 1000.0, &put(100.0, 0.5));
    assert_near(american, 100.0 * (-0.05f64 * 0.25).exp(), 1e-4);
    assert_near(european, 100.0 * (-0.05f64 * 0.5).exp(), 1e-4);
    let [american, european] = prices(0.25, 1000.0, &call(100.0, 0.5));
    assert_near(american, black(100.0, &call(100.0, 0.25)), 1e-4);
    assert_near(european, 0.0, 1e-4);
}

/// A put on what is left after a dividend at expiry is a spread of two plain puts.
#[test]
fn a_dividend_that_may_exceed_the_stock_floors_the_european_put() {
    let expected = black(100.0, &put(110.0, 0.5)) - black(100.0, &put(90.0, 0.5));
    assert_near(prices(0.5, 90.0, &put(20.0, 0.5))[1], expected, 1e-4);
}

#[test]
fn each_strike_has_its_own_solve_under_cash() {
    let (market, strikes) = (paying_cash(market(0.05, 0.0), 0.5, 4.0), [70.0, 100.0, 130.0]);
    let prices = Stepping::default().prices(&black_scholes(0.3), &market, Years(0.5), OptionType::Call, &strikes);
    for (price, strike) in prices.unwrap().into_iter().zip(strikes) {
        assert_near(price, black(100.0, &call(strike, 0.5)), 1e-4);
    }
    let bounds = Stepping::default().bounds(&black_scholes(0.3), &market, &call(100.0, 0.5));
    assert!(matches!(bounds, Err(Error::Unsupported { .. })));
}
