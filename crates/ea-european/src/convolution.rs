//! The paper's damped convolution of the payoff with the density, by one FFT.
//!
//! With k = ln(K/F), M(s) = E[(S/F)ˢ] and the damping γ, the payoff's exact transform gives
//!
//! g(k) = 1/π ∫₀^∞ Re[exp((1 − s)k) M(s)/(s(s − 1))] du, on the line s = γ + iu.
//!
//! As a fraction of the forward, g is the call for γ > 1, the put for γ < 0, and the call less 1 in between.

use crate::error::{Error, plain_expiry};
use ea_core::{Complex64, Contract, Expiry, Market, Model, OptionType, Strip, Years, check};
use rustfft::FftPlanner;
use std::f64::consts::{PI, TAU};

/// The most frequencies.
const MAX_NODES: usize = 1 << 19;

/// The grid has at least this many points for each frequency: twice what would just resolve them.
const POINTS_PER_NODE: usize = 4;

/// How many grid points on each side of a strike are read. Each gains a factor of 8 in accuracy.
const STENCIL: i64 = 17;

/// The variance, in grid steps squared, of the Gaussian that reads the grid. It balances that Gaussian's cut-off
/// against its aliasing.
const STENCIL_VARIANCE: f64 = STENCIL as f64 / (1.5 * PI);

/// Rounding errors come to at most about this fraction of the damped function's size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Truncation, rounding and the image on each side get this much of the tolerance.
const ERROR_SHARE: f64 = 0.25;

/// The paper's FFT method: a whole ladder of strikes or spots from one transform, under any base and jump law.
///
/// It picks the damping and the grid from the tolerance and the model's moments.
///
/// ```
/// use ea_core::{BlackScholes, Contract, Gaussian, Market, Model, Rate, Spot, Strike, Years};
/// use ea_european::Convolution;
///
/// let model = Model::new(BlackScholes::new(0.25)?).with_jump(Gaussian::new(0.07)?, [Years(0.01)])?;
/// let (market, call) = (Market::new(Spot(100.0), Rate(0.05))?, Contract::call(Strike(100.0), Years(0.1))?);
/// let calls = Convolution::default().prices_at_spots(&model, &market, &call, &[95.0, 100.0, 105.0])?;
/// assert!((calls[1] - 4.45).abs() < 0.01);
/// # Ok::<(), ea_european::Error>(())
/// ```
///
/// Every call fails with [`Error::Input`] for a number out of range. It fails with [`Error::Accuracy`] where the
/// transform barely decays, as with variance gamma at a short expiry, or the ladder spans many powers of ten. Those
/// that take a [`Market`] fail if it pays a cash dividend before expiry.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Convolution {
    tolerance: f64,
}

impl Default for Convolution {
    /// A tolerance of 1e-10 of the discounted forward: 1e-8 at spot 100.
    fn default() -> Self {
        Self { tolerance: 1e-10 }
    }
}

