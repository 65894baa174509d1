//! The JSON form of a case.

use super::{Case, Method, VolatilityCase};
use crate::Error;
use ea_core::{Base, Contract, Dividend, Exercise, Jump, Market, Model, OptionType, Rate, Spot, Strike, Years};
use ea_market::text::shown_sentence;
use serde::Deserialize;
use std::str::FromStr;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a case: one JSON object")]
struct Fields {
    base: Option<Base>,
    jump: Option<Jump>,
    events: Option<Vec<f64>>,
    price: Option<f64>,
    spot: f64,
    strike: f64,
    expiry: f64,
    rate: f64,
    #[serde(rename = "yield")]
    dividend_yield: Option<f64>,
    #[serde(rename = "type")]
    option_type: OptionType,
    exercise: Exercise,
    dividends: Option<Vec<DividendFields>>,
    method: Option<Method>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DividendFields {
    time: f64,
    cash: Option<f64>,
    fraction: Option<f64>,
}

impl Fields {
    fn parse(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map_err(|error| {
            // A case is one line, so its position says nothing about a value that is out of range.
            let message = error.to_string();
            let position = format!(" at line {} column {}", error.line(), error.column());
            Error::malformed(shown_sentence(
                message.strip_suffix(&position).filter(|_| error.is_data()).unwrap_or(&message),
            ))
        })
    }

    fn terms(&self) -> Result<(Market, Contract), Error> {
        let dividends = self.dividends.iter().flatten().map(|dividend| match (dividend.cash, dividend.fraction) {
            (Some(cash), None) => Ok(Dividend::cash(Years(dividend.time), cash)?),
            (None, Some(fraction)) => Ok(Dividend::proportional(Years(dividend.time), fraction)?),
            _ => Err(Error::malformed("a dividend has a `time` and exactly one of `cash` and `fraction`")),
        });
        let market =
            Market::new(Spot(self.spot), Rate(self.rate))?.with_yield(Rate(self.dividend_yield.unwrap_or(0.0)))?;
        let market = market.with_dividends(dividends.collect::<Result<Vec<_>, _>>()?)?;
        Ok((market, Contract::new(self.option_type, Strike(self.strike), Years(self.expiry))?))
    }
}

impl FromStr for Case {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self, Error> {
        let fields = Fields::parse(json)?;
        let (market, contract) = fields.terms()?;
        if fields.price.is_some() {
            return Err(Error::malformed("a case to price has no `price`: remove it, or use `ea iv` to invert it"));
        }
        let model = Model::new(fields.base.ok_or_else(|| Error::malformed("missing field `base`"))?);
        let model = match (fields.jump, fields.events) {
            (Some(jump), Some(events)) => model.with_jump(jump, events.into_iter().map(Years))?,
            (None, None) => model,
            _ => return Err(Error::malformed("`jump` and `events` go together: give both or neither")),
        };
        Ok(Self { model, market, contract, exercise: fields.exercise, method: fields.method })
    }
}

impl FromStr for VolatilityCase {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self, Error> {
        let fields = Fields::parse(json)?;
        if fields.base.is_some() || fields.jump.is_some() || fields.events.is_some() {
            return Err(Error::malformed("a case to invert has `price` in place of `base`, `jump` and `events`"));
        }
        let ((market, contract), price) =
            (fields.terms()?, fields.price.ok_or_else(|| Error::malformed("missing field `price`"))?);
        Ok(Self { price, market, contract, exercise: fields.exercise })
    }
}
