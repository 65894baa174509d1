//! What must hold for any model.

use crate::{announced, double_exponential, kou, market, option_types};
use ea_core::special::{normal_cdf, normal_pdf};
use ea_core::*;
use ea_european::{ClosedForm, Convolution, Fourier};
use ea_test_support::{log_uniform, seeded};
use proptest::prelude::*;

fn chances() -> impl Strategy<Value = f64> {
    prop_oneof![6 => 0.05..0.95, 1 => Just(0.0), 1 => Just(1.0)]
}

fn normal_jumps() -> impl Strategy<Value = Jump> {
    let part = (0.1..1.0, -0.1..0.1, 0.005..0.08);
    let mixtures = prop::collection::vec(part, 1..4).prop_map(|parts: Vec<(f64, f64, f64)>| {
        let total: f64 = parts.iter().map(|part| part.0).sum();
        let parts = parts.iter().map(|&(weight, mean, sigma)| MixturePart { weight: weight / total, mean, sigma });
        Mixture::new(parts).unwrap().into()
    });
    prop_oneof![(0.005..0.2).prop_map(|sigma| Gaussian::new(sigma).unwrap().into()), mixtures]
}

/// Kou or Black-Scholes with any jump. A double exponential's rates are often the base's, or nearly so.
fn models(sigmas: impl Strategy<Value = f64>) -> impl Strategy<Value = Model> {
    let intensities = prop_oneof![5 => log_uniform(0.5, 400.0), 1 => Just(0.0)];
    let base = (sigmas, intensities, chances(), log_uniform(12.0, 1000.0), log_uniform(8.0, 1000.0));
    let ratios = || prop_oneof![3 => log_uniform(0.01, 10.0), 1 => Just(1.0), 1 => 0.999..1.001, 1 => 0.7..1.4];
    let jump = (prop::option::weighted(0.3, normal_jumps()), chances(), ratios(), ratios(), 0..6usize);
    (base, jump).prop_map(|((sigma, intensity, p, up, down), (normal, u, by_up, by_down, count))| {
        let base =
            if intensity > 0.0 { kou(sigma, intensity, p, up, down) } else { BlackScholes::new(sigma).map(Base::from) };
        let exponential = double_exponential(u, (up * by_up).max(2.5), (down * by_down).max(1.5)).unwrap();
        announced(base.unwrap(), normal.unwrap_or(exponential), count)
    })
}

fn expiries() -> impl Strategy<Value = Expiry> {
    (log_uniform(0.002, 2.0), -0.02..0.1).prop_map(|(time, rate)| market(100.0, rate).expiry(Years(time)).unwrap())
}

fn strikes() -> Vec<f64> {
    (0..=20).map(|step| 50.0 + 5.0 * f64::from(step)).collect()
}

/// The prices of `strikes()` by the closed form, the Fourier engine and the convolution.
fn by_each_engine(model: &Model, expiry: &Expiry, option_type: OptionType) -> [Vec<f64>; 3] {
    [
        ClosedForm::default().prices(model, expiry, option_type, &strikes()).unwrap(),
        Fourier::default().prices(model, expiry, option_type, &strikes()).unwrap(),
        Convolution::default().prices(model, expiry, option_type, &strikes()).unwrap(),
    ]
}

fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

fn sharp() -> ClosedForm {
    ClosedForm::default().with_tolerance(1e-11).unwrap()
}

