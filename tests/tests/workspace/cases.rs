//! Every file of `cases/`, at every vector level that the processor has.

use ea_core::vector::Level;
use ea_earnings::case::{Case, VolatilityCase};
use rayon::prelude::*;
use serde_json::Value;

fn answer(case: &Value) -> Result<f64, ea_earnings::Error> {
    match case.get("price") {
        Some(_) => case.to_string().parse::<VolatilityCase>()?.implied_volatility(),
        None => Ok(case.to_string().parse::<Case>()?.price()?.price),
    }
}

fn assert_holds(lines: &str) {
    let rows: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!rows.is_empty());
    for level in Level::available() {
        let failure = |row: &Value| {
            let found = level.run(|| answer(&row["case"])).unwrap();
            let holds = match (row["expected"].as_f64(), &found) {
                (Some(expected), Ok(found)) => (found - expected).abs() <= row["tolerance"].as_f64().unwrap(),
                (expected, found) => expected.is_none() && found.is_err(),
            };
            (!holds).then(|| format!("{found:?} at {level} for {row}"))
        };
        let failures: Vec<_> = rows.par_iter().filter_map(failure).collect();
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }
}

macro_rules! files {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            assert_holds(include_str!(concat!("../../cases/", stringify!($name), ".jsonl")));
        }
    )+};
}

files!(american, american_heston, american_table4, european, implied_vol, paper, pitfalls, published);
