//! Steps in total variance.
//!
//! Between two expiries, variance accrues at some rate. Turmoil raises that rate smoothly over many expiries, while an
//! announcement raises it in one interval alone. So each interval is held against the highest rate that the stretches
//! beside it make plausible.

const SESSION: f64 = 1.0 / 252.0;
/// A stretch is about a week or more, since the rate of a single day is mostly noise.
const STRETCH: f64 = 4.5 * SESSION;
/// The factor by which an interval's rate must exceed the plausible one, with a stretch on each side.
const FLANKED: f64 = 1.25;
/// The same for the first or last interval, where a bend in the term structure looks like a step.
const AT_AN_END: f64 = 1.5;
/// The same with only one stretch to go by, where even a slope does.
const ALONE: f64 = 2.0;
/// An announcement adds at least this much ordinary time's variance. Economic news adds a day or two.
const LEAST_TIME: f64 = 2.5 * SESSION;
/// It also has at least this standard deviation.
const LEAST_JUMP: f64 = 0.015;
/// And it exceeds the doubt that the spreads leave by this factor.
const LEAST_CLEARANCE: f64 = 1.5;
/// A neighbour whose rate is below this share of the plausible one gives variance back, as after a stale quote.
const GIVING_BACK: f64 = 0.6;
/// Two announcements are at least this far apart, so of two nearer steps the smaller is some other event.
const LEAST_GAP: f64 = 45.0 * SESSION;

/// An expiry's trading time and total variance, and how far that may be off.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Point {
    pub time: f64,
    pub variance: f64,
    pub doubt: f64,
}

/// The time from one point to another, in either order.
#[derive(Clone, Copy)]
struct Span(Point, Point);

impl Span {
    fn length(self) -> f64 {
        (self.1.time - self.0.time).abs()
    }

    fn rate(self) -> f64 {
        (self.1.variance - self.0.variance) / (self.1.time - self.0.time)
    }

    /// The variance beyond what this rate would give.
    fn excess_over(self, rate: f64) -> f64 {
        (self.rate() - rate) * self.length()
    }
}

/// The index of the first point that has each step, and the step's standard deviation, earliest first.
pub(super) fn find(points: &[Point]) -> Vec<(usize, f64)> {
    let curve: Vec<_> = std::iter::once(Point::default()).chain(points.iter().copied()).collect();
    let mut found: Vec<_> = (0..points.len()).filter_map(|index| Some((index, step(&curve, index)?))).collect();
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let are_apart = |a: usize, b: usize| curve[a.max(b) + 1].time - curve[a.min(b)].time >= LEAST_GAP;
    let mut kept: Vec<(usize, f64)> = Vec::new();
    for candidate in found {
        if kept.iter().all(|larger| are_apart(larger.0, candidate.0)) {
            kept.push(candidate);
        }
    }
    kept.sort_by_key(|&(index, _)| index);
    kept
}

/// The size of the step from `curve[index]` to the next point, if there is one.
fn step(curve: &[Point], index: usize) -> Option<f64> {
    let interval = Span(curve[index], curve[index + 1]);
    let (before, after) = (stretches(curve[..=index].iter().rev()), stretches(curve[index + 1..].iter()));
    let (plausible, usual, factor) = match (&before[..], &after[..]) {
        ([a, ..], [b, ..]) => (a.rate().max(b.rate()), 0.5 * (a.rate() + b.rate()), FLANKED),
        (&[near, far], []) | ([], &[near, far]) => {
            (extrapolated(interval, near, far).max(far.rate()), 0.5 * (near.rate() + far.rate()), AT_AN_END)
        }
        ([only], []) | ([], [only]) => (only.rate(), only.rate(), ALONE),
        _ => return None,
    };
    let beside = before.first().into_iter().chain(after.first());
    let dips = beside.filter(|span| span.rate() < GIVING_BACK * plausible);
    let given_back: f64 = dips.map(|span| -span.excess_over(plausible)).sum();
    let floors =
        [LEAST_TIME * plausible, LEAST_JUMP.powi(2), LEAST_CLEARANCE * interval.0.doubt.hypot(interval.1.doubt)];
    let stands_out = plausible > 0.0 && interval.rate() >= factor * plausible;
    let is_large = floors.iter().all(|floor| interval.excess_over(plausible) - given_back >= *floor);
    (stands_out && is_large).then(|| interval.excess_over(usual).sqrt()).filter(|size| size.is_finite())
}

/// The first two stretches along some points. One that the points cut short counts only if it is the first.
fn stretches<'a>(mut points: impl Iterator<Item = &'a Point>) -> Vec<Span> {
    let (mut spans, mut short) = (Vec::new(), None);
    let Some(mut start) = points.next() else { return spans };
    for point in points {
        short = Some(Span(*start, *point));
        if let Some(span) = short.take_if(|span| span.length() >= STRETCH) {
            spans.push(span);
            start = point;
        }
    }
    spans.extend(short.filter(|_| spans.is_empty()));
    spans.truncate(2);
    spans
}

/// The rate in an interval if the rise from the far stretch to the near one goes on, up to twice the near rate.
fn extrapolated(interval: Span, near: Span, far: Span) -> f64 {
    let reach = (interval.length() + near.length()) / (near.length() + far.length());
    near.rate() + (reach * (near.rate() - far.rate())).min(near.rate()).max(0.0)
}
