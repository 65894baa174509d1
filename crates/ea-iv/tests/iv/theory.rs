//! The term structure, bounds and wings, against volatilities implied by Fourier prices.

use crate::awkward;
use ea_core::*;
use ea_european::Fourier;
use ea_iv::{Bounds, Error, Obstacle, TermStructure, UpperBound, Wings, implied_volatility};
use ea_test_support::{log_uniform, seeded};
use proptest::prelude::*;

/// The Gaussian row of the paper's Table 2, with no correlation.
const IBM: HestonParameters = HestonParameters { kappa: 4.04, theta: 0.05, xi: 1.01, rho: 0.0, v0: 0.03 };
/// What the Fourier engine's tolerance can do to a volatility.
const SLACK: f64 = 1e-7;

fn expiry(time: f64) -> Expiry {
    Expiry::new(Forward(1.0), Discount(1.0), Years(time)).unwrap()
}

fn model_volatility(model: &Model, time: f64, log_strike: f64) -> f64 {
    let (strike, side) = (Strike(log_strike.exp()), if log_strike < 0.0 { OptionType::Put } else { OptionType::Call });
    let price = Fourier::default().wing_price(model, &expiry(time), strike).unwrap();
    implied_volatility(Price(price), &expiry(time), side, strike).unwrap()
}

fn announced(base: impl Into<Base>, jump: impl Into<Jump>) -> Model {
    Model::new(base).with_jump(jump, [Years(0.004), Years(0.254)]).unwrap()
}

fn heston(parameters: HestonParameters) -> Heston {
    Heston::new(parameters).unwrap()
}

fn kou(sigma: f64, intensity: f64, rate_up: f64, rate_down: f64) -> Kou {
    Kou::new(KouParameters { sigma, intensity, p_up: 0.5, rate_up, rate_down }).unwrap()
}

fn double_exponential(rate_up: f64, rate_down: f64) -> DoubleExponential {
    DoubleExponential::new(DoubleExponentialParameters { p_up: 0.5, rate_up, rate_down }).unwrap()
}

/// Two Gaussians whose means are −σ²/2, but for `skew` on the first.
fn mixture(weight: f64, sigmas: [f64; 2], skew: f64) -> Mixture {
    let part = |weight, sigma: f64, skew| MixturePart { weight, mean: skew - 0.5 * sigma * sigma, sigma };
    Mixture::new([part(weight, sigmas[0], skew), part(1.0 - weight, sigmas[1], 0.0)]).unwrap()
}

/// Bases that meet the upper bound's conditions if `skew` is zero.
fn bases(skew: f64) -> impl Strategy<Value = Base> {
    (0..4, 0.1..0.6, 0.1..1.5f64, 0.02..0.2f64).prop_map(move |(kind, sigma, shape, size)| match kind {
        0 if skew != 0.0 => kou(sigma, 20.0 * shape, 2.0 / size, 1.0 / size).into(),
        0 => BlackScholes::new(sigma).unwrap().into(),
        1 => heston(HestonParameters { xi: shape, rho: 5.0 * skew, v0: sigma * sigma, theta: size, ..IBM }).into(),
        2 => {
            let jump_mean = skew - 0.5 * size * size;
            Merton::new(MertonParameters { sigma, intensity: 10.0 * shape, jump_mean, jump_sigma: size })
                .unwrap()
                .into()
        }
        _ => {
            let theta = skew - 0.5 * sigma * sigma;
            VarianceGamma::new(VarianceGammaParameters { sigma, theta, nu: size }).unwrap().into()
        }
    })
}

fn jumps(skew: f64) -> impl Strategy<Value = Jump> {
    let gaussian = (0.01..0.2).prop_map(|sigma| Gaussian::new(sigma).unwrap().into());
    let mixed = (0.05..0.95, prop::array::uniform2(0.01..0.2)).prop_map(move |(w, s)| mixture(w, s, skew).into());
    prop_oneof![gaussian, mixed]
}

