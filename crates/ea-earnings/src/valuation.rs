//! Prices of dated contracts under a fit, now or at a later moment.

use crate::later_variance::typical_variance;
use crate::schedule::{Timeline, announcements};
use crate::{ChainFit, DatedOption, Error};
use ea_american::Stepping;
use ea_core::{
    Base, BaseProcess, Contract, Discount, Exercise, Expiry, Forward, Greeks, Market, Model, OptionType, Price, Spot,
    Strike, Years, check,
};
use ea_european::Fourier;
use ea_market::{Date, Moment, calendar};

/// A fit seen from one moment and one spot.
///
/// At a later moment, announcements and dividends that have passed are gone, and each expiry's at-the-money volatility
/// stands at its expected value. Forwards between the fitted expiries are interpolated, and beyond them grow at the
/// same average pace, up to the interest rate. Pricing fails with [`Error::Expired`] for an option that has expired, or
/// with the engine's error.
///
/// ```
/// use ea_core::{OptionType, Strike};
/// use ea_earnings::{DatedOption, demo};
///
/// let fit = demo::fitter().fit(&demo::chain()?)?;
/// let put = DatedOption::new(OptionType::Put, Strike(195.0), "2013-07-19".parse()?)?;
/// assert!(fit.day_after()?.price(&put)? < 0.5 * fit.today().price(&put)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Valuation<'a> {
    fit: &'a ChainFit,
    timeline: Timeline,
    spot: f64,
    exercise: Exercise,
    /// How many of the coming announcements are left out.
    skipped: usize,
}

impl ChainFit {
    /// The valuation at the time of the quotes.
    pub fn today(&self) -> Valuation<'_> {
        let timeline = Timeline { now: self.as_of, clock: self.inputs.clock };
        Valuation { fit: self, timeline, spot: self.inputs.parity_spot, exercise: self.inputs.exercise, skipped: 0 }
    }

    /// The valuation at a later moment, with the stock unmoved. Fails if the moment is before the quotes.
    pub fn at(&self, moment: Moment) -> Result<Valuation<'_>, Error> {
        check::years("time since the quotes", self.today().timeline.calendar_time(moment).0)?;
        Ok(Valuation { timeline: Timeline { now: moment, clock: self.inputs.clock }, ..self.today() })
    }

    /// The valuation at the close of the first session after the announcement. Fails if the fit has none.
    pub fn day_after(&self) -> Result<Valuation<'_>, Error> {
        self.at(calendar::close(self.inputs.earnings.first().ok_or(Error::NoAnnouncement)?.jump_time().date()))
    }
}

