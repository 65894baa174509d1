//! The exercise boundary.

use crate::*;
use ea_american::{ExerciseRegion, Flat, Stepping};
use ea_test_support::assert_near;

fn boundary(model: &Model, market: &Market, contract: &Contract) -> Vec<ExerciseRegion> {
    Stepping::default().solve(model, market, contract).unwrap().boundary
}

fn ends(region: &ExerciseRegion) -> (f64, f64) {
    region.spots.clone().unwrap().into_inner()
}

/// The spot at which a put's time value vanishes, from the root of that value at two spots just above it.
fn flat_boundary(expiry: f64, near: f64) -> f64 {
    let root = |spot: f64| {
        let market = Market::new(Spot(spot), Rate(0.05)).unwrap();
        (Flat::fine().price(Volatility(0.2), &market, &put(100.0, expiry)).unwrap() - (100.0 - spot)).sqrt()
    };
    let (first, second) = (root(near + 0.3), root(near + 0.6));
    near + 0.3 - 0.3 * first / (second - first)
}

#[test]
fn the_black_scholes_boundary_matches_the_boundary_method() {
    let regions = boundary(&black_scholes(0.2), &market(0.05, 0.0), &put(100.0, 1.0));
    assert_eq!(regions[0].time, 0.0);
    for region in regions.iter().step_by(16).filter(|region| region.time < 0.95) {
        let (low, high) = ends(region);
        assert_eq!(low, 0.0);
        assert_near(high, flat_boundary(1.0 - region.time, high), 0.08);
    }
}

#[test]
fn a_call_mirrors_the_put_with_rate_and_yield_exchanged() {
    let (low, high) = ends(&boundary(&black_scholes(0.2), &market(0.0, 0.05), &call(100.0, 1.0))[0]);
    assert_near(1e4 / low, flat_boundary(1.0, 1e4 / low), 0.08);
    assert_eq!(high, f64::INFINITY);
}

#[test]
fn the_boundary_collapses_before_an_announcement() {
    for (base, variance) in [(black_scholes(0.2), None), (heston([4.0, 0.05, 0.5, -0.5, 0.04]), Some(0.04))] {
        let solution = Stepping::default().solve(&announcing(base, 0.06, 0.1), &market(0.05, 0.0), &put(100.0, 0.2));
        let solution = solution.unwrap();
        let (regions, event) = (&solution.boundary, solution.boundary.partition_point(|region| region.time < 0.1));
        assert!(regions.is_sorted_by(|a, b| a.time <= b.time));
        assert_eq!((regions[event].time, &regions[event].spots, regions[event + 1].time), (0.1, &None, 0.1));
        assert!(ends(&regions[event - 5]).1 < ends(&regions[0]).1 - 3.0);
        assert!(ends(&regions[event + 1]).1 > ends(&regions[0]).1 + 3.0);
        assert_eq!(solution.boundary_variance, variance);
    }
}

/// Near expiry the two boundaries tend to K·r/q and K.
#[test]
fn negative_rates_give_two_boundaries() {
    let (model, market) = (black_scholes(0.2), market(-0.005, -0.01));
    let regions = boundary(&model, &market, &put(100.0, 0.25));
    let (low, high) = ends(regions.last().unwrap());
    assert_near(low, 50.0, 0.5);
    assert_near(high, 100.0, 1.0);
    let (low, high) = ends(&regions[0]);
    let time_value = |spot: f64| {
        let market = Market::new(Spot(spot), Rate(-0.005)).unwrap().with_yield(Rate(-0.01)).unwrap();
        Stepping::default().price(&model, &market, &put(100.0, 0.25)).unwrap() - (100.0 - spot)
    };
    assert!(time_value(low - 1.0) > 0.0 && time_value(high + 1.0) > 0.0);
    assert!(time_value(low + 1.0) == 0.0 && time_value(high - 1.0) == 0.0);
}

/// Just before the only ex-date, the boundary is where the payoff equals the European call on what is left.
#[test]
fn a_call_is_exercised_only_just_before_an_ex_date() {
    let (model, contract) = (black_scholes(0.2), call(100.0, 1.0));
    assert_eq!(boundary(&model, &market(0.05, 0.0), &contract), []);
    let regions = boundary(&model, &paying_cash(market(0.05, 0.0), 0.8, 3.0), &contract);
    assert_eq!((regions.len(), regions[0].time), (1, 0.8));
    let spot = ends(&regions[0]).0;
    let after = Market::new(Spot(spot - 3.0), Rate(0.05)).unwrap().expiry(Years(0.2)).unwrap();
    assert_near(black_price(Volatility(0.2), &after, OptionType::Call, Strike(100.0)).unwrap(), spot - 100.0, 1e-3);
}
