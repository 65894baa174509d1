//! The exercise boundary's integral equation, of Andersen, Lake and Offengenden (2016), made linear.
//!
//! With B(τ) = X exp(−y) and y = σ√τ g, smooth pasting gives
//!
//! ∫ (r − qB(τ − t)) e⁻ʳᵗ φ(d₋)/(σ√t) dt = B(τ) e^(−qτ) Φ(d₊(τ, B(τ))) + qB(τ) ∫ e^(−qt) Φ(d₊) dt,
//!
//! where the integrals run over [0, τ] and their d± are at (t, B(τ)/B(τ − t)). Newton's method equates the logarithms
//! of the two sides at every node, one node to a lane. Plain iteration of the same equation diverges at low volatility.

use super::put::Put;
use super::scheme::{Point, Scheme};
use ea_core::lanes::{LANES, Lanes, Simd};
use ea_core::special::FRAC_1_SQRT_2PI;

/// Below this y, two terms of a series give 1 − exp(−y) better than subtraction does.
const SHALLOW: f64 = 1e-5;

/// One side of the equation at eight nodes, and its derivative in each node's own g at fixed d±.
#[derive(Clone, Copy)]
struct Side<S: Simd> {
    value: Lanes<S>,
    own: Lanes<S>,
}

/// What the integrands need to know about eight nodes.
struct Nodes<'a, S: Simd> {
    put: &'a Put,
    /// √τ.
    root: Lanes<S>,
    /// y(τ).
    depth: Lanes<S>,
    /// B(τ).
    level: Lanes<S>,
}

impl<S: Simd> Nodes<'_, S> {
    /// The term outside the integrals.
    #[inline(always)]
    fn terminal(&self) -> Side<S> {
        let Self { put, root, depth, level } = *self;
        let deviation = root * put.sigma;
        let d_plus = (put.log_limit - depth) / deviation + root * (put.drift() / put.sigma + put.sigma);
        let paid = root * root * -put.dividend_yield;
        let density = (d_plus * d_plus).mul_add(-0.5, paid).exp() * FRAC_1_SQRT_2PI;
        let whole = if put.dividend_yield == 0.0 { root.constant(1.0) } else { paid.exp() };
        let value = level * scaled_cdf(d_plus, density, whole);
        Side { value, own: -(value * deviation + level * density) }
    }

    /// Adds a point to the density integral on the left and the yield integral on the right, given the `change` in y
    /// over σ√t. Returns the derivatives of both in `change`.
    #[inline(always)]
    fn add(&self, point: &Point, change: Lanes<S>, left: &mut Side<S>, right: &mut Side<S>) -> [Lanes<S>; 2] {
        let Put { rate, dividend_yield, sigma, log_limit, .. } = *self.put;
        let root = self.root * point.sine;
        let d_minus = root.mul_add(self.put.drift() / sigma, change);
        let density = (d_minus * d_minus).mul_add(-0.5, root * root * -rate).exp();
        let kernel = density * (self.root * (2.0 * FRAC_1_SQRT_2PI * point.weight / sigma));
        if dividend_yield == 0.0 {
            left.value += kernel * rate;
            return [kernel * d_minus * -rate, kernel.constant(0.0)];
        }
        let deviation = root * sigma;
        let depth = change.mul_add(deviation, self.depth);
        let share = (-depth).exp();
        let shortfall = depth.abs().lt(SHALLOW).select(depth * depth.mul_add(-0.5, 1.0), 1.0 - share);
        // qX, so that r − qB = (r − qX) + qX(1 − B/X) has no cancellation.
        let most_paid = if log_limit < 0.0 { rate } else { dividend_yield };
        let gain = if dividend_yield > 0.0 {
            shortfall.mul_add(most_paid, rate - most_paid)
        } else {
            rate - share * most_paid
        };
        let paid = share * most_paid * kernel;
        left.value += gain * kernel;
        left.own += paid * self.root * sigma;

        // B(τ) e^(−qt) φ(d₊) = B(τ − t) e⁻ʳᵗ φ(d₋) spares an exponential.
        let span = self.root * root * (2.0 * point.weight * dividend_yield);
        let whole = span * self.level * (root * root * -dividend_yield).exp();
        let slope = paid * deviation;
        let term = scaled_cdf(d_minus + deviation, slope, whole);
        right.value += term;
        right.own -= term * self.root * sigma;
        [slope - gain * kernel * d_minus, slope]
    }
}

