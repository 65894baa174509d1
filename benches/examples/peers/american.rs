//! American prices and implied volatilities.

use crate::fixtures::*;
use crate::quantlib::{QuantLib, Timing};
use crate::row::{Row, Run, largest_error, timed};
use ea_american::{Flat, Stepping};
use ea_benches::*;
use ea_core::{Model, OptionType, Price, Strike};
use ea_test_support::Reference;
use serde_json::json;
use std::hint::black_box;

pub fn rows(quantlib: &QuantLib) -> Vec<Row> {
    let (puts, market) = (american_puts(), market(AMERICAN_RATE));
    let qdfp = |scheme: &str| {
        quantlib.run::<Timing>("flat_american", json!({"scheme": scheme, "rate": AMERICAN_RATE, "puts": puts}))
    };
    let reference = qdfp("highPrecision").values;
    let flat = |scheme: &str, engine: Flat| {
        let peer = qdfp(scheme);
        let peer = Run::each(peer.seconds, &peer.values, &reference);
        let price = |terms| price_flat(engine, &market, terms);
        let (seconds, prices) = timed(|| black_box(&puts).iter().map(price).collect::<Vec<_>>());
        Row {
            job: "Flat-volatility American put",
            peer_name: format!("QuantLib QdFp {scheme}"),
            peer,
            ours: Run::each(seconds, &prices, &reference),
            tolerance: peer.error.unwrap_or(0.0),
            goals: Some((5.0, 15.0)),
        }
    };
    let (fast, accurate) = (flat("fast", Flat::coarse()), flat("accurate", Flat::default()));
    let column = column(accurate.peer.seconds);
    vec![fast, accurate, volatility(quantlib, &reference), column, under_heston(quantlib)]
}

/// The puts that are worth more than exercising them, since the others have no single volatility.
fn volatility(quantlib: &QuantLib, reference: &[f64]) -> Row {
    let market = market(AMERICAN_RATE);
    let european = |strike, days, price| {
        ea_iv::implied_volatility(Price(price), &market.expiry(years(days)).unwrap(), OptionType::Put, Strike(strike))
            .unwrap()
    };
    let (puts, wanted): (Vec<_>, Vec<_>) = (american_puts().into_iter().zip(reference))
        .filter(|((strike, ..), price)| **price > (strike - SPOT).max(0.0) + 1e-6)
        .map(|((strike, days, sigma), &price)| ((strike, days, price, european(strike, days, price)), sigma))
        .unzip();
    let peer: Timing = quantlib.run("american_volatility", json!({"rate": AMERICAN_RATE, "puts": puts}));
    let invert = |&(strike, days, price, _): &_| {
        Flat::coarse().implied_volatility(Price(price), &market, &put(strike, years(days))).unwrap()
    };
    let (seconds, found) = timed(|| black_box(&puts).iter().map(invert).collect::<Vec<_>>());
    Row {
        job: "American implied volatility to 4e-5",
        peer_name: "A secant search on QdFp fast".to_owned(),
        peer: Run::each(peer.seconds, &peer.values, &wanted),
        ours: Run::each(seconds, &found, &wanted),
        tolerance: 4e-5,
        goals: Some((8.0, 20.0)),
    }
}

fn oracle(cases: &[Reference]) -> Vec<f64> {
    cases.iter().map(|case| case.expected).collect()
}

fn column(accurate_seconds: f64) -> Row {
    let cases = table4();
    let (seconds, prices) = timed(|| black_box(&cases).chunks(9).map(price_column).collect::<Vec<_>>());
    Row {
        job: "A column of Table 4 to 2e-4",
        peer_name: "Nine QdFp accurate prices".to_owned(),
        peer: Run { seconds: 9.0 * accurate_seconds, error: None },
        ours: Run {
            seconds: seconds / prices.len() as f64,
            error: Some(largest_error(&prices.concat(), &oracle(&cases))),
        },
        tolerance: 2e-4,
        goals: Some((1.0, 3.0)),
    }
}

/// The peer has no announcement and needs whole days, so its error is taken against our finest grid on its own puts.
fn under_heston(quantlib: &QuantLib) -> Row {
    let cases = heston_puts();
    let days = |case: &Reference| (365.0 * case.contract.expiry()).round() as u32;
    let terms = |case: &Reference| {
        let (rate, strike) = (case.market.rate(), case.contract.strike());
        json!({"model": case.model.base(), "rate": rate, "strike": strike, "days": days(case)})
    };
    let peer: Timing = quantlib.run("heston_american", json!({"puts": cases.iter().map(terms).collect::<Vec<_>>()}));
    let plain = |case: &Reference| {
        let contract = put(case.contract.strike(), years(days(case)));
        Stepping::fine().price(&Model::new(case.model.base().clone()), &market(case.market.rate()), &contract).unwrap()
    };
    let price = |case: &Reference| Stepping::default().price(&case.model, &case.market, &case.contract).unwrap();
    let (seconds, prices) = timed(|| black_box(&cases).iter().map(price).collect::<Vec<_>>());
    Row {
        job: "American put under Heston with an announcement, to 1e-3",
        peer_name: "QuantLib FdHestonVanilla, with none".to_owned(),
        peer: Run::each(peer.seconds, &peer.values, &cases.iter().map(plain).collect::<Vec<_>>()),
        ours: Run::each(seconds, &prices, &oracle(&cases)),
        tolerance: 1e-3,
        goals: Some((1.0, 5.0)),
    }
}
