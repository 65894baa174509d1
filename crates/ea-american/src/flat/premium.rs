//! The early-exercise premium, as an integral along the boundary.
//!
//! The premium is ∫ r e⁻ʳᵗ Φ(−d₋) − qS e^(−qt) Φ(−d₊) dt over [0, T], with d± at (t, S/B(T − t)). It is taken in v,
//! where √(T − t) = √T (1 − v³): that removes the boundary's square root at expiry, and crowds the points near t = 0,
//! where the integrand is steep if the spot is close to the boundary.

use super::boundary::Boundary;
use super::equation::scaled_cdf;
use super::put::Put;
use super::scheme::unit_rule;
use ea_core::dispatch;
use ea_core::lanes::{LANES, Lanes, Simd};
use ea_core::special::FRAC_1_SQRT_2PI;
use std::sync::LazyLock;

/// Beyond this many standard deviations, Φ is 0 or 1 for our purposes.
const FAR: f64 = 7.0;
/// The most times that the adaptive rule halves a panel.
const MAX_HALVINGS: u32 = 12;

static PANEL: LazyLock<Rule> = LazyLock::new(|| Rule::new(2));

/// A Gauss-Legendre rule on [0, 1], as vectors of points and of weights.
pub(super) struct Rule(Vec<[[f64; LANES]; 2]>);

impl Rule {
    pub fn new(vectors: usize) -> Self {
        let (points, weights): (Vec<_>, Vec<_>) = unit_rule(vectors * LANES).unzip();
        let pairs = points.as_chunks().0.iter().zip(weights.as_chunks().0);
        Self(pairs.map(|(&points, &weights)| [points, weights]).collect())
    }
}

/// A put whose spot is above its boundary.
pub(super) struct Premium<'a> {
    pub put: &'a Put,
    pub boundary: &'a Boundary,
}

impl Premium<'_> {
    /// The integral over v from `start` to `end`.
    pub fn over(&self, [start, end]: [f64; 2], rule: &Rule) -> f64 {
        dispatch!(simd => {
            let mut sum = Lanes::splat(simd, 0.0);
            for &[points, weights] in &rule.0 {
                sum += self.integrand(Lanes::new(simd, points).mul_add(end - start, start)) * Lanes::new(simd, weights);
            }
            sum.sum() * (end - start)
        })
    }

    /// The whole integral by halving panels, for when the drift outruns the volatility and the integrand has a step.
    pub fn adaptively(&self, tolerance: f64) -> f64 {
        let Put { time, sigma, .. } = *self.put;
        let gap = self.put.log_spot - self.put.log_limit + self.boundary.depth;
        // The times between which the step lies, where |d₋| = FAR.
        let speed = self.put.drift().abs();
        let sum = FAR * sigma + ((FAR * sigma).powi(2) + 4.0 * speed * gap).sqrt();
        let step = [(2.0 * gap / sum).powi(2), (0.5 * sum / speed).powi(2)];
        let mut edges = [0.0, step[0], step[1], time - self.boundary.horizon, time].map(|t| {
            let share = (t / time).min(1.0);
            (share / (1.0 + (1.0 - share).sqrt())).cbrt()
        });
        edges.sort_by(f64::total_cmp);
        let panels = edges.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[start, end]| start < end);
        panels.map(|panel| self.refine(panel, self.over(panel, &PANEL), tolerance, 1)).sum()
    }

    fn refine(&self, [start, end]: [f64; 2], whole: f64, tolerance: f64, halvings: u32) -> f64 {
        let middle = 0.5 * (start + end);
        let halves = [[start, middle], [middle, end]].map(|half| (half, self.over(half, &PANEL)));
        let sum = halves[0].1 + halves[1].1;
        if halvings == MAX_HALVINGS || !((sum - whole).abs() > tolerance) {
            return sum;
        }
        halves.iter().map(|&(half, value)| self.refine(half, value, tolerance, halvings + 1)).sum()
    }

    #[inline(always)]
    fn integrand<S: Simd>(&self, v: Lanes<S>) -> Lanes<S> {
        let Put { rate, dividend_yield, time, sigma, log_spot, log_limit } = *self.put;
        let horizon = self.boundary.horizon;
        let cube = v * v * v;
        let t = cube * (2.0 - cube) * time;
        let z = ((1.0 - cube) * (time / horizon).sqrt()).min(1.0);
        let depth = z * self.boundary.shape(z) * (sigma * horizon.sqrt());
        let deviation = t.sqrt() * sigma;
        let d_minus = t.mul_add(self.put.drift(), depth + (log_spot - log_limit)) / deviation;

        let density = (d_minus * d_minus).mul_add(-0.5, t * -rate).exp() * FRAC_1_SQRT_2PI;
        let mut flow = scaled_cdf(-d_minus, density, (t * -rate).exp()) * rate;
        if dividend_yield != 0.0 {
            let (level, stock) = ((log_limit - depth).exp(), t.mul_add(-dividend_yield, log_spot).exp());
            flow -= scaled_cdf(-(d_minus + deviation), density * level, stock) * dividend_yield;
        }
        flow * (v * v * (1.0 - cube) * (6.0 * time))
    }
}
