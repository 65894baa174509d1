//! The reasons to doubt a fit, in words.

use super::notes::percent;
use super::{Fitter, Prepared};
use crate::schedule::{QUARTER_DAYS, announcements};
use crate::{ChainFit, ExpiryRow};
use ea_calib::Warning;
use ea_core::Exercise;
use ea_market::{Date, calendar};

/// An announcement farther away than this is hard to tell from a slope in ordinary volatility.
const DISTANT_DAYS: f64 = 45.0;
/// The usual number of days between two announcements.
const USUAL_GAP: std::ops::RangeInclusive<f64> = 45.0..=135.0;
/// A real announcement can be this many days from the assumed one, and shows as this share of a jump's variance.
const DATE_DOUBT_DAYS: u64 = 14;
const MISSING_JUMP: f64 = 0.4;
/// Spreads count as wide when the median one exceeds this fraction of its volatility.
const WIDE_SPREAD: f64 = 0.08;
/// A fit counts as poor when its error beyond the spreads exceeds this fraction of the typical volatility.
const POOR_FIT: f64 = 0.06;
/// Forwards that stray from the rate and the known dividends by this much between two expiries need explaining.
const UNEXPLAINED_CARRY: f64 = 0.003;

struct Doubts<'a> {
    fit: &'a ChainFit,
    fitter: &'a Fitter,
    prepared: &'a Prepared<'a>,
}

pub(super) fn warnings(fit: &ChainFit, fitter: &Fitter, prepared: &Prepared, of_search: &[Warning]) -> Vec<String> {
    let doubts = Doubts { fit, fitter, prepared };
    let poor_fit = doubts.poor_fit();
    let suspect = poor_fit.is_some() || of_search.contains(&Warning::NoJumpNeeded);
    let own = [
        poor_fit,
        doubts.wide_spreads(),
        doubts.distant(),
        doubts.few_expiries(),
        doubts.odd_spacing(),
        doubts.misplaced_repeat(),
        doubts.unexplained_carry(),
    ];
    let mut warnings = prepared.selection.chain.warnings().to_vec();
    warnings.extend(suspect.then(|| doubts.wrong_date()).flatten());
    warnings.extend(of_search.iter().map(ToString::to_string));
    warnings.extend(own.into_iter().chain(doubts.overruled_inputs()).flatten());
    warnings
}

fn days(from: Date, to: Date) -> f64 {
    f64::from((to - from).get_days())
}

