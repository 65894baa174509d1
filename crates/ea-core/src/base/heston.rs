//! Heston's stochastic volatility.

use super::process::{At, BaseProcess, kernel_methods};
use crate::kernel::{Kernel, Slopes, Unwanted};
use crate::lanes::{ComplexLanes, LANES, Lanes, Simd};
use crate::{Complex64, Error, Strip, check, dispatch, fields::named_numbers, numeric};

named_numbers! {
    /// A variance that reverts to a mean, with square-root noise that is correlated with the stock (Heston, 1993).
    ///
    /// ```
    /// use ea_core::{Heston, HestonParameters};
    ///
    /// let ibm = HestonParameters { kappa: 4.04, theta: 0.05, xi: 1.01, rho: -0.55, v0: 0.03 };
    /// assert!(Heston::new(ibm).is_ok());
    /// let error = Heston::new(HestonParameters { rho: 1.2, ..ibm }).unwrap_err();
    /// assert_eq!(error.to_string(), "rho is 1.2, but must be from -1 to 1");
    /// ```
    Heston by name HestonParameters {
        /// The speed of mean reversion (the paper's ν): zero or positive.
        kappa in 0.05..=150.0,
        /// The long-run variance (ϑ): zero or positive.
        theta in 1e-4..=16.0,
        /// The volatility of variance (ζ): zero or positive.
        xi in 0.01..=15.0,
        /// The correlation of variance with the stock (ρ): from −1 to 1.
        rho in -0.99..=0.99,
        /// The variance now (σ₀²): zero or positive.
        v0 in 1e-4..=16.0,
    }
}

/// Stands in for a zero κ or ξ, where the formulas are 0/0. The change is far below rounding.
const NEARLY_ZERO: f64 = 1e-30;
/// Below this ξ, the derivative of ln(1 + ξ²y)/ξ² in ξ² is better taken from its limit.
const SMALL_XI: f64 = 1e-6;
/// Moments are taken to be finite at all orders if they are at this one.
const FARTHEST_ORDER: f64 = 1e12;

impl Heston {
    fn checked(p: HestonParameters) -> Result<Self, Error> {
        for (name, value) in [("kappa", p.kappa), ("theta", p.theta), ("xi", p.xi), ("v0", p.v0)] {
            check::non_negative(name, value)?;
        }
        check::that("rho", p.rho, p.rho.abs() <= 1.0, "from -1 to 1")?;
        Ok(Self(p))
    }

    /// The time at which the moment of each order becomes infinite (Andersen and Piterbarg, 2007).
    #[inline(always)]
    fn explosion_time<S: Simd>(&self, order: Lanes<S>) -> Lanes<S> {
        let beta = order.mul_add(-self.rho() * self.xi(), self.kappa());
        let push = order * (order - 1.0) * self.xi().powi(2);
        let discriminant = beta * beta - push;
        let root = discriminant.abs().sqrt().max(NEARLY_ZERO);
        let mut time = discriminant.lt(0.0).select(2.0 * root.atan2(-beta) / root, f64::INFINITY);
        let runs_away = discriminant.ge(0.0) & beta.lt(0.0) & push.gt(0.0);
        if runs_away.any() {
            let ratio = runs_away.select((root - beta) * (root - beta) / push, 2.0);
            time = runs_away.select(root.lt(beta * -1e-6).select(-2.0 / beta, ratio.ln() / root), time);
        }
        time
    }

    /// The edge of the strip, from `start` (0 or 1) in `direction`.
    fn critical_order(&self, time: f64, start: f64, direction: f64) -> f64 {
        let finite = |log_distance: f64| {
            let order = start + direction * log_distance.exp();
            dispatch!(simd => self.explosion_time(Lanes::splat(simd, order)).gt(time).all())
        };
        let farthest = FARTHEST_ORDER.ln();
        let distance = if finite(farthest) { f64::INFINITY } else { numeric::bisect(-40.0, farthest, finite).exp() };
        start + direction * distance
    }
}

/// The solution of the Riccati equation B′ = a − βB + ξ²B²/2, and the pieces that its derivatives reuse.
struct Riccati<S: Simd> {
    /// (s² − s)/2.
    a: ComplexLanes<S>,
    /// κ − ρξs.
    beta: ComplexLanes<S>,
    /// 1/d, where d = √(β² − 2ξ²a).
    over_d: ComplexLanes<S>,
    /// −dt.
    exponent: ComplexLanes<S>,
    /// exp(−dt).
    decay: ComplexLanes<S>,
    /// (1 − exp(−dt))/d.
    span: ComplexLanes<S>,
    /// The limit of B, (β − d)/ξ².
    root: ComplexLanes<S>,
    /// root · span / 2.
    y: ComplexLanes<S>,
    /// 1/(1 + ξ²y).
    damping: ComplexLanes<S>,
    /// B, the coefficient of v₀.
    b: ComplexLanes<S>,
}

