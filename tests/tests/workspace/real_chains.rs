//! Real chains, which cannot be redistributed. Name their folder in `EA_MARKET_DATA`, and run with `--ignored`.

use crate::*;
use serde_json::Value;
use std::path::PathBuf;

fn folder() -> PathBuf {
    std::env::var_os("EA_MARKET_DATA").expect("EA_MARKET_DATA names the folder of real chains").into()
}

fn fit(file: &str, as_of: Option<&str>, earnings: &str, rate: f64) -> ChainFit {
    let reader =
        as_of.into_iter().fold(ChainReader::default(), |reader, as_of| reader.with_as_of(as_of.parse().unwrap()));
    let fitter = Fitter::default().with_earnings([earnings.parse().unwrap()]).with_rate(Rate(rate));
    fitter.fit(&reader.read(folder().join(file)).unwrap()).unwrap()
}

/// `chains.json` lists each chain's flags, and the range in which an independent fit put its jump.
#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn listed_chains_give_their_known_moves_and_accurate_prices() {
    let listed: Vec<Value> = serde_json::from_slice(&std::fs::read(folder().join("chains.json")).unwrap()).unwrap();
    assert!(!listed.is_empty());
    for chain in listed {
        let flag = |name: &str| chain["args"].as_array()?.windows(2).find(|pair| pair[0] == name)?[1].as_str();
        let fit = fit(
            chain["file"].as_str().unwrap(),
            flag("--as-of"),
            flag("--earnings").unwrap(),
            flag("--rate").unwrap().parse().unwrap(),
        );
        let (found, [low, high]) = (
            fit.event.as_ref().unwrap().volatility,
            [0, 1].map(|end| chain["event_volatility"][end].as_f64().unwrap()),
        );
        assert!(fit.fit.converged && (low..=high).contains(&found), "{found} for {chain}");
        assert_model_prices_are_accurate(&fit);
    }
}