/// The model as it stands once `elapsed` has passed with no announcement.
fn later(model: &Model, elapsed: f64) -> Model {
    let events = model.events().iter().map(|event| Years(event - elapsed));
    model.clone().with_jump(model.jump().unwrap().clone(), events).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_term_structure_is_the_models_volatility_and_inverts(
        sigma in 0.05..0.8, jump in 0.0..0.2, now in 0.0..0.004, time in log_uniform(0.005, 2.0), strike in -0.05..0.05,
    ) {
        let model = announced(BlackScholes::new(sigma).unwrap(), Gaussian::new(jump).unwrap());
        let earnings = TermStructure::new(Gaussian::new(jump).unwrap(), [Years(0.254), Years(0.004)]).unwrap();
        let quoted = earnings.implied_volatility(Volatility(sigma), Years(now)..Years(time)).unwrap();
        prop_assert!((quoted - model_volatility(&later(&model, now), time - now, strike)).abs() < SLACK);
        let base = earnings.base_volatility(Volatility(quoted), Years(now)..Years(time)).unwrap();
        prop_assert!((base - sigma).abs() < 1e-12);
    }

    /// ∂I/∂t = −∂I/∂T: waiting does what a shorter expiry does, while no announcement is passed.
    #[test]
    fn volatility_is_symmetric_in_time_and_maturity(
        base in bases(-0.1), jump in jumps(0.05), wait in 0.0..0.004, time in 0.01..0.25, strike in -0.1..0.1,
    ) {
        let model = announced(base, jump.clone());
        let waited = model_volatility(&later(&model, wait), time - wait, strike);
        prop_assert!((waited - model_volatility(&model, time - wait, strike)).abs() < SLACK);

        let earnings = TermStructure::new(Gaussian::new(jump.volatility()).unwrap(), [Years(0.004)]).unwrap();
        let at = |now, end| earnings.implied_volatility(Volatility(0.2), Years(now)..Years(end)).unwrap();
        prop_assert!((at(wait, time) - at(0.0, time - wait)).abs() < 1e-14 && at(wait, time) >= at(0.0, time));
        prop_assert_eq!(at(0.0041, time), 0.2);
    }

    #[test]
    fn the_bounds_contain_the_volatility_at_the_forward(
        base in bases(0.0), jump in jumps(0.0), time in log_uniform(0.005, 2.0),
    ) {
        let model = announced(base, jump);
        let (bounds, volatility) = (Bounds::new(&model, Years(time)).unwrap(), model_volatility(&model, time, 0.0));
        let UpperBound::Proven(upper) = bounds.upper() else { panic!("{bounds:?}") };
        prop_assert!(bounds.lower() - SLACK <= volatility && volatility <= upper + SLACK, "{volatility} {bounds:?}");
    }

    #[test]
    fn the_lower_bounds_hold_at_any_strike_under_skew(
        base in bases(-0.1), jump in jumps(0.1), time in log_uniform(0.005, 2.0), strike in -0.2..0.2,
    ) {
        let model = announced(base, jump);
        let bounds = Bounds::new(&model, Years(time)).unwrap();
        prop_assert!(0.0 < bounds.lower_from_jumps() && bounds.lower_from_jumps() <= bounds.lower());
        prop_assert!(bounds.lower() - SLACK <= model_volatility(&model, time, strike), "{bounds:?}");
        prop_assert!(!matches!(bounds.upper(), UpperBound::Proven(_)));
    }

    #[test]
    fn far_wings_approach_the_asymptotic_slopes(
        is_heston: bool, is_gaussian: bool,
        rates in prop::array::uniform4(6.0..14.0), rho in -0.6..0.3, time in 0.3..1.0,
    ) {
        let base: Base = match is_heston {
            true => heston(HestonParameters { rho, xi: 1.5, ..IBM }).into(),
            false => kou(0.1, 1.0, rates[0], rates[1]).into(),
        };
        let jump: Jump = match is_gaussian {
            true => Gaussian::new(0.04).unwrap().into(),
            false => double_exponential(rates[2], rates[3]).into(),
        };
        let model = announced(base, jump);
        let wings = Wings::new(&model, &expiry(time)).unwrap();
        for (side, slope) in [(-1.0, wings.left_slope()), (1.0, wings.right_slope())] {
            let volatility = |distance: f64| model_volatility(&model, time, side * distance);
            let asymptote = |distance: f64| wings.volatility(Strike(f64::exp(side * distance))).unwrap();
            let gap = |distance: f64| volatility(distance) / asymptote(distance) - 1.0;
            prop_assert!(gap(32.0).abs() < 0.1 * gap(0.05).abs(), "side {side}: {}, {}", gap(0.05), gap(32.0));
            // The growth of I²T is off by a term in 1/√x. Kou's is √(κpT/λx), which is up to 5.2% here.
            let growth = (volatility(32.0).powi(2) - volatility(31.0).powi(2)) * time;
            prop_assert!((growth / slope - 1.0).abs() < 0.07, "side {side}: {growth} against {slope}");
        }
    }

    #[test]
    fn any_input_gives_an_error_or_a_finite_number(numbers in prop::array::uniform8(awkward())) {
        let [sigma, jump, event, now, time, kappa, xi, strike] = numbers;
        let mut results = Vec::new();
        let jump = Gaussian::new(jump).or(Gaussian::new(0.1)).unwrap();
        if let Ok(earnings) = TermStructure::new(jump, [Years(event)]) {
            results.push(earnings.implied_volatility(Volatility(sigma), Years(now)..Years(time)));
            results.push(earnings.base_volatility(Volatility(sigma), Years(now)..Years(time)));
        }
        let base = Heston::new(HestonParameters { kappa, xi, v0: sigma, ..IBM }).unwrap_or(heston(IBM));
        let model = Model::new(base).with_jump(jump, [Years(0.0)]).unwrap();
        if let Ok(bounds) = Bounds::new(&model, Years(time)) {
            let wings = Wings::new(&model, &expiry(time)).unwrap();
            results.extend([bounds.lower(), bounds.upper().volatility().unwrap(), wings.left_slope()].map(Ok));
            results.push(wings.volatility(Strike(strike)));
        }
        prop_assert!(results.iter().flatten().all(|value| value.is_finite() && *value >= 0.0), "{results:?}");
    }
}

