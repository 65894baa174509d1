//! Prices from independent pricers, for kinds of case that the workspace's own reference files lack.

use crate::*;
use ea_american::{Error, Flat, Stepping};
use ea_core::vector::Level;
use ea_test_support::{assert_near, references};

/// Each row names its source. Its tolerance is the engine's plus the source's own uncertainty.
#[test]
fn every_vector_level_holds_the_references() {
    for case in references(include_str!("references.jsonl"), |_| true) {
        let method = if case.exercise == Exercise::American { Stepping::price } else { Stepping::european_price };
        for level in Level::available() {
            let price = || method(&Stepping::default(), &case.model, &case.market, &case.contract);
            case.assert_holds(level.run(price).unwrap().unwrap());
        }
    }
}

/// The boundary method shares nothing with time-stepping. The strikes run through the exercise boundary, where grids
/// converge least regularly.
#[test]
fn each_preset_meets_its_tolerance_across_the_exercise_boundary() {
    let market = market(0.05, 0.0);
    for strike in (0..24).map(|i| 108.0 + 0.17 * f64::from(i)) {
        let expected = Flat::fine().price(Volatility(0.15), &market, &put(strike, 0.25)).unwrap();
        for (engine, tolerance) in [(Stepping::default(), 1e-4), (Stepping::fine(), 2e-5), (Stepping::coarse(), 0.03)] {
            assert_near(engine.price(&black_scholes(0.15), &market, &put(strike, 0.25)).unwrap(), expected, tolerance);
        }
    }
}

/// A small rate puts the boundary far below the strike, and leaves a premium no larger than a coarse grid's ripples.
#[test]
fn a_small_premium_from_a_distant_boundary_meets_the_tolerance() {
    for [strike, time, sigma, rate, dividend_yield] in [
        [86.7845, 1.8294, 0.7691, 0.0025, 0.0221],
        [123.3799, 1.9196, 0.7225, 0.0101, 0.0803],
        [91.5103, 0.8158, 0.6367, 0.0048, 0.011],
        [96.1644, 1.4562, 0.6551, 0.0033, 0.0153],
    ] {
        let (market, put) = (market(rate, dividend_yield), put(strike, time));
        let expected = Flat::fine().price(Volatility(sigma), &market, &put).unwrap();
        assert_near(Stepping::default().price(&black_scholes(sigma), &market, &put).unwrap(), expected, 1e-4);
    }
}

#[test]
fn one_solve_prices_strikes_from_a_tenth_to_four_times_the_spot() {
    let (market, strikes) = (market(0.05, 0.02), [10.0, 39.0, 60.0, 100.0, 115.0, 245.0, 400.0]);
    for option_type in [OptionType::Put, OptionType::Call] {
        let prices = Stepping::default().prices(&black_scholes(0.3), &market, Years(0.5), option_type, &strikes);
        for (price, strike) in prices.unwrap().into_iter().zip(strikes) {
            let contract = Contract::new(option_type, Strike(strike), Years(0.5)).unwrap();
            assert_near(price, Flat::fine().price(Volatility(0.3), &market, &contract).unwrap(), 1e-4);
        }
    }
}

/// With no volatility the holder picks the best time on the forward path: here ln(rK/qS)/(r − q) years from now.
#[test]
fn vanishing_volatility_waits_for_the_best_time() {
    let best = (0.02f64 * 200.0 / (0.045 * 100.0)).ln() / (0.02 - 0.045);
    let expected = 200.0 * (-0.02 * best).exp() - 100.0 * (-0.045 * best).exp();
    for sigma in [0.0, 1e-9, 1e-4] {
        let price = Stepping::default().price(&black_scholes(sigma), &market(0.02, 0.045), &put(200.0, 6.0));
        assert_near(price.unwrap(), expected, 1e-4);
    }
}

#[test]
fn an_announcement_at_an_expiry_of_zero_is_priced_by_blacks_formula() {
    let (market, model) = (market(0.05, 0.0), announcing(black_scholes(0.2), 0.1, 0.0));
    let one_year = Expiry::new(Forward(100.0), Discount(1.0), Years(1.0)).unwrap();
    let expected = black_price(Volatility(0.1), &one_year, OptionType::Put, Strike(105.0)).unwrap();
    assert_near(Stepping::default().price(&model, &market, &put(105.0, 0.0)).unwrap(), expected, 1e-8);
    assert_eq!(Stepping::default().price(&black_scholes(0.2), &market, &put(105.0, 0.0)), Ok(5.0));
}

/// Brownian motion, as a user would write it.
#[derive(Debug)]
struct Brownian {
    declared_levy: bool,
}

impl BaseProcess for Brownian {
    fn cumulant(&self, time: f64, s: Complex64) -> Complex64 {
        s * (s - 1.0) * (0.02 * time)
    }

    fn strip(&self, _: f64) -> Strip {
        Strip::UNBOUNDED
    }

    fn is_levy(&self) -> bool {
        self.declared_levy
    }
}

#[test]
fn a_user_defined_base_is_priced_if_it_is_levy() {
    let (engine, market, put) = (Stepping::default(), market(0.05, 0.0), put(105.0, 0.5));
    let greeks = |declared_levy| engine.greeks(&Model::new(Base::custom(Brownian { declared_levy })), &market, &put);
    let flat = |sigma: f64| Flat::fine().price(Volatility(sigma), &market, &put).unwrap();
    assert_near(greeks(true).unwrap().price, flat(0.2), 1e-4);
    assert_near(greeks(true).unwrap().vega, (flat(0.202) - flat(0.198)) / 0.004, 0.01);
    assert!(matches!(greeks(false), Err(Error::Unsupported { .. })));
}

#[test]
fn a_tolerance_beyond_the_limit_on_work_is_an_error() {
    let engine = Stepping::default().with_tolerance(1e-9).unwrap();
    let model = heston([4.0, 0.05, 1.0, -0.5, 0.03])
        .with_jump(Gaussian::new(0.01).unwrap(), (1..400).map(|i| Years(0.01 * f64::from(i))));
    assert!(matches!(engine.price(&model.unwrap(), &market(0.05, 0.0), &put(100.0, 4.0)), Err(Error::Accuracy { .. })));
    assert!(matches!(engine.with_tolerance(0.0), Err(Error::Input(_))));
}
