//! American options under a flat volatility.

mod boundary;
mod certain;
mod grade;
mod premium;
mod put;
mod quadrature;
mod scheme;
mod search;

use crate::Error;
use boundary::Boundary;
use ea_core::{Contract, Expiry, Market, OptionType, Price, Spot, Strike, Volatility, Years, black_price, check};
use grade::Outcome;
use put::Put;
use search::Search;

/// The tolerance of a volatility over that of a price.
const VOLATILITY_PER_PRICE: f64 = 20.0;
/// Below this σ√T, the option is worth its value at zero volatility to well within any tolerance.
const CERTAIN: f64 = 1e-10;
/// No price is asked for to less than this share of the strike.
const TIGHTEST: f64 = 1e-9;
/// An at-the-money vega is at least this times the spot and √T.
const VEGA_SCALE: f64 = 0.3;

/// Prices and implied volatilities of American options under Black-Scholes.
///
/// | Preset | Price, at a spot of 100 | Implied volatility |
/// | --- | --- | --- |
/// | [`Flat::coarse`] | 5e-4 | 1e-4 |
/// | [`Flat::default`] | 1e-4 | 2e-5 |
/// | [`Flat::fine`] | 1e-5 | 2e-6 |
///
/// An option that is never exercised early costs no more than Black's formula, and one with a single exercise boundary
/// takes microseconds. Discrete dividends, and the two boundaries that negative rates can bring, need time-stepping,
/// which is far slower.
///
/// ```
/// use ea_american::Flat;
/// use ea_core::{Contract, Market, Price, Rate, Spot, Strike, Volatility, Years};
///
/// let market = Market::new(Spot(36.0), Rate(0.06))?;
/// let put = Contract::put(Strike(40.0), Years(1.0))?;
/// let price = Flat::default().price(Volatility(0.2), &market, &put)?;
/// assert!((price - 4.4867).abs() < 1e-4);
/// assert!((Flat::default().implied_volatility(Price(price), &market, &put)? - 0.2).abs() < 2e-5);
/// # Ok::<(), ea_american::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flat {
    /// Of a price, over the spot.
    tolerance: f64,
}

impl Default for Flat {
    fn default() -> Self {
        Self { tolerance: 1e-6 }
    }
}

/// How an option is priced.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// It is never exercised early, and no dividend is cash.
    Black,
    /// It has one exercise boundary.
    Boundary,
    /// It has discrete dividends or two boundaries.
    Stepping,
}

impl Route {
    fn of(market: &Market, contract: &Contract) -> Self {
        let time = Years(contract.expiry());
        let [rate, dividend_yield] = Put::rates(market, contract);
        let waits = rate <= 0.0 && dividend_yield >= rate;
        let drops = market.dividends_until(time).iter().any(|dividend| dividend.amount() + dividend.fraction() > 0.0);
        match (drops, waits) {
            (false, true) => Self::Black,
            (false, false) if rate >= 0.0 => Self::Boundary,
            // A drop is one more reason for a put's holder to wait.
            (true, true) if contract.option_type() == OptionType::Put && !market.pays_cash_by(time) => Self::Black,
            _ => Self::Stepping,
        }
    }
}

impl Flat {
    /// Five times the default's tolerance.
    pub fn coarse() -> Self {
        Self { tolerance: 5e-6 }
    }

    /// A tenth of the default's tolerance.
    pub fn fine() -> Self {
        Self { tolerance: 1e-7 }
    }

    /// The American price. It is never below the payoff or the European price.
    ///
    /// # Errors
    ///
    /// - [`Error::Input`] if the volatility is negative, or the rates or dividends leave no positive forward.
    /// - [`Error::Accuracy`] if inputs far outside any market's range defeat the method.
    pub fn price(&self, volatility: Volatility, market: &Market, contract: &Contract) -> Result<f64, Error> {
        let sigma = check::non_negative("volatility", volatility.0)?;
        Pricer::new(market, contract, self.tolerance)?.price(sigma)
    }

    /// The volatility at which the American option is worth `price`.
    ///
    /// A price that equals the option's value at zero volatility gives zero, unless exercising now pays it.
    ///
    /// # Errors
    ///
    /// - [`Error::NoVolatility`] if no single volatility gives the price. It holds [`ea_iv::Error::AtIntrinsic`] if
    ///   the price is what exercising now pays, and otherwise says which bound is broken or that no time is left.
    /// - [`Error::Input`] if the price is negative or not finite, or the rates or dividends leave no positive forward.
    /// - [`Error::Accuracy`] if the price is too close to a bound to fix the volatility.
    pub fn implied_volatility(&self, price: Price, market: &Market, contract: &Contract) -> Result<f64, Error> {
        let mut pricer = Pricer::new(market, contract, self.tolerance)?;
        let (expiry, payoff) = (pricer.expiry, contract.payoff(Spot(market.spot())));
        let floor = match pricer.route {
            Route::Black => expiry.intrinsic(contract.option_type(), Strike(contract.strike())).max(payoff),
            _ => certain::value(market, contract),
        };
        // The payoff is known only to the rounding of the spot and the strike.
        let rounding = 2.0 * f64::EPSILON * market.spot().max(contract.strike());
        if contract.expiry() > 0.0 && payoff > 0.0 && floor - payoff <= rounding && (price.0 - payoff).abs() <= rounding
        {
            return Err(ea_iv::Error::AtIntrinsic { price: price.0 }.into());
        }
        let unit = Put::unit(market, contract);
        let maximum = unit * (-Put::rates(market, contract)[0] * contract.expiry()).exp().max(1.0);
        if !is_above_floor(price.0, [floor, maximum], contract)? {
            return Ok(0.0);
        }
        if pricer.route == Route::Black {
            return Ok(ea_iv::implied_volatility(price, &expiry, contract.option_type(), Strike(contract.strike()))?);
        }
        let search = Search { price: price.0, floor, expiry: &expiry, contract };
        let (guess, tolerance) = (search.first_guess(), VOLATILITY_PER_PRICE * self.tolerance);
        pricer.tolerance = self.tolerance.min(tolerance * least_vega(&search, guess, market));
        search.run(guess, tolerance, |sigma| pricer.price(sigma))
    }

