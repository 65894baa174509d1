//! The jobs whose inputs come from the tests' helper crates, which the library cannot depend on: see `Cargo.toml`.

use ea_american::Stepping;
use ea_core::{OptionType, Years};
use ea_market::calendar;
use ea_test_support::{Reference, references};
use ea_tests::Synthetic;

/// A synthetic chain with ten expiries inside 120 days, two announcements, a 4% rate, and 20 quotes for each strike.
pub fn chain(strikes: u32) -> Synthetic {
    let demo = Synthetic::demo();
    let friday =
        |weeks: u64| calendar::last_trading_day(demo.date + std::time::Duration::from_secs((4 + 7 * weeks) * 86_400));
    Synthetic {
        rate: 0.04,
        expiries: [0, 1, 2, 3, 4, 5, 6, 9, 13, 16].map(friday).to_vec(),
        strikes: (0..strikes).map(|i| 145.0 + f64::from(i * 10_000 / strikes) / 100.0).collect(),
        ..demo
    }
}

/// The six time-stepping columns of the paper's Table 4, nine strikes each.
pub fn table4() -> Vec<Reference> {
    references(include_str!("../tests/cases/american_table4.jsonl"), |_| true)
}

/// American puts under Heston with an announcement.
pub fn heston_puts() -> Vec<Reference> {
    references(include_str!("../tests/cases/american_heston.jsonl"), |line| line.contains("\"events\""))
}

/// One column of [`table4`], from one solve at the default accuracy.
pub fn price_column(column: &[Reference]) -> Vec<f64> {
    let (first, strikes) = (&column[0], column.iter().map(|put| put.contract.strike()).collect::<Vec<_>>());
    let time = Years(first.contract.expiry());
    Stepping::default().prices(&first.model, &first.market, time, OptionType::Put, &strikes).unwrap()
}
