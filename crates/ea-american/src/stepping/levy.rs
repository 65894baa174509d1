//! A time step under a Lévy base: one exact multiplication for each frequency.

use super::grid::{Grid, flushed};
use super::problem::Problem;
use ea_core::lanes::{ComplexLanes, LANES};
use ea_core::{Complex64, dispatch};

/// Exponents are raised to this, so that spectra never sink into slow subnormal numbers.
const LEAST_EXPONENT: f64 = -100.0;

/// The step, in cells, whose multiples fill a cell most evenly.
const GOLDEN_SECTION: f64 = 0.381966;
/// The cells that the grid wanders while its shortest wave decays by a factor of e.
const WANDER: f64 = 0.15;

pub(super) struct Levy {
    /// The cumulant of z over a year, at each frequency.
    exponents: Vec<Complex64>,
    orders: Vec<Complex64>,
    /// The speed at which the shortest wave on the grid travels.
    drift: f64,
    /// The rate at which that wave decays.
    damping: f64,
    /// How many cells the grid has been moved on purpose.
    wander: f64,
}

impl Levy {
    /// The base with its clock running at `speed`.
    pub fn new(problem: &Problem, grid: &Grid, speed: f64) -> Self {
        let mut exponents = vec![Complex64::ZERO; grid.frequencies()];
        problem.model.base().cumulants(speed, &problem.orders(grid.orders()), &mut exponents);
        let (orders, highest) = (grid.orders(), grid.points / 2);
        Self {
            drift: exponents[highest].im / orders[highest].im,
            damping: -exponents[highest].re,
            wander: 0.0,
            exponents,
            orders,
        }
    }

    /// Where the grid should lie at `time`, in cells from its home, after a step of `duration`.
    ///
    /// Following the drift to within whole cells means that a kink is never shifted by part of a cell, which would ring
    /// where nothing smooths it. Where something does, the grid also wanders, so that a boundary that stands still
    /// falls at every place between points in turn and its error is the same on average on every grid.
    pub fn next_offset(&mut self, time: f64, duration: f64, spacing: f64) -> f64 {
        self.wander += (WANDER * self.damping * duration).min(GOLDEN_SECTION);
        let cells = self.drift * time / spacing + self.wander;
        cells - cells.round()
    }

    /// Takes both spectra back by `duration`, onto a grid whose centre lies `shift` lower.
    pub fn step(&self, duration: f64, shift: f64, spectra: [&mut [Complex64]; 2]) {
        let [target, control] = spectra.map(|spectrum| spectrum.as_chunks_mut::<LANES>().0);
        let waves = self.exponents.as_chunks::<LANES>().0.iter().zip(self.orders.as_chunks::<LANES>().0);
        dispatch!(simd => for ((exponents, orders), (target, control)) in waves.zip(target.iter_mut().zip(control)) {
            let exponent = ComplexLanes::load(simd, exponents) * duration - ComplexLanes::load(simd, orders) * shift;
            let factor = ComplexLanes::new(exponent.re.max(LEAST_EXPONENT), exponent.im).exp();
            flushed(ComplexLanes::load(simd, target) * factor).store(target);
            flushed(ComplexLanes::load(simd, control) * factor).store(control);
        });
    }
}