impl Valuation<'_> {
    /// Moves the stock. Fails unless the spot is positive.
    pub fn with_spot(self, spot: Spot) -> Result<Self, Error> {
        Ok(Self { spot: check::positive("spot", spot.0)?, ..self })
    }

    /// Prices in another exercise style than the quotes'.
    pub fn with_exercise(self, exercise: Exercise) -> Self {
        Self { exercise, ..self }
    }

    /// Leaves out the next announcement.
    pub fn without_next_announcement(self) -> Self {
        Self { skipped: self.skipped.saturating_add(1), ..self }
    }

    /// Leaves out every announcement.
    pub fn without_any_announcement(self) -> Self {
        Self { skipped: usize::MAX, ..self }
    }

    /// The moment of the valuation.
    pub fn moment(&self) -> Moment {
        self.timeline.now
    }

    /// The stock's price.
    pub fn spot(&self) -> f64 {
        self.spot
    }

    /// The option's price, to the engine's default accuracy.
    pub fn price(&self, option: &DatedOption) -> Result<f64, Error> {
        Ok(self.prices(option.expiry(), option.option_type(), &[option.strike()])?[0])
    }

    /// The price at each strike of one expiry, from one solve.
    pub fn prices(&self, expiry: Date, option_type: OptionType, strikes: &[f64]) -> Result<Vec<f64>, Error> {
        let (model, market, expiry) = self.setting(expiry)?;
        Ok(match self.exercise {
            Exercise::European => Fourier::default().prices(&model, &expiry, option_type, strikes)?,
            _ => Stepping::default().prices(&model, &market, Years(expiry.time()), option_type, strikes)?,
        })
    }

    /// The option's price at each of several spots, from one solve: prices scale with the spot and strike together.
    pub fn prices_at_spots(&self, option: &DatedOption, spots: &[f64]) -> Result<Vec<f64>, Error> {
        let strikes = spots.iter().map(|&spot| Ok(option.strike() * self.spot / check::positive("spot", spot)?));
        let prices =
            self.prices(option.expiry(), option.option_type(), &strikes.collect::<Result<Vec<_>, Error>>()?)?;
        Ok(prices.iter().zip(spots).map(|(price, spot)| price * spot / self.spot).collect())
    }

    /// The option's price and Greeks. Theta is per year of the fit's clock: see
    /// [`Clock::days_per_year`](ea_market::Clock::days_per_year).
    pub fn greeks(&self, option: &DatedOption) -> Result<Greeks, Error> {
        self.greeks_by(Stepping::default(), option)
    }

    /// The same price, with the early-exercise premium's small share of each Greek taken from a coarse grid.
    pub(crate) fn quick_greeks(&self, option: &DatedOption) -> Result<Greeks, Error> {
        let mut greeks = self.greeks_by(Stepping::coarse(), option)?;
        greeks.price = self.price(option)?;
        Ok(greeks)
    }

    fn greeks_by(&self, stepping: Stepping, option: &DatedOption) -> Result<Greeks, Error> {
        let (model, market, expiry) = self.setting(option.expiry())?;
        let contract = Contract::new(option.option_type(), Strike(option.strike()), Years(expiry.time()))?;
        let mut greeks = match self.exercise {
            Exercise::European => Fourier::default().greeks(&model, &market, &contract)?,
            _ => stepping.greeks(&model, &market, &contract)?,
        };
        // The engine's rate runs on variance time.
        if expiry.time() > 0.0 {
            greeks.rho *= self.timeline.calendar_time(calendar::close(option.expiry())).0 / expiry.time();
        }
        Ok(greeks)
    }

    /// The forward for an expiry.
    pub fn forward(&self, expiry: Date) -> Result<f64, Error> {
        Ok(self.setting(expiry)?.2.forward())
    }

    /// The model's implied volatility at the forward, on ACT/365.
    pub fn atm_volatility(&self, expiry: Date) -> Result<f64, Error> {
        let (model, _, terms) = self.setting(expiry)?;
        Ok(self.volatilities_under(&model, &terms, expiry, &[terms.forward()])?.swap_remove(0)?)
    }

    /// The model's European implied volatility at each strike, on ACT/365. A strike too far out has none.
    pub fn volatilities(&self, expiry: Date, strikes: &[f64]) -> Result<Vec<Result<f64, ea_iv::Error>>, Error> {
        let (model, _, terms) = self.setting(expiry)?;
        self.volatilities_under(&model, &terms, expiry, strikes)
    }

    fn volatilities_under(
        &self,
        model: &Model,
        expiry: &Expiry,
        date: Date,
        strikes: &[f64],
    ) -> Result<Vec<Result<f64, ea_iv::Error>>, Error> {
        let time = self.timeline.calendar_time(calendar::close(date));
        let quoting = Expiry::new(Forward(expiry.forward()), Discount(expiry.discount()), time)?;
        let prices = Fourier::default().prices(model, expiry, OptionType::Call, strikes)?;
        let quote = |(&price, &strike)| ea_iv::Quote::new(Price(price), &quoting, OptionType::Call, Strike(strike));
        Ok(ea_iv::implied_volatilities(&prices.iter().zip(strikes).map(quote).collect::<Vec<_>>()))
    }

    /// The model, market and expiry that the undated engines take.
    fn setting(&self, date: Date) -> Result<(Model, Market, Expiry), Error> {
        let (inputs, close) = (&self.fit.inputs, calendar::close(date));
        if close < self.timeline.now {
            return Err(Error::Expired { expiry: date, as_of: self.timeline.now });
        }
        let mut model = Model::new(self.base(self.timeline.variance_time(close))?);
        if let Some(jump) = &self.fit.model.jump {
            let events = self.timeline.events(&announcements(&inputs.earnings, inputs.earnings_repeat, close));
            model = model.with_jump(jump.clone(), events.into_iter().skip(self.skipped))?;
        }
        let forward = self.spot * (self.log_growth(close) - self.log_growth(self.timeline.now)).exp();
        let discount = (-inputs.rate * self.timeline.calendar_time(close).0).exp();
        let expiry = Expiry::new(Forward(forward), Discount(discount), self.timeline.variance_time(close))?;
        let market = match expiry.time() {
            0.0 => Market::new(Spot(self.spot), ea_core::Rate(inputs.rate))?,
            _ => Market::matching(Spot(self.spot), &expiry, &self.timeline.dividends(&inputs.dividends, close)?)?,
        };
        Ok((model, market, expiry))
    }

    /// The base, as it stands for an option with `time_left`.
    fn base(&self, time_left: Years) -> Result<Base, Error> {
        let Base::Heston(heston) = &self.fit.model.base else { return Ok(self.fit.model.base.clone()) };
        let elapsed = self.fit.today().timeline.variance_time(self.timeline.now).0;
        let variance = typical_variance(heston, elapsed, time_left.0);
        Ok(heston.with_values(&[heston.kappa(), heston.theta(), heston.xi(), heston.rho(), variance])?)
    }

    /// The log of the forward for a moment over the spot of the quotes.
    fn log_growth(&self, to: Moment) -> f64 {
        let (fit, today) = (self.fit, self.fit.today().timeline);
        let paid = |by: Moment| {
            let gone = fit.inputs.dividends.iter().filter(|dividend| dividend.moment() <= by);
            gone.map(|dividend| (-dividend.fraction()).ln_1p()).sum::<f64>()
        };
        // What is left after the known dividends is linear in time between the fitted expiries.
        let time = today.calendar_time(to).0;
        let mut before = (0.0, 0.0);
        for row in &fit.expiries {
            let close = calendar::close(row.expiry);
            let knot = (today.calendar_time(close).0, (row.forward / fit.inputs.parity_spot).ln() - paid(close));
            if time <= knot.0 {
                return paid(to) + before.1 + (knot.1 - before.1) * (time - before.0) / (knot.0 - before.0);
            }
            before = knot;
        }
        // Noise in the last forward must not compound into a stock that outgrows money.
        paid(to) + before.1 + (before.1 / before.0).min(fit.inputs.rate) * (time - before.0)
    }
}
