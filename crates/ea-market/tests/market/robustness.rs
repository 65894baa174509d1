//! Damaged files and odd values give an answer or an error, never a panic.

use crate::{history, samples};
use ea_market::{
    Chain, ChainReader, Clock, DailyPrice, Date, EarningsReader, OptionType, PriceReader, Quote, calendar,
};
use ea_test_support::seeded;
use proptest::{prelude::*, sample::Index};
use std::sync::LazyLock;

static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let others = history::PRICES.into_iter().chain(history::CALENDARS).map(Vec::from);
    samples::all().into_iter().map(|sample| sample.bytes).chain(others).collect()
});

const PIECES: [&str; 20] = [
    ",",
    "\n",
    "\"",
    "é",
    "\u{1b}",
    "{",
    "[",
    "]",
    "-",
    "1e308",
    "1e-320",
    "NaN",
    "9999-12-31",
    "1900-01-02 01:00 JST",
    "2199-12-31 23:59 PT",
    "99999999999999999999",
    " (9999) ",
    "\0",
    "Calls",
    "€",
];

fn damaged() -> impl Strategy<Value = Vec<u8>> {
    (any::<Index>(), prop::collection::vec((0..5, any::<Index>(), any::<u8>()), 1..6)).prop_map(|(file, edits)| {
        let mut bytes = file.get(&FILES).clone();
        for (kind, place, byte) in edits {
            let at = place.index(bytes.len() + 1);
            let until = |length: usize| (at + length).min(bytes.len());
            let (range, new) = match kind {
                0 => (at..bytes.len(), Vec::new()),
                1 => (at..until(1), vec![byte]),
                2 => (at..until(byte as usize % 32), Vec::new()),
                3 => (at..at, bytes[at..until(byte as usize)].to_vec()),
                _ => (at..at, PIECES[byte as usize % PIECES.len()].into()),
            };
            bytes.splice(range, new);
        }
        bytes
    })
}

fn assert_clean(text: &str) {
    assert!(!text.is_empty() && !text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
}

fn assert_sound(chain: &Chain) {
    let key = |quote: &Quote| (quote.expiry(), quote.strike(), quote.option_type());
    assert!(!chain.quotes().is_empty() && chain.quotes().is_sorted_by(|a, b| key(a) < key(b)));
    for quote in chain.quotes() {
        assert!(quote.strike() > 0.0 && quote.strike().is_finite() && calendar::is_trading_day(quote.expiry()));
        assert!([quote.bid(), quote.ask(), quote.last()].into_iter().flatten().all(|x| x >= 0.0 && x.is_finite()));
    }
    assert!(chain.spot().is_none_or(|spot| spot > 0.0 && spot.is_finite()));
    assert_eq!(chain.as_of().quote_time(), chain.as_of());
    chain.warnings().iter().map(String::as_str).chain(chain.symbol()).for_each(assert_clean);
}

fn exercise_readers(bytes: &[u8]) {
    match ChainReader::default().read_bytes(bytes) {
        Ok(chain) => assert_sound(&chain),
        Err(error) => assert_clean(&error.to_string()),
    }
    let inspection = ChainReader::default().inspect_bytes(bytes);
    assert_clean(&inspection.map_or_else(|error| error.to_string(), |inspection| inspection.to_string()));
    match PriceReader::default().read_bytes(bytes) {
        Ok(history) => assert!(history.days().iter().all(|day| day.open() > 0.0 && day.close().is_finite())),
        Err(error) => assert_clean(&error.to_string()),
    }
    match EarningsReader::default().read_bytes(bytes) {
        Ok(calendar) => assert!(!calendar.releases().is_empty()),
        Err(error) => assert_clean(&error.to_string()),
    }
}

fn any_date() -> impl Strategy<Value = Date> {
    let year = prop_oneof![-9999..=9999_i16, 1899..=1900_i16, 2199..=2200_i16, 1990..2030_i16];
    let day = prop_oneof![(1..=12_i8, 1..=28_i8), (Just(1), 1..=3_i8), (Just(12), 29..=31_i8)];
    (year, day).prop_map(|(year, (month, day))| Date::new(year, month, day).unwrap())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn damaged_files_give_a_sound_result_or_a_clean_message(bytes in damaged()) {
        exercise_readers(&bytes);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_date_has_a_session_and_the_clocks_add_up(one in any_date(), other in any_date()) {
        for day in
            [calendar::next_trading_day(one), calendar::previous_trading_day(one), calendar::last_trading_day(one)]
        {
            prop_assert!(calendar::is_trading_day(day) && calendar::open(day) < calendar::close(day));
        }
        let (from, to, middle) =
            (calendar::open(one), calendar::close(other), calendar::close(Date::constant(2024, 1, 12)));
        for clock in [Clock::Trading, Clock::Calendar] {
            let years = clock.years(from, to);
            prop_assert_eq!(years.partial_cmp(&0.0), Some(to.cmp(&from)));
            prop_assert!((clock.years(from, middle) + clock.years(middle, to) - years).abs() < 1e-12);
        }
    }

    #[test]
    fn constructors_accept_only_sound_numbers(x in prop::num::f64::ANY) {
        let (day, positive) = (Date::constant(2024, 1, 19), x > 0.0 && x.is_finite());
        let quote = Quote::new(OptionType::Call, ea_core::Strike(1.0), day).unwrap();
        prop_assert_eq!(Quote::new(OptionType::Put, ea_core::Strike(x), day).is_ok(), positive);
        prop_assert_eq!(quote.with_bid(x).is_ok(), positive || x == 0.0);
        prop_assert_eq!(Chain::new(calendar::close(day), []).with_spot(ea_core::Spot(x)).is_ok(), positive);
        prop_assert_eq!(DailyPrice::new(day, 1.0, x).is_ok(), (1e-15..=1e15).contains(&x));
    }
}
