//! A time step under Heston: Fourier in z and finite differences in variance.
//!
//! Each frequency has its own tridiagonal system in variance. Eight are solved at once, one in each vector lane.

use super::grid::Grid;
use super::march::flushed;
use super::problem::Problem;
use ea_core::lanes::{ComplexLanes, LANES, Lanes, Simd};
use ea_core::{Complex64, Heston, dispatch};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The implicit share of each stage of the two-stage, second-order, L-stable Runge-Kutta step.
const IMPLICIT: f64 = 1.0 - FRAC_1_SQRT_2;
/// The step is (1 − `TWICE`)·M⁻¹ + `TWICE`·M⁻², for M = 1 − `IMPLICIT`·dt·generator.
const TWICE: f64 = (1.0 - IMPLICIT) / IMPLICIT;
/// The least half-width of the range of volatilities, as a share of the typical one.
const LEAST_SPREAD: f64 = 0.1;
/// The least typical volatility that a grid is laid out for.
const LEAST_VOLATILITY: f64 = 1e-3;
/// A variance this many times ξ moves the stock out of any window before it can fall again.
const RUNAWAY: f64 = 10.0;

/// Levels of variance whose roots are `floor` + `scale`·sinh(η), for η evenly spaced from 0 to `extent`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Levels {
    floor: f64,
    scale: f64,
    extent: f64,
}

impl Levels {
    /// The range that the root of the variance stays in, to this many standard deviations.
    pub fn new(heston: &Heston, expiry: f64, deviations: f64) -> Self {
        // Reversion as it acts on the line Re s = ½, which puts and calls share.
        let reversion = heston.kappa() - 0.5 * heston.rho() * heston.xi();
        let memory = |rate: f64| if rate * expiry > 1e-8 { -(-rate * expiry).exp_m1() / rate } else { expiry };
        let last = heston.v0() + heston.kappa() * (heston.theta() - heston.v0()) * memory(heston.kappa());
        let (least, most) = (heston.v0().min(last).max(0.0).sqrt(), heston.v0().max(last).sqrt());
        let typical = (0.5 * (least * least + most * most)).sqrt().max(LEAST_VOLATILITY);
        let spread = 0.5 * deviations * heston.xi() * memory(reversion).sqrt() + LEAST_SPREAD * typical;
        let floor = (least - spread).max(0.0);
        let top = (most + spread).min(2.0 * typical + (RUNAWAY * heston.xi()).sqrt());
        let scale = super::knob("VS", 0.7) * typical;
        Self { floor, scale, extent: ((top - floor) / scale).asinh() }
    }

    fn variances(self, cells: usize) -> Vec<f64> {
        (0..=cells)
            .map(|i| (self.floor + self.scale * (self.extent * i as f64 / cells as f64).sinh()).powi(2))
            .collect()
    }
}

/// One row of the generator: `real` + iu·`mixed` on the three neighbours, less (u² + ¼)·`variance`/2 on the middle.
struct Stencil {
    variance: f64,
    real: [f64; 3],
    mixed: [f64; 3],
}

pub(super) struct Stochastic {
    stencils: Vec<Stencil>,
    /// The rows whose weighted sum is the value at today's variance.
    pub today: Vec<(usize, f64)>,
    pitch: f64,
}

impl Stochastic {
    pub fn new(problem: &Problem, heston: &Heston, grid: &Grid, levels: Levels, cells: usize) -> Self {
        let variances = levels.variances(cells);
        let stencils = (0..=cells).map(|i| stencil(heston, -problem.option_type.sign(), &variances, i)).collect();
        Self { stencils, today: cubic_weights(&variances, heston.v0()), pitch: TAU / grid.length() }
    }

    pub fn rows(&self) -> usize {
        self.stencils.len()
    }

    /// Takes both surfaces back by `duration`.
    pub fn step(&self, duration: f64, spectra: [&mut [Complex64]; 2]) {
        let spectra = spectra.map(|spectra| spectra.as_chunks_mut::<LANES>().0);
        dispatch!(simd => self.step_blocks(simd, IMPLICIT * duration, spectra));
    }

