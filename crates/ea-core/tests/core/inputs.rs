//! Markets, contracts and Black's formula.

use ea_core::*;

#[test]
fn black_matches_the_textbook_formula() {
    let cdf = |x: f64| 0.5 * libm::erfc(-x / 2f64.sqrt());
    let expiry = Expiry::new(Forward(102.0), Discount(0.97), Years(0.7)).unwrap();
    for (strike, sigma) in [(60.0, 0.3), (102.0, 0.01), (110.0, 2.0), (300.0, 0.5)] {
        let deviation = sigma * 0.7f64.sqrt();
        let d1 = (102.0f64 / strike).ln() / deviation + deviation / 2.0;
        for side in [OptionType::Call, OptionType::Put] {
            let w = side.sign();
            let textbook = 0.97 * w * (102.0 * cdf(w * d1) - strike * cdf(w * (d1 - deviation)));
            let price = |sigma| black_price(Volatility(sigma), &expiry, side, Strike(strike)).unwrap();
            assert!((price(sigma) - textbook).abs() < 1e-13, "{side} {strike} {sigma}");
            let slope = (price(sigma + 1e-6) - price(sigma - 1e-6)) / 2e-6;
            assert!((black_vega(Volatility(sigma), &expiry, Strike(strike)).unwrap() - slope).abs() < 1e-7);
        }
    }
}

#[test]
fn the_forward_pays_dividends_in_order() {
    let dividends = [Dividend::proportional(Years(0.75), 0.1).unwrap(), Dividend::cash(Years(0.5), 2.0).unwrap()];
    let market = Market::new(Spot(100.0), Rate(0.04)).unwrap().with_dividends(dividends).unwrap();
    let by_hand = (100.0 * 0.02f64.exp() - 2.0) * 0.9 * 0.02f64.exp();
    assert!((market.escrowed_expiry(Years(1.0)).unwrap().forward() - by_hand).abs() < 1e-12);
    assert_eq!(market.expiry(Years(0.5)), Err(Error::CashDividend));
    assert_eq!(market.expiry(Years(0.49)), market.escrowed_expiry(Years(0.49)));
    assert!(market.pays_cash_by(Years(0.5)) && !market.pays_cash_by(Years(0.49)));
}

#[test]
fn a_matching_market_gives_the_expiry_back() {
    let expiry = Expiry::new(Forward(99.0), Discount(0.98), Years(0.3)).unwrap();
    let market = Market::matching(Spot(100.0), &expiry, &[Dividend::proportional(Years(0.1), 0.02).unwrap()]).unwrap();
    let again = market.expiry(Years(0.3)).unwrap();
    assert!((again.forward() - 99.0).abs() < 1e-12 && (again.discount() - 0.98).abs() < 1e-15);
}

#[test]
fn errors_name_the_input_its_value_and_its_range() {
    let message = Contract::call(Strike(100.0), Years(-1.0)).unwrap_err().to_string();
    assert_eq!(message, "expiry is -1.0, but must be from 0 to 100 years");
    assert!(Market::new(Spot(f64::NAN), Rate(0.0)).is_err());
    let endless = std::iter::repeat(Years(0.1));
    assert!(Model::new(BlackScholes::new(0.2).unwrap()).with_jump(Gaussian::new(0.1).unwrap(), endless).is_err());
}
