//! An axis: its label, its span and how its ticks read.

use crate::text::fixed;
use plotters::coord::{ranged1d::Ranged, types::RangedCoordf64};
use std::ops::Range;

/// Larger numbers are not drawn: the tick search needs a span that it can divide.
const LARGEST: f64 = 1e15;
/// The room left at each end, as a share of the span.
const MARGIN: f64 = 0.04;
/// Data narrower than this share of its own size is drawn as flat, so that rounding never fills a chart.
const FLAT: f64 = 1e-3;

/// One axis of a [`Chart`](super::Chart). It spans the chart's data.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(super) label: String,
    ticks: Ticks,
    included: Vec<f64>,
}

#[derive(Debug, Clone)]
enum Ticks {
    Number,
    Percent,
    Named(Vec<String>),
}

impl Axis {
    /// An axis of plain numbers.
    pub fn number(label: &str) -> Self {
        Self { label: label.to_owned(), ticks: Ticks::Number, included: Vec::new() }
    }

    /// An axis of decimals, shown as percentages.
    pub fn percent(label: &str) -> Self {
        Self { ticks: Ticks::Percent, ..Self::number(label) }
    }

    /// An axis on which 0, 1, 2 and so on are shown as these names.
    pub fn named(label: &str, names: Vec<String>) -> Self {
        Self { ticks: Ticks::Named(names), ..Self::number(label) }
    }

    /// Stretches the axis to reach a value.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// The values' span with a margin, except at an end that is exactly zero.
    pub(super) fn span(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
        let all = values.chain(self.included.iter().copied()).filter(|&value| is_drawable(value));
        let ends = all.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs()).max(FLAT);
        if high - low < FLAT * size {
            return low - 0.1 * size..high + 0.1 * size;
        }
        let margin = |end: f64| if end == 0.0 { 0.0 } else { MARGIN * (high - low) };
        low - margin(low)..high + margin(high)
    }

    /// Names each of at most `count` ticks, all with the places that their step needs.
    pub(super) fn ticks(&self, span: &Range<f64>, count: usize) -> impl Fn(f64) -> String + use<'_> {
        let (scale, unit) = if matches!(self.ticks, Ticks::Percent) { (100.0, "%") } else { (1.0, "") };
        let step = match RangedCoordf64::from(span.clone()).key_points(count)[..] {
            [first, second, ..] => scale * (second - first),
            _ => 0.1 * scale * (span.end - span.start),
        };
        // A step is 1, 2 or 5 times a power of ten, give or take rounding.
        let places = (-(1.01 * step).log10().floor()).clamp(0.0, 9.0) as usize;
        move |value| match &self.ticks {
            Ticks::Named(names) => {
                let on_a_name = value > -0.5 && (value - value.round()).abs() < 1e-6;
                names.get(value.round() as usize).filter(|_| on_a_name).cloned().unwrap_or_default()
            }
            // Rounding must not put a sign on zero.
            _ => fixed(if (scale * value).abs() < 1e-6 * step { 0.0 } else { scale * value }, places) + unit,
        }
    }
}

pub(super) fn is_drawable(value: f64) -> bool {
    value.abs() < LARGEST
}
