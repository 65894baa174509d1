use crate::{date, is_finite};
use ea_core::{OptionType, Rate};
use ea_earnings::{Fitter, detect::Detection};
use ea_market::{Chain, Date, Quote, calendar};
use ea_test_support::{assert_near, seeded};
use proptest::prelude::*;

/// Sessions from the quotes to each expiry: six weeks, then months.
const SESSIONS: [usize; 10] = [4, 9, 14, 19, 24, 29, 44, 64, 84, 104];

fn day(sessions: usize) -> Date {
    (0..sessions).fold(date("2024-03-04"), |day, _| calendar::next_trading_day(day))
}

/// A synthetic chain whose total variance after each number of sessions is given, with spreads of this share of the
/// price.
fn chain(sessions: &[usize], spread: f64, variance: impl Fn(usize) -> f64) -> Chain {
    let mut quotes = Vec::new();
    for (&count, strike) in sessions.iter().flat_map(|count| (96..=104).map(move |strike| (count, f64::from(strike)))) {
        let call = crate::scenario::call(100.0, strike, variance(count));
        for (side, price) in [(OptionType::Call, call), (OptionType::Put, call + strike - 100.0)] {
            let quote =
                Quote::new(side, ea_core::Strike(strike), day(count)).unwrap().with_bid(price * (1.0 - 0.5 * spread));
            quotes.extend(quote.and_then(|quote| quote.with_ask(price * (1.0 + 0.5 * spread))));
        }
    }
    Chain::new(calendar::close(day(0)), quotes)
}

fn detect(sessions: &[usize], variance: impl Fn(usize) -> f64) -> Detection {
    Fitter::default().with_rate(Rate(0.0)).detect(&chain(sessions, 0.02, variance)).unwrap()
}

fn brackets(found: &Detection) -> Vec<(Option<Date>, Date)> {
    found.steps.iter().map(|step| (step.after, step.by)).collect()
}

/// The total variance of a volatility that goes from one level to another with this half-life in sessions.
fn reverting(from: f64, to: f64, half_life: f64) -> impl Fn(usize) -> f64 {
    let speed = 2.0_f64.ln() / half_life;
    move |count| (to * to * count as f64 - (from * from - to * to) * (-speed * count as f64).exp_m1() / speed) / 252.0
}

fn jump(size: f64, session: usize) -> impl Fn(usize) -> f64 {
    move |count| if count >= session { size * size } else { 0.0 }
}

#[test]
fn finds_an_announcement_in_any_interval_on_any_slope() {
    for (from, to) in [(0.25, 0.25), (0.2, 0.28), (0.35, 0.25)] {
        for (index, &session) in SESSIONS.iter().enumerate() {
            let found = detect(&SESSIONS, |count| reverting(from, to, 20.0)(count) + jump(0.07, session)(count));
            let after = index.checked_sub(1).map(|before| day(SESSIONS[before]));
            assert_eq!(brackets(&found), [(after, day(session))], "from {from} to {to}");
            assert_near(found.steps[0].event_volatility, 0.07, 0.005);
        }
    }
}

#[test]
fn sees_none_in_turmoil_or_calm() {
    for (from, to) in [(0.8, 0.25), (0.5, 0.3), (0.1, 0.2), (0.3, 0.6)] {
        for half_life in [5.0, 15.0, 60.0] {
            let found = detect(&SESSIONS, reverting(from, to, half_life));
            assert_eq!(brackets(&found), [], "from {from} to {to} in {half_life}");
            assert!(found.to_string().contains("no sign"));
        }
    }
}

#[test]
fn a_stale_expiry_or_a_day_of_economic_news_is_no_announcement() {
    for (stale, factor) in SESSIONS[..6].iter().flat_map(|&stale| [(stale, 0.7), (stale, 1.4)]) {
        let found = detect(&SESSIONS, |count| 0.09 * count as f64 / 252.0 * if count == stale { factor } else { 1.0 });
        assert_eq!(brackets(&found), [], "{factor} times the variance at {stale}");
    }
    let daily: Vec<_> = (1..=15).collect();
    assert_eq!(brackets(&detect(&daily, |count| 0.0225 * count as f64 / 252.0 + jump(0.012, 7)(count))), []);
}

#[test]
fn keeps_the_next_quarter_and_not_a_lesser_event() {
    let events = |count| jump(0.07, 9)(count) + jump(0.04, 24)(count) + jump(0.07, 72)(count);
    let found = detect(&SESSIONS, |count| 0.0625 * count as f64 / 252.0 + events(count));
    assert_eq!(brackets(&found), [(Some(day(4)), day(9)), (Some(day(64)), day(84))]);
}

#[test]
fn says_when_there_is_too_little_to_go_on() {
    let variance = |count| 0.0625 * count as f64 / 252.0 + jump(0.07, 2)(count);
    for chain in [chain(&[9], 0.02, variance), chain(&SESSIONS, 0.5, variance)] {
        assert!(Fitter::default().detect(&chain).unwrap().to_string().contains("fewer than two"));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_term_structure_gives_finite_steps_or_an_error(
        sizes in prop::collection::vec(1e-6..0.2, 0..10), spread in 0.0..0.3,
    ) {
        let variance = |count| sizes[SESSIONS.binary_search(&count).unwrap()];
        if let Ok(found) = Fitter::default().detect(&chain(&SESSIONS[..sizes.len()], spread, variance)) {
            prop_assert!(
                is_finite(&found)
                    && found.steps.iter().all(|step| step.event_volatility > 0.0 && step.after < Some(step.by))
            );
        }
    }
}
