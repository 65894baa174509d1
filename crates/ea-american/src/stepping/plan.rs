//! Meshes and the weights of their answers.

use super::march::{March, Reading};
use super::mesh::{Mesh, Size};
use super::problem::{Goal, Problem};
use super::window::{Cover, Window};
use crate::certain::{Certain, Payoffs};
use std::ops::Range;

/// Richardson's weights for two meshes of which the second has a quarter of the error.
const RICHARDSON: [f64; 2] = [-1.0 / 3.0, 4.0 / 3.0];

/// The error, in grid units, that a coarse window is laid out for.
const COARSE_WINDOW_ERROR: f64 = 3e-5;
/// The first coarse mesh at a stake of `USUAL_STAKE`, with its points counted for each standard deviation. Points and
/// steps go as the root of the stake, up to twice that stake.
const COARSE: Size = Size { points: 11.0, cells: 7.0, steps: 5.0 };
const USUAL_STAKE: f64 = 0.01;
/// The fewest points of the first coarse mesh, under a Lévy base and under Heston, where each costs far more.
const LEAST_LEVY_POINTS: f64 = 128.0;
const LEAST_HESTON_POINTS: f64 = 64.0;
const MOST_COARSE_POINTS: f64 = 1024.0;
/// The part of an octave over which one number of points gives way to the next.
const BLEND: Range<f64> = 0.5..0.7;

/// A way to a goal that is good for one problem and for any near it. With no mesh, the stock follows its forward.
#[derive(Debug, Clone, Default)]
pub(super) struct Plan {
    meshes: Vec<(Mesh, f64)>,
    live: Range<f64>,
}

impl Plan {
    /// Extrapolation from two meshes, of which the second is the first refined.
    pub fn extrapolating(meshes: [Mesh; 2], window: &Window) -> Self {
        Self { meshes: meshes.into_iter().zip(RICHARDSON).collect(), live: window.live.clone() }
    }

    /// Small meshes, with no check. The number of points is blended and not rounded, so that the answer does not jump
    /// as the model's parameters move.
    pub fn coarse(problem: &Problem) -> Self {
        let Some(window) = Window::new(problem, COARSE_WINDOW_ERROR, Cover::Strike) else { return Self::default() };
        let fineness = (problem.stake() / USUAL_STAKE).min(2.0).sqrt();
        let wanted = COARSE.points * fineness * window.deviations();
        let least = if problem.model.base().is_levy() { LEAST_LEVY_POINTS } else { LEAST_HESTON_POINTS };
        let octaves = wanted.clamp(least, MOST_COARSE_POINTS).log2();
        let upper = ((octaves.fract() - BLEND.start) / (BLEND.end - BLEND.start)).clamp(0.0, 1.0);
        let mut meshes = Vec::new();
        for (octaves, share) in [(octaves.floor(), 1.0 - upper), (octaves.floor() + 1.0, upper)] {
            if share > 0.0 {
                let size = Size { points: octaves.exp2(), steps: COARSE.steps * fineness, ..COARSE };
                let rough = Mesh::new(problem, &window, size);
                meshes.extend([rough.clone(), rough.refined()].into_iter().zip(RICHARDSON.map(|w| w * share)));
            }
        }
        Self { meshes, live: window.live }
    }

    /// The goal for each strike, with the base's clock running at `speed`.
    pub fn read(&self, problem: &Problem, speed: f64) -> Vec<Reading> {
        if self.meshes.is_empty() {
            return problem.strikes.iter().map(|&strike| along_forward(problem, strike)).collect();
        }
        self.combine(self.meshes.iter().map(|(mesh, _)| solve(problem, mesh, &self.live, speed)))
    }

    /// The weighted sum of each mesh's answers. Whether to exercise is as the last one says.
    pub fn combine(&self, answers: impl Iterator<Item = Vec<Reading>>) -> Vec<Reading> {
        let mut sums: Vec<Reading> = Vec::new();
        for ((_, weight), readings) in self.meshes.iter().zip(answers) {
            sums.resize(readings.len(), Reading::default());
            for (sum, reading) in sums.iter_mut().zip(readings) {
                sum.value += weight * reading.value;
                sum.delta += weight * reading.delta;
                sum.gamma += weight * reading.gamma;
                sum.gain_from_waiting = reading.gain_from_waiting;
            }
        }
        sums
    }
}

/// The goal for each strike on one mesh, or along the forward for a strike that starts outside `live`.
pub(super) fn solve(problem: &Problem, mesh: &Mesh, live: &Range<f64>, speed: f64) -> Vec<Reading> {
    let on_grid = March::run(problem, mesh, speed, &mut |_, _| {}).readings();
    let choose = |(&strike, reading)| {
        if live.contains(&problem.start(strike)) { reading } else { along_forward(problem, strike) }
    };
    problem.strikes.iter().zip(on_grid).map(choose).collect()
}

/// The goal of the option with this strike if the stock follows its forward.
fn along_forward(problem: &Problem, strike: f64) -> Reading {
    let Problem { market, option_type, expiry, .. } = *problem;
    let certain = Certain { market, option_type, strike, expiry };
    let Payoffs { now, best, last } = certain.payoffs();
    let (target, control) = match problem.goal {
        Goal::Premium => (best, last),
        Goal::CashEffect(_) => {
            let [_, kept] = problem.kept_at_expiry();
            (last, certain.payoff(expiry, market.spot() * kept, kept))
        }
    };
    Reading {
        value: target.value - control.value,
        delta: target.delta - control.delta,
        gain_from_waiting: best.value - now.value,
        ..Reading::default()
    }
}
