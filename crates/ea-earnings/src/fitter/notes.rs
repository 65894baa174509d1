//! What a fit assumed, and the reasons to doubt it, in words.

use super::{Fitter, Prepared};
use crate::{ChainFit, ExpiryRow};
use ea_calib::Fit;
use ea_market::{Clock, Date};

/// An announcement farther away than this is hard to tell from a slope in ordinary volatility.
const DISTANT_DAYS: i32 = 45;
/// Spreads count as wide when the median one exceeds this fraction of its volatility.
const WIDE_SPREAD: f64 = 0.08;
/// A fit counts as poor when its error exceeds this fraction of the typical at-the-money volatility, and it
/// misses most spreads.
const POOR_FIT: f64 = 0.08;
/// Forwards that fall short of the rate by this much between two expiries hide a dividend.
const HIDDEN_DIVIDEND: f64 = 0.003;
/// A real announcement can fall this many days after the assumed one, and shows as this share of a jump's variance.
const DATE_DOUBT_DAYS: f64 = 14.0;
const MISSING_JUMP: f64 = 0.4;

pub(super) fn annotate(summary: &mut ChainFit, fitter: &Fitter, prepared: &Prepared, fit: &Fit) {
    summary.assumptions = assumptions(summary, fitter, prepared);
    summary.warnings = prepared.selection.chain.warnings().to_vec();
    summary.warnings.extend(fit.warnings.iter().map(ToString::to_string));
    let doubts = [doubts_about_the_move(summary), doubts_about_the_inputs(summary, fitter, prepared)];
    summary.warnings.extend(doubts.into_iter().flatten().flatten());
}

fn percent(fraction: f64) -> String {
    format!("{:.2}%", 100.0 * fraction)
}

fn assumptions(summary: &ChainFit, fitter: &Fitter, prepared: &Prepared) -> Vec<String> {
    let inputs = &summary.inputs;
    let clock = if inputs.clock == Clock::Calendar { "calendar" } else { "trading" };
    let forwards = if prepared.from_spot { "the spot and the rate" } else { "put-call parity" };
    let mut notes = vec![
        format!("{} exercise", if inputs.exercise == ea_core::Exercise::American { "American" } else { "European" }),
        format!("a rate of {}{}", percent(inputs.rate), if fitter.rate.is_none() { " (implied)" } else { "" }),
        format!("forwards from {forwards}"),
        format!("variance on {clock} time"),
    ];
    notes.extend(inputs.dividends.iter().map(|d| format!("a dividend of {} on {}", percent(d.fraction()), d.date())));
    let repeats: Vec<_> =
        prepared.scheduled.iter().skip(prepared.coming.len()).map(|earnings| earnings.date().to_string()).collect();
    if summary.event.is_some() && !repeats.is_empty() {
        notes.push(format!("the announcement repeats every 13 weeks ({})", repeats.join(", ")));
    }
    let set_aside = prepared.selection.chain.set_aside().iter();
    notes.extend(set_aside.map(|(reason, count)| format!("{count} set aside: {reason}")));
    notes
}

fn doubts_about_the_move(summary: &ChainFit) -> Vec<Option<String>> {
    let mut spreads: Vec<_> = (summary.quotes.iter().filter(|quote| quote.dropped.is_none()))
        .filter_map(|quote| Some((quote.ask_iv? - quote.bid_iv?) / quote.iv?))
        .collect();
    spreads.sort_by(f64::total_cmp);
    let spread = spreads.get(spreads.len() / 2).copied().unwrap_or(0.0);
    let level = summary.expiries.iter().map(|row| row.atm_iv).sum::<f64>() / summary.expiries.len() as f64;
    let mut doubts = vec![
        (spread > WIDE_SPREAD).then(|| format!("spreads are wide, typically {:.0}% of the volatility: quotes from the middle of a session would say more", 100.0 * spread)),
        (summary.fit.iv_rmse > POOR_FIT * level && summary.fit.inside_spread < 0.5)
            .then(|| format!("the model misses the quotes by {:.1} volatility points: check the announcement's date, or try --compare", 100.0 * summary.fit.iv_rmse)),
    ];
    if let Some(event) = &summary.event {
        let days = (event.earnings.date() - summary.as_of.date()).get_days();
        let (count, after) =
            (summary.expiries.len(), summary.expiries.iter().filter(|row| row.announcements > 0).count());
        doubts.extend([
            (days > DISTANT_DAYS).then(|| format!("the announcement is {days} days away, so a change in ordinary volatility can pass for it")),
            (count == 2 || (count > 2 && after == 1)).then(|| format!("few expiries ({count}, with {after} after the announcement), so the move rests largely on the model's shape")),
        ]);
    }
    doubts
}

fn doubts_about_the_inputs(summary: &ChainFit, fitter: &Fitter, prepared: &Prepared) -> Vec<Option<String>> {
    let stated = fitter.stated_spot(prepared.selection.chain).map(|spot| spot.0);
    let past = fitter.earnings.iter().rfind(|earnings| earnings.jump_time() <= summary.as_of);
    vec![
        fitter.rate.is_none().then(|| {
            format!(
                "no --rate was given: {} is the slope of the forwards, which is net of dividends and borrow",
                percent(summary.inputs.rate)
            )
        }),
        stated.filter(|spot| *spot != summary.spot).map(|spot| {
            format!("the spot is given as {spot}, but parity puts it at {:.2}, which is used", summary.spot)
        }),
        misplaced_repeat(summary, prepared),
        past.map(|earnings| format!("the announcement {earnings} is past, and is ignored")),
        (summary.inputs.exercise == ea_core::Exercise::American)
            .then(|| summary.expiries.windows(2).find_map(|pair| hidden_dividend(summary, &pair[0], &pair[1])))
            .flatten(),
    ]
}

/// If the model overprices an expiry just after an assumed announcement by much of a jump, the real one comes later.
fn misplaced_repeat(summary: &ChainFit, prepared: &Prepared) -> Option<String> {
    let jump_variance = summary.event.as_ref()?.volatility.powi(2);
    let days = |from: Date, to: Date| f64::from((to - from).get_days());
    prepared.scheduled.iter().skip(prepared.coming.len()).find_map(|assumed| {
        let row = summary.expiries.iter().find(|row| {
            let excess = (row.atm_iv_model.powi(2) - row.atm_iv.powi(2)) * days(summary.as_of.date(), row.expiry) / 365.0;
            (0.0..=DATE_DOUBT_DAYS).contains(&days(assumed.date(), row.expiry)) && excess > MISSING_JUMP * jump_variance
        })?;
        Some(format!(
            "the {} expiry seems not to hold the announcement assumed for {}: give the real date with another --earnings",
            row.expiry,
            assumed.date()
        ))
    })
}

fn hidden_dividend(summary: &ChainFit, near: &ExpiryRow, far: &ExpiryRow) -> Option<String> {
    let years = f64::from((far.expiry - near.expiry).get_days()) / 365.0;
    let shortfall = summary.inputs.rate * years - (far.forward / near.forward).ln();
    let known =
        summary.inputs.dividends.iter().any(|dividend| near.expiry < dividend.date() && dividend.date() <= far.expiry);
    (shortfall > HIDDEN_DIVIDEND && !known).then(|| {
        let amount = shortfall * near.forward;
        format!("the forwards drop by {amount:.2} or more between {} and {}: if that is a dividend, --dividend DATE:AMOUNT prices calls better", near.expiry, far.expiry)
    })
}