    #[inline(always)]
    fn step_blocks<S: Simd>(&self, simd: S, implicit: f64, [target, control]: [&mut [[Complex64; LANES]]; 2]) {
        let (zero, blocks) = (ComplexLanes::real(simd, 0.0), target.len() / self.rows());
        let mut rows = vec![
            Elimination { pivot: zero, below: zero, above: zero, given: [zero; 2], found: [zero; 2] };
            self.rows()
        ];
        for block in 0..blocks {
            let frequency = (Lanes::indices(simd) + (block * LANES) as f64) * self.pitch;
            let decay = frequency.mul_add(frequency, 0.25) * (0.5 * implicit);
            let (mut above, mut carried) = (zero, [zero; 2]);
            for (i, (row, stencil)) in rows.iter_mut().zip(&self.stencils).enumerate() {
                let below = entry(stencil, 0, implicit, frequency);
                let mut middle = entry(stencil, 1, implicit, frequency);
                middle.re += decay.mul_add(stencil.variance, 1.0);
                row.pivot = (middle - below * above).recip();
                above = entry(stencil, 2, implicit, frequency) * row.pivot;
                (row.below, row.above) = (below * row.pivot, above);
                let place = i * blocks + block;
                row.given = [ComplexLanes::load(simd, &target[place]), ComplexLanes::load(simd, &control[place])];
                carried = row.eliminate(row.given, carried);
            }
            carried = [zero; 2];
            for row in rows.iter_mut().rev() {
                carried = row.substitute(carried);
                row.given = [
                    row.given[0] * (1.0 - TWICE) + carried[0] * TWICE,
                    row.given[1] * (1.0 - TWICE) + carried[1] * TWICE,
                ];
            }
            carried = [zero; 2];
            for row in &mut rows {
                carried = row.eliminate(row.given, carried);
            }
            carried = [zero; 2];
            for (i, row) in rows.iter().enumerate().rev() {
                carried = row.substitute(carried);
                carried[0].store(&mut target[i * blocks + block]);
                flushed(carried[1]).store(&mut control[i * blocks + block]);
            }
        }
    }
}

/// One row of Thomas's algorithm, for eight frequencies and two right-hand sides.
#[derive(Clone, Copy)]
struct Elimination<S: Simd> {
    /// The reciprocal of the pivot, and the row's outer entries over the pivot.
    pivot: ComplexLanes<S>,
    below: ComplexLanes<S>,
    above: ComplexLanes<S>,
    given: [ComplexLanes<S>; 2],
    found: [ComplexLanes<S>; 2],
}

impl<S: Simd> Elimination<S> {
    #[inline(always)]
    fn eliminate(&mut self, given: [ComplexLanes<S>; 2], previous: [ComplexLanes<S>; 2]) -> [ComplexLanes<S>; 2] {
        self.found = [
            less_product(given[0] * self.pivot, self.below, previous[0]),
            less_product(given[1] * self.pivot, self.below, previous[1]),
        ];
        self.found
    }

    #[inline(always)]
    fn substitute(&self, next: [ComplexLanes<S>; 2]) -> [ComplexLanes<S>; 2] {
        [less_product(self.found[0], self.above, next[0]), less_product(self.found[1], self.above, next[1])]
    }
}

/// a − b·c, in four fused operations.
#[inline(always)]
fn less_product<S: Simd>(a: ComplexLanes<S>, b: ComplexLanes<S>, c: ComplexLanes<S>) -> ComplexLanes<S> {
    ComplexLanes::new(
        (-b.re).mul_add(c.re, b.im.mul_add(c.im, a.re)),
        (-b.re).mul_add(c.im, (-b.im).mul_add(c.re, a.im)),
    )
}

/// An entry of −`implicit` times the generator, without the decay.
#[inline(always)]
fn entry<S: Simd>(stencil: &Stencil, column: usize, implicit: f64, frequency: Lanes<S>) -> ComplexLanes<S> {
    ComplexLanes::new(
        frequency.constant(-implicit * stencil.real[column]),
        frequency * (-implicit * stencil.mixed[column]),
    )
}

/// The generator's row at level `i`, for a z that moves with the stock (`direction` 1) or against it (−1).
fn stencil(heston: &Heston, direction: f64, variances: &[f64], i: usize) -> Stencil {
    let variance = variances[i];
    let covariance = heston.rho() * heston.xi() * variance;
    let drift = heston.kappa() * (heston.theta() - variance) + 0.5 * covariance;
    // At either end only an inward drift acts, so no boundary value is needed.
    if i == 0 {
        let rate = drift.max(0.0) / (variances[1] - variance);
        return Stencil { variance, real: [0.0, -rate, rate], mixed: [0.0; 3] };
    }
    let down = variance - variances[i - 1];
    let Some(up) = variances.get(i + 1).map(|next| next - variance) else {
        let rate = (-drift).max(0.0) / down;
        return Stencil { variance, real: [rate, -rate, 0.0], mixed: [0.0; 3] };
    };
    let first = [-up / (down * (down + up)), (up - down) / (down * up), down / (up * (down + up))];
    let half_second = [1.0 / (down * (down + up)), -1.0 / (down * up), 1.0 / (up * (down + up))];
    Stencil {
        variance,
        real: std::array::from_fn(|k| drift * first[k] + heston.xi().powi(2) * variance * half_second[k]),
        mixed: first.map(|weight| direction * covariance * weight),
    }
}

/// Lagrange's weights on the four nodes round `x`.
fn cubic_weights(nodes: &[f64], x: f64) -> Vec<(usize, f64)> {
    let first = nodes.partition_point(|&node| node <= x).saturating_sub(2).min(nodes.len() - 4);
    let near = first..first + 4;
    let weight = |i: usize| near.clone().filter(|&k| k != i).map(|k| (x - nodes[k]) / (nodes[i] - nodes[k])).product();
    near.clone().map(|i| (i, weight(i))).collect()
}
