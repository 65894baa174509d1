//! The inversion, against the `implied-vol` crate and 400-digit arithmetic.

use crate::awkward;
use ea_core::OptionType::{Call, Put};
use ea_core::vector::Level;
use ea_core::{Discount, Expiry, Forward, Price, Strike, Volatility, Years, black_price};
use ea_iv::{Error, Quote, implied_volatilities, implied_volatilities_into, implied_volatility};
use ea_test_support::{log_uniform, seeded};
use implied_vol::{DefaultSpecialFn, ImpliedBlackVolatility};
use proptest::prelude::*;

fn undiscounted(forward: f64, time: f64) -> Expiry {
    Expiry::new(Forward(forward), Discount(1.0), Years(time)).unwrap()
}

/// The peer's volatility for a one-year call on a forward of 1.
fn peer(price: f64, strike: f64) -> f64 {
    let call = ImpliedBlackVolatility::builder().option_price(price).forward(1.0).strike(strike).expiry(1.0);
    call.is_call(true).build().unwrap().calculate::<DefaultSpecialFn>().unwrap()
}

/// Strikes from one ulp above the forward to e³⁴ times it, by prices from 1e-300 to 0.9.
fn whole_domain() -> Vec<(f64, f64)> {
    let strikes = (0..200).map(|i| (-36.0 + 0.1985 * f64::from(i)).exp().exp()).chain([1.0]);
    let small = (0..300).map(|i| 0.5 * (-(0.02 * f64::from(i) + 0.55).exp() + 0.55f64.exp()).exp());
    let prices: Vec<_> = small.chain((1..=40).map(|i| 0.5 + 0.01 * f64::from(i))).collect();
    strikes.flat_map(|strike| prices.iter().map(move |&price| (price, strike))).collect()
}

#[test]
fn agrees_with_the_peer_over_the_whole_domain_at_every_level() {
    let cases = whole_domain();
    let expected: Vec<_> = cases.iter().map(|&(price, strike)| peer(price, strike)).collect();
    let quote = |&(price, strike): &_| Quote::new(Price(price), &undiscounted(1.0, 1.0), Call, Strike(strike));
    let quotes: Vec<_> = cases.iter().map(quote).collect();
    for level in Level::available() {
        let results = level.run(|| implied_volatilities(&quotes)).unwrap();
        for ((result, expected), case) in results.into_iter().zip(&expected).zip(&cases) {
            let error = (result.unwrap() / expected - 1.0).abs();
            // Next to the money the peer itself is 3.4e-15 from the root that mpmath finds.
            assert!(error < 5e-15, "{level} {case:?}: {error:e}");
        }
    }
}

#[test]
fn holds_at_the_ends_of_double_precision() {
    // Price, forward, strike, and the one-year call's volatility by bisection in mpmath.
    let cases = [
        (5e-324, 100.0, 150.0, 0.010564708119539723),
        (5e-324, 1e14, 1e15, 0.058800008257088046),
        (1e-310, 1.0, 1.0000000000000002, 6.083780152069737e-18),
        (1e-211, 1.0, 2.0, 0.022497668020815886),
        (1e-209, 1.0, 2.0, 0.022607264768014602),
        (1e-300, 1.0, 1.0, 2.5066282746310005e-300),
        (9e-10, 1.0, 1.0, 2.2559654471679005e-09),
        (2e-09, 1.0, 1.0, 5.013256549262002e-09),
        (1e-17, 1.0, 1.0000000000000002, 1.8305963385619012e-16),
        (0.9999999999999999, 1.0, 1.0, 16.58472215162719),
        (0.9999999999999999, 1.0, 1e15, 20.001163271408704),
        (0.999999, 1.0, 3.0, 9.995114237134858),
        (5e-16, 1e-15, 1e15, 11.838515134325224),
        (1e-200, 1e-15, 1e15, 2.295050259543557),
    ];
    for level in Level::available() {
        for (price, forward, strike, expected) in cases {
            let invert = || implied_volatility(Price(price), &undiscounted(forward, 1.0), Call, Strike(strike));
            let found: f64 = level.run(invert).unwrap().unwrap();
            assert!((found / expected - 1.0).abs() < 1e-15, "{level} {price:e} {forward} {strike}: {found:e}");
        }
    }
}

