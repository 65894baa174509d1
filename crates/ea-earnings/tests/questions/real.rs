//! Checks on real files, which are not in the repository. Run them with
//! `EA_MARKET_DATA=FOLDER cargo test -p ea-earnings --test questions -- --ignored`.

use crate::date;
use ea_core::Rate;
use ea_earnings::{Fitter, history::History};
use ea_market::{Chain, ChainReader, EarningsCalendar, PriceHistory, Timing};
use ea_test_support::assert_near;
use std::path::PathBuf;

const AAPL_2016: &str = "AAPL_2016-01-25_to_27_optionsdx.csv";
const JPM_BEFORE: &str = "JPM_2026-04-13_alpaca.csv";

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("EA_MARKET_DATA").expect("EA_MARKET_DATA names the folder")).join(name)
}

fn chain(name: &str, as_of: Option<&str>) -> Chain {
    let reader =
        as_of.into_iter().fold(ChainReader::default(), |reader, time| reader.with_as_of(time.parse().unwrap()));
    reader.read(path(name)).unwrap()
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn ibm_moved_by_4_8_percent_and_its_calendar_is_wrong() {
    let prices = PriceHistory::read(path("IBM_1993-2020_prices-yahoo.csv")).unwrap();
    let dates = EarningsCalendar::read(path("IBM_1996-2024_earnings-alphavantage.csv")).unwrap();
    let measure = |history: History| history.measure(&prices, &dates).unwrap();
    let past = measure(History::default().with_timing(Timing::AfterClose).with_until(date("2013-07-16")));
    assert_eq!(past.count, 69);
    assert_near(past.volatility, 0.048, 0.0005);
    assert!(measure(History::default()).warnings[0].ends_with("--timing amc"));
    assert_eq!(measure(History::default().with_since(date("2015-01-01"))).warnings, [""; 0]);
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn announcements_are_found_where_they_were() {
    for (name, as_of, bracket) in [
        ("AAPL_2013-10-22_cboe-old.dat", None, Some((Some("2013-10-25"), "2013-11-01"))),
        (AAPL_2016, Some("2016-01-25"), Some((None, "2016-01-29"))),
        (AAPL_2016, Some("2016-01-26"), Some((None, "2016-01-29"))),
        (AAPL_2016, Some("2016-01-27"), Some((Some("2016-04-15"), "2016-05-20"))),
        ("AAPL_2019-08-15_deltaneutral-l3.csv", None, Some((Some("2019-10-18"), "2019-11-15"))),
        ("AAPL_2023-05-02_cboe-new-edited.csv", Some("2023-05-02"), Some((None, "2023-05-05"))),
        ("AAP_2019-02-09_dolthub.csv", None, Some((Some("2019-02-15"), "2019-03-15"))),
        ("GOOG_2013-08-14_optionmetrics.csv", None, Some((Some("2013-09-20"), "2013-10-18"))),
        ("GOOGL_2025-07-24_bloomberg.xlsx", None, Some((Some("2025-10-17"), "2025-11-21"))),
        (JPM_BEFORE, None, Some((None, "2026-04-17"))),
        ("NFLX_2026-07-09_yahoo-json.json", None, Some((Some("2026-07-10"), "2026-07-17"))),
        ("NVDA_2026-02-13_yfinance.csv", Some("2026-02-13T11:30"), Some((Some("2026-02-23"), "2026-02-27"))),
        ("SNDK_2013-10-25_thinkorswim.csv", None, Some((Some("2014-01-17"), "2014-04-17"))),
        ("SPY_2025-09-25_cboe-new.csv", None, None),
    ] {
        let found = Fitter::default().detect(&chain(name, as_of)).unwrap();
        let expected = bracket.map(|(after, by)| (after.map(date), date(by)));
        assert_eq!(found.steps.first().map(|step| (step.after, step.by)), expected, "{name} {as_of:?}");
    }
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn the_forecast_is_within_2_5_points_of_the_quotes_that_followed() {
    for (before, after, earnings, rate) in [
        (chain(AAPL_2016, Some("2016-01-25")), chain(AAPL_2016, Some("2016-01-27")), "2016-01-26:amc", 0.003),
        (chain(JPM_BEFORE, None), chain("JPM_2026-04-15_alpaca.csv", None), "2026-04-14:bmo", 0.037),
    ] {
        let fitter = Fitter::default().with_rate(Rate(rate));
        let forecast = fitter.clone().with_earnings([earnings.parse().unwrap()]).fit(&before).unwrap();
        let real = fitter.with_model_kind("heston".parse().unwrap()).fit(&after).unwrap();
        let mut errors = Vec::new();
        for (row, then) in forecast.expiries.iter().flat_map(|row| real.expiries.iter().map(move |then| (row, then))) {
            if let Some(expected) = row.atm_iv_after.filter(|_| row.expiry == then.expiry) {
                println!(
                    "{}: {:.1} before, {:.1} forecast, {:.1} real",
                    row.expiry,
                    100.0 * row.atm_iv,
                    100.0 * expected,
                    100.0 * then.atm_iv
                );
                errors.push((expected - then.atm_iv).abs());
            }
        }
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        println!("{earnings}: {:.2} points on average", 100.0 * mean);
        assert!(errors.len() >= 4 && mean < 0.025);
    }
}
