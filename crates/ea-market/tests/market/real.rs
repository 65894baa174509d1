//! Real files, from the folder that `EA_MARKET_DATA` names. The expected values are those recorded with the files.

use crate::support::{at, reader};
use ea_market::{Date, EarningsCalendar, PriceHistory, SetAside, Timing, calendar};
use std::path::PathBuf;

fn path(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("EA_MARKET_DATA").expect("EA_MARKET_DATA should name the folder of real files"))
        .join(name)
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn every_chain_loads_with_settings_only_for_what_it_lacks() {
    let december = reader().with_expiry(Date::constant(2025, 12, 19));
    // The file, its settings, and then its symbol, quote time, spot and number of contracts without a bid.
    let files = [
        ("AAPL_2013-10-22_cboe-old.dat", reader(), "AAPL", "2013-10-22T11:20", Some(518.79), 139),
        ("AAPL_2019-08-15_deltaneutral-l3.csv", reader(), "AAPL", "2019-08-15T16:00", Some(201.74), 94),
        ("AAPL_2023-05-02_cboe-new-edited.csv", at("2023-05-02"), "AAPL", "2023-05-02T16:00", None, 2),
        ("AAP_2019-02-09_dolthub.csv", reader(), "AAP", "2019-02-08T16:00", Some(155.69), 3),
        ("AMD_2025-10-22_barchart.csv", december, "", "2025-10-22T13:27", None, 4),
        ("GOOGL_2025-07-24_bloomberg.xlsx", reader(), "GOOGL", "2025-07-24T10:34", Some(192.57), 0),
        ("JPM_2026-04-13_alpaca.csv", reader(), "JPM", "2026-04-13T16:00", Some(313.55), 234),
        ("JPM_2026-04-15_alpaca.csv", reader(), "JPM", "2026-04-15T16:00", Some(305.87), 184),
        ("NFLX_2026-07-09_yahoo-json.json", reader(), "NFLX", "2026-07-09T16:00", Some(75.47), 548),
        ("NVDA_2026-02-13_yfinance.csv", at("2026-02-13T11:30"), "NVDA", "2026-02-13T11:30", Some(183.25), 202),
        ("SNDK_2013-10-25_thinkorswim.csv", reader(), "SNDK", "2013-10-25T16:00", Some(69.02), 15),
        ("SPY_2025-09-25_cboe-new.csv", reader(), "SPY", "2025-09-25T16:00", Some(658.05), 121),
    ];
    for (name, reader, symbol, as_of, spot, unbid) in files {
        let chain = reader.read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
        let cents = chain.spot().map(|spot| (spot * 100.0).round() / 100.0);
        assert_eq!(
            (chain.symbol().unwrap_or(""), &chain.as_of().to_string()[..16], cents),
            (symbol, as_of, spot),
            "{name}"
        );
        assert_eq!(chain.quotes().iter().filter(|quote| quote.bid().unwrap_or(0.0) == 0.0).count(), unbid, "{name}");
        assert_eq!(chain.warnings(), [""; 0], "{name}");
    }
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn optionmetrics_has_its_strikes_scaled_and_its_ticker_of_the_day() {
    let chain = reader().read(path("GOOG_2013-08-14_optionmetrics.csv")).unwrap();
    assert_eq!((chain.symbol(), chain.set_aside()), (Some("GOOG"), &[(SetAside::Mini, 1294)][..]));
    assert!(chain.quotes().iter().any(|quote| quote.strike() == 870.0));
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn optionsdx_has_three_dates() {
    let chains = reader().chains(path("AAPL_2016-01-25_to_27_optionsdx.csv")).unwrap();
    let days: Vec<_> = chains.map(Result::unwrap).map(|chain| (chain.as_of().date().day(), chain.spot())).collect();
    assert_eq!(days, [(25, Some(99.47)), (26, Some(99.98)), (27, Some(93.43))]);
}

#[test]
#[ignore = "needs EA_MARKET_DATA"]
fn ibm_traded_on_exactly_the_calendars_days_from_1993_to_2020() {
    let history = PriceHistory::read(path("IBM_1993-2020_prices-yahoo.csv")).unwrap();
    assert_eq!((history.days().len(), history.on(Date::constant(2013, 7, 15)).unwrap().close()), (7039, 194.0));
    for [day, next] in history.days().array_windows() {
        assert_eq!(calendar::next_trading_day(day.date()), next.date());
    }
    let releases = EarningsCalendar::read(path("IBM_1996-2024_earnings-alphavantage.csv")).unwrap();
    let first = &releases.for_symbol("IBM")[0];
    assert_eq!(
        (releases.releases().len(), first.date(), first.timing()),
        (115, Date::constant(1996, 4, 17), Some(Timing::BeforeOpen))
    );
}