#[test]
fn each_failure_has_its_reason() {
    let expiry = Expiry::new(Forward(100.0), Discount(0.5), Years(1.0)).unwrap();
    let invert = |price, side, strike| implied_volatility(Price(price), &expiry, side, Strike(strike));
    assert!(matches!(invert(4.0, Call, 90.0), Err(Error::BelowIntrinsic { price: 4.0, intrinsic: 5.0, .. })));
    assert!(matches!(invert(50.0, Call, 90.0), Err(Error::AboveMaximum { price: 50.0, maximum: 50.0, .. })));
    assert!(matches!(invert(46.0, Put, 90.0), Err(Error::AboveMaximum { price: 46.0, maximum: 45.0, .. })));
    assert_eq!((invert(5.0, Call, 90.0), invert(0.0, Put, 90.0)), (Ok(0.0), Ok(0.0)));
    assert!(invert(f64::NAN, Put, 90.0).unwrap_err().to_string().starts_with("price is NaN"));
    assert!(invert(1.0, Put, -90.0).unwrap_err().to_string().starts_with("strike is -90"));
    assert_eq!(implied_volatility(Price(1.0), &undiscounted(100.0, 0.0), Put, Strike(90.0)), Err(Error::Expired));
}

#[test]
fn a_buffer_is_overwritten_in_place() {
    let quotes = [Quote::new(Price(3.0), &undiscounted(100.0, 0.5), Put, Strike(95.0)); 70];
    let mut results = vec![Err(Error::Expired); 100];
    let address = results.as_ptr();
    implied_volatilities_into(&quotes, &mut results);
    assert_eq!((&results, results.as_ptr()), (&implied_volatilities(&quotes), address));
    implied_volatilities_into(&[], &mut results);
    assert!(results.is_empty());
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn undoes_blacks_formula(
        sigma in log_uniform(0.05, 2.0),
        time in log_uniform(0.003, 3.0),
        deviations in -3.0..3.0,
        discount in 0.5..1.1,
        side in prop::sample::select(vec![Call, Put]),
    ) {
        let expiry = Expiry::new(Forward(87.0), Discount(discount), Years(time)).unwrap();
        let strike = Strike(87.0 * f64::exp(deviations * sigma * time.sqrt()));
        let price = black_price(Volatility(sigma), &expiry, side, strike).unwrap();
        let found = implied_volatility(Price(price), &expiry, side, strike).unwrap();
        prop_assert!((found / sigma - 1.0).abs() < 1e-10, "{found}");
    }

    #[test]
    fn any_batch_gives_what_single_calls_give_and_never_nan(
        rows in prop::collection::vec((prop::array::uniform5(awkward()), any::<bool>(), any::<bool>()), 0..150),
    ) {
        let (mut quotes, mut singles) = (Vec::new(), Vec::new());
        for ([price, strike, forward, discount, time], is_call, at_the_money) in rows {
            let Ok(expiry) = Expiry::new(Forward(forward), Discount(discount), Years(time)) else { continue };
            let side = if is_call { Call } else { Put };
            let strike = Strike(if at_the_money { forward } else { strike });
            let single = implied_volatility(Price(price), &expiry, side, strike);
            if let Ok(sigma) = single {
                prop_assert!(sigma.is_finite() && sigma >= 0.0);
                prop_assert!(sigma > 0.0 || price - expiry.intrinsic(side, strike) < 1e-290);
            }
            quotes.push(Quote::new(Price(price), &expiry, side, strike));
            singles.push(single);
        }
        prop_assert_eq!(format!("{:?}", implied_volatilities(&quotes)), format!("{singles:?}"));
    }
}
