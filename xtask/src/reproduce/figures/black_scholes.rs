//! Figures 3 and 4: Black-Scholes with a Gaussian announcement.

use super::{curve, falls, figure, is_below, relative_gap, rises, volatility_axis};
use crate::reproduce::artifact::{Artifact, Findings};
use crate::reproduce::models::{DAY, announced, gaussian, implied_volatility, market, market_at};
use ea_cli::failure::Outcome;
use ea_core::{BlackScholes, Contract, Gaussian, Model, Strike, Volatility, Years};
use ea_european::ClosedForm;
use ea_iv::TermStructure;
use ea_report::chart::{Axis, Chart, GREY, Mark, Point, evenly};

/// A base volatility σ and a jump volatility σₑ.
#[derive(Clone, Copy)]
struct Volatilities {
    base: f64,
    event: f64,
}

impl Volatilities {
    /// Only the time left matters while the announcement is still to come, so it is put half-way.
    fn model(self, days_left: f64) -> Outcome<Model> {
        announced(&BlackScholes::new(self.base)?.into(), &gaussian(self.event)?, 0.5 * days_left * DAY)
    }

    /// The paper's I(t).
    fn implied(self, days_left: f64) -> Outcome<f64> {
        let structure = TermStructure::new(Gaussian::new(self.event)?, [Years(0.0)])?;
        Ok(structure.implied_volatility(Volatility(self.base), Years(0.0)..Years(days_left * DAY))?)
    }

    /// The formula as a line, and as dots the volatilities of the Fourier engine's prices.
    fn chart(self, title: &str, x: Axis, days: &[f64], findings: &mut Findings) -> Outcome<(Chart, Vec<Point>)> {
        let formula = curve(days, |day| self.implied(day.abs()))?;
        let sampled: Vec<_> = formula.iter().copied().step_by(5).collect();
        let priced = curve(&sampled.iter().map(|point| point.0).collect::<Vec<_>>(), |day| {
            implied_volatility(&self.model(day.abs())?, &market()?.expiry(Years(day.abs() * DAY))?, 100.0)
        })?;
        findings.claim(relative_gap(&priced, &sampled) < 1e-6, "the formula gives the volatilities of the prices");
        let chart = Chart::new(&format!("{title}: σ = {}, σₑ = {}", self.base, self.event), x, volatility_axis())
            .with(Mark::Line, 0, "Formula", formula.clone())
            .with(Mark::Dots, 1, "From model prices", priced)
            .with(Mark::Dashed, GREY, "σ", formula.iter().map(|point| (point.0, self.base)));
        Ok((chart, formula))
    }
}

pub fn run_up_and_term_structure() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    let (x, days) = (Axis::number("Trading days, counted from expiry"), evenly(-20.0..=-1.0, 96));
    let (run_up, path) = Volatilities { base: 0.2538, event: 0.0424 }.chart("Run-up", x, &days, &mut findings)?;
    findings.claim(rises(&path), "volatility rises as the announcement nears");
    // Squares crowd the points where the curve bends.
    let days: Vec<_> = evenly(1.0..=126_f64.sqrt(), 71).iter().map(|root| root * root).collect();
    let x = Axis::number("Trading days to expiry").including(0.0);
    let (term, path) = Volatilities { base: 0.1912, event: 0.0429 }.chart("Term structure", x, &days, &mut findings)?;
    findings.claim(falls(&path), "volatility falls with maturity");
    figure("figure3.svg", &[run_up, term], findings)
}

/// A call's theta with the announcement, and under plain Black-Scholes at σ and at I(t), for each x. `place` turns an
/// x into a spot and the days left.
fn thetas(xs: &[f64], place: impl Fn(f64) -> (f64, f64)) -> Outcome<[Vec<Point>; 3]> {
    let volatilities = Volatilities { base: 0.1, event: 0.04 };
    let under = |model: &dyn Fn(f64) -> Outcome<Model>| {
        curve(xs, |x| {
            let (spot, days) = place(x);
            let call = Contract::call(Strike(100.0), Years(days * DAY))?;
            Ok(ClosedForm::default().greeks(&model(days)?, &market_at(spot)?, &call)?.theta)
        })
    };
    Ok([
        under(&|days| volatilities.model(days))?,
        under(&|_| Ok(Model::new(BlackScholes::new(volatilities.base)?)))?,
        under(&|days| Ok(Model::new(BlackScholes::new(volatilities.implied(days)?)?)))?,
    ])
}

pub fn theta() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    let by_spot = thetas(&evenly(88.0..=112.0, 97), |spot| (spot, 5.0))?;
    let by_time = thetas(&evenly(-20.0..=-1.0, 77), |day| (100.0, -day))?;
    findings.claim(is_below(&by_spot[2], &by_spot[0]), "decay is slower than under Black-Scholes at I(t)");
    findings.claim(by_spot[0].iter().all(|point| point.1 < 0.0), "theta is negative");
    let ordered = is_below(&by_time[2], &by_time[1]) && is_below(&by_time[1], &by_time[0]);
    findings.claim(ordered, "at the money, decay is slower than under Black-Scholes even at σ");
    let [with_jump, at_base, _] = by_time.each_ref().map(|path| (path[0].1 - path[path.len() - 1].1).abs());
    findings.claim(with_jump < 0.1 * at_base, "theta with the announcement is nearly constant in time");
    let chart = |title: &str, x: &str, [with_jump, at_base, at_implied]: [Vec<Point>; 3]| {
        Chart::new(title, Axis::number(x), Axis::number("Theta, per year").including(0.0))
            .with(Mark::Line, 0, "With the announcement", with_jump)
            .with(Mark::Dashed, 2, "Black-Scholes at σ", at_base)
            .with(Mark::Dashed, 1, "Black-Scholes at I(t)", at_implied)
    };
    let charts = [
        chart("A call struck at 100, with 5 days left", "Spot", by_spot),
        chart("The same call at spot 100", "Trading days, counted from expiry", by_time),
    ];
    figure("figure4.svg", &charts, findings)
}
