//! Figures 7 and 8: volatility across strikes.

use super::{curve, falls, figure, volatility_axis};
use crate::reproduce::artifact::{Artifact, Findings};
use crate::reproduce::models::{DAY, announced, double_exponential, gaussian, heston, implied_volatility, kou, market};
use crate::reproduce::table2;
use ea_cli::failure::Outcome;
use ea_core::{BaseKind, Model, Strike, Years};
use ea_iv::Wings;
use ea_report::chart::{Axis, Chart, Mark, evenly};

/// The points drawn in each wing.
const WING: usize = 30;

pub fn wings() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    // The caption gives no σ for Kou, and has Heston's ζ and σ₀² the other way round.
    let kou = announced(&kou([0.2, 300.0, 0.5, 100.0, 100.0])?, &double_exponential([0.5, 30.0, 25.0])?, DAY)?;
    let heston = announced(&heston([2.7, 0.077, 0.7075, -0.54, 0.073])?, &gaussian(0.04)?, DAY)?;
    let moments = |model: &Model, time: f64| model.strip(Years(time));
    let (of_kou, without_jump) = (moments(&kou, 4.0 * DAY), Model::new(heston.base().clone()));
    findings
        .claim((of_kou.lower(), of_kou.upper()) == (-25.0, 30.0), "the announcement's fatter tails set Kou's wings");
    findings.claim(moments(&heston, 1.0) == moments(&without_jump, 1.0), "a Gaussian jump leaves Heston's wings alone");
    let charts = [
        wing_chart("Kou with a double-exponential jump, 4 days", &kou, 4.0 * DAY, 0.8, &mut findings)?,
        wing_chart("Heston with a Gaussian jump, 1 year", &heston, 1.0, 3.0, &mut findings)?,
    ];
    figure("figure7.svg", &charts, findings)
}

/// The smile out to a log-moneyness of ±`reach`, with each asymptote shifted to meet it there, as in the paper.
fn wing_chart(title: &str, model: &Model, time: f64, reach: f64, findings: &mut Findings) -> Outcome<Chart> {
    let (market, expiry) = (market()?, market()?.expiry(Years(time))?);
    let (wings, strike) = (Wings::new(model, &expiry)?, |distance: f64| market.spot() * distance.exp());
    let smile = |distance: f64| implied_volatility(model, &expiry, strike(distance));
    let mut chart = Chart::new(title, Axis::number("ln(strike / spot)"), volatility_axis());
    chart = chart.with(Mark::Line, 0, "Model", curve(&evenly(-reach..=reach, 4 * WING + 1), smile)?);
    for (end, colour, label) in [(-reach, 1, "Small-strike asymptote"), (reach, 2, "Large-strike asymptote")] {
        let shift = smile(end)? - wings.volatility(Strike(strike(end)))?;
        let asymptote =
            curve(&evenly(end..=0.05 * end, WING), |distance| Ok(shift + wings.volatility(Strike(strike(distance)))?))?;
        // I²T/|ln K| nears its limit as the root of the distance or faster, so eight times as far halves the miss.
        let limit = if end < 0.0 { wings.left_slope() } else { wings.right_slope() };
        let miss = |at: f64| smile(at).map(|volatility| (time * volatility.powi(2) / at.abs() - limit).abs());
        findings
            .claim(miss(4.0 * end)? < 0.5 * miss(0.5 * end)?, &format!("{title} closes in on its slope past {end}"));
        chart = chart.with(Mark::Dashed, colour, label, asymptote);
    }
    Ok(chart)
}

pub fn surfaces() -> Outcome<Artifact> {
    let (mut findings, mut charts) = (Findings::default(), Vec::new());
    let strikes = evenly(170.0..=220.0, 26);
    for (kind, model) in table2::printed()? {
        // The three models of a base share a scale, so that they compare at a glance.
        let y =
            volatility_axis().including(0.1).including(if kind.base() == BaseKind::BlackScholes { 1.7 } else { 0.9 });
        let (mut chart, mut at_the_money) = (Chart::new(&kind.to_string(), Axis::number("Strike"), y), Vec::new());
        for (colour, date) in table2::EXPIRIES.into_iter().enumerate() {
            let expiry = table2::expiry(date)?;
            at_the_money.push((expiry.time(), implied_volatility(&model, &expiry, expiry.forward())?));
            let smile = curve(&strikes, |strike| implied_volatility(&model, &expiry, strike))?;
            chart = chart.with(Mark::Line, colour, &date.strftime("%-d %b").to_string(), smile);
        }
        let stands_out = falls(&at_the_money[..3]) && at_the_money[0].1 > 1.3 * at_the_money[1].1;
        findings
            .claim(stands_out == kind.jump().is_some(), &format!("only a jump lifts the front expiry, under {kind}"));
        charts.push(chart);
    }
    figure("figure8.svg", &charts, findings)
}
