//! Heston's variance axis: where its levels lie, and the generator's finite differences on them.

use super::problem::Problem;
use ea_core::Heston;

/// The levels cover this many standard deviations of the volatility on either side.
const DEVIATIONS: f64 = 4.0;
/// Volatilities are about evenly spaced over this share of the typical one, and geometrically beyond.
const EVEN_SPAN: f64 = 0.7;
/// The least half-width of the range of volatilities, as a share of the typical one.
const LEAST_SPREAD: f64 = 0.1;
/// The least typical volatility that levels are laid out for.
const LEAST_VOLATILITY: f64 = 1e-3;
/// A variance this many times ξ moves the stock out of any window before it can fall again.
const RUNAWAY: f64 = 10.0;

/// dv = (`inflow` − `reversion`·v) dt + `xi`·√v dW, where W has correlation `rho` with z.
#[derive(Debug, Clone, Copy)]
struct Dynamics {
    inflow: f64,
    reversion: f64,
    xi: f64,
    rho: f64,
    today: f64,
}

impl Dynamics {
    /// With the stock as money, as for a call, the variance is still of Heston's form.
    fn new(problem: &Problem, heston: &Heston) -> Self {
        let (kappa, xi, rho) = (heston.kappa(), heston.xi(), heston.rho());
        let (reversion, rho) = if problem.is_put() { (kappa, rho) } else { (kappa - rho * xi, -rho) };
        Self { inflow: kappa * heston.theta(), reversion, xi, rho, today: heston.v0() }
    }
}

/// Levels of variance whose roots are `floor` + `scale`·sinh(η), for η evenly spaced from 0 to `extent`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Levels {
    floor: f64,
    scale: f64,
    extent: f64,
    /// Where today's variance lies, as a share of the extent.
    today: f64,
    /// Moves the level at the share u of the extent by `warp`·u·(1 − u).
    warp: f64,
    /// How far z moves for each unit of variance along the lines on which differences are taken.
    shear: f64,
    /// From 0 for a variance that barely moves to 1 for one whose noise dwarfs its size.
    wildness: f64,
}

impl Levels {
    pub fn new(problem: &Problem, heston: &Heston) -> Self {
        let (dynamics, expiry) = (Dynamics::new(problem, heston), problem.expiry);
        let memory = |rate: f64| if rate * expiry > 1e-8 { -(-rate * expiry).exp_m1() / rate } else { expiry };
        let last = heston.v0() + heston.kappa() * (heston.theta() - heston.v0()) * memory(heston.kappa());
        let (least, most) = (heston.v0().min(last).max(0.0).sqrt(), heston.v0().max(last).sqrt());
        let typical = (0.5 * (least * least + most * most)).sqrt().max(LEAST_VOLATILITY);
        // The reversion halfway between the two measures, and from it the standard deviation of √v.
        let deviation = 0.5 * heston.xi() * memory(heston.kappa() - 0.5 * heston.rho() * heston.xi()).sqrt();
        let spread = DEVIATIONS * deviation + LEAST_SPREAD * typical;
        let floor = (least - spread).max(0.0);
        let top = (most + spread).min(2.0 * typical + (RUNAWAY * heston.xi()).sqrt());
        let scale = EVEN_SPAN * typical;
        // Following the correlation removes the cross derivative, which only pays once the noise is large.
        let wildness = deviation.powi(2) / (deviation.powi(2) + typical.powi(2));
        let shear = if wildness > 0.0 { wildness * dynamics.rho / dynamics.xi } else { 0.0 };
        let [today, extent] = [heston.v0().sqrt(), top].map(|root| ((root - floor) / scale).asinh());
        Self { floor, scale, extent, today: today / extent, warp: 0.0, shear, wildness }
    }

    /// Bends the spacing so that one of the levels of this many cells is today's variance, unless that is at an end.
    pub fn through_today(self, cells: usize) -> Self {
        let nearest = (self.today * cells as f64).round() / cells as f64;
        let room = nearest * (1.0 - nearest);
        Self { warp: if room > 0.0 { (self.today - nearest) / room } else { 0.0 }, ..self }
    }

