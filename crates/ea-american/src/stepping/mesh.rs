//! How many points, levels of variance and time steps a solve takes.

use super::heston::Levels;
use super::knob;
use super::problem::Problem;
use super::window::Window;
use ea_core::Base;
use std::ops::Range;

/// The most values on one grid: points times levels of variance.
const MOST_VALUES: usize = 1 << 21;
/// The most values times steps in one march.
const MOST_WORK: usize = 1 << 29;
/// A shock costs about as much as this many steps.
const STEPS_PER_SHOCK: usize = 8;

/// The grid and time steps of one march.
#[derive(Debug, Clone)]
pub(super) struct Mesh {
    pub span: Range<f64>,
    pub points: usize,
    /// The levels of variance, if it is random, and the number of cells between them.
    pub levels: Option<Levels>,
    pub cells: usize,
    /// The number of steps in each period.
    pub steps: Vec<usize>,
    /// Whether one step crosses a period exactly.
    exact_steps: bool,
    shocks: usize,
}

impl Mesh {
    /// A mesh of at least `points`, with about `steps` from now to expiry.
    pub fn new(problem: &Problem, window: &Window, points: f64, cells: f64, steps: f64) -> Self {
        let levels = match problem.model.base() {
            Base::Heston(heston) => Some(Levels::new(heston, problem.expiry, knob("VD", 4.0))),
            _ => None,
        };
        let exact_steps = levels.is_none() && problem.waiting_cost() == 0.0;
        let periods = problem.periods();
        let count = |length: f64| (steps * (length / problem.expiry).sqrt()).ceil().max(2.0) as usize;
        Self {
            span: window.span.clone(),
            points: fast_length(points),
            levels,
            cells: if levels.is_some() { cells.ceil() as usize } else { 0 },
            steps: periods
                .iter()
                .map(|period| if exact_steps { 1 } else { count(period.end - period.start) })
                .collect(),
            exact_steps,
            shocks: periods.iter().map(|period| period.shocks.len()).sum(),
        }
    }

    /// The mesh with every spacing halved.
    pub fn refined(&self) -> Self {
        let steps = self.steps.iter().map(|&steps| if self.exact_steps { steps } else { 2 * steps }).collect();
        Self { points: 2 * self.points, cells: 2 * self.cells, steps, ..self.clone() }
    }

    pub fn is_affordable(&self) -> bool {
        let values = self.points.saturating_mul(self.cells + 1);
        let steps = self.steps.iter().sum::<usize>() + STEPS_PER_SHOCK * self.shocks;
        values <= MOST_VALUES && values.saturating_mul(steps) <= MOST_WORK
    }
}

/// The least length from 32 up that is a power of two or three times one, and at least `points`.
fn fast_length(points: f64) -> usize {
    let points = points.max(32.0).min(MOST_VALUES as f64) as usize;
    let power = points.next_power_of_two();
    if 4 * points <= 3 * power { power / 4 * 3 } else { power }
}
