//! Signs that the prices or the calendar are wrong, in words.

use super::statistics::standard_deviation;
use super::{Move, PastMoves, Reason, Skipped};
use crate::ChainFit;
use ea_market::{Date, Earnings, PriceHistory, Timing, text};

/// The sessions on each side of a release that show what an ordinary night is.
const NEARBY: usize = 60;
/// A gap stands out if it is this many times the median one: about two standard deviations.
const STANDS_OUT: f64 = 3.0;
/// One of two gaps is the announcement's if it stands out and is this many times the other.
const DOMINATES: f64 = 2.0;
/// A run of releases has the wrong timing if those against it outnumber twice those for it by this many.
const CONVINCING: i64 = 3;
/// The median size of a centred Gaussian, in standard deviations.
const MEDIAN_SIZE: f64 = 0.6745;
/// A jump by this factor or more is likelier a split than news, for any stock.
const SURELY_SPLIT: f64 = 1.8;
/// The usual splits below that factor, as new shares for old.
const SMALL_SPLITS: [(f64, f64); 2] = [(3.0, 2.0), (4.0, 3.0)];
/// A move is too large for a stock beyond this many of its standard deviations, and ordinary within half as many.
const TOO_LARGE: f64 = 5.0;
/// The least standard deviation that a stock's moves are taken to have.
const QUIETEST: f64 = 0.015;
/// The most dates that a warning lists.
const LISTED: usize = 5;

pub(super) fn all(moves: &[Move], skipped: &[Skipped], prices: &PriceHistory) -> Vec<String> {
    let timings = [Timing::BeforeOpen, Timing::AfterClose].map(|timing| wrong_timing(moves, timing, prices));
    let left_out = [Reason::NoTiming, Reason::MissingPrices].map(|reason| left_out(skipped, reason));
    timings.into_iter().chain([splits(moves), copied_opens(moves)]).chain(left_out).flatten().collect()
}

pub(super) fn about_fit(past: &PastMoves, fit: &ChainFit) -> Vec<String> {
    let letters = |symbol: &str| symbol.replace(|c: char| !c.is_alphanumeric(), "").to_uppercase();
    let symbols = past.symbol.as_deref().zip(fit.symbol.as_deref());
    let other_stock = symbols.filter(|(prices, fitted)| letters(prices) != letters(fitted)).map(|(prices, fitted)| {
        format!("the prices are of {prices}, but the fit is of {}", text::shown_sentence(fitted))
    });
    let (day, later) = (fit.as_of.date(), past.moves.iter().filter(|one| one.session > fit.as_of.date()).count());
    let hindsight =
        (later > 0).then(|| format!("{later} of the moves came after the fit's quotes: --until {day} leaves them out"));
    other_stock.into_iter().chain(hindsight).collect()
}

/// Why there are too few moves, and the cure.
pub(super) fn shortage(skipped: &[Skipped]) -> String {
    let count = |reason| skipped.iter().filter(|one| one.reason == reason).count();
    let reasons = [Reason::OutsidePrices, Reason::MissingPrices, Reason::NoTiming];
    match reasons.into_iter().map(|reason| (reason, count(reason))).rfind(|&(_, count)| count > 0) {
        Some((Reason::NoTiming, count)) => {
            format!(
                "the calendar has {count} with no timing, which is never guessed: give --timing amc or --timing bmo"
            )
        }
        Some((reason, count)) => format!("the calendar has {count} {reason}: use daily prices that cover them"),
        None => "the period has no more releases: use a longer calendar, or check --since and --until".to_owned(),
    }
}

fn left_out(skipped: &[Skipped], reason: Reason) -> Option<String> {
    let dates: Vec<_> = skipped.iter().filter(|one| one.reason == reason).map(|one| one.date).collect();
    let cure = if reason == Reason::NoTiming { "; add it to the calendar, or give --timing" } else { "" };
    (!dates.is_empty()).then(|| format!("releases {reason} are left out ({}){cure}", listed(&dates)))
}

