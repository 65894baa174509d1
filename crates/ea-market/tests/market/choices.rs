//! Files of several symbols, dates and times, and files that lack something.

use crate::support::*;
use ea_market::{Date, Error, PriceSource, SetAside};

/// The synthetic chain among three others.
fn market() -> String {
    let other = |start: &str| rows(&format!("{start},%F,<C>,<k>,7,8"));
    [plain(), other("2024-01-11,XYZ"), other("2024-01-12,BRK/B"), other("2024-01-11,BRK/B")].concat()
}

#[test]
fn symbol_and_date_choose_and_errors_list_the_choices() {
    refused(reader(), market(), &["BRK/B, XYZ", "--symbol"]);
    refused(reader().with_symbol("ABC"), market(), &["ABC", "BRK/B, XYZ"]);
    refused(reader().with_symbol("brk.b"), market(), &["2024-01-11, 2024-01-12", "--as-of"]);
    refused(at("2024-01-10").with_symbol("XYZ"), market(), &["2024-01-10", "2024-01-11, 2024-01-12"]);
    refused(at("2024-01-10"), plain(), &["2024-01-10", "2024-01-12"]);
    assert_quotes(&read(at("2024-01-13").with_symbol("xyz"), market()), "Saturday means Friday");
    let inspection = reader().inspect_bytes(market().as_bytes()).unwrap();
    assert_eq!(
        (inspection.symbols, inspection.dates.len(), inspection.chain_count),
        (vec!["BRK/B".into(), "XYZ".into()], 2, 4)
    );
}

#[test]
fn a_renamed_stock_is_found_under_either_name() {
    let file = format!(
        "date,ticker,contract,bid,ask\n{}{}",
        rows("2024-01-12,NEW,OLD<occ>,<bid>,<ask>"),
        rows("2024-01-12,ABC,ABC<occ>,7,8")
    );
    for name in ["OLD", "NEW"] {
        let chain = read(reader().with_symbol(name), &file);
        assert_quotes(&chain, name);
        assert_eq!(chain.symbol(), Some(name));
    }
}

#[test]
fn as_of_selects_supplies_or_overrides() {
    let timed = plain().replace("2024-01-12", "2024-01-12 11:20");
    let undated = format!("type,strike,bid,ask\n{}", some(|c| c.expiry == EXPIRIES[0], "<C>,<k>,<bid>,<ask>\n", ""));
    assert_eq!(read(at("2024-01-12"), &timed).as_of().to_string(), MORNING);
    assert_eq!(read(at("2024-01-12T11:20"), plain()).as_of().to_string(), MORNING);
    refused(at("2024-01-12"), &undated, &["--expiry"]);
    refused(reader().with_expiry(EXPIRIES[0]), &undated, &["--as-of"]);
    let supplied = read(at("2024-01-12").with_expiry(Date::constant(2024, 1, 20)).with_symbol("xyz"), &undated);
    assert_eq!(
        (&*supplied.as_of().to_string(), supplied.symbol(), supplied.quotes()[0].expiry()),
        (CLOSE, Some("XYZ"), EXPIRIES[0])
    );
    let overridden = read(at("2024-01-12").with_expiry(EXPIRIES[0]), format!("As of 2024-01-16 11:00 ET\n{undated}"));
    assert_eq!(overridden.as_of().to_string(), CLOSE);
    assert_warns(&overridden, "2024-01-16");
}

#[test]
fn a_time_chooses_among_the_snapshots_of_a_day() {
    let other = |time: &str| rows(&format!("2024-01-12 {time},XYZ,%F,<C>,<k>,7,8"));
    let stale = "2024-01-12 10:00,XYZ,2024-01-19,C,200,7,8\n";
    let file = [&plain().replace("2024-01-12", "2024-01-12 11:20"), &other("15:00"), &other("10:00"), stale].concat();
    let chosen = read(at("2024-01-12T11:30"), &file);
    assert_quotes(&chosen, "11:20");
    assert_eq!(chosen.set_aside(), [(SetAside::OtherTime, 25)]);
    let last = read(reader(), &file);
    assert_eq!((&*last.as_of().to_string(), last.quotes()[0].bid()), ("2024-01-12T15:00:00-05:00", Some(7.0)));
    assert_warns(&last, "several times");
}

#[test]
fn one_contract_fetched_again_does_not_make_the_others_stale() {
    let file =
        plain().replace("2024-01-12", "2024-01-12 11:20") + "2024-01-12 11:21,XYZ,2024-01-19,call,100,3.00,3.25\n";
    assert_quotes(&read(reader(), file), "refetched");
}

#[test]
fn chains_that_no_column_tells_apart_are_not_mixed() {
    let file = market().replace("date,symbol", "day of quote,company");
    refused(at("2024-01-12"), file, &["different prices", "--column symbol=NAME"]);
}

#[test]
fn a_chain_without_bids_offers_last_prices() {
    let file = format!("date,contract,bid,ask,last\n{}", rows("2024-01-12,XYZ<occ>,0,0,<bid>"));
    refused(reader(), &file, &["12 of 12 bids", "--price last"]);
    refused(reader(), file.replace("bid,ask", "a,b"), &["--column bid=NAME", "--price last"]);
    refused(reader().with_price(PriceSource::Last), plain(), &["--column last=NAME"]);
    let chain = read(reader().with_price(PriceSource::Last), &file);
    assert_eq!((chain.quotes()[0].bid(), chain.quotes()[0].ask()), (Some(4.75), Some(4.75)));
}

#[test]
fn a_bad_chain_does_not_stop_the_others() {
    let file = market() + &rows("2024-01-12,MMM,%F,<C>,<k>,0,0");
    let results: Vec<_> = reader().chains_bytes(file.as_bytes()).unwrap().collect();
    assert_eq!(results.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, true, false, true, true]);
    let bad = results[2].as_ref().unwrap_err();
    assert_eq!((bad.symbol.as_deref(), bad.date), (Some("MMM"), Some(Date::constant(2024, 1, 12))));
    assert!(matches!(bad.error, Error::NoBids { .. }));
    assert_eq!(at("2024-01-11").chains_bytes(file.as_bytes()).unwrap().count(), 2);
}

/// More rows than are sorted in memory, with every chain spread over the whole file.
#[test]
fn interleaved_chains_come_out_whole_through_the_temporary_file() {
    let (symbols, strikes) = (300, 450);
    let mut file = "date,symbol,expiry,type,strike,bid,ask,spot,style\n".to_owned();
    for strike in 1..=strikes {
        file.extend(
            (0..symbols).map(|s| format!("2024-01-12 11:20,S{s:04},2024-01-19,P,{strike},{},,50,E\n", s + strike)),
        );
    }
    let chains: Vec<_> = reader().chains_bytes(file.as_bytes()).unwrap().map(Result::unwrap).collect();
    assert_eq!(chains.len(), symbols);
    for (s, chain) in chains.iter().enumerate() {
        assert_eq!(
            (chain.symbol(), chain.spot(), &*chain.as_of().to_string()),
            (Some(&*format!("S{s:04}")), Some(50.0), MORNING)
        );
        let quotes = chain.quotes().iter().map(|quote| (quote.expiry(), quote.strike(), quote.bid(), quote.ask()));
        assert!(quotes.eq((1..=strikes).map(|k| (EXPIRIES[0], k as f64, Some((s + k) as f64), None))), "chain {s}");
    }
}