/// `whole` · Φ(d), given `whole` · φ(d).
#[inline(always)]
pub(super) fn scaled_cdf<S: Simd>(d: Lanes<S>, density: Lanes<S>, whole: Lanes<S>) -> Lanes<S> {
    let tail = density * d.abs().mills();
    d.gt(0.0).select(whole - tail, tail)
}

/// Newton's linear equations: a column for each unknown, and the residuals.
pub(super) struct System<S: Simd, const V: usize> {
    columns: [[[Lanes<S>; V]; LANES]; V],
    residuals: [Lanes<S>; V],
}

impl<S: Simd, const V: usize> System<S, V> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zeros = [Lanes::splat(simd, 0.0); V];
        Self { columns: [[zeros; LANES]; V], residuals: zeros }
    }

    /// Fills in the equations of vector `v`.
    #[inline(always)]
    pub fn linearise(&mut self, v: usize, put: &Put, horizon: f64, scheme: &Scheme<V>, g: &[[f64; LANES]; V]) {
        let (simd, zero) = (self.residuals[0].simd(), self.residuals[0].constant(0.0));
        let root = Lanes::new(simd, scheme.nodes[v]) * horizon.sqrt();
        let depth = root * put.sigma * Lanes::new(simd, g[v]);
        let nodes = Nodes { put, root, depth, level: (put.log_limit - depth).exp() };

        let [mut left, mut paid] = [Side { value: zero, own: zero }; 2];
        let mut slopes = [[[zero; 2]; LANES]; V];
        for ((point, rows), slopes) in scheme.points.iter().zip(scheme.changes(v)).zip(slopes.as_flattened_mut()) {
            let mut change = zero;
            for (&row, &value) in rows.iter().zip(g.as_flattened()) {
                change = Lanes::new(simd, row).mul_add(value, change);
            }
            *slopes = nodes.add(point, change, &mut left, &mut paid);
        }

        // A negative yield's integral crosses to the left, so that both sides are positive.
        let mut right = nodes.terminal();
        let (side, sign) = if put.dividend_yield < 0.0 { (&mut left, -1.0) } else { (&mut right, 1.0) };
        *side = Side { value: paid.value.mul_add(sign, side.value), own: paid.own.mul_add(sign, side.own) };
        let (per_left, per_right) = (1.0 / left.value, 1.0 / right.value);
        let per_paid = if put.dividend_yield < 0.0 { per_left } else { per_right };
        self.residuals[v] = (left.value * per_right).ln();

        let (own, columns) = (left.own * per_left - right.own * per_right, self.columns.as_flattened_mut());
        for lane in 0..LANES {
            columns[v * LANES + lane][v] = Lanes::indices(simd).equals(lane as f64).select(own, 0.0);
        }
        for (rows, &[of_left, of_paid]) in scheme.changes(v).zip(slopes.as_flattened()) {
            let slope = of_left * per_left - of_paid * per_paid;
            for (column, &row) in columns.iter_mut().zip(rows) {
                column[v] = Lanes::new(simd, row).mul_add(slope, column[v]);
            }
        }
    }

    /// Gauss-Jordan elimination. A node depends mostly on itself and on earlier ones, so no pivoting is needed.
    #[inline(always)]
    pub fn solve(mut self) -> [Lanes<S>; V] {
        let lanes = Lanes::indices(self.residuals[0].simd());
        let columns = self.columns.as_flattened_mut();
        for v in 0..V {
            for lane in 0..LANES {
                let (mut factors, later) = (columns[v * LANES + lane], &mut columns[v * LANES + lane + 1..]);
                let (is_pivot, scale) = (lanes.equals(lane as f64), -1.0 / factors[v].to_array()[lane]);
                factors[v] = is_pivot.select(factors[v] - 1.0, factors[v]);
                for column in later {
                    eliminate(column, &factors, column[v].to_array()[lane] * scale);
                }
                let multiple = self.residuals[v].to_array()[lane] * scale;
                eliminate(&mut self.residuals, &factors, multiple);
            }
        }
        self.residuals
    }
}

#[inline(always)]
fn eliminate<S: Simd, const V: usize>(column: &mut [Lanes<S>; V], factors: &[Lanes<S>; V], multiple: f64) {
    for v in 0..V {
        column[v] = factors[v].mul_add(multiple, column[v]);
    }
}
