//! The coarse preset on the extreme parameters that fits reach.

use crate::*;
use ea_american::Stepping;

const STRIKES: [f64; 9] = [10.0, 60.0, 90.0, 97.0, 100.0, 104.0, 112.0, 150.0, 400.0];

fn premia(engine: Stepping, parameters: [f64; 5], option_type: OptionType) -> Vec<f64> {
    let parts =
        [(0.6, 0.04, 0.02), (0.4, -0.06, 0.04)].map(|(weight, mean, sigma)| MixturePart { weight, mean, sigma });
    let model = heston(parameters).with_jump(Mixture::new(parts).unwrap(), [Years(0.02)]).unwrap();
    let dividend_yield = if option_type == OptionType::Call { 0.04 } else { 0.0 };
    engine.premia(&model, &market(0.05, dividend_yield), Years(0.15), option_type, &STRIKES).unwrap()
}

#[test]
fn coarse_premia_are_close_to_the_default_ones() {
    let wild = [
        [150.0, 0.1, 15.0, -0.99, 1e-4],
        [150.0, 0.2, 15.0, 0.99, 0.5],
        [20.0, 0.1, 6.0, -0.6, 1e-4],
        [2.0, 0.2, 0.05, 0.3, 0.02],
    ];
    for (parameters, option_type) in wild.into_iter().flat_map(|p| [(p, OptionType::Put), (p, OptionType::Call)]) {
        let [coarse, checked] = [Stepping::coarse(), Stepping::default()].map(|e| premia(e, parameters, option_type));
        for ((coarse, checked), strike) in coarse.into_iter().zip(checked).zip(STRIKES) {
            let tolerance = if option_type.sign() * (100.0 - strike) > 0.0 { 0.03 } else { 0.005 };
            assert!(
                (coarse - checked).abs() <= tolerance,
                "{coarse}, {checked}: {parameters:?} {option_type} {strike}"
            );
        }
    }
}

/// The range of ξ takes the grid through several sizes. Halving an interval toward its larger change would keep hold of
/// a jump, whereas the change of a continuous function shrinks with the interval.
#[test]
fn coarse_premia_do_not_jump_as_a_parameter_moves() {
    let at = |xi: f64| (xi, premia(Stepping::coarse(), [30.0, 0.1, xi, -0.7, 0.1], OptionType::Put)[3]);
    for i in 0..120 {
        let (mut low, mut high) = (at(1.0 + 0.1 * f64::from(i)), at(1.1 + 0.1 * f64::from(i)));
        for _ in 0..8 {
            let middle = at(0.5 * (low.0 + high.0));
            if (middle.1 - low.1).abs() > (high.1 - middle.1).abs() { high = middle } else { low = middle }
        }
        assert!((high.1 - low.1).abs() < 2e-5, "from {low:?} to {high:?}");
    }
}