    fn variances(self, cells: usize) -> Vec<f64> {
        let root = |u: f64| self.floor + self.scale * (self.extent * u * (1.0 + self.warp * (1.0 - u))).sinh();
        (0..=cells).map(|i| root(i as f64 / cells as f64).powi(2)).collect()
    }
}

/// A row of the generator on exp(sz): (`plain` + s·`mixed`)·exp(s·`shift`) for the level below, the level itself and
/// the level above, and s·`drift` + s²·`variance`/2 more for the level itself.
#[derive(Debug, Default)]
pub(super) struct Stencil {
    pub plain: [f64; 3],
    pub mixed: [f64; 3],
    pub shift: [f64; 3],
    pub drift: f64,
    pub variance: f64,
}

/// A process on a set of levels, which may have been laid out for one near it.
pub(super) struct Axis {
    dynamics: Dynamics,
    levels: Levels,
}

impl Axis {
    pub fn new(problem: &Problem, heston: &Heston, levels: Levels) -> Self {
        Self { dynamics: Dynamics::new(problem, heston), levels }
    }

    pub fn stencils(&self, cells: usize) -> Vec<Stencil> {
        let variances = self.levels.variances(cells);
        (0..=cells)
            .map(|i| self.stencil(variances[i.saturating_sub(1)], variances[i], variances[cells.min(i + 1)]))
            .collect()
    }

    /// The row for a `level` with these neighbours, one of which is the level itself at either end.
    fn stencil(&self, below: f64, level: f64, above: f64) -> Stencil {
        let Dynamics { inflow, reversion, xi, rho, .. } = self.dynamics;
        let (down, up, pull) = (level - below, above - level, inflow - reversion * level);
        let shear = self.levels.shear;
        let mut stencil = Stencil { shift: [-shear * down, 0.0, shear * up], variance: level, ..Stencil::default() };
        // At either end only an inward drift acts, so no boundary value is needed.
        if down == 0.0 {
            stencil.plain = [0.0, -1.0, 1.0].map(|weight| weight * pull.max(0.0) / up);
        } else if up == 0.0 {
            stencil.plain = [-1.0, 1.0, 0.0].map(|weight| weight * pull.min(0.0) / down);
        } else {
            let half_second = [1.0 / (down * (down + up)), -1.0 / (down * up), 1.0 / (up * (down + up))];
            let first = [-up * half_second[0], (down - up) * half_second[1], down * half_second[2]];
            // Negative rates between sheared levels are unstable, so wide cells get the noise that avoids them.
            let noise = (xi * xi * level).max(self.levels.wildness * (pull * up).max(-pull * down));
            stencil.plain = std::array::from_fn(|k| pull * first[k] + noise * half_second[k]);
            stencil.mixed = first.map(|weight| (rho - shear * xi) * xi * level * weight);
            stencil.variance *= 1.0 - shear * xi * (2.0 * rho - shear * xi);
        }
        // The drift that keeps exp(z) a martingale on the grid, exactly.
        let growth: f64 = (0..3).map(|k| (stencil.plain[k] + stencil.mixed[k]) * stencil.shift[k].exp_m1()).sum();
        Stencil { drift: -growth - 0.5 * stencil.variance, ..stencil }
    }

    /// Lagrange's weights on the four levels round today's variance.
    pub fn weights_today(&self, cells: usize) -> Vec<(usize, f64)> {
        let (nodes, x) = (self.levels.variances(cells), self.dynamics.today);
        let first = nodes.partition_point(|&node| node <= x).saturating_sub(2).min(nodes.len() - 4);
        let near = first..first + 4;
        let factor = |i: usize, k: usize| if k == i { 1.0 } else { (x - nodes[k]) / (nodes[i] - nodes[k]) };
        near.clone().map(|i| (i, near.clone().map(|k| factor(i, k)).product())).collect()
    }
}
