//! The numerical evidence for the misprints that docs/paper.md lists.

use super::models::{DAY, announced, double_exponential, gaussian, heston, implied_volatility, market};
use super::table1;
use ea_core::{BlackScholes, Contract, Market, Model, Rate, Spot, Strike, Years};
use ea_european::{ClosedForm, Convolution};
use ea_iv::{Bounds, UpperBound};

/// The most by which a way of pricing misses Table 1.
fn miss_of_table_1(price: impl Fn(&Model, &Market, &Contract) -> f64) -> f64 {
    let (model, market, mut largest) = (table1::model().unwrap(), market().unwrap(), 0.0_f64);
    for (strike, row) in table1::PRINTED {
        for ((_, time), (printed, _)) in table1::EXPIRIES.into_iter().zip(row) {
            let call = Contract::call(Strike(strike), Years(time)).unwrap();
            largest = largest.max((price(&model, &market, &call) - printed).abs());
        }
    }
    largest
}

#[track_caller]
fn assert_rounds_to(value: f64, text: &str) {
    let places = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    assert_eq!(format!("{value:.places$}"), text);
}

#[test]
fn a_drift_without_interest_misses_table_1() {
    let miss = miss_of_table_1(|model, market, call| {
        // A yield equal to the rate takes the interest out of the drift.
        ClosedForm::default().price(model, &market.clone().with_yield(Rate(market.rate())).unwrap(), call).unwrap()
    });
    assert_rounds_to(miss, "1.4");
}

#[test]
fn the_printed_sign_of_alpha_misses_table_1() {
    let alpha = (0.55 * 15.0 / 14.0 + 0.45 * 12.0 / 13.0_f64).ln();
    // Moving k by δ exercises at K exp δ, and still pays K.
    let with_k_moved_by = |shift: f64| {
        miss_of_table_1(|model, market, call| {
            let (engine, time) = (ClosedForm::default(), call.expiry());
            let moved = Contract::call(Strike(call.strike() * shift.exp()), Years(time)).unwrap();
            let cash = call.strike() * (-market.rate() * time).exp();
            market.spot() * engine.delta(model, market, &moved).unwrap()
                - cash * engine.exercise_probability(model, market, &moved).unwrap()
        })
    };
    assert!(with_k_moved_by(0.0) < 0.0005);
    assert_rounds_to(with_k_moved_by(-2.0 * alpha), "0.02");
}

#[test]
fn the_convolution_needs_its_discount() {
    let price =
        |model: &Model, market: &Market, call: &Contract| Convolution::default().price(model, market, call).unwrap();
    assert!(miss_of_table_1(price) < 0.0005);
    let undiscounted = miss_of_table_1(|model, market, call| price(model, market, call) * (0.02 * call.expiry()).exp());
    assert_rounds_to(undiscounted, "0.32");
}

#[test]
fn theta_is_half_of_what_the_text_says() {
    let (base, jump) = (BlackScholes::new(0.1).unwrap().into(), gaussian(0.04).unwrap());
    let model = announced(&base, &jump, DAY).unwrap();
    let price = |spot: f64, days: f64| {
        let call = Contract::call(Strike(100.0), Years(days * DAY)).unwrap();
        ClosedForm::default().price(&model, &Market::new(Spot(spot), Rate(0.0)).unwrap(), &call).unwrap()
    };
    let theta = (price(100.0, 4.99) - price(100.0, 5.01)) / (0.02 * DAY);
    let gamma = (price(100.01, 5.0) - 2.0 * price(100.0, 5.0) + price(99.99, 5.0)) / 1e-4;
    assert_rounds_to(-theta / (0.1_f64.powi(2) * 100.0_f64.powi(2) * gamma), "0.5000");
}

#[test]
fn hestons_critical_moments_need_an_imaginary_root() {
    let (nu, zeta, rho) = (2.7, 0.7075, -0.54);
    let strip = Model::new(heston([nu, 0.077, zeta, rho, 0.073]).unwrap()).strip(Years(1.0));
    for (order, text) in [(strip.upper(), "14.0224"), (strip.lower(), "-4.7811")] {
        assert_rounds_to(order, text);
        let drift: f64 = nu - rho * zeta * order;
        let radicand = drift * drift + zeta * zeta * (order - order * order);
        assert!(radicand < 0.0);
        // With an imaginary root, coth becomes cot.
        let root = (-radicand).sqrt();
        assert!((drift + root / (0.5 * root).tan()).abs() < 1e-8);
    }
}

#[test]
fn a_fat_tailed_jump_breaks_the_upper_bound() {
    let (base, jump) = (heston([4.04, 0.05, 1.01, 0.0, 0.03]).unwrap(), double_exponential([0.5, 2.0, 2.0]).unwrap());
    let (model, expiry) = (announced(&base, &jump, DAY).unwrap(), market().unwrap().expiry(Years(0.25)).unwrap());
    let UpperBound::Approximate(bound, _) = Bounds::new(&model, Years(0.25)).unwrap().upper() else {
        panic!("the formula is neither proven nor missing");
    };
    assert_rounds_to(bound, "1.427");
    assert_rounds_to(implied_volatility(&model, &expiry, expiry.forward()).unwrap(), "1.455");
}
