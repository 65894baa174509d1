//! The search for the volatility at which a pricer gives a price.

use crate::Error;
use ea_core::{Contract, Expiry, Price, Strike, Volatility, black_vega};

const MAX_PRICES: usize = 60;
/// The search gives up beyond this σ√T.
const LARGEST_DEVIATION: f64 = 40.0;
/// The σ√T to start from when no European volatility gives the price.
const FALLBACK_DEVIATION: f64 = 0.5;
/// The share of the tolerance that is left to the search.
const MINOR: f64 = 0.05;

/// A price strictly above `floor`, the option's value at zero volatility.
pub(super) struct Search<'a> {
    pub price: f64,
    pub floor: f64,
    pub expiry: &'a Expiry,
    pub contract: &'a Contract,
}

impl Search<'_> {
    /// The European volatility of the price, which is too high by the premium's worth.
    pub fn first_guess(&self) -> f64 {
        let (option_type, strike) = (self.contract.option_type(), Strike(self.contract.strike()));
        let european = ea_iv::implied_volatility(Price(self.price), self.expiry, option_type, strike);
        european.ok().filter(|&sigma| sigma > 0.0).unwrap_or(FALLBACK_DEVIATION / self.expiry.time().sqrt())
    }

    /// The secant method, kept inside a bracket, on the square root of the time value. That root is nearly linear in
    /// the volatility as the exercise boundary nears the spot, where the price itself flattens out.
    pub fn run(
        &self,
        mut sigma: f64,
        tolerance: f64,
        mut pricer: impl FnMut(f64) -> Result<f64, Error>,
    ) -> Result<f64, Error> {
        let target = (self.price - self.floor).sqrt();
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let mut last: Option<(f64, f64)> = None;
        for _ in 0..MAX_PRICES {
            let height = (pricer(sigma)? - self.floor).max(0.0).sqrt();
            *(if height < target { &mut low } else { &mut high }) = sigma;
            let mut next = f64::NAN;
            // A price on the floor says only that the volatility is too low.
            if height > 0.0 {
                // The step's own error is about `doubt` times its size.
                let (slope, doubt) = match last.replace((sigma, height)) {
                    Some((before, its_height)) => {
                        ((height - its_height) / (sigma - before), (before / sigma - 1.0).abs())
                    }
                    None => (self.european_vega(sigma)? / (height + target), 1.0),
                };
                let step = (target - height) / slope;
                next = sigma + step;
                if slope > 0.0 && step.abs() * (doubt + step.abs() / sigma) <= MINOR * tolerance.min(sigma * 1e-3) {
                    return Ok(next.clamp(low, high));
                }
            }
            if high - low <= MINOR * tolerance {
                return Ok(0.5 * (low + high));
            }
            sigma =
                if low < next && next < high { next.min(4.0 * sigma) } else { (0.5 * (low + high)).min(2.0 * sigma) };
            if sigma * self.expiry.time().sqrt() > LARGEST_DEVIATION {
                break;
            }
        }
        Err(Error::Accuracy {
            method: "the search for a volatility",
            reason: "the price is too close to the most that the option can be worth; check its units",
        })
    }

    fn european_vega(&self, sigma: f64) -> Result<f64, Error> {
        Ok(black_vega(Volatility(sigma), self.expiry, Strike(self.contract.strike()))?)
    }
}