impl<S: Simd> Riccati<S> {
    #[inline(always)]
    fn solve(heston: &Heston, time: f64, s: ComplexLanes<S>) -> Self {
        let xi_squared = heston.xi().max(NEARLY_ZERO).powi(2);
        let a = s * (s - 1.0) * 0.5;
        let beta = heston.kappa().max(NEARLY_ZERO) - s * (heston.rho() * heston.xi());
        let d = (beta * beta - a * (2.0 * xi_squared)).sqrt();
        let (over_d, exponent) = (d.recip(), d * -time);
        let decay = exponent.exp();
        let span = exponent.exprel(decay, over_d * (-1.0 / time)) * time;
        // Of the two equal forms of the root, take the one that does not cancel.
        let root = ComplexLanes::select(beta.re.ge(0.0), a * 2.0 / (beta + d), (beta - d) * (1.0 / xi_squared));
        let y = root * span * 0.5;
        let damping = (y * xi_squared + 1.0).recip();
        Self { a, beta, over_d, exponent, decay, span, root, y, damping, b: a * span * damping }
    }
}

impl Kernel for At<'_, Heston> {
    const NORMALISED: bool = true;

    #[inline(always)]
    fn evaluate<S: Simd, D: Slopes<S>>(&self, s: ComplexLanes<S>, slopes: &mut D) -> ComplexLanes<S> {
        let (HestonParameters { kappa, theta, xi, rho, v0 }, time) = (self.0.0, self.1);
        let xi_squared = xi.max(NEARLY_ZERO).powi(2);
        let Riccati { a, beta, over_d, exponent, decay, span, root, y, damping, b } = Riccati::solve(self.0, time, s);
        let log = (y * xi_squared).ln_1p() * (1.0 / xi_squared);
        let integral = root * time - log * 2.0;
        if D::WANTED {
            // κ, ξ and ρ act through β and ξ², so differentiate in those two.
            let per_time = if time > 0.0 { 1.0 / time } else { 0.0 };
            let span_by_d = exponent.exprel_slope(decay, over_d * -per_time, span * per_time) * -(time * time);
            let by_y = -(damping * (b * (v0 * xi_squared) + 2.0 * kappa * theta));
            let by_root = by_y * span * 0.5 + kappa * theta * time;
            let by_d = (by_y * root * 0.5 + a * damping * v0) * span_by_d;
            let log_by_xi_squared = if xi < SMALL_XI { y * y * -0.5 } else { (y * damping - log) * (1.0 / xi_squared) };
            let by_beta = (by_d * beta - by_root * root) * over_d;
            let by_xi_squared = (by_root * root * root * 0.5 - by_d * a) * over_d
                - log_by_xi_squared * (2.0 * kappa * theta)
                - b * y * damping * v0;
            slopes.set(0, integral * theta + by_beta);
            slopes.set(1, integral * kappa);
            slopes.set(2, by_xi_squared * (2.0 * xi) - by_beta * s * rho);
            slopes.set(3, by_beta * s * -xi);
            slopes.set(4, b);
        }
        integral * (kappa * theta) + b * v0
    }
}

impl BaseProcess for Heston {
    kernel_methods!(monotone);

    /// The critical moments: the orders whose explosion time is `time`.
    fn strip(&self, time: f64) -> Strip {
        Strip::new(self.critical_order(time, 0.0, -1.0)..self.critical_order(time, 1.0, 1.0))
    }

    /// A parallel shift of √θ and √v₀.
    fn vega_direction(&self) -> Option<Vec<f64>> {
        Some(vec![0.0, 2.0 * self.theta().sqrt(), 0.0, 0.0, 2.0 * self.v0().sqrt()])
    }

    fn cumulant_rates(&self, time: f64, s: &[Complex64], out: &mut [Complex64]) {
        dispatch!(simd => for (s, out) in s.chunks(LANES).zip(out.chunks_mut(LANES)) {
            let Riccati { a, decay, damping, b, .. } = Riccati::solve(self, time, ComplexLanes::load(simd, s));
            (b * (self.kappa() * self.theta()) + a * decay * damping * damping * self.v0()).store(out);
        });
    }

    /// Tests each order's explosion time, which is much cheaper than finding the strip.
    fn log_moments(&self, time: f64, orders: &[f64], out: &mut [f64]) {
        dispatch!(simd => for (orders, out) in orders.chunks(LANES).zip(out.chunks_mut(LANES)) {
            let order = Lanes::load(simd, orders);
            let value = At(self, time).evaluate(ComplexLanes::new(order, order.constant(0.0)), &mut Unwanted);
            self.explosion_time(order).gt(time).select(value.re, f64::INFINITY).store(out);
        });
    }
}