    /// The volatility at which the European option is worth `price`, with cash dividends dropping the spot.
    ///
    /// With no cash dividend before expiry this is [`ea_iv::implied_volatility`]. It fails as
    /// [`implied_volatility`](Self::implied_volatility) does.
    pub fn european_implied_volatility(
        &self,
        price: Price,
        market: &Market,
        contract: &Contract,
    ) -> Result<f64, Error> {
        let (time, option_type, strike) = (Years(contract.expiry()), contract.option_type(), Strike(contract.strike()));
        let expiry = market.expiry(time)?;
        if !market.pays_cash_by(time) {
            check_price(price.0)?;
            return Ok(ea_iv::implied_volatility(price, &expiry, option_type, strike)?);
        }
        Err(STEPPING)
    }
}

const STEPPING: Error = Error::Unsupported {
    method: "the boundary method",
    reason: "it needs one exercise boundary and no discrete dividend",
};

fn check_price(price: f64) -> Result<f64, Error> {
    Ok(check::that("price", price, price >= 0.0, "zero or positive, and finite")?)
}

/// Whether `price` is above the lower of its bounds, rather than on it. Fails if it is outside them.
fn is_above_floor(price: f64, [intrinsic, maximum]: [f64; 2], contract: &Contract) -> Result<bool, Error> {
    let reason = match check_price(price)? {
        _ if contract.expiry() == 0.0 => ea_iv::Error::Expired,
        price if price < intrinsic => ea_iv::Error::BelowIntrinsic { price, intrinsic },
        price if price >= maximum => ea_iv::Error::AboveMaximum { price, maximum },
        price => return Ok(price > intrinsic),
    };
    Err(reason.into())
}

/// An estimate from below of the vega over the spot, by which a price's error is divided in the volatility.
///
/// Out of the money, the premium's error shrinks with the vega, so the at-the-money figure serves. In the money, the
/// time value grows as the square of the distance to the boundary, and the vega as that distance.
fn least_vega(search: &Search, sigma: f64, market: &Market) -> f64 {
    let at_the_money = VEGA_SCALE * search.expiry.time().sqrt();
    if search.floor == 0.0 {
        return at_the_money;
    }
    let [rate, dividend_yield] = Put::rates(market, search.contract);
    let time_value = (search.price - search.floor) / market.spot();
    let interest = (rate - dividend_yield).max(0.0) * search.expiry.time();
    at_the_money.min(time_value.max(2.0 * (interest * time_value).sqrt()) / sigma)
}

/// Prices one option at a series of volatilities, starting each boundary from the last.
struct Pricer<'a> {
    market: &'a Market,
    contract: &'a Contract,
    expiry: Expiry,
    route: Route,
    /// Over the spot.
    tolerance: f64,
    boundary: Boundary,
}

impl<'a> Pricer<'a> {
    fn new(market: &'a Market, contract: &'a Contract, tolerance: f64) -> Result<Self, Error> {
        let (expiry, route) = (market.expiry(Years(contract.expiry()))?, Route::of(market, contract));
        Ok(Self { market, contract, expiry, route, tolerance, boundary: Boundary::default() })
    }

    fn price(&mut self, sigma: f64) -> Result<f64, Error> {
        let Self { market, contract, .. } = *self;
        let payoff = contract.payoff(Spot(market.spot()));
        let european = black_price(Volatility(sigma), &self.expiry, contract.option_type(), Strike(contract.strike()))?;
        let premium = match self.route {
            Route::Black => 0.0,
            _ if sigma * contract.expiry().sqrt() < CERTAIN => {
                return Ok(certain::value(market, contract).max(european));
            }
            Route::Stepping => return Err(STEPPING),
            Route::Boundary => {
                let unit = Put::unit(market, contract);
                let tolerance = (self.tolerance * market.spot() / unit).max(TIGHTEST);
                match grade::premium(&Put::new(sigma, market, contract), tolerance, &mut self.boundary)? {
                    Outcome::Exercise => return Ok(payoff.max(european)),
                    Outcome::Hold { premium } => unit * premium,
                }
            }
        };
        Ok((european + premium).max(payoff))
    }
}
