//! What a position is worth today, and what it makes or loses once the announcement is out.
//!
//! ```
//! use ea_earnings::{demo, scenario::Scenario};
//!
//! let fit = demo::fitter().fit(&demo::chain()?)?;
//! let straddle = ["-1 call 2013-07-26 195".parse()?, "-1 put 2013-07-26 195".parse()?];
//! let outlook = Scenario::default().with_moves([0.0, 0.1]).evaluate(&fit, &straddle)?;
//! assert!(outlook.moves[0].profit > 0.0 && outlook.moves[1].profit < 0.0);
//! assert_eq!(outlook.break_evens.len(), 2);
//! # Ok::<(), ea_earnings::Error>(())
//! ```

mod horizon;
mod leg;
mod profile;
mod today;

pub use leg::Leg;

use crate::{ChainFit, Error};
use ea_core::check;
use ea_market::{Date, Moment};
use horizon::Horizon;
use profile::Profile;
use serde::Serialize;

const MAX_LEGS: usize = 200;
const MAX_MOVES: usize = 10_000;

/// Values positions under a fit. By default it looks at the close of the first session after the announcement, or of
/// the next session if the fit has none, across moves of about three standard deviations either way.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scenario {
    date: Option<Date>,
    moves: Option<Vec<f64>>,
}

/// A position today and at the horizon. Amounts are for the whole position, and leave out interest and fees.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The stock's symbol, if known.
    pub symbol: Option<String>,
    /// The time of the fit's quotes.
    pub as_of: Moment,
    /// The stock's price that goes with the option quotes: [`Inputs::parity_spot`](crate::Inputs::parity_spot).
    pub spot: f64,
    /// The close at which profit and loss are taken.
    pub horizon: Moment,
    /// Each leg, as given.
    pub legs: Vec<PricedLeg>,
    /// What entering costs: negative for a credit.
    pub cost: f64,
    /// The model's value today.
    pub value: f64,
    /// The sum of the legs' Greeks.
    pub greeks: Exposure,
    /// What theta is divided by to give a day's decay.
    pub days_per_year: f64,
    /// The position at the horizon after each move of the stock.
    pub moves: Vec<Outcome>,
    /// Where profit turns to loss or back, lowest first, between a hundredth and ten times today's price.
    pub break_evens: Vec<Outcome>,
    /// The risk-neutral chance of a profit.
    pub chance_of_profit: Chance,
    /// Reasons for doubt, in words.
    pub warnings: Vec<String>,
}

/// One leg today.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PricedLeg {
    /// The leg.
    pub leg: Leg,
    /// The entry price of one share.
    pub entry: f64,
    /// Where that came from.
    pub entry_source: EntrySource,
    /// The model's price of one share, in the quoted exercise style.
    pub model_price: f64,
    /// The Greeks of the whole leg.
    pub greeks: Exposure,
}

/// Where an entry price came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EntrySource {
    /// The leg states it.
    Stated,
    /// The quoted mid, or the spot for the stock.
    Market,
    /// The model's price, since the contract is not quoted.
    Model,
}

/// Plain derivatives of a holding's value, per unit and per year, as in [`ea_core::Greeks`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exposure {
    /// In the spot: the equivalent number of shares.
    pub delta: f64,
    /// Of delta, in the spot.
    pub gamma: f64,
    /// In time.
    pub theta: f64,
    /// In the interest rate.
    pub rho: f64,
    /// In the base's volatility level.
    pub vega: f64,
    /// In the jump's standard deviation.
    pub event_vega: f64,
}

/// The position at the horizon, at one price of the stock.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The stock's change from today, as a fraction.
    #[serde(rename = "move")]
    pub change: f64,
    /// Its price.
    pub spot: f64,
    /// The position's value, with any dividend that its shares have earned.
    pub value: f64,
    /// That value less the cost.
    pub profit: f64,
}

/// The chance that the stock ends where the position shows a profit. It is what option prices imply, not a forecast.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chance {
    /// Under the fitted model's law of the price at the horizon: the jump, and ordinary movement from now until then.
    /// `None` if a leg expires earlier, since profit then depends on the path.
    pub risk_neutral: Option<f64>,
    /// Under the fitted jump alone, with the stock otherwise still. This flatters a seller of options, who earns the
    /// days' decay without their risk. `None` if no jump comes by the horizon, or no leg lasts until it.
    pub risk_neutral_jump_only: Option<f64>,
}

impl Scenario {
    /// Takes profit and loss at this day's close.
    pub fn with_date(self, date: Date) -> Self {
        Self { date: Some(date), ..self }
    }

    /// Sets the stock's moves to show, as fractions from −0.99 to 9.
    pub fn with_moves(self, moves: impl IntoIterator<Item = f64>) -> Self {
        Self { moves: Some(moves.into_iter().take(MAX_MOVES + 1).collect()), ..self }
    }

    /// Values a position, in the exercise style of the fit's quotes.
    ///
    /// Fails unless there are 1 to 200 legs and at most 10,000 moves, all in range. Fails with [`Error::Expired`] for a
    /// leg that had expired by the time of the quotes, with [`Error::Malformed`] for a date that is not after them, or
    /// with an engine's error.
    pub fn evaluate(&self, fit: &ChainFit, legs: &[Leg]) -> Result<Outlook, Error> {
        check::count("legs", legs.len(), 1, MAX_LEGS)?;
        today::check_alive(fit, legs)?;
        let horizon = Horizon::new(fit, self.date)?;
        let moves = self.moves.clone().unwrap_or_else(|| profile::usual_moves(horizon.deviation()));
        check::count("moves", moves.len(), 0, MAX_MOVES)?;
        let (priced, profile) = rayon::join(|| today::price(fit, legs), || Profile::new(&horizon, legs, &moves));
        let (priced, profile) = (priced?, profile?);

        let total = |of: fn(&PricedLeg) -> f64| priced.iter().map(|one| one.leg.shares() * of(one)).sum::<f64>();
        let cost = total(|one| one.entry);
        let regions = profile.regions(cost);
        Ok(Outlook {
            symbol: fit.symbol.clone(),
            as_of: fit.as_of,
            spot: fit.today().spot(),
            horizon: horizon.moment(),
            cost,
            value: total(|one| one.model_price),
            greeks: priced.iter().fold(Exposure::default(), |sum, one| sum.plus(1.0, one.greeks)),
            days_per_year: fit.today().days_per_year(),
            moves: moves.iter().map(|&change| profile.outcome(change, cost)).collect(),
            break_evens: regions.edges.iter().map(|&change| profile.break_even(change, cost)).collect(),
            chance_of_profit: horizon.chance(legs, &regions)?,
            warnings: today::doubts(fit, &priced).into_iter().chain(horizon.doubts(legs)).collect(),
            legs: priced,
        })
    }
}

impl Exposure {
    fn plus(self, times: f64, other: Self) -> Self {
        Self {
            delta: self.delta + times * other.delta,
            gamma: self.gamma + times * other.gamma,
            theta: self.theta + times * other.theta,
            rho: self.rho + times * other.rho,
            vega: self.vega + times * other.vega,
            event_vega: self.event_vega + times * other.event_vega,
        }
    }
}
