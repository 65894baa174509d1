//! Small numerical methods. Most stand behind the default trait methods, which see only a scalar cumulant function.

use crate::{Complex64, Error, Parameter, Strip};

/// Balances the truncation and rounding errors of a central difference.
pub(crate) const STEP: f64 = 1e-5;

/// The mean and variance, from the cumulant function on the imaginary axis, where it always exists.
pub(crate) fn mean_and_variance(cumulant: impl Fn(Complex64) -> Complex64) -> (f64, f64) {
    let at = |u: f64| {
        let value = cumulant(Complex64::new(0.0, u));
        (value.im / u, -2.0 * value.re / (u * u))
    };
    let rough = at(1.0).1.abs().max(1e-12);
    let u = 0.004 / rough.sqrt();
    let (wide, narrow) = (at(u), at(u / 2.0));
    ((4.0 * narrow.0 - wide.0) / 3.0, ((4.0 * narrow.1 - wide.1) / 3.0).max(0.0))
}

/// Fills a row of `table` for each parameter by differences, one-sided at the edge of what is valid.
pub(crate) fn difference_table<T>(
    parameters: &[Parameter],
    rebuild: impl Fn(&[f64]) -> Result<T, Error>,
    cumulant: impl Fn(&T, Complex64) -> Complex64,
    s: &[Complex64],
    table: &mut [Complex64],
) {
    let values: Vec<f64> = parameters.iter().map(Parameter::value).collect();
    for (index, row) in table.chunks_mut(s.len().max(1)).take(values.len()).enumerate() {
        let step = STEP * values[index].abs().max(0.01);
        let moved = |by: f64| {
            let mut values = values.clone();
            values[index] += by;
            rebuild(&values).ok().map(|law| (law, by))
        };
        let ends = moved(step).or_else(|| moved(0.0)).zip(moved(-step).or_else(|| moved(0.0)));
        for (slope, &s) in row.iter_mut().zip(s) {
            *slope = match &ends {
                Some(((above, up), (below, down))) => (cumulant(above, s) - cumulant(below, s)) / (up - down),
                None => Complex64::new(f64::NAN, f64::NAN),
            };
        }
    }
}

/// The largest real part of the cumulant at a few heights from `s` upwards, so that one dip is not taken for decay.
pub(crate) fn sampled_envelope(cumulant: impl Fn(Complex64) -> Complex64, s: Complex64) -> f64 {
    let heights = [1.0, 1.06, 1.17, 1.33, 1.57, 1.93];
    heights.iter().map(|factor| cumulant(Complex64::new(s.re, s.im * factor)).re).fold(f64::NEG_INFINITY, f64::max)
}

/// Writes the real parts of a batch cumulant function, in pieces that fit on the stack.
pub(crate) fn real_parts<T: Copy + Into<Complex64>>(
    points: &[T],
    out: &mut [f64],
    cumulants: impl Fn(&[Complex64], &mut [Complex64]),
) {
    const PIECE: usize = 16;
    let (mut s, mut values) = ([Complex64::ZERO; PIECE], [Complex64::ZERO; PIECE]);
    for (points, out) in points.chunks(PIECE).zip(out.chunks_mut(PIECE)) {
        s.iter_mut().zip(points).for_each(|(s, &point)| *s = point.into());
        cumulants(&s[..points.len()], &mut values[..points.len()]);
        out.iter_mut().zip(&values).for_each(|(out, value)| *out = value.re);
    }
}

/// Marks as infinite the moments whose order is outside the strip.
pub(crate) fn clip_to_strip(strip: Strip, orders: &[f64], moments: &mut [f64]) {
    for (moment, &order) in moments.iter_mut().zip(orders) {
        if !strip.contains(order) {
            *moment = f64::INFINITY;
        }
    }
}

/// The point where `below` turns from true to false, between `low` and `high`, to the last bit.
pub(crate) fn bisect(mut low: f64, mut high: f64, below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..120 {
        let middle = 0.5 * (low + high);
        if middle == low || middle == high {
            break;
        }
        *(if below(middle) { &mut low } else { &mut high }) = middle;
    }
    0.5 * (low + high)
}

/// The middle value, or the mean of the middle two. The `ea` crates share it.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    Some(0.5 * (values.get(values.len() / 2)? + values[(values.len() - 1) / 2]))
}
