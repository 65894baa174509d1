//! A time step under a Lévy base: one exact multiplication for each frequency.

use super::grid::Grid;
use super::problem::Problem;
use ea_core::lanes::{ComplexLanes, LANES, Lanes};
use ea_core::{Complex64, dispatch};
use std::f64::consts::TAU;

/// Exponents are raised to this, so that spectra never sink into slow subnormal numbers.
const LEAST_EXPONENT: f64 = -100.0;

pub(super) struct Levy {
    /// The cumulant of z over a year, at each frequency.
    exponents: Vec<Complex64>,
    /// The gap between frequencies.
    pitch: f64,
    /// The speed at which the shortest wave on the grid travels.
    pub drift: f64,
}

impl Levy {
    /// The base with its clock running at `speed`.
    pub fn new(problem: &Problem, grid: &Grid, speed: f64) -> Self {
        let mut exponents = vec![Complex64::ZERO; grid.frequencies()];
        problem.model.base().cumulants(speed, &problem.orders(grid.length(), exponents.len()), &mut exponents);
        let (pitch, highest) = (TAU / grid.length(), grid.points / 2);
        Self { drift: exponents[highest].im / (pitch * highest as f64), exponents, pitch }
    }

    /// Takes both spectra back by `duration`, onto a grid whose centre lies `shift` lower.
    pub fn step(&self, duration: f64, shift: f64, spectra: [&mut [Complex64]; 2]) {
        let [target, control] = spectra.map(|spectrum| spectrum.as_chunks_mut::<LANES>().0);
        let blocks = self.exponents.as_chunks::<LANES>().0.iter().zip(target.iter_mut().zip(control));
        dispatch!(simd => for (block, (exponents, (target, control))) in blocks.enumerate() {
            let frequency = (Lanes::indices(simd) + (block * LANES) as f64) * self.pitch;
            let exponent = ComplexLanes::load(simd, exponents) * duration;
            let size = (exponent.re - 0.5 * shift).max(LEAST_EXPONENT);
            let factor = ComplexLanes::new(size, exponent.im - frequency * shift).exp();
            (ComplexLanes::load(simd, target) * factor).store(target);
            super::march::flushed(ComplexLanes::load(simd, control) * factor).store(control);
        });
    }
}