impl Convolution {
    /// Sets the largest error of a price, as a fraction of the discounted forward. Fails outside 1e-13 to 1e-2.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        check::that("tolerance", tolerance, (1e-13..=1e-2).contains(&tolerance), "from 1e-13 to 1e-2")?;
        Ok(Self { tolerance })
    }

    /// The largest error of a price, as a fraction of the discounted forward.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The price of one contract.
    pub fn price(&self, model: &Model, market: &Market, contract: &Contract) -> Result<f64, Error> {
        Ok(self.prices(model, &plain_expiry(market, contract)?, contract.option_type(), &[contract.strike()])?[0])
    }

    /// The price at each strike of one expiry. The strikes may have any spacing and order.
    pub fn prices(
        &self,
        model: &Model,
        expiry: &Expiry,
        option_type: OptionType,
        strikes: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let options = strikes.iter().map(|&strike| Ok((expiry.forward(), check::positive("strike", strike)?)));
        self.ladder(model, expiry, option_type, &options.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The price of one contract with each of `spots` in place of the market's.
    pub fn prices_at_spots(
        &self,
        model: &Model,
        market: &Market,
        contract: &Contract,
        spots: &[f64],
    ) -> Result<Vec<f64>, Error> {
        let expiry = plain_expiry(market, contract)?;
        let forward = |spot| check::positive("spot", spot).map(|spot| spot / market.spot() * expiry.forward());
        let options = spots.iter().map(|&spot| Ok((forward(spot)?, contract.strike())));
        self.ladder(model, &expiry, contract.option_type(), &options.collect::<Result<Vec<_>, Error>>()?)
    }

    /// The price for each pair of a forward and a strike.
    fn ladder(
        &self,
        model: &Model,
        expiry: &Expiry,
        option_type: OptionType,
        options: &[(f64, f64)],
    ) -> Result<Vec<f64>, Error> {
        let time = Years(expiry.time());
        let levels = options.iter().map(|(forward, strike)| (strike / forward).ln());
        let ends = [levels.clone().fold(f64::INFINITY, f64::min), levels.fold(f64::NEG_INFINITY, f64::max)];
        let problem = Problem { model, time, ends, ln_error: (ERROR_SHARE * self.tolerance).ln() };
        let grid = if options.is_empty() || model.variance(time) == 0.0 { None } else { Some(problem.solve()?) };
        let price = |&(forward, strike): &(f64, f64)| {
            let wing = grid.as_ref().map_or(0.0, |grid| forward * grid.wing((strike / forward).ln()));
            let intrinsic = (option_type.sign() * (forward - strike)).max(0.0);
            expiry.discount() * (intrinsic + wing.clamp(0.0, forward.min(strike)))
        };
        Ok(options.iter().map(price).collect())
    }
}

/// What the grid must achieve.
struct Problem<'a> {
    model: &'a Model,
    time: Years,
    /// The lowest and highest k.
    ends: [f64; 2],
    /// The logarithm of what each source of error may contribute.
    ln_error: f64,
}

impl Problem<'_> {
    /// The logarithm of the largest exp((1 − p)k) on the ladder.
    fn ln_undamping(&self, order: f64) -> f64 {
        ((1.0 - order) * self.ends[0]).max((1.0 - order) * self.ends[1])
    }

    /// The damping that allows the shortest grid, and that grid's period in k.
    ///
    /// Markov's inequality gives |g(k)| ≤ M(p) exp((1 − p)k) for each order p on the damping's side of the poles. So
    /// the image one period L away is at most that times exp(−|p − γ|L), for a p above γ on one side and below it on
    /// the other.
    fn damping_and_period(&self) -> Result<(f64, f64), Error> {
        let mut best = (f64::NAN, f64::INFINITY);
        for orders in trial_orders(self.model.strip(self.time)) {
            let mut sizes = vec![0.0; orders.len()];
            self.model.log_moments(self.time, &orders, &mut sizes);
            sizes.iter_mut().zip(&orders).for_each(|(size, &order)| *size += self.ln_undamping(order) - self.ln_error);
            for (index, &damping) in orders.iter().enumerate().filter(|&(index, _)| sizes[index] < -ROUNDING.ln()) {
                // At least one e-fold from image to image, so that the nearest stands for them all.
                let clears = |other: usize| (sizes[other] + 1.0).clamp(1.0, f64::MAX) / (orders[other] - damping).abs();
                let shortest = |others: std::ops::Range<usize>| others.map(clears).fold(f64::INFINITY, f64::min);
                let period = shortest(0..index).max(shortest(index + 1..orders.len()));
                if period < best.1 {
                    best = (damping, period);
                }
            }
        }
        let too_wide = "no damping suits the whole ladder; use method fourier, or split it";
        if best.1.is_finite() { Ok(best) } else { Err(out_of_reach(too_wide)) }
    }

    /// How many frequencies are needed. Those beyond u add at most the envelope there over πu.
    fn node_count(&self, damping: f64, step: f64) -> Result<usize, Error> {
        let counts = std::iter::successors(Some(8), |count| Some(count + count / 4));
        let counts: Vec<usize> = counts.take_while(|&count| count < MAX_NODES).chain([MAX_NODES]).collect();
        let last: Vec<_> = counts.iter().map(|count| Complex64::new(damping, (count - 1) as f64 * step)).collect();
        let mut envelope = vec![0.0; counts.len()];
        self.model.envelope(self.time, &last, &mut envelope);
        let enough = |&i: &usize| envelope[i] + self.ln_undamping(damping) - (PI * last[i].im).ln() <= self.ln_error;
        let slow = "the model's transform decays too slowly for a grid; use method fourier";
        (0..counts.len()).find(enough).map(|index| counts[index]).ok_or_else(|| out_of_reach(slow))
    }

    fn solve(&self) -> Result<Grid, Error> {
        let (damping, period) = self.damping_and_period()?;
        let step = TAU / period;
        let nodes: Vec<_> =
            (0..self.node_count(damping, step)?).map(|j| Complex64::new(damping, j as f64 * step)).collect();
        let mut values = vec![Complex64::ZERO; (POINTS_PER_NODE * nodes.len()).next_power_of_two()];
        self.model.cumulants(self.time, &nodes, &mut values[..nodes.len()]);

        // Dividing by the reading Gaussian's transform here undoes its blur exactly.
        let (spacing, ln_peak) = (period / values.len() as f64, values[0].re);
        let weight = step / (PI * (TAU * STENCIL_VARIANCE).sqrt());
        for (value, s) in values.iter_mut().zip(&nodes) {
            let sharpening = 0.5 * STENCIL_VARIANCE * (s.im * spacing).powi(2);
            *value = (*value - ln_peak + sharpening).exp() * weight / (s * (s - 1.0));
        }
        values[0] *= 0.5;
        if !values.iter().all(|value| value.is_finite()) {
            return Err(out_of_reach("the model's cumulant function is not finite; check the size of its parameters"));
        }
        FftPlanner::new().plan_fft_forward(values.len()).process(&mut values);
        Ok(Grid { damping, ln_peak, spacing, values })
    }
}