/// The slope at zero, from central differences at two steps.
fn derivative(step: f64, function: impl Fn(f64) -> f64) -> f64 {
    let central = |step: f64| (function(step) - function(-step)) / (2.0 * step);
    (4.0 * central(step) - central(2.0 * step)) / 3.0
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_three_engines_agree(model in models(0.05..0.6), expiry in expiries(), option_type in option_types()) {
        let exact = sharp().prices(&model, &expiry, option_type, &strikes())?;
        for prices in by_each_engine(&model, &expiry, option_type) {
            prop_assert!(largest_gap(&prices, &exact) < 1.1e-10 * expiry.discount() * expiry.forward());
        }
    }

    #[test]
    fn closed_form_and_fourier_agree_with_little_or_no_diffusion(
        model in models(prop_oneof![Just(0.0), log_uniform(1e-9, 0.01)]),
        expiry in expiries(),
    ) {
        let closed = sharp().prices(&model, &expiry, OptionType::Put, &strikes())?;
        let fourier = Fourier::default().prices(&model, &expiry, OptionType::Put, &strikes())?;
        prop_assert!(largest_gap(&closed, &fourier) < 1.1e-10 * expiry.discount() * expiry.forward());
    }

    #[test]
    fn a_loose_tolerance_is_still_met(
        model in models(0.05..0.6),
        expiry in expiries(),
        tolerance in log_uniform(1e-9, 1e-2),
    ) {
        let (call, strikes) = (OptionType::Call, strikes());
        let exact = sharp().prices(&model, &expiry, call, &strikes)?;
        let closed = ClosedForm::default().with_tolerance(tolerance)?.prices(&model, &expiry, call, &strikes)?;
        let fft = Convolution::default().with_tolerance(tolerance)?.prices(&model, &expiry, call, &strikes)?;
        let error = largest_gap(&closed, &exact).max(largest_gap(&fft, &exact));
        prop_assert!(error < tolerance * expiry.discount() * expiry.forward());
    }

    #[test]
    fn prices_admit_no_static_arbitrage(model in models(0.05..0.6), expiry in expiries()) {
        let [calls, puts] = [OptionType::Call, OptionType::Put].map(|side| by_each_engine(&model, &expiry, side));
        let forwards: Vec<_> = strikes().iter().map(|strike| expiry.discount() * (expiry.forward() - strike)).collect();
        for (calls, puts) in calls.iter().zip(&puts) {
            let synthetic: Vec<_> = calls.iter().zip(puts).map(|(call, put)| call - put).collect();
            prop_assert!(largest_gap(&synthetic, &forwards) < 2e-8, "parity");
            prop_assert!(calls.windows(2).all(|pair| pair[1] <= pair[0] + 2e-8), "calls fall");
            prop_assert!(puts.windows(2).all(|pair| pair[1] >= pair[0] - 2e-8), "puts rise");
            prop_assert!(calls.windows(3).all(|three| three[0] - 2.0 * three[1] + three[2] >= -4e-8), "convexity");
        }
    }

    #[test]
    fn only_the_number_of_announcements_before_expiry_matters(
        model in models(0.05..0.6),
        expiry in expiries(),
        fraction in prop_oneof![0.0..1.0, Just(1.0)],
    ) {
        let dates = model.events().iter().map(|_| fraction).chain([1.001]).map(|part| Years(part * expiry.time()));
        let moved = model.clone().with_jump(model.jump().unwrap().clone(), dates)?;
        let puts = |model| by_each_engine(model, &expiry, OptionType::Put);
        prop_assert_eq!(puts(&moved), puts(&model));
    }

    #[test]
    fn a_spot_ladder_is_the_price_at_each_spot(model in models(0.05..0.6), time in 0.01..0.5, side in option_types()) {
        let (contract, spots) = (Contract::new(side, Strike(95.0), Years(time))?, [140.0, 61.5, 95.0]);
        let ladder = Convolution::default().prices_at_spots(&model, &market(100.0, 0.04), &contract, &spots)?;
        for (price, spot) in ladder.iter().zip(spots) {
            prop_assert!((price - sharp().price(&model, &market(spot, 0.04), &contract)?).abs() < 1.1e-10 * spot);
        }
    }

    #[test]
    fn delta_and_the_exercise_probability_are_slopes(
        model in models(0.1..0.6),
        (time, strike, side) in (0.02..0.5, 80.0..125.0, option_types()),
    ) {
        let contract = |strike| Contract::new(side, Strike(strike), Years(time)).unwrap();
        let price = |spot, strike| sharp().price(&model, &market(spot, 0.04), &contract(strike)).unwrap();
        let delta = ClosedForm::default().delta(&model, &market(100.0, 0.04), &contract(strike))?;
        let chance = ClosedForm::default().exercise_probability(&model, &market(100.0, 0.04), &contract(strike))?;
        prop_assert!((delta - derivative(0.02, |by| price(100.0 + by, strike))).abs() < 1e-7);
        let by_strike = derivative(0.02, |by| price(100.0, strike + by));
        prop_assert!((chance + side.sign() * (0.04 * time).exp() * by_strike).abs() < 1e-7);
    }

    #[test]
    fn greeks_match_differences(
        (sigma, jump, count) in (0.1..0.6, normal_jumps(), 0..5usize),
        (time, strike, side) in (0.02..2.0, 80.0..125.0, option_types()),
    ) {
        let (base, engine) = (BlackScholes::new(sigma)?, ClosedForm::default());
        let model = announced(base, jump.clone(), count);
        let contract = |time| Contract::new(side, Strike(strike), Years(time)).unwrap();
        let dividend = Dividend::proportional(Years(0.01), 0.02)?;
        let paying = |spot, rate| market(spot, rate).with_dividends([dividend]).unwrap();
        let price = |model: &Model, spot, rate, time| {
            engine.price(model, &paying(spot, rate), &contract(time)).unwrap()
        };
        let delta = |spot| engine.delta(&model, &paying(spot, 0.04), &contract(time)).unwrap();
        let under = |model: Model| price(&model, 100.0, 0.04, time);
        let greeks = engine.greeks(&model, &paying(100.0, 0.04), &contract(time))?;
        let scaled = |by: f64| announced(base, jump.scaled(1.0 + by / jump.volatility()).unwrap(), count);
        let mut pairs = vec![
            (greeks.delta, derivative(0.01, |by| price(&model, 100.0 + by, 0.04, time))),
            (greeks.gamma, derivative(0.01, |by| delta(100.0 + by))),
            (greeks.theta, derivative(1e-4, |by| price(&model, 100.0, 0.04, time - by))),
            (greeks.rho, derivative(1e-4, |by| price(&model, 100.0, 0.04 + by, time))),
            (greeks.vega, derivative(1e-4, |by| under(model.with_base(BlackScholes::new(sigma + by).unwrap())))),
            (greeks.event_vega, derivative(1e-4, |by| under(scaled(by)))),
        ];
        prop_assert_eq!(greeks.sensitivities.len(), model.parameter_count());
        for (index, &sensitivity) in greeks.sensitivities.iter().enumerate() {
            let moved = |by: f64| {
                let mut values: Vec<_> = model.parameters().iter().map(Parameter::value).collect();
                values[index] += by;
                under(model.with_values(&values).unwrap())
            };
            pairs.push((sensitivity, derivative(1e-4, moved)));
        }
        for (ours, slope) in &pairs {
            prop_assert!((ours - slope).abs() < 1e-7 * (1.0 + slope.abs()), "{:?}", pairs);
        }
    }

    #[test]
    fn a_calls_theta_obeys_the_papers_inequalities(
        (sigma, size, time) in (0.05..0.6, 0.005..0.15, 0.005..1.0),
        (strike, rate) in (80.0..125.0, 0.0..0.1),
    ) {
        let model = announced(BlackScholes::new(sigma)?, Gaussian::new(size)?, 1);
        let theta = |strike, rate| {
            let market = Market::new(Spot(100.0), Rate(rate)).unwrap();
            let call = Contract::call(Strike(strike), Years(time)).unwrap();
            ClosedForm::default().greeks(&model, &market, &call).unwrap().theta
        };
        let flat_theta = |sigma: f64, strike: f64, rate: f64| {
            let deviation = sigma * time.sqrt();
            let d1 = ((100.0 / strike).ln() + rate * time) / deviation + 0.5 * deviation;
            let interest = rate * strike * (-rate * time).exp() * normal_cdf(d1 - deviation);
            -50.0 * deviation / time * normal_pdf(d1) - interest
        };
        let implied = (sigma * sigma + size * size / time).sqrt();
        prop_assert!((flat_theta(implied, strike, rate) - 1e-12..=1e-12).contains(&theta(strike, rate)));
        prop_assert!(theta(100.0, 0.0) > flat_theta(sigma, 100.0, 0.0));
    }
}
