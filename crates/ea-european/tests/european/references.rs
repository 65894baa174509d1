//! Values from outside the crate.

use crate::{announced, double_exponential, kou, market};
use ea_core::*;
use ea_european::{ClosedForm, Convolution, Error};
use ea_test_support::references;

const EUROPEAN: &str = include_str!("../../../../tests/cases/european.jsonl");
const PAPER: &str = include_str!("../../../../tests/cases/paper.jsonl");

#[test]
fn the_closed_form_holds_every_black_scholes_and_kou_case() {
    let mut all = references(EUROPEAN, |line| line.contains("black-scholes") || line.contains("\"kou\""));
    all.extend(references(PAPER, |line| line.contains("closed-form")));
    assert!(all.len() > 300);
    for case in all {
        let price = ClosedForm::default().price(&case.model, &case.market, &case.contract).expect(&case.line);
        case.assert_holds(price);
    }
}

#[test]
fn the_convolution_holds_every_case_unless_the_transform_barely_decays() {
    for case in references(EUROPEAN, |_| true) {
        match Convolution::default().price(&case.model, &case.market, &case.contract) {
            Ok(price) => case.assert_holds(price),
            Err(error) => {
                let far_out = case.model.cumulant(Years(case.contract.expiry()), Complex64::new(0.5, 1e5));
                assert!(matches!(error, Error::Accuracy { .. }) && far_out.re > -15.0, "{error} for {}", case.line);
            }
        }
    }
}

#[test]
fn the_truncation_bound_is_the_papers() {
    // The Poisson tails in the expected values come from mpmath's incomplete gamma function.
    let model = announced(kou(0.2, 100.0, 0.5, 300.0, 300.0).unwrap(), double_exponential(0.5, 40.0, 40.0).unwrap(), 1);
    let market = Market::new(Spot(100.0), Rate(0.02)).unwrap();
    let call = Contract::call(Strike(100.0), Years(1.0)).unwrap();
    let engine = ClosedForm::default().with_tolerance(1e-4).unwrap();
    for (jumps, expected) in [(143, 8.300836816582e-03), (142, 1.212296067306e-02)] {
        assert!((engine.truncation_bound(&model, &market, &call, jumps).unwrap() / expected - 1.0).abs() < 1e-10);
    }
    assert_eq!(engine.truncation(&model, &market, &call), Ok(143));
    assert_eq!(engine.truncation_bound(&model, &market, &call, usize::MAX), Ok(0.0));
}

#[test]
fn one_exponential_jump_alone_has_an_elementary_price() {
    // S = F exp(E)(η − 1)/η exceeds K with chance (F(η − 1)/(Kη))^η, and then by K/(η − 1) on average.
    let model = announced(BlackScholes::new(0.0).unwrap(), double_exponential(1.0, 5.0, 9.0).unwrap(), 1);
    let (market, call) = (market(100.0, 0.03), Contract::call(Strike(110.0), Years(0.0)).unwrap());
    let chance = (80.0f64 / 110.0).powi(5);
    assert!((ClosedForm::default().exercise_probability(&model, &market, &call).unwrap() - chance).abs() < 1e-15);
    assert!((ClosedForm::default().price(&model, &market, &call).unwrap() - chance * 27.5).abs() < 1e-13);
}

#[test]
fn at_expiry_the_price_is_the_payoff() {
    let model = Model::new(kou(0.2, 50.0, 0.4, 30.0, 20.0).unwrap());
    let expiry = market(100.0, 0.03).expiry(Years(0.0)).unwrap();
    let (strikes, payoffs) = ([90.0, 100.0, 125.0], Ok(vec![0.0, 0.0, 25.0]));
    assert_eq!(ClosedForm::default().prices(&model, &expiry, OptionType::Put, &strikes), payoffs);
    assert_eq!(Convolution::default().prices(&model, &expiry, OptionType::Put, &strikes), payoffs);
}

#[test]
fn what_is_not_covered_names_the_method_to_use() {
    let (plain, call) = (market(100.0, 0.0), Contract::call(Strike(100.0), Years(0.01)).unwrap());
    let pure_jump =
        Model::new(VarianceGamma::new(VarianceGammaParameters { sigma: 0.1, theta: 0.0, nu: 0.5 }).unwrap());
    let with_kou = |intensity| Model::new(kou(0.2, intensity, 0.5, 300.0, 300.0).unwrap());
    let part = |index| MixturePart { weight: 0.125, mean: 0.01 * f64::from(index), sigma: 0.02 };
    let many_ways = announced(BlackScholes::new(0.2).unwrap(), Mixture::new((0..8).map(part)).unwrap(), 40);
    let errors = [
        ClosedForm::default().price(&pure_jump, &plain, &call).unwrap_err(),
        ClosedForm::default().price(&with_kou(1e7), &plain, &call).unwrap_err(),
        ClosedForm::default().price(&many_ways, &plain, &call).unwrap_err(),
        ClosedForm::default().greeks(&with_kou(1.0), &plain, &call).unwrap_err(),
        Convolution::default().price(&pure_jump, &plain, &call).unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().ends_with("use method fourier"), "{error}");
    }
    let paying = plain.with_dividends([Dividend::cash(Years(0.005), 1.0).unwrap()]).unwrap();
    assert_eq!(ClosedForm::default().price(&with_kou(1.0), &paying, &call), Err(ea_core::Error::CashDividend.into()));
    assert_eq!(Convolution::default().price(&with_kou(1.0), &paying, &call), Err(ea_core::Error::CashDividend.into()));
}
