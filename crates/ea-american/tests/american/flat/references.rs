//! Prices and volatilities against QuantLib and closed forms, and the reasons for having none.

use super::{option, presets};
use crate::market;
use ea_american::{Error, Flat};
use ea_core::vector::Level;
use ea_core::{Price, Spot, Volatility};

#[test]
fn every_preset_matches_quantlib_at_every_level() {
    let rows: Vec<(bool, f64, f64, f64, f64, f64, f64)> = serde_json::from_str(include_str!("values.json")).unwrap();
    assert!(rows.len() > 200);
    for level in Level::available() {
        for (flat, price_error, volatility_error) in presets() {
            for row @ &(is_call, strike, days, rate, dividend_yield, sigma, expected) in &rows {
                let (market, contract) = (market(rate, dividend_yield), option(is_call, strike, days / 365.0));
                let price = level.run(|| flat.price(Volatility(sigma), &market, &contract)).unwrap().unwrap();
                assert!((price - expected).abs() < price_error, "{level} {flat:?} {row:?}: {price}");
                if expected > contract.payoff(Spot(100.0)) + 1e-4 {
                    let invert = || flat.implied_volatility(Price(expected), &market, &contract);
                    let found = level.run(invert).unwrap().unwrap();
                    assert!((found - sigma).abs() < volatility_error, "{level} {flat:?} {row:?}: {found}");
                }
            }
        }
    }
}

#[test]
fn a_century_long_put_is_the_perpetual_one() {
    for (rate, dividend_yield, sigma) in
        [(0.2, 0.0, 0.3), (0.2, 0.3, 0.1), (0.05, 0.0, 0.01), (0.1, -0.1, 0.1), (0.1, 0.0, 3.0)]
    {
        // Merton's formula, with the negative root of ½σ²β(β − 1) + (r − q)β = r.
        let half: f64 = 0.5 - (rate - dividend_yield) / (sigma * sigma);
        let beta = half - f64::sqrt(half * half + 2.0 * rate / (sigma * sigma));
        let boundary = 100.0 * beta / (beta - 1.0);
        let perpetual = (100.0 - boundary) * (100.0 / boundary).powf(beta);
        for (flat, error, _) in presets() {
            let price = flat.price(Volatility(sigma), &market(rate, dividend_yield), &option(false, 100.0, 100.0));
            assert!((price.clone().unwrap() - perpetual).abs() < error, "{rate} {dividend_yield} {sigma}: {price:?}");
        }
    }
}

#[test]
fn vanishing_volatility_gives_the_best_certain_payoff() {
    // 100(e⁻ʳᵗ − e^(−qt)) peaks where e^(−rt) = ½ when q = 2r, which is before ten years.
    let (market, put) = (market(0.1, 0.2), option(false, 100.0, 10.0));
    for sigma in [0.0, 1e-300, 1e-12, 1e-9, 1e-7, 1e-5, 1e-4] {
        let price = Flat::fine().price(Volatility(sigma), &market, &put).unwrap();
        assert!((price - 25.0).abs() < 1e-5, "{sigma}: {price}");
    }
}

#[test]
fn each_price_with_no_volatility_has_its_reason() {
    use ea_iv::Error::{AboveMaximum, AtIntrinsic, BelowIntrinsic, Expired};
    let invert = |price, is_call, strike, time| {
        Flat::default().implied_volatility(Price(price), &market(0.05, 0.0), &option(is_call, strike, time))
    };
    let reason = |price, strike| match invert(price, false, strike, 0.5) {
        Err(Error::NoVolatility(reason)) => reason,
        other => panic!("{other:?}"),
    };
    assert!(matches!(reason(50.1, 150.1), AtIntrinsic { price: 50.1, .. }));
    assert!(matches!(reason(49.0, 150.0), BelowIntrinsic { price: 49.0, intrinsic: 50.0, .. }));
    assert!(matches!(reason(150.0, 150.0), AboveMaximum { price: 150.0, maximum: 150.0, .. }));
    assert_eq!(invert(1.0, false, 100.0, 0.0), Err(Expired.into()));
    assert!(matches!(invert(20.0, true, 80.0, 0.5), Err(Error::NoVolatility(BelowIntrinsic { .. }))));
    assert!(matches!(invert(149.9999, false, 150.0, 0.5), Err(Error::Accuracy { .. })));
    assert!(matches!(invert(f64::NAN, false, 100.0, 0.5), Err(Error::Input(_))));
    assert_eq!(invert(0.0, false, 80.0, 0.5), Ok(0.0));
}

#[test]
fn a_put_worth_more_than_its_discounted_strike_has_a_volatility() {
    let (market, put) = (market(0.1, 0.0), option(false, 300.0, 5.0));
    let price = Flat::fine().price(Volatility(0.9), &market, &put).unwrap();
    assert!(price > 300.0 * f64::exp(-0.5));
    assert!((Flat::default().implied_volatility(Price(price), &market, &put).unwrap() - 0.9).abs() < 2e-5);
}
