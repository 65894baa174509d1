//! Forwards from put-call parity, and the spot and dividends that go with them.

use super::{by_strike, defect, no_quotes};
use crate::{Error, Slice, Surface};
use ea_core::{Dividend, Years, median};

/// The number of strikes nearest the money whose parity is averaged.
const PAIRS: usize = 7;
/// No pair counts as tighter than this fraction of the forward.
const TIGHTEST: f64 = 2e-5;
/// A pair that is more than this many of its own half-spreads from the median is stale.
const STALE: f64 = 3.0;

pub(super) struct Curve {
    pub spot: f64,
    pub dividends: Vec<Dividend>,
    pub forwards: Vec<f64>,
}

impl Curve {
    pub fn new(surface: &Surface, premia: &[Vec<f64>]) -> Result<Self, Error> {
        let slices = &surface.slices;
        let known: Vec<_> =
            slices.iter().zip(premia).map(|(slice, premia)| slice.forward.or_else(|| parity(slice, premia))).collect();
        let nearest = |time: f64| {
            let anchors = slices.iter().zip(&known).filter_map(|(slice, forward)| Some((slice, (*forward)?)));
            anchors.min_by(|a, b| (a.0.variance_time - time).abs().total_cmp(&(b.0.variance_time - time).abs()))
        };
        let spot = match (surface.spot, nearest(0.0)) {
            (Some(spot), _) => spot,
            (None, Some((slice, forward))) => with_dividends_put_back(surface, slice, forward),
            (None, None) => return Err(no_anchor(surface)),
        };
        let dividends = as_fractions(surface, spot)?;
        let carried = |slice: &Slice| {
            let paid = dividends.iter().filter(|dividend| dividend.time() <= slice.variance_time);
            paid.fold(spot / slice.discount, |forward, dividend| forward * (1.0 - dividend.fraction()))
        };
        // An expiry with no pair borrows from its nearest neighbour what rates and dividends do not explain.
        let borrowed = |slice: &Slice| {
            carried(slice) * nearest(slice.variance_time).map_or(1.0, |(near, forward)| forward / carried(near))
        };
        let forwards =
            slices.iter().zip(&known).map(|(slice, known)| known.unwrap_or_else(|| borrowed(slice))).collect();
        Ok(Self { spot, dividends, forwards })
    }
}

fn no_anchor(surface: &Surface) -> Error {
    let defects = || surface.slices.iter().flat_map(|slice| &slice.quotes).map(defect);
    if defects().all(|defect| defect.is_some()) { no_quotes(defects().flatten()) } else { Error::NoForward }
}

/// The discount factor at a time on the model's clock, at the rate of one slice.
fn discount_at(slice: &Slice, time: f64) -> f64 {
    slice.discount.powf(time / slice.variance_time)
}

fn with_dividends_put_back(surface: &Surface, slice: &Slice, forward: f64) -> f64 {
    let paid = surface.dividends.iter().rev().filter(|dividend| dividend.time() <= slice.variance_time);
    paid.fold(forward * slice.discount, |value, dividend| {
        (value + dividend.amount() * discount_at(slice, dividend.time())) / (1.0 - dividend.fraction())
    })
}

/// The proportional dividends with the same forwards as the surface's own.
fn as_fractions(surface: &Surface, spot: f64) -> Result<Vec<Dividend>, Error> {
    let Some(longest) = surface.slices.iter().max_by(|a, b| a.variance_time.total_cmp(&b.variance_time)) else {
        return Ok(Vec::new());
    };
    let mut value = spot;
    let convert = |dividend: &Dividend| {
        let cash = dividend.amount() * discount_at(longest, dividend.time());
        ea_core::check::that("a cash dividend", dividend.amount(), cash < value, "less than the stock is worth")?;
        let fraction = dividend.fraction() + cash / value;
        value *= 1.0 - fraction;
        Ok(Dividend::proportional(Years(dividend.time()), fraction)?)
    };
    surface.dividends.iter().map(convert).collect()
}

/// What the call and put of one strike say.
struct Pair {
    strike: f64,
    forward: f64,
    doubt: f64,
}

/// K + (C − P)/D near the money, net of premia: the tightest pairs count most, and stale ones not at all.
fn parity(slice: &Slice, premia: &[f64]) -> Option<f64> {
    let pair = |indices: &[usize]| {
        let (call, put) = (&slice.quotes[indices[0]], &slice.quotes[indices[1]]);
        let matched = call.strike == put.strike && call.option_type != put.option_type;
        let forward = call.strike + (call.mid() - premia[indices[0]] - put.mid() + premia[indices[1]]) / slice.discount;
        let doubt = (call.half_spread().hypot(put.half_spread()) / slice.discount).max(TIGHTEST * forward);
        (matched && defect(call).or(defect(put)).is_none() && forward > 0.0).then_some(Pair {
            strike: call.strike,
            forward,
            doubt,
        })
    };
    let mut pairs: Vec<_> = by_strike(&slice.quotes).windows(2).filter_map(pair).collect();

    let middle = |pairs: &[Pair]| median(pairs.iter().map(|pair| pair.forward));
    let distance = |pair: &Pair, from: f64| (pair.strike / from).ln().abs();
    pairs.sort_by(|a, b| distance(a, a.forward).total_cmp(&distance(b, b.forward)));
    let rough = middle(&pairs[..pairs.len().min(PAIRS)])?;
    pairs.sort_by(|a, b| distance(a, rough).total_cmp(&distance(b, rough)));
    pairs.truncate(PAIRS);

    let centre = middle(&pairs)?;
    let fresh = pairs.iter().filter(|pair| (pair.forward - centre).abs() <= STALE * pair.doubt);
    let (sum, weight) = fresh.fold((0.0, 0.0), |(sum, weight), pair| {
        (sum + pair.forward / pair.doubt.powi(2), weight + 1.0 / pair.doubt.powi(2))
    });
    Some(if weight > 0.0 { sum / weight } else { centre })
}