/// Orders for the damping and for the bounds, in sequence: above both poles, below both, and between them.
fn trial_orders(strip: Strip) -> [Vec<f64>; 3] {
    let beyond = |pole: f64, end: f64| {
        let doubling = (-2..26).map(|power| 2f64.powf(0.5 * f64::from(power)));
        let room = (end - pole).abs();
        let near_end =
            [0.8, 0.9, 0.97].map(|fraction| fraction * room).into_iter().filter(|gap| (0.5..1e4).contains(gap));
        let gaps = doubling.take_while(|&gap| gap < 0.75 * room).chain(near_end);
        std::iter::once(pole).chain(gaps.map(|gap| pole + gap.copysign(end))).collect()
    };
    [beyond(1.0, strip.upper()), beyond(0.0, strip.lower()), vec![0.0, 0.25, 0.5, 0.75, 1.0]]
}

/// One period of the damped g, over M(γ), sharpened for reading between the points.
struct Grid {
    damping: f64,
    ln_peak: f64,
    spacing: f64,
    values: Vec<Complex64>,
}

impl Grid {
    /// The out-of-the-money option at k = `level`, as a fraction of the forward.
    fn wing(&self, level: f64) -> f64 {
        let (position, length) = (level / self.spacing, self.values.len() as i64);
        let below = position.floor() as i64;
        let read = |point: i64| {
            let kernel = (-0.5 * (position - point as f64).powi(2) / STENCIL_VARIANCE).exp();
            kernel * self.values[point.rem_euclid(length) as usize].re
        };
        let damped: f64 = (below + 1 - STENCIL..=below + STENCIL).map(read).sum();
        let g = damped * (self.ln_peak + (1.0 - self.damping) * level).exp();
        match self.damping {
            1.0.. => g - (-level.exp_m1()).max(0.0),
            0.0.. => g + level.min(0.0).exp(),
            _ => g - level.exp_m1().max(0.0),
        }
    }
}

fn out_of_reach(reason: &'static str) -> Error {
    Error::Accuracy { method: "the FFT convolution", reason }
}
