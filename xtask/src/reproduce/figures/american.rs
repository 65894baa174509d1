//! Figure 9: an American put's exercise boundary and time value under Kou.

use super::{curve, falls, figure, rises};
use crate::reproduce::artifact::{Artifact, Findings};
use crate::reproduce::models::{MONTH, announced, double_exponential, kou, market_at};
use ea_american::Stepping;
use ea_cli::failure::Outcome;
use ea_core::{Contract, Model, Spot, Strike, Years};
use ea_report::chart::{Axis, Chart, GREY, Mark, Point, evenly};

/// Times are in months.
const EXPIRY: f64 = 4.0;
const STRIKE: f64 = 100.0;
/// The boundary dives without limit before an announcement, and is drawn down to this spot.
const LOWEST_SPOT: f64 = 70.0;

fn model(months_to_announcement: f64) -> Outcome<Model> {
    let (base, jump) = (kou([0.1, 252.0, 0.5, 300.0, 300.0])?, double_exponential([0.5, 30.0, 30.0])?);
    if months_to_announcement < 0.0 {
        Ok(Model::new(base))
    } else {
        announced(&base, &jump, months_to_announcement * MONTH)
    }
}

fn time_value(model: &Model, spot: Spot, strike: Strike, months_left: f64) -> Outcome<f64> {
    let put = Contract::put(strike, Years(months_left * MONTH))?;
    Ok(Stepping::default().price(model, &market_at(spot.0)?, &put)? - put.payoff(spot))
}

/// The boundary up to the announcement, and from it on.
fn boundary(announcement: f64) -> Outcome<[Vec<Point>; 2]> {
    let put = Contract::put(Strike(STRIKE), Years(EXPIRY * MONTH))?;
    let regions = Stepping::default().solve(&model(announcement)?, &market_at(STRIKE)?, &put)?.boundary;
    let points = regions.iter().filter_map(|region| Some((region.time / MONTH, *region.spots.as_ref()?.end())));
    let (before, after) = points.filter(|point| point.1 > LOWEST_SPOT).partition(|point| point.0 < announcement - 1e-9);
    Ok([before, after])
}

/// The boundary's height at a time, by interpolation.
fn height(boundary: &[Point], month: f64) -> f64 {
    let around = boundary.windows(2).find(|pair| (pair[0].0..pair[1].0).contains(&month));
    around.map_or(f64::NAN, |pair| pair[0].1 + (pair[1].1 - pair[0].1) * (month - pair[0].0) / (pair[1].0 - pair[0].0))
}

fn boundaries(findings: &mut Findings) -> Outcome<Chart> {
    let (x, y) = (Axis::number("Time, in months"), Axis::number("Spot below which to exercise").including(LOWEST_SPOT));
    let (mut chart, mut marks, mut late) =
        (Chart::new("Exercise boundary of a put struck at 100", x, y), vec![], vec![]);
    for (colour, month) in [1.0, 2.0, 3.0].into_iter().enumerate() {
        let [before, after] = boundary(month)?;
        let dives =
            before.len() > 4 && falls(&before[before.len() - 4..]) && before[before.len() - 1].1 < before[0].1 - 5.0;
        findings.claim(dives, &format!("the boundary dives before the announcement in month {month}"));
        marks.extend(after.first().copied());
        late.push(height(&after, 3.5));
        chart = chart.with(Mark::Line, colour, &format!("Tₑ = {month}"), before).with(Mark::Line, colour, "", after);
    }
    findings.claim(late.iter().all(|spot| (spot - late[0]).abs() < 0.05), "the boundaries coincide after month 3");
    Ok(chart.with(Mark::Dots, GREY, "Announcement", marks))
}

pub fn american() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    let by_date =
        curve(&evenly(0.0..=EXPIRY, 21), |month| time_value(&model(month)?, Spot(99.79), Strike(99.79), EXPIRY))?;
    findings.claim(falls(&by_date), "a later announcement leaves less time value");
    let in_the_money = |now: f64| time_value(&model(2.0 - now)?, Spot(87.33), Strike(STRIKE), EXPIRY - now);
    let (before, after) = (curve(&evenly(0.0..=2.0, 41), in_the_money)?, curve(&evenly(2.001..=3.9, 5), in_the_money)?);
    findings.claim(rises(&before[before.len() - 8..]), "time value grows as the announcement nears");
    let y = || Axis::number("Time value");
    let charts = [
        boundaries(&mut findings)?,
        Chart::new("Time value by announcement date", Axis::number("Announcement date Tₑ, in months"), y()).with(
            Mark::Line,
            0,
            "Put at spot and strike 99.79",
            by_date,
        ),
        Chart::new("Time value around an announcement at Tₑ = 2", Axis::number("Time, in months"), y())
            .with(Mark::Line, 0, "Spot 87.33, strike 100: before it", before)
            .with(Mark::Line, 1, "After it", after),
    ];
    figure("figure9.svg", &charts, findings)
}
