//! The Barone-Adesi approximation. `cases.jsonl` comes from `tests/oracle/barone_adesi.py` in the workspace.

use crate::black_scholes;
use ea_american::{BaroneAdesi, BaroneAdesiBracket, Error};
use ea_core::*;
use ea_european::ClosedForm;
use ea_test_support::{references, seeded};
use proptest::prelude::*;
use proptest::sample::select;

fn market(spot: f64, rate: f64, dividend_yield: f64) -> Market {
    Market::new(Spot(spot), Rate(rate)).unwrap().with_yield(Rate(dividend_yield)).unwrap()
}

fn bracket(model: &Model, market: &Market, contract: &Contract) -> BaroneAdesiBracket {
    BaroneAdesi::default().bracket(model, market, contract).unwrap()
}

/// The number of Barone-Adesi cases among these lines, all of which must hold.
fn holding(lines: &str) -> usize {
    let cases = references(lines, |line| line.contains("barone-adesi"));
    for case in &cases {
        let price = BaroneAdesi::default().price(&case.model, &case.market, &case.contract).unwrap();
        case.assert_holds(price);
        assert_eq!(price, bracket(&case.model, &case.market, &case.contract).price, "{}", case.line);
    }
    cases.len()
}

#[test]
fn it_matches_published_values() {
    let read = |name| std::fs::read_to_string(format!("{}/../../tests/cases/{name}.jsonl", env!("CARGO_MANIFEST_DIR")));
    assert!(holding(&["paper", "published", "pitfalls"].map(|name| read(name).unwrap()).concat()) >= 74);
}

#[test]
fn it_matches_the_formulas_worked_independently() {
    assert_eq!(holding(include_str!("cases.jsonl")), 60);
}

/// The American price on a binomial tree.
fn tree(sigma: f64, market: &Market, contract: &Contract) -> f64 {
    const STEPS: i32 = 1000;
    let step = contract.expiry() / f64::from(STEPS);
    let (up, discount) = ((sigma * step.sqrt()).exp(), (-market.rate() * step).exp());
    let p = (((market.rate() - market.dividend_yield()) * step).exp() - 1.0 / up) / (up - 1.0 / up);
    let payoff = |steps: i32, ups: i32| contract.payoff(Spot(market.spot() * up.powi(2 * ups - steps)));
    let earlier = |values: Vec<f64>, steps: i32| {
        let held = values.windows(2).map(|pair| discount * (p * pair[1] + (1.0 - p) * pair[0]));
        held.zip(0..).map(|(held, ups)| held.max(payoff(steps, ups))).collect()
    };
    (0..STEPS).rev().fold((0..=STEPS).map(|ups| payoff(STEPS, ups)).collect(), earlier)[0]
}

#[test]
fn zero_and_negative_rates_recover_most_of_the_true_premium() {
    use OptionType::{Call, Put};
    // With two boundaries, the spots are outside the far one, between the two, and outside the near one.
    let cases = [
        (Put, 0.0, -0.05, [70.0, 90.0, 100.0]),
        (Put, -0.02, -0.06, [33.0, 60.0, 95.0]),
        (Call, -0.05, 0.0, [140.0, 110.0, 100.0]),
        (Call, -0.06, -0.02, [300.0, 160.0, 105.0]),
    ];
    for (side, rate, dividend_yield, spots) in cases {
        let contract = Contract::new(side, Strike(100.0), Years(1.0)).unwrap();
        for market in spots.map(|spot| market(spot, rate, dividend_yield)) {
            let european = ClosedForm::default().price(&black_scholes(0.15), &market, &contract).unwrap();
            let (ours, truth) =
                (bracket(&black_scholes(0.15), &market, &contract).price, tree(0.15, &market, &contract));
            assert!((ours - truth).abs() < 0.35 * (truth - european), "{market:?}: {ours}, {truth}, {european}");
        }
    }
}

#[test]
fn the_price_is_continuous_as_the_rate_crosses_zero() {
    let put = Contract::put(Strike(110.0), Years(1.0)).unwrap();
    let price = |rate| bracket(&black_scholes(0.2), &market(100.0, rate, -0.04), &put).price;
    assert!([-1e-9, -1e-20, 1e-20, 1e-9].iter().all(|&rate| (price(rate) - price(0.0)).abs() < 1e-6));
}

#[test]
fn several_gaussian_announcements_act_as_one_at_their_mean_date() {
    let (market, put) = (market(100.0, 0.05, 0.0), Contract::put(Strike(110.0), Years(0.5)).unwrap());
    let four =
        black_scholes(0.2).with_jump(Gaussian::new(0.04).unwrap(), [0.0, 0.05, 0.15, 0.3, 0.6].map(Years)).unwrap();
    let one = black_scholes(0.2).with_jump(Gaussian::new(0.08).unwrap(), [Years(0.125)]).unwrap();
    let (four, one) = (bracket(&four, &market, &put), bracket(&one, &market, &put));
    assert!((four.low - one.low).abs() < 1e-9 && (four.high - one.high).abs() < 1e-9);
    assert!((four.price - (0.75 * one.high + 0.25 * one.low)).abs() < 1e-9);
}

