//! Runs a cumulant formula, written once for eight points, over slices of any length.

use crate::lanes::{ComplexLanes, LANES, Simd};
use crate::{Complex64, dispatch};

/// The most parameters of any built-in process or law.
const MAX_PARAMETERS: usize = 3 * crate::MAX_MIXTURE_PARTS;

/// A cumulant function.
pub(crate) trait Kernel {
    /// Whether the formula already has E[exp X] = 1. If not, its value at 1 times s is taken off.
    const NORMALISED: bool;

    /// The cumulant at `s`. Its derivative in each parameter goes to `slopes`.
    fn evaluate<S: Simd, D: Slopes<S>>(&self, s: ComplexLanes<S>, slopes: &mut D) -> ComplexLanes<S>;
}

/// Where a kernel puts its derivatives. When they are not `WANTED`, the code for them compiles to nothing.
pub(crate) trait Slopes<S: Simd> {
    const WANTED: bool;
    fn set(&mut self, parameter: usize, slope: ComplexLanes<S>);
}

pub(crate) struct Unwanted;

impl<S: Simd> Slopes<S> for Unwanted {
    const WANTED: bool = false;
    #[inline(always)]
    fn set(&mut self, _: usize, _: ComplexLanes<S>) {}
}

/// Writes one block of columns in a table with a row for each parameter.
struct Columns<'a> {
    table: &'a mut [Complex64],
    width: usize,
    start: usize,
}

impl<S: Simd> Slopes<S> for Columns<'_> {
    const WANTED: bool = true;
    #[inline(always)]
    fn set(&mut self, parameter: usize, slope: ComplexLanes<S>) {
        let row = parameter * self.width;
        if let Some(columns) = self.table.get_mut(row + self.start..row + self.width) {
            slope.store(columns);
        }
    }
}

fn raw_values<K: Kernel>(kernel: &K, s: &[Complex64], out: &mut [Complex64]) {
    dispatch!(simd => for (s, out) in s.chunks(LANES).zip(out.chunks_mut(LANES)) {
        kernel.evaluate(ComplexLanes::load(simd, s), &mut Unwanted).store(out);
    });
}

fn raw_gradients<K: Kernel>(kernel: &K, s: &[Complex64], out: &mut [Complex64], table: &mut [Complex64]) {
    let mut columns = Columns { table, width: s.len(), start: 0 };
    dispatch!(simd => for (s, out) in s.chunks(LANES).zip(out.chunks_mut(LANES)) {
        kernel.evaluate(ComplexLanes::load(simd, s), &mut columns).store(out);
        columns.start += LANES;
    });
}

/// Takes off the drift that makes E[exp X] differ from 1.
fn remove_drift(drift: Complex64, s: &[Complex64], values: &mut [Complex64]) {
    for (value, s) in values.iter_mut().zip(s) {
        *value -= s * drift.re;
    }
}

/// The normalised cumulant at one point.
pub(crate) fn value<K: Kernel>(kernel: &K, s: Complex64) -> Complex64 {
    let mut out = [Complex64::ZERO; 2];
    raw_values(kernel, &[s, Complex64::ONE], &mut out);
    if K::NORMALISED { out[0] } else { out[0] - s * out[1].re }
}

/// The normalised cumulant at each point.
pub(crate) fn values<K: Kernel>(kernel: &K, s: &[Complex64], out: &mut [Complex64]) {
    raw_values(kernel, s, out);
    if !K::NORMALISED {
        let mut drift = [Complex64::ZERO; LANES];
        raw_values(kernel, &[Complex64::ONE; LANES], &mut drift);
        remove_drift(drift[0], s, out);
    }
}

/// The normalised cumulant at each point, and a row of `table` for its derivative in each parameter.
pub(crate) fn gradients<K: Kernel>(kernel: &K, s: &[Complex64], out: &mut [Complex64], table: &mut [Complex64]) {
    raw_gradients(kernel, s, out, table);
    if !K::NORMALISED && !s.is_empty() {
        let (mut drift, mut slopes) = ([Complex64::ZERO], [Complex64::ZERO; MAX_PARAMETERS]);
        raw_gradients(kernel, &[Complex64::ONE], &mut drift, &mut slopes);
        remove_drift(drift[0], s, out);
        for (row, slope) in table.chunks_mut(s.len()).zip(slopes) {
            remove_drift(slope, s, row);
        }
    }
}
