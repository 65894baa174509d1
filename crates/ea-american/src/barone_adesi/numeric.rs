//! Root finding and quadrature that tolerate the steps of a law with no diffusion.

/// A boundary is located to this distance in the log spot.
const ROOT_WIDTH: f64 = 1e-12;

/// At least every third step halves the bracket, so this many reach `ROOT_WIDTH` from any start.
const MAX_ROOT_STEPS: usize = 160;

/// The neighbouring floats between which `function` turns positive, strictly inside the positive range given. If it
/// never does, the two nearest the top.
pub(super) fn rising_root(low: f64, high: f64, function: impl Fn(f64) -> f64) -> (f64, f64) {
    // Positive floats are ordered as their bits are, so this bisects in the logarithm.
    let (mut low, mut high) = (low.to_bits(), high.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if function(f64::from_bits(middle)) > 0.0 { &mut high } else { &mut low }) = middle;
    }
    (f64::from_bits(low), f64::from_bits(high))
}

/// Where `function` turns positive between two points, each given with its value, by the Illinois method.
pub(super) fn crossing(outside: (f64, f64), inside: (f64, f64), function: impl Fn(f64) -> f64) -> f64 {
    let (mut ends, mut last_moved, mut earlier_width) = ([outside, inside], None, f64::INFINITY);
    for step in 0..MAX_ROOT_STEPS {
        let [(from, at_from), (to, at_to)] = ends;
        let width = (to - from).abs();
        if width <= ROOT_WIDTH {
            break;
        }
        let stalled = step % 3 == 2 && width > 0.5 * std::mem::replace(&mut earlier_width, width);
        let (secant, margin) = (at_from / (at_from - at_to), 0.5 * ROOT_WIDTH / width);
        let fraction = if stalled || !(0.0..=1.0).contains(&secant) { 0.5 } else { secant.clamp(margin, 1.0 - margin) };
        let x = from + fraction * (to - from);
        let value = function(x);
        let moved = usize::from(value > 0.0);
        ends[moved] = (x, value);
        if last_moved.replace(moved) == Some(moved) {
            ends[1 - moved].1 *= 0.5;
        }
    }
    ends[1].0
}

/// The seven-point Gauss-Lobatto rule on [−1, 1], as nodes and weights. It reads both ends, so it misses no step.
const LOBATTO: [(f64, f64); 7] = [
    (-1.0, 1.0 / 21.0),
    (-0.830_223_896_278_566_9, 0.276_826_047_361_565_9),
    (-0.468_848_793_470_714_2, 0.431_745_381_209_862_6),
    (0.0, 256.0 / 525.0),
    (0.468_848_793_470_714_2, 0.431_745_381_209_862_6),
    (0.830_223_896_278_566_9, 0.276_826_047_361_565_9),
    (1.0, 1.0 / 21.0),
];

/// Adaptive quadrature with a limit on its work.
pub(super) struct Quadrature {
    splits_left: usize,
}

impl Quadrature {
    /// A panel is accepted when halving it changes its integral by less than this.
    const TOLERANCE: f64 = 1e-11;
    const MAX_SPLITS: usize = 5_000;
    const MAX_SPLITS_TIMES_TERMS: usize = 10_000_000;

    /// For an integrand that is a sum of this many terms.
    pub fn for_terms(terms: usize) -> Self {
        Self { splits_left: Self::MAX_SPLITS.min(Self::MAX_SPLITS_TIMES_TERMS / terms.max(1)) }
    }

    /// `None` once the work is used up.
    pub fn integral(&mut self, function: &impl Fn(f64) -> f64, from: f64, to: f64) -> Option<f64> {
        let panel = |from: f64, to: f64| {
            let half = 0.5 * (to - from);
            let terms = LOBATTO.iter().map(|(node, weight)| weight * function(from + half * (1.0 + node)));
            (from, to, half * terms.sum::<f64>())
        };
        let (mut pending, mut sum) = (vec![panel(from, to)], 0.0);
        while let Some((from, to, whole)) = pending.pop() {
            self.splits_left = self.splits_left.checked_sub(1)?;
            let (left, right) = (panel(from, from.midpoint(to)), panel(from.midpoint(to), to));
            if (left.2 + right.2 - whole).abs() <= Self::TOLERANCE {
                sum += left.2 + right.2;
            } else {
                pending.extend([left, right]);
            }
        }
        Some(sum)
    }
}