#[test]
fn a_jump_too_large_for_the_quote_is_an_error() {
    let earnings = TermStructure::new(Gaussian::new(0.25).unwrap(), [Years(0.1)]).unwrap();
    let without = |period| earnings.base_volatility(Volatility(0.3), period);
    assert!(matches!(without(Years(0.0)..Years(0.25)), Err(Error::BelowJumps { volatility: 0.3, minimum: 0.5, .. })));
    assert_eq!(without(Years(0.1)..Years(0.1)), Err(Error::Expired));
    assert!(matches!(without(Years(0.2)..Years(0.1)), Err(Error::Input(_))));
}

#[test]
fn the_heston_bounds_are_the_papers_formulas() {
    let time = 0.1;
    let diffusion = 0.05 + (0.03 - 0.05) / (4.04 * time) * (1.0 - f64::exp(-4.04 * time));
    let jumps: [(Jump, f64); 2] = [
        (Gaussian::new(0.0473).unwrap().into(), 0.0473 * 0.0473),
        (double_exponential(40.0, 40.0).into(), 2.0 / 1600.0),
    ];
    for (jump, variance) in jumps {
        let upper = Bounds::new(&announced(heston(IBM), jump), Years(time)).unwrap().upper();
        assert!((upper.volatility().unwrap() - (diffusion + variance / time).sqrt()).abs() < 1e-15, "{upper:?}");
    }
}

#[test]
fn a_fat_double_exponential_breaks_the_approximate_bound() {
    let model = announced(heston(IBM), double_exponential(2.0, 2.0));
    let upper = Bounds::new(&model, Years(0.25)).unwrap().upper();
    assert!(
        matches!(upper, UpperBound::Approximate(value, Obstacle::DoubleExponential) if (value - 1.427).abs() < 5e-4)
    );
    assert!((model_volatility(&model, 0.25, 0.0) - 1.455).abs() < 5e-4);
}

#[test]
fn each_failed_condition_is_named() {
    let upper = |model: Model, time| Bounds::new(&model, Years(time)).unwrap().upper();
    let (gaussian, flat) = (Gaussian::new(0.05).unwrap(), BlackScholes::new(0.2).unwrap());
    let correlated = announced(heston(HestonParameters { rho: -0.55, ..IBM }), gaussian);
    assert!(matches!(upper(correlated, 0.1), UpperBound::Approximate(_, Obstacle::Correlation)));

    let merton = Merton::new(MertonParameters { sigma: 0.2, intensity: 1.0, jump_mean: 0.0, jump_sigma: 0.1 }).unwrap();
    let skewed = announced(flat, mixture(0.5, [0.03, 0.05], 0.04));
    for model in [announced(merton, gaussian), skewed.clone()] {
        assert_eq!(upper(model, 0.1), UpperBound::Unavailable(Obstacle::FreeMeans));
    }
    for model in [announced(kou(0.2, 5.0, 20.0, 20.0), gaussian), announced(flat, double_exponential(30.0, 25.0))] {
        assert_eq!(upper(model, 0.1), UpperBound::Unavailable(Obstacle::NotGaussianMixture));
    }
    assert_eq!(upper(skewed, 0.003), UpperBound::Proven(0.2), "the announcement is after the expiry");
}

#[test]
fn the_fatter_tail_sets_each_slope() {
    let xi = |x: f64| 2.0 - 4.0 * ((x * x + x).sqrt() - x);
    let wings = |model| Wings::new(&model, &expiry(1.0)).unwrap();
    let mixed = wings(announced(kou(0.2, 300.0, 20.0, 100.0), double_exponential(30.0, 25.0)));
    assert!((mixed.left_slope() - xi(25.0)).abs() < 1e-13 && (mixed.right_slope() - xi(19.0)).abs() < 1e-13);

    // The orders at which the explosion time of Andersen and Piterbarg is one year.
    let base = heston(HestonParameters { kappa: 2.7, xi: 0.7075, rho: -0.54, ..IBM });
    let strip = wings(announced(base, Gaussian::new(0.04).unwrap())).critical_moments();
    assert!((strip.lower() + 4.7811228079).abs() < 1e-9 && (strip.upper() - 14.0224426426).abs() < 1e-9);

    let thin = wings(announced(BlackScholes::new(0.2).unwrap(), Gaussian::new(0.04).unwrap()));
    assert_eq!((thin.left_slope(), thin.volatility(Strike(2.0))), (0.0, Err(Error::ThinTail)));
}
