//! Levenberg-Marquardt within a box, and a race of several starts.

use super::{Loss, loss::Quadratic};
use crate::{Error, parallel};
use nalgebra::DVector;

/// No step moves a coordinate farther than this.
const LONGEST_STEP: f64 = 1.5;
const SHORTEST_STEP: f64 = 1e-10;
/// Below an error of this many half-spreads, gains are measured against it and not against the loss.
const NEGLIGIBLE_ERROR: f64 = 0.02;
const FIRST_DAMPING: f64 = 1e-3;
/// Every start takes the first number of steps. Then the better half goes on for the second, and the winner to the end.
const HEATS: [usize; 2] = [8, 12];

/// A search in progress. It only ever holds the best point that it has seen.
#[derive(Debug, Clone)]
pub(crate) struct Descent {
    pub point: DVector<f64>,
    pub(super) here: Quadratic,
    /// Added to the curvature's diagonal, as a fraction of its largest entry.
    damping: f64,
    pub converged: bool,
    pub evaluations: usize,
}

impl Descent {
    pub fn new(loss: &Loss, point: DVector<f64>) -> Result<Self, Error> {
        Ok(Self { here: loss.at(&point)?, point, damping: FIRST_DAMPING, converged: false, evaluations: 1 })
    }

    /// Goes on from here under a slightly different loss.
    pub fn rebased(&self, loss: &Loss) -> Result<Self, Error> {
        let fresh = Self::new(loss, self.point.clone())?;
        Ok(Self { damping: self.damping.min(FIRST_DAMPING), evaluations: self.evaluations + 1, ..fresh })
    }

    /// Starts with little damping, as suits a point that is already near the answer.
    pub(super) fn gently(self) -> Self {
        Self { damping: FIRST_DAMPING.powi(2), ..self }
    }

    pub fn value(&self) -> f64 {
        self.here.value
    }

    /// Steps until the loss falls by less than `tolerance` of itself twice running, or for `most` evaluations.
    pub fn run(mut self, loss: &Loss, tolerance: f64, most: usize) -> Self {
        let (mut growth, mut stalls) = (2.0, 0);
        let negligible = (NEGLIGIBLE_ERROR * loss.targets.unit).powi(2);
        for _ in 0..most {
            if self.converged {
                break;
            }
            let Some(step) = self.step(loss) else {
                self.damping *= 10.0;
                continue;
            };
            if step.amax() < SHORTEST_STEP {
                self.converged = true;
                break;
            }
            let expected = -2.0 * self.here.gradient.dot(&step) - step.dot(&(&self.here.curvature * &step));
            let mut trial = &self.point + &step;
            trial.iter_mut().zip(&loss.coordinates.axes).for_each(|(x, axis)| *x = x.clamp(axis.lower, axis.upper));
            self.evaluations += 1;
            // A trial that is invalid or cannot be priced is only a step too far.
            let better = loss.at(&trial).ok().filter(|there| there.value < self.here.value);
            let gain = better.as_ref().map_or(0.0, |there| self.here.value - there.value);
            stalls =
                if gain.max(expected.abs()) <= tolerance * (self.here.value + negligible) { stalls + 1 } else { 0 };
            self.converged = stalls == 2;
            if let Some(there) = better {
                // Nielsen's rule: trust the quadratic in proportion to how well it foretold the gain.
                self.damping = (self.damping * (1.0 - (2.0 * gain / expected.abs() - 1.0).powi(3)).max(0.1)).max(1e-15);
                (self.point, self.here, growth) = (trial, there, 2.0);
            } else {
                self.damping *= growth;
                growth *= 2.0;
            }
        }
        self
    }

    /// The damped Newton step. A coordinate that would leave the box is held on its wall, and the rest solved again.
    fn step(&self, loss: &Loss) -> Option<DVector<f64>> {
        let (axes, size) = (&loss.coordinates.axes, self.point.len());
        let mut matrix = self.here.curvature.clone();
        let ridge = self.damping * matrix.diagonal().iter().fold(f64::MIN_POSITIVE, |a, &b| a.max(b));
        (0..size).for_each(|i| matrix[(i, i)] += ridge);
        let mut pull = -&self.here.gradient;
        let room = |i: usize| {
            ((axes[i].lower - self.point[i]).max(-LONGEST_STEP), (axes[i].upper - self.point[i]).min(LONGEST_STEP))
        };
        let pressed = |i: usize, pull: f64| (room(i).0 >= 0.0 && pull < 0.0) || (room(i).1 <= 0.0 && pull > 0.0);
        let mut holds: Vec<_> = (0..size).filter(|&i| pressed(i, pull[i])).map(|i| (i, 0.0)).collect();
        for _ in 0..=size {
            for (i, held) in holds.drain(..) {
                pull.axpy(-held, &matrix.column(i), 1.0);
                matrix.fill_row(i, 0.0);
                matrix.fill_column(i, 0.0);
                (matrix[(i, i)], pull[i]) = (1.0, held);
            }
            let step = matrix.clone().cholesky()?.solve(&pull);
            let allowed = |i: usize| step[i].clamp(room(i).0, room(i).1);
            // Of those that overshoot, hold the one that meets its wall first.
            let over = (0..size).filter(|&i| allowed(i) != step[i]);
            match over.min_by(|&a, &b| (allowed(a) / step[a]).total_cmp(&(allowed(b) / step[b]))) {
                Some(i) => holds.push((i, allowed(i))),
                None => return Some(step),
            }
        }
        None
    }
}

/// Runs every start a little way, and returns the leader. Fails only if no start can be priced.
pub(crate) fn race(loss: &Loss, starts: &[DVector<f64>], tolerance: f64) -> Result<Descent, Error> {
    let mut results =
        parallel::map(starts, |start| Ok(Descent::new(loss, start.clone())?.run(loss, tolerance, HEATS[0])));
    let value = |result: &Result<Descent, Error>| result.as_ref().map_or(f64::INFINITY, Descent::value);
    results.sort_by(|a, b| value(a).total_cmp(&value(b)));
    results.truncate(starts.len().div_ceil(2));
    let mut results = parallel::map(&results, |result| Ok(result.clone()?.run(loss, tolerance, HEATS[1])));
    results.sort_by(|a, b| value(a).total_cmp(&value(b)));
    results.swap_remove(0)
}