#[test]
fn a_jump_of_two_points_averages_two_prices() {
    let part = |mean: f64| MixturePart { weight: 0.5, mean: mean.ln(), sigma: 0.0 };
    let model = black_scholes(0.2).with_jump(Mixture::new([part(0.88), part(1.12)]).unwrap(), [Years(0.0)]).unwrap();
    let put = Contract::put(Strike(110.0), Years(0.5)).unwrap();
    let high = |model: &Model, spot| bracket(model, &market(spot, 0.05, 0.0), &put).high;
    assert!(
        (high(&model, 100.0) - 0.5 * (high(&black_scholes(0.2), 88.0) + high(&black_scholes(0.2), 112.0))).abs() < 1e-7
    );
}

#[test]
fn other_bases_and_discrete_dividends_are_sent_to_time_stepping() {
    let (plain, put) = (market(100.0, 0.05, 0.0), Contract::put(Strike(100.0), Years(0.5)).unwrap());
    let merton = Merton::new(MertonParameters { sigma: 0.2, intensity: 1.0, jump_mean: 0.0, jump_sigma: 0.1 }).unwrap();
    let paying = plain.clone().with_dividends([Dividend::proportional(Years(0.1), 0.01).unwrap()]).unwrap();
    for (model, market) in [(Model::new(merton), plain), (black_scholes(0.2), paying)] {
        let error = BaroneAdesi::default().price(&model, &market, &put).unwrap_err();
        assert!(matches!(error, Error::Unsupported { .. }) && error.to_string().ends_with("use method fst"), "{error}");
    }
}

/// Kou with one of each jump law, from lists of sizes and of decay rates.
fn models(sizes: &'static [f64], rates: &'static [f64]) -> impl Strategy<Value = Model> {
    let sides = || (select(&[0.0, 0.3, 0.6, 1.0][..]), select(rates), select(rates));
    let base = (select(sizes), select(&[0.0, 1e-12, 5.0, 100.0][..]), sides());
    (base, select(sizes), sides(), 0..3usize, 0..3usize).prop_map(|(base, size, jump, law, count)| {
        let (sigma, intensity, (p_up, up, rate_down)) = base;
        let base = Kou::new(KouParameters { sigma, intensity, p_up, rate_up: 1.0 + up, rate_down }).unwrap();
        let ((p_up, up, rate_down), sigma) = (jump, size.min(3.0));
        let part = |weight, mean| MixturePart { weight, mean, sigma: 0.5 * sigma };
        let laws: [Jump; 3] = [
            Gaussian::new(sigma).unwrap().into(),
            Mixture::new([part(p_up, 0.05), part(1.0 - p_up, -0.07)]).unwrap().into(),
            DoubleExponential::new(DoubleExponentialParameters { p_up, rate_up: 1.0 + up, rate_down }).unwrap().into(),
        ];
        Model::new(base).with_jump(laws[law].clone(), vec![Years(0.01); count]).unwrap()
    })
}

/// Checks each end against the European price, the payoff, and the most that exercise can gain.
fn within_bounds(model: &Model, market: &Market, contract: &Contract) -> Result<bool, Error> {
    let ours = BaroneAdesi::default().bracket(model, market, contract)?;
    let european = ClosedForm::default().price(model, market, contract)?;
    let (rate, dividend_yield) = (market.rate() * contract.expiry(), market.dividend_yield() * contract.expiry());
    let (scale, earned, forgone) = match contract.option_type() {
        OptionType::Put => (contract.strike(), rate, dividend_yield),
        OptionType::Call => (market.spot(), dividend_yield, rate),
    };
    let gain =
        if earned <= forgone.min(0.0) { 0.0 } else { (-(-earned).exp_m1()).max(0.0) + (-forgone).exp_m1().max(0.0) };
    let slack = 1e-9 * market.spot().max(contract.strike());
    let allowed = european.max(contract.payoff(Spot(market.spot()))) - slack..=european + scale * gain + slack;
    Ok([ours.low, ours.high, ours.price].iter().all(|price| allowed.contains(price)))
}

const EXTREME_RATES: &[f64] = &[-1e15, -3.0, -0.05, -1e-300, 0.0, 1e-12, 0.05, 3.0, 1e15];

proptest! {
    #![proptest_config(seeded(800))]

    #[test]
    fn ordinary_inputs_are_priced_within_bounds(
        model in models(&[0.0, 0.001, 0.05, 0.2, 0.5], &[8.0, 20.0, 21.0, 300.0]),
        [rate, dividend_yield] in prop::array::uniform2(select(&[-0.04, -0.01, 0.0, 0.02, 0.1][..])),
        (side, strike, time) in (select(&[OptionType::Call, OptionType::Put][..]), 50.0..200.0, 0.005..1.0),
    ) {
        let contract = Contract::new(side, Strike(strike), Years(time))?;
        prop_assert_eq!(within_bounds(&model, &market(100.0, rate, dividend_yield), &contract), Ok(true));
    }

    #[test]
    fn extreme_inputs_are_priced_within_bounds_or_refused(
        model in models(&[0.0, 1e-300, 1e-9, 0.3, 30.0, 1e15], &[1e-15, 0.01, 20.0, 1e14]),
        [rate, dividend_yield] in prop::array::uniform2(select(EXTREME_RATES)),
        side in select(&[OptionType::Call, OptionType::Put][..]),
        strike in select(&[1e-15, 0.5, 1.0, 2.0, 1e15][..]),
        time in select(&[0.0, 5e-324, 1e-15, 0.01, 1.0, 100.0][..]),
    ) {
        let contract = Contract::new(side, Strike(strike), Years(time))?;
        prop_assert_ne!(within_bounds(&model, &market(1.0, rate, dividend_yield), &contract), Ok(false));
    }
}
