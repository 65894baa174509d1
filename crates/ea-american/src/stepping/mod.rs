//! Fourier space time-stepping.

mod certain;
mod grid;
mod heston;
mod levy;
mod march;
mod mesh;
mod problem;
mod refine;
mod window;

use crate::Error;
use ea_core::{Base, Contract, Market, Model, OptionType, Years, check};
use ea_european::Fourier;
use march::Reading;
use problem::{Goal, Problem};
use refine::Plan;

const METHOD: &str = "time-stepping";
/// The most that a rate or yield may compound to by expiry, as a logarithm.
const MOST_GROWTH: f64 = 30.0;
/// The share of the tolerance within which holding counts as no better than exercising.
const INDIFFERENCE: f64 = 0.02;

#[inline(always)]
fn knob(_name: &str, default: f64) -> f64 {
    default
}

/// Prices American options, and European ones under cash dividends, by Fourier space time-stepping.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stepping {
    /// The error allowed as a share of the spot, or `None` for fixed grids.
    tolerance: Option<f64>,
}

impl Default for Stepping {
    fn default() -> Self {
        Self { tolerance: Some(1e-6) }
    }
}

impl Stepping {
    /// Small fixed grids, for calibration.
    pub fn coarse() -> Self {
        Self { tolerance: None }
    }

    /// A tenth of the default's error.
    pub fn fine() -> Self {
        Self { tolerance: Some(1e-7) }
    }

    /// The American price.
    pub fn price(&self, model: &Model, market: &Market, contract: &Contract) -> Result<f64, Error> {
        Ok(self.prices(model, market, contract.option_type(), Years(contract.expiry()), &[contract.strike()])?[0])
    }

    /// The European price.
    pub fn european_price(&self, model: &Model, market: &Market, contract: &Contract) -> Result<f64, Error> {
        let (strikes, expiry) = ([contract.strike()], Years(contract.expiry()));
        Ok(self.european_prices(&pose(model, market, contract.option_type(), expiry, &strikes)?)?[0])
    }

    /// The American price at each strike.
    pub fn prices(
        &self,
        model: &Model,
        market: &Market,
        option_type: OptionType,
        expiry: Years,
        strikes: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let problem = pose(model, market, option_type, expiry, strikes)?;
        let (premia, european) = (self.readings(&problem)?, self.european_prices(&problem)?);
        let price = |((&strike, premium), european)| self.american(&problem, strike, european, premium);
        Ok(strikes.iter().zip(premia).zip(european).map(price).collect())
    }

    /// The early-exercise premium at each strike.
    pub fn premia(
        &self,
        model: &Model,
        market: &Market,
        option_type: OptionType,
        expiry: Years,
        strikes: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let readings = self.readings(&pose(model, market, option_type, expiry, strikes)?)?;
        Ok(readings.iter().map(|reading| reading.value.max(0.0)).collect())
    }

    fn tolerance_for(&self, problem: &Problem) -> Option<f64> {
        let heston = matches!(problem.model.base(), Base::Heston(_));
        self.tolerance.map(|tolerance| if heston && problem.goal == Goal::Premium { 10.0 * tolerance } else { tolerance } * knob("TOL", 1.0))
    }

    fn american(&self, problem: &Problem, strike: f64, european: f64, premium: Reading) -> f64 {
        let intrinsic = (problem.option_type.sign() * (problem.market.spot() - strike)).max(0.0);
        let indifference = INDIFFERENCE * self.tolerance.unwrap_or(0.0) * problem.market.spot();
        let exercised = intrinsic > 0.0 && premium.gain_from_waiting <= indifference;
        intrinsic.max(european + if exercised { 0.0 } else { premium.value.max(0.0) })
    }

    fn european_prices(&self, problem: &Problem) -> Result<Vec<f64>, Error> {
        let Problem { model, market, option_type, strikes, .. } = *problem;
        let expiry = Years(problem.expiry);
        if !market.pays_cash_by(expiry) {
            return Ok(Fourier::default().prices(model, &market.expiry(expiry)?, option_type, strikes)?);
        }
        let stand_ins = problem::stand_ins(market, expiry)?;
        let plain = market.clone().with_dividends(stand_ins.iter().copied())?;
        let prices = Fourier::default().prices(model, &plain.expiry(expiry)?, option_type, strikes)?;
        let effects = self.readings(&Problem { goal: Goal::CashEffect(&stand_ins), ..*problem })?;
        Ok(prices.iter().zip(effects).map(|(price, effect)| (price + effect.value).max(0.0)).collect())
    }

    fn readings(&self, problem: &Problem) -> Result<Vec<Reading>, Error> {
        let together = if problem.market.pays_cash_by(Years(problem.expiry)) { 1 } else { usize::MAX };
        let mut readings = Vec::with_capacity(problem.strikes.len());
        for strikes in problem.strikes.chunks(together) {
            readings.extend(self.plan(&Problem { strikes, ..*problem })?.1);
        }
        Ok(readings)
    }

    fn plan(&self, problem: &Problem) -> Result<(Plan, Vec<Reading>), Error> {
        let base = problem.model.base();
        if problem.stake() > 0.0 && !base.is_levy() && !matches!(base, Base::Heston(_)) {
            let reason = "the base must be Heston or a Lévy process: a user-defined one says so with `is_levy`";
            return Err(Error::Unsupported { method: METHOD, reason });
        }
        let (plan, readings) = match self.tolerance_for(problem) {
            Some(tolerance) => Plan::converge(problem, tolerance)?,
            None => {
                let plan = Plan::coarse(problem);
                let readings = plan.read(problem, 1.0);
                (plan, readings)
            }
        };
        if readings.iter().all(|reading| reading.value.is_finite()) {
            Ok((plan, readings))
        } else {
            Err(unreachable_tolerance())
        }
    }
}

fn pose<'a>(
    model: &'a Model,
    market: &'a Market,
    option_type: OptionType,
    expiry: Years,
    strikes: &'a [f64],
) -> Result<Problem<'a>, Error> {
    let expiry = check::years("expiry", expiry.0)?;
    for &strike in strikes {
        check::positive("strike", strike)?;
    }
    for (name, rate) in [("rate", market.rate()), ("yield", market.dividend_yield())] {
        check::that(
            name,
            rate,
            (rate * expiry).abs() <= MOST_GROWTH,
            "at most 30 in size once multiplied by the expiry",
        )?;
    }
    Ok(Problem { model, market, option_type, expiry, strikes, goal: Goal::Premium })
}

fn unreachable_tolerance() -> Error {
    let reason = "the grid that this model needs is beyond the limit on work: ask for less accuracy";
    Error::Accuracy { method: METHOD, reason }
}