impl Doubts<'_> {
    fn fitted(&self) -> impl Iterator<Item = &crate::QuoteRow> {
        self.fit.quotes.iter().filter(|quote| quote.dropped.is_none())
    }

    /// The quotes put the announcement between two other expiries than its date does.
    fn wrong_date(&self) -> Option<String> {
        let given = self.fit.event.as_ref()?.earnings;
        let found = self.fitter.detect(self.prepared.selection.chain).ok()?;
        let (step, day) = (found.steps.first()?, given.jump_time().date());
        (step.by < day || step.after.is_some_and(|after| day <= after))
            .then(|| format!("{given} looks like the wrong date: {found}"))
    }

    fn poor_fit(&self) -> Option<String> {
        let beyond = |quote: &crate::QuoteRow| {
            let model = quote.model_iv.unwrap_or(0.0);
            (quote.bid_iv.unwrap_or(0.0) - model).max(model - quote.ask_iv.unwrap_or(f64::INFINITY)).max(0.0).powi(2)
        };
        let error = (self.fitted().map(beyond).sum::<f64>() / self.fit.fit.quotes_used as f64).sqrt();
        let level = self.fit.expiries.iter().map(|row| row.atm_iv).sum::<f64>() / self.fit.expiries.len() as f64;
        let points = 100.0 * self.fit.fit.iv_rmse;
        (error > POOR_FIT * level).then(|| {
            format!("the model misses the quotes by {points:.1} volatility points: check the dates, or try --compare")
        })
    }

    fn wide_spreads(&self) -> Option<String> {
        let spreads = self.fitted().filter_map(|quote| Some((quote.ask_iv? - quote.bid_iv?) / quote.iv?));
        let share = 100.0 * ea_core::median(spreads).filter(|median| *median > WIDE_SPREAD)?;
        Some(format!("spreads are wide, typically {share:.0}% of the volatility: mid-session quotes would say more"))
    }

    fn distant(&self) -> Option<String> {
        let days = days(self.fit.as_of.date(), self.fit.event.as_ref()?.earnings.date());
        (days > DISTANT_DAYS).then(|| {
            format!("the announcement is {days} days away, so a change in ordinary volatility can pass for it")
        })
    }

    fn few_expiries(&self) -> Option<String> {
        let (count, after) =
            (self.fit.expiries.len(), self.fit.expiries.iter().filter(|row| row.announcements > 0).count());
        (self.fit.event.is_some() && (count == 2 || (count > 2 && after == 1))).then(|| {
            format!(
                "few expiries ({count}, with {after} after the announcement), so the move rests on the model's shape"
            )
        })
    }

    /// Two given dates that are probably one announcement, or that skip one which the fit would span.
    fn odd_spacing(&self) -> Option<String> {
        let last = self.fit.expiries.last()?.expiry;
        self.prepared.coming.windows(2).find_map(|pair| {
            let (first, second, gap) = (pair[0], pair[1], days(pair[0].date(), pair[1].date()));
            if gap < *USUAL_GAP.start() && second.date() <= last {
                return Some(format!("{first} and {second} count as two announcements: drop one if they are the same"));
            }
            (gap > *USUAL_GAP.end() && days(first.date(), last) > (QUARTER_DAYS - DATE_DOUBT_DAYS) as f64)
                .then(|| format!("no announcement is assumed between {first} and {second}: add any that is missing"))
        })
    }

    /// An expiry near an assumed announcement that may lie on its other side: either the model misses it by much of a
    /// jump, or it is one of the two that the move rests on.
    fn misplaced_repeat(&self) -> Option<String> {
        let (fit, coming) = (self.fit, &self.prepared.coming);
        let jump_variance = fit.event.as_ref()?.volatility.powi(2);
        let reach =
            fit.expiries.last()?.expiry.saturating_add(std::time::Duration::from_secs(DATE_DOUBT_DAYS * 86_400));
        let repeats = announcements(coming, fit.inputs.earnings_repeat, calendar::close(reach));
        repeats.iter().skip(coming.len()).map(|assumed| assumed.date()).find_map(|assumed| {
            let spanning = fit.expiries.iter().filter(|row| row.announcements > 0).enumerate();
            let mut near = spanning.filter(|(_, row)| days(assumed, row.expiry).abs() <= DATE_DOUBT_DAYS as f64);
            let (_, row) = near.find(|(place, row)| {
                let miss = (row.atm_iv_model.powi(2) - row.atm_iv.powi(2)) * days(fit.as_of.date(), row.expiry) / 365.0;
                *place < 2 || miss.abs() > MISSING_JUMP * jump_variance
            })?;
            Some(format!(
                "the {} expiry may be on the other side of the announcement assumed for {assumed}: give its real date \
                 with another --earnings",
                row.expiry
            ))
        })
    }

    fn unexplained_carry(&self) -> Option<String> {
        let inputs = &self.fit.inputs;
        let explain = |near: &ExpiryRow, far: &ExpiryRow| {
            let known = inputs
                .dividends
                .iter()
                .filter(|dividend| near.expiry < dividend.date() && dividend.date() <= far.expiry);
            let stated: f64 = known.map(|dividend| dividend.fraction()).sum();
            let drop = inputs.rate * days(near.expiry, far.expiry) / 365.0 - (far.forward / near.forward).ln();
            let between = format!("between {} and {}", near.expiry, far.expiry);
            if stated > UNEXPLAINED_CARRY + 2.0 * drop.max(0.0) {
                return Some(format!(
                    "the forwards show no dividend of {} {between}: check --dividend",
                    percent(stated)
                ));
            }
            (stated == 0.0 && drop > UNEXPLAINED_CARRY && inputs.exercise == Exercise::American).then(|| {
                let amount = drop * near.forward;
                format!(
                    "the forwards drop by {amount:.2} or more {between}: if that is a dividend, give \
                     --dividend DATE:AMOUNT"
                )
            })
        };
        self.fit.expiries.windows(2).find_map(|pair| explain(&pair[0], &pair[1]))
    }

    /// What was missing, or was given and not used.
    fn overruled_inputs(&self) -> [Option<String>; 4] {
        let (fit, fitter) = (self.fit, self.fitter);
        let stated =
            fitter.stated_spot(self.prepared.selection.chain).map(|spot| spot.0).filter(|spot| *spot != fit.spot);
        let earnings = fitter.earnings.iter().rfind(|earnings| earnings.jump_time() <= fit.as_of);
        let dividend = fitter.dividends.iter().rfind(|dividend| dividend.moment() <= fit.as_of);
        let rate = percent(fit.inputs.rate);
        [
            (fitter.rate.is_none()).then(|| {
                format!(
                    "no --rate was given: {rate} is the slope of the forwards, which is net of dividends and borrow"
                )
            }),
            stated.map(|spot| {
                format!("the spot is given as {spot}, but parity puts it at {:.2}, which is used", fit.spot)
            }),
            earnings.map(|earnings| format!("the announcement {earnings} is past, and is ignored")),
            dividend.map(|dividend| format!("the ex-date {} is past, and its dividend is ignored", dividend.date())),
        ]
    }
}
