//! Put-call duality: a call is a put on the strike, with the stock as numeraire and the rate and yield swapped.

use super::premium::Put;
use ea_core::{
    Base, Contract, DoubleExponential, DoubleExponentialParameters, Error, Jump, Kou, KouParameters, Market, Mixture,
    MixturePart, Model, OptionType, Years,
};

/// The put that is worth the same as the contract.
///
/// Barone-Adesi and Whaley replace the premium's time derivative by a multiple of the premium, which they set from the
/// interest rate for calls and puts alike. The dual put keeps the call's multiple, so a call gets the classical value.
pub(super) fn as_put(model: &Model, market: &Market, contract: &Contract) -> Result<Put, Error> {
    let (time, rate, dividend_yield) = (Years(contract.expiry()), market.rate(), market.dividend_yield());
    let interest = rate * time.0;
    let decay = if interest.abs() < f64::EPSILON { 1.0 / time.0 } else { -rate / (-interest).exp_m1() };
    let (strike, log_moneyness) = (contract.strike(), (market.spot() / contract.strike()).ln());
    Ok(match contract.option_type() {
        OptionType::Put => Put { model: model.clone(), time, strike, log_moneyness, rate, dividend_yield, decay },
        OptionType::Call => Put {
            model: dual_model(model, time)?,
            time,
            strike: market.spot(),
            log_moneyness: -log_moneyness,
            rate: dividend_yield,
            dividend_yield: rate,
            decay: decay - rate + dividend_yield,
        },
    })
}

/// The law of minus the log price, with the stock as numeraire. Normal laws are their own duals.
fn dual_model(model: &Model, time: Years) -> Result<Model, Error> {
    let base = match model.base() {
        Base::Kou(base) if base.intensity() > 0.0 => {
            let (jump, growth) = dual_exponentials(base.p_up(), base.rate_up(), base.rate_down());
            let DoubleExponentialParameters { p_up, rate_up, rate_down } = jump;
            let intensity = base.intensity() * growth;
            Kou::new(KouParameters { sigma: base.sigma(), intensity, p_up, rate_up, rate_down })?.into()
        }
        diffusion => diffusion.clone(),
    };
    let events = model.events_until(time);
    let jump = match model.jump().filter(|_| !events.is_empty()) {
        None => return Ok(Model::new(base)),
        Some(Jump::DoubleExponential(jump)) => {
            DoubleExponential::new(dual_exponentials(jump.p_up(), jump.rate_up(), jump.rate_down()).0)?.into()
        }
        Some(Jump::Mixture(jump)) => dual_mixture(jump)?.into(),
        Some(gaussian) => gaussian.clone(),
    };
    Model::new(base).with_jump(jump, events.iter().copied().map(Years))
}

/// The dual of a double exponential J, and E[exp J].
fn dual_exponentials(p_up: f64, rate_up: f64, rate_down: f64) -> (DoubleExponentialParameters, f64) {
    let (rise, fall) = (p_up * rate_up / (rate_up - 1.0), (1.0 - p_up) * rate_down / (rate_down + 1.0));
    let growth = rise + fall;
    (DoubleExponentialParameters { p_up: fall / growth, rate_up: rate_down + 1.0, rate_down: rate_up - 1.0 }, growth)
}

fn dual_mixture(jump: &Mixture) -> Result<Mixture, Error> {
    Mixture::new(jump.parts().iter().map(|&MixturePart { weight, mean, sigma }| MixturePart {
        weight: (weight * (mean + 0.5 * sigma * sigma - jump.shift()).exp()).min(1.0),
        mean: -mean - sigma * sigma,
        sigma,
    }))
}