/// Looks for a run of releases with this timing whose moves came at the open that the other timing points to.
fn wrong_timing(moves: &[Move], timing: Timing, prices: &PriceHistory) -> Option<String> {
    let (other, when) = match timing {
        Timing::BeforeOpen => (Timing::AfterClose, "the next morning"),
        _ => (Timing::BeforeOpen, "that same morning"),
    };
    let said = timing.in_words();
    let rival = |one: &Move| Move::of(Earnings::new(one.date, other).ok()?, prices).ok();
    let pairs: Vec<_> =
        moves.iter().filter(|one| one.timing == timing).filter_map(|one| Some((one, rival(one)?))).collect();
    let votes = pairs.iter().map(|(stated, rival)| {
        let ordinary = STANDS_OUT * median_gap(prices, stated.session);
        let wins = |a: &Move, b: &Move| a.close_to_open.abs() > ordinary.max(DOMINATES * b.close_to_open.abs());
        i64::from(wins(rival, stated)) - 2 * i64::from(wins(stated, rival))
    });
    let run = &pairs[best_run(votes).filter(|(score, _)| *score >= CONVINCING)?.1];
    let (stated, rivals): (Vec<_>, Vec<_>) = run.iter().map(|(a, b)| (a.close_to_open, b.close_to_open)).unzip();
    // An override reaches every release, so it is a cure only where most are wrong.
    let cure = match 2 * run.len() > pairs.len() {
        true => format!("check the calendar, or give --timing {other}"),
        false => "correct them in the calendar, or leave them out with --since or --until".to_owned(),
    };
    Some(format!(
        "the timing looks wrong: {} releases from {} to {} are taken as {said} ({timing}), but the stock moved {when} \
         (root mean square {:.1}%, against {:.1}%); {cure}",
        run.len(),
        run.first()?.0.date,
        run.last()?.0.date,
        100.0 * root_mean_square(&rivals),
        100.0 * root_mean_square(&stated),
    ))
}

/// The stretch with the greatest sum, and that sum.
fn best_run(votes: impl Iterator<Item = i64>) -> Option<(i64, std::ops::Range<usize>)> {
    let runs = votes.enumerate().scan((0, 0), |(sum, start), (index, vote)| {
        (*sum, *start) = if *sum > 0 { (*sum + vote, *start) } else { (vote, index) };
        Some((*sum, *start..index + 1))
    });
    runs.min_by_key(|(sum, _)| -sum)
}

/// The median size of the overnight gaps around a day.
fn median_gap(prices: &PriceHistory, day: Date) -> f64 {
    let (days, centre) = (prices.days(), prices.days().partition_point(|price| price.date() < day));
    let nearby = &days[centre.saturating_sub(NEARBY)..days.len().min(centre + NEARBY)];
    median_size(nearby.windows(2).map(|pair| pair[1].open().ln() - pair[0].close().ln()))
}

fn splits(moves: &[Move]) -> Option<String> {
    let usual = (median_size(moves.iter().map(|one| one.close_to_open)) / MEDIAN_SIZE).max(QUIETEST);
    let split = |one: &Move| split_like(one.close_to_open, usual);
    let named = moves.iter().filter_map(|one| {
        let ((new, old), percent) = (split(one)?, 100.0 * one.close_to_open.exp_m1());
        Some(format!("{} ({percent:+.0}%, near {new}-for-{old})", one.session))
    });
    let named: Vec<_> = named.collect();
    let rest: Vec<_> = moves.iter().filter(|one| split(one).is_none()).map(|one| one.close_to_open).collect();
    let without = match rest.len() {
        0 | 1 => String::new(),
        _ => format!(", and without that the volatility is {:.1}%", 100.0 * standard_deviation(&rest)),
    };
    (!named.is_empty()).then(|| {
        format!(
            "what looks like an unadjusted split is counted as a move on {}{without}: use split-adjusted prices",
            listed(&named)
        )
    })
}

/// The split, as new shares for old, that would leave a log move ordinary when it is not.
fn split_like(gap: f64, usual: f64) -> Option<(f64, f64)> {
    let miss = |(new, old): &(f64, f64)| (gap.abs() - (new / old).ln()).abs();
    let (new, old) = if gap.abs() >= SURELY_SPLIT.ln() {
        (gap.abs().exp().round(), 1.0)
    } else {
        let nearest = SMALL_SPLITS.into_iter().chain([(2.0, 1.0)]).min_by(|a, b| miss(a).total_cmp(&miss(b)));
        nearest.filter(|split| gap.abs() > TOO_LARGE * usual && miss(split) < 0.5 * TOO_LARGE * usual)?
    };
    Some(if gap < 0.0 { (new, old) } else { (old, new) })
}

/// Some vendors fill a missing open with the close before it.
fn copied_opens(moves: &[Move]) -> Option<String> {
    let flat = moves.iter().filter(|one| one.open == one.previous_close).count();
    (flat >= 2 && 3 * flat >= moves.len()).then(|| {
        format!("{flat} of the opens equal the close before, so they may not be real: see the close-to-close moves")
    })
}

fn median_size(values: impl Iterator<Item = f64>) -> f64 {
    ea_core::median(values.map(f64::abs)).unwrap_or(0.0)
}

fn root_mean_square(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

fn listed(items: &[impl ToString]) -> String {
    text::listed(&items[..items.len().min(LISTED)], items.len())
}
