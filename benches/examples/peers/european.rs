//! The Heston surface, its calibration, and implied volatility.

use crate::quantlib::{QuantLib, Timing};
use crate::row::{Row, Run, largest_error, timed};
use ea_benches::*;
use ea_core::{HestonParameters, OptionType, Parameter, Price, Strike};
use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility};
use peer_complex::Complex64;
use rayon::prelude::*;
use serde_json::json;
use std::{collections::BTreeMap, hint::black_box};

const SURFACE: &str = "Heston surface to 1e-8, an option";
const SURFACE_TOLERANCE: f64 = 1e-8;

/// The rows, and the time of QuantLib's calibration.
pub fn rows(quantlib: &QuantLib) -> (Vec<Row>, f64) {
    let grid = grid(1, 50);
    let mut engines: BTreeMap<String, Timing> =
        quantlib.run("surface", json!({"model": HESTON, "rate": SURFACE_RATE, "grid": grid}));
    let reference = engines.remove("reference").expect("reference prices").values;
    let by_expiry: Vec<_> = reference.chunks(50).map(<[f64]>::to_vec).collect();

    let runs = engines.into_iter().map(|(name, timing)| (name, Run::each(timing.seconds, &timing.values, &reference)));
    let accurate = runs.filter(|(_, run)| run.error <= Some(SURFACE_TOLERANCE));
    let (name, peer) =
        accurate.min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds)).expect("an engine that reaches 1e-8");
    let (seconds, prices) = timed(|| price_surface(black_box(&grid)));
    let ours = Run::each(seconds, &prices.concat(), &reference);
    let surface =
        |peer_name, peer, goals| Row { job: SURFACE, peer_name, peer, ours, tolerance: SURFACE_TOLERANCE, goals };

    let calibration = calibration(quantlib, &grid, &by_expiry);
    let calibration_seconds = calibration.peer.seconds;
    let rows = vec![
        surface(format!("QuantLib {name}"), peer, Some((100.0, 300.0))),
        surface("fang_oost_option".to_owned(), fang_oost(&grid, &by_expiry), None),
        calibration,
        implied_volatility(),
    ];
    (rows, calibration_seconds)
}

/// The transform of Heston's log return, as the peer wants it.
fn transform(s: Complex64, time: f64) -> Complex64 {
    let HestonParameters { kappa, theta, xi, rho, v0 } = HESTON;
    let beta = kappa - rho * xi * s;
    let d = (beta * beta - xi * xi * s * (s - 1.0)).sqrt();
    let (g, decay) = ((beta - d) / (beta + d), (-d * time).exp());
    let of_theta = kappa * theta * ((beta - d) * time - 2.0 * ((1.0 - g * decay) / (1.0 - g)).ln());
    (s * SURFACE_RATE * time + (of_theta + v0 * (beta - d) * (1.0 - decay) / (1.0 - g * decay)) / (xi * xi)).exp()
}

/// The cosine method, with the fewest terms and the best range for each expiry, found in hindsight.
fn fang_oost(grid: &Grid, reference: &[Vec<f64>]) -> Run {
    let calls = |(days, strikes): &(u32, Vec<f64>), (terms, reach): (usize, f64)| -> Vec<f64> {
        let time = years(*days).0;
        let widest = SPOT * (reach * time.sqrt()).exp();
        let prices = fang_oost_option::option_pricing::fang_oost_call_price(
            terms,
            SPOT,
            strikes,
            widest,
            SURFACE_RATE,
            time,
            |s| transform(*s, time),
        );
        prices.map(|point| point.value).collect()
    };
    let settings = || {
        [32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024]
            .into_iter()
            .flat_map(|terms| (2..16).map(move |i| (terms, 0.5 * f64::from(i))))
    };
    let best = |(expiry, wanted): (_, &Vec<f64>)| {
        let error = |setting| largest_error(&calls(expiry, setting), wanted).max(SURFACE_TOLERANCE);
        settings().map(|setting| (setting, error(setting))).min_by(|a, b| a.1.total_cmp(&b.1)).expect("a setting").0
    };
    let chosen: Vec<_> = grid.iter().zip(reference).map(best).collect();
    let (seconds, prices) =
        timed(|| grid.iter().zip(&chosen).map(|(expiry, &setting)| calls(expiry, setting)).collect::<Vec<_>>());
    Run::each(seconds, &prices.concat(), &reference.concat())
}

fn calibration(quantlib: &QuantLib, grid: &Grid, calls: &[Vec<f64>]) -> Row {
    let mut quotes = Vec::new();
    for ((days, strikes), calls) in grid.iter().zip(calls) {
        let expiry = market(SURFACE_RATE).expiry(years(*days)).unwrap();
        let volatility =
            |strike, price| ea_iv::implied_volatility(Price(price), &expiry, OptionType::Call, Strike(strike)).unwrap();
        quotes.extend(strikes.iter().zip(calls).map(|(&strike, &price)| (*days, strike, volatility(strike, price))));
    }
    let peer: Timing =
        quantlib.run("calibration", json!({"start": START, "truth": HESTON, "rate": SURFACE_RATE, "quotes": quotes}));
    let surface = surface(grid, calls);
    let (seconds, fit) = timed(|| calibrate(black_box(&surface)));
    assert_eq!(fit.quotes_used, quotes.len(), "both sides fit the same quotes");
    let values = |model: &ea_core::Model| model.parameters().iter().map(Parameter::value).collect::<Vec<_>>();
    Row {
        job: "Calibrating Heston to it, to 1e-6",
        peer_name: "QuantLib Levenberg-Marquardt".to_owned(),
        peer: Run { seconds: peer.seconds, error: Some(peer.values[0]) },
        ours: Run { seconds, error: Some(largest_error(&values(&fit.model), &values(&heston(HESTON)))) },
        tolerance: 1e-6,
        goals: Some((100.0, 300.0)),
    }
}

fn implied_volatility() -> Row {
    let quotes = priced_quotes(20_000);
    let by_peer = |quote: &Priced| {
        let option = ImpliedBlackVolatility::builder()
            .option_price(quote.price)
            .forward(SPOT)
            .strike(quote.strike)
            .expiry(quote.time);
        option.is_call(quote.strike >= SPOT).build_unchecked().calculate::<DefaultSpecialFn>()
    };
    let relative = |seconds, found: Vec<Option<f64>>| {
        let ratios: Vec<_> =
            found.iter().zip(&quotes).map(|(found, quote)| found.unwrap_or(f64::NAN) / quote.volatility).collect();
        Run::each(seconds, &ratios, &vec![1.0; quotes.len()])
    };
    let peer = timed(|| black_box(&quotes).iter().map(by_peer).collect::<Vec<_>>());
    let ours = timed(|| invert(black_box(&quotes)));
    Row {
        job: "Implied volatility to 1e-14, a quote",
        peer_name: "implied-vol".to_owned(),
        peer: relative(peer.0, peer.1),
        ours: relative(ours.0, ours.1),
        tolerance: 1e-14,
        goals: Some((4.0, 8.0)),
    }
}
