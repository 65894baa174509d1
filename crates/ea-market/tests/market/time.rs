//! The calendar, the clocks, and dated values as text.

use ea_market::{AsOf, Chain, Clock, Date, Earnings, Moment, OptionType, Quote, SetAside, calendar, parse_date};

fn moment(text: &str) -> Moment {
    text.parse().unwrap()
}

fn date(text: &str) -> Date {
    parse_date(text).unwrap()
}

/// The counts are those of the calendar XNYS in the Python package `exchange_calendars` 4.13.
#[test]
fn sessions_and_early_closes_in_each_year_from_1990() {
    const SESSIONS: [usize; 41] = [
        253, 253, 254, 253, 252, 252, 254, 253, 252, 252, 252, 248, 252, 252, 252, 252, 251, 251, 253, 252, 252, 252,
        250, 252, 252, 252, 252, 251, 251, 252, 253, 252, 251, 250, 252, 250, 251, 251, 251, 251, 251,
    ];
    const EARLY: [usize; 41] = [
        1, 1, 2, 1, 1, 2, 3, 4, 2, 2, 2, 3, 3, 4, 1, 1, 2, 3, 3, 2, 1, 1, 3, 3, 3, 2, 1, 2, 3, 3, 2, 1, 1, 2, 3, 3, 2,
        1, 2, 3, 3,
    ];
    // That package leaves out two snowstorms and a circuit breaker.
    let unplanned = ["1994-02-11", "1996-01-08", "1997-10-27"].map(date);
    for (year, expected) in (1990..).zip(SESSIONS.into_iter().zip(EARLY)) {
        let first = calendar::next_trading_day(Date::constant(year - 1, 12, 31));
        let days = std::iter::successors(Some(first), |&day| Some(calendar::next_trading_day(day)));
        let days: Vec<Date> = days.take_while(|day| day.year() == year).collect();
        let is_early =
            |day: &&Date| calendar::close(**day) < Moment::new(**day, 16, 0).unwrap() && !unplanned.contains(day);
        assert_eq!((days.len(), days.iter().filter(is_early).count()), expected, "{year}");
    }
}

#[test]
fn holidays_start_in_their_years_and_move_off_weekends() {
    for shut in
        ["1998-01-19", "2022-06-20", "2021-12-24", "2023-01-02", "2008-03-21", "2038-04-23", "2012-10-30", "2025-01-09"]
    {
        assert!(!calendar::is_trading_day(date(shut)), "{shut}");
    }
    for open in ["1997-01-20", "2021-06-18", "2021-12-31", "2023-10-09", "2023-11-10"] {
        assert!(calendar::is_trading_day(date(open)), "{open}");
    }
    for close in [
        "1992-11-27T14:00",
        "2002-07-03T16:00",
        "2002-07-05T13:00",
        "2013-07-03T13:00",
        "2013-07-05T16:00",
        "2024-12-24T13:00",
    ] {
        assert_eq!(calendar::close(moment(close).date()), moment(close));
    }
}

#[test]
fn quotes_outside_a_session_belong_to_the_last_close() {
    for (stamp, belongs) in [
        ("2024-01-16T09:29", "2024-01-12T16:00"),
        ("2024-01-16T09:30", "2024-01-16T09:30"),
        ("2024-01-16T16:01", "2024-01-16T16:00"),
        ("2024-01-15T12:00", "2024-01-12T16:00"),
        ("2024-11-29T14:00", "2024-11-29T13:00"),
        ("2024-03-10T02:30", "2024-03-08T16:00"),
    ] {
        assert_eq!(moment(stamp).quote_time(), moment(belongs), "{stamp}");
    }
}

#[test]
fn trading_time_is_a_fifth_overnight_and_the_rest_in_the_session() {
    for (from, to, days) in [
        ("2024-01-12T16:00", "2024-01-16T09:30", 0.2),
        ("2024-01-16T09:30", "2024-01-16T12:45", 0.4),
        ("2024-01-16T16:00", "2024-01-17T00:45", 0.1),
        ("2024-11-29T09:30", "2024-11-29T13:00", 0.8),
        ("2023-12-29T16:00", "2024-12-31T16:00", 252.0),
        ("2024-01-17T12:45", "2024-01-16T12:45", -1.0),
    ] {
        assert!((252.0 * Clock::Trading.years(moment(from), moment(to)) - days).abs() < 1e-12, "{from} to {to}");
    }
}

#[test]
fn calendar_time_counts_the_hour_that_summer_time_drops() {
    assert_eq!(Clock::Calendar.years(moment("2024-03-08T16:00"), moment("2024-03-11T16:00")), 71.0 / (24.0 * 365.0));
}

#[test]
fn the_jump_is_at_the_first_open_after_the_release() {
    for (release, open) in [
        ("2024-01-12:bmo", "2024-01-12T09:30"),
        ("2024-01-12:AMC", "2024-01-16T09:30"),
        ("2024-01-13:bmo", "2024-01-16T09:30"),
        ("2024-01-15:amc", "2024-01-16T09:30"),
    ] {
        assert_eq!(release.parse::<Earnings>().unwrap().jump_time(), moment(open), "{release}");
    }
}

#[test]
fn values_pass_through_serde_as_text_and_are_validated() {
    let json = r#"["2013-10-22T11:20:00-04:00","2013-10-28:amc","calendar","2013-10-22"]"#;
    let values: (Moment, Earnings, Clock, AsOf) = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&values).unwrap(), json);
    assert_eq!(values.3.moment(), moment("2013-10-22T20:00:00Z"));
    assert!(serde_json::from_str::<Moment>(r#""9999-01-01T00:00:00Z""#).is_err());
    for bad in ["", "2013-02-30", "10/22/2013", "2013-10-22T25:00", "1899-12-31", "2200-01-01", "-009999-01-01T00:00"] {
        assert!(bad.parse::<AsOf>().unwrap_err().to_string().contains("2013-10-22T11:20"), "{bad}");
    }
    assert!("2013-10-28".parse::<Earnings>().unwrap_err().to_string().contains("2013-10-28:bmo"));
    assert!("2013-10-28:noon".parse::<Earnings>().unwrap_err().to_string().contains("amc"));
}

#[test]
fn a_chain_in_memory_is_sorted_and_has_each_contract_once() {
    let quote = |expiry, strike| Quote::new(OptionType::Call, ea_core::Strike(strike), date(expiry)).unwrap();
    let quotes = [quote("2024-01-19", 105.0), quote("2024-01-20", 105.0), quote("2024-01-19", 100.0)];
    let chain = Chain::new(moment("2024-01-13T10:00"), quotes);
    assert_eq!(chain.quotes(), [quotes[2], quotes[0]]);
    assert_eq!((chain.as_of(), chain.set_aside()), (moment("2024-01-12T16:00"), &[(SetAside::Duplicate, 1)][..]));
}
