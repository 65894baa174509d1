//! The close at which profit is taken: what each holding is worth then, and how the stock is distributed.

use super::{Chance, Leg, profile::Regions};
use crate::{ChainFit, DatedOption, Error, Valuation};
use ea_core::{Exercise, Jump, OptionType};
use ea_market::{Clock, Date, Moment, calendar};

/// Half the relative width of the put spread that stands for a digital option.
const HALF_SPREAD: f64 = 1e-4;

pub(super) struct Horizon<'a> {
    fit: &'a ChainFit,
    then: Valuation<'a>,
    /// When the stock is taken to make its move: at the announcement, or at the horizon if that is sooner.
    move_time: Moment,
    /// The law of the announcement's jump, if it comes by the horizon.
    jump: Option<&'a Jump>,
}

impl<'a> Horizon<'a> {
    pub fn new(fit: &'a ChainFit, date: Option<Date>) -> Result<Self, Error> {
        let jump_time = fit.inputs.earnings.first().map(|earnings| earnings.jump_time());
        let usual = jump_time.map_or_else(|| calendar::next_trading_day(fit.as_of.date()), Moment::date);
        let moment = calendar::close(date.unwrap_or(usual));
        if moment <= fit.as_of {
            let (day, quoted) = (date.unwrap_or(usual), fit.as_of);
            return Err(Error::malformed(format!(
                "the close of {day} is not after the quotes ({quoted}): choose a later day"
            )));
        }
        let jump_time = jump_time.filter(|&time| time <= moment);
        let jump = jump_time.and(fit.model.jump.as_ref());
        Ok(Self { fit, then: fit.at(moment)?, move_time: jump_time.unwrap_or(moment), jump })
    }

    pub fn moment(&self) -> Moment {
        self.then.moment()
    }

    /// Today's price of the stock.
    pub fn spot(&self) -> f64 {
        self.then.spot()
    }

    /// Roughly the standard deviation of the stock's log return until then.
    pub fn deviation(&self) -> f64 {
        let time = self.fit.inputs.clock.years(self.fit.as_of, self.moment());
        (self.fit.model.base.variance(time) + self.jump.map_or(0.0, |jump| jump.variance())).sqrt()
    }

    /// What one share of a holding is worth then, at each price of the stock.
    pub fn values(&self, option: Option<DatedOption>, spots: &[f64]) -> Result<Vec<f64>, Error> {
        let Some(option) = option else {
            let dividends = self.dividends();
            return Ok(spots.iter().map(|spot| spot + dividends).collect());
        };
        let payoff = |spot: &f64| (option.option_type().sign() * (spot - option.strike())).max(0.0);
        Ok(match calendar::close(option.expiry()) {
            close if close < self.move_time => vec![payoff(&self.spot()); spots.len()],
            close if close <= self.moment() => spots.iter().map(payoff).collect(),
            _ => self.then.prices_at_spots(&option, spots)?,
        })
    }

    /// What a share earns in known dividends until then.
    fn dividends(&self) -> f64 {
        let paid = self.fit.inputs.dividends.iter().filter(|dividend| dividend.moment() <= self.moment());
        self.spot() * (1.0 - paid.map(|dividend| 1.0 - dividend.fraction()).product::<f64>())
    }

    pub fn chance(&self, legs: &[Leg], regions: &Regions) -> Result<Chance, Error> {
        let lasts_until = |leg: &Leg, time| leg.option().is_none_or(|option| calendar::close(option.expiry()) >= time);
        let all_last = legs.iter().all(|leg| lasts_until(leg, self.moment()));
        let whole = all_last.then(|| self.chances_below(&regions.edges)).transpose()?;
        let jump = self.jump.filter(|_| legs.iter().any(|leg| lasts_until(leg, self.move_time)));
        Ok(Chance {
            risk_neutral: whole.map(|below| regions.chance(below)),
            risk_neutral_jump_only: jump
                .map(|jump| regions.chance(regions.edges.iter().map(|edge| jump.cdf(edge.ln_1p())))),
        })
    }

    /// The chance of ending below each move: the slope of the undiscounted European put in its strike.
    fn chances_below(&self, moves: &[f64]) -> Result<Vec<f64>, Error> {
        let ends = |change: &f64| [-HALF_SPREAD, HALF_SPREAD].map(|side| self.spot() * (1.0 + change) * (1.0 + side));
        let strikes: Vec<_> = moves.iter().flat_map(ends).collect();
        if strikes.is_empty() {
            return Ok(Vec::new());
        }
        let european = self.fit.today().with_exercise(Exercise::European);
        let puts = european.prices(self.moment().date(), OptionType::Put, &strikes)?;
        let growth = (self.fit.inputs.rate * Clock::Calendar.years(self.fit.as_of, self.moment())).exp();
        Ok(puts.chunks(2).zip(strikes.chunks(2)).map(|(p, k)| growth * (p[1] - p[0]) / (k[1] - k[0])).collect())
    }

    pub fn doubts(&self, legs: &[Leg]) -> Vec<String> {
        let day = self.moment().date();
        let early = legs.iter().filter_map(Leg::option).filter(|option| option.expiry() < day).map(|option| {
            let expiry = option.expiry();
            let stock = if calendar::close(expiry) < self.move_time { "unmoved" } else { "already moved" };
            format!(
                "{option} expires before {day}, and is settled with the stock {stock}: --on {expiry} shows its own risk"
            )
        });
        let no_jump = self.fit.model.jump.is_none().then(|| {
            "the fit has no announcement jump, so no volatility collapses: fit with --earnings and \
             a model that has one"
                .to_owned()
        });
        early.chain(no_jump).collect()
    }
}
