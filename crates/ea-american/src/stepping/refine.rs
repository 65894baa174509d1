//! Chooses the meshes for a tolerance, and extrapolates their answers.

use super::march::{March, Reading};
use super::mesh::Mesh;
use super::problem::{Goal, Problem};
use super::window::{Cover, Window};
use super::{certain, knob, unreachable_tolerance};
use crate::Error;
use std::ops::Range;

/// Two meshes, the second twice as fine, that are good enough for a problem and for any near it.
#[derive(Debug, Clone)]
pub(super) struct Plan {
    meshes: Vec<Mesh>,
    live: Range<f64>,
}

/// The error allowed in the price of an option with this strike.
pub(super) fn allowance(problem: &Problem, tolerance: f64, strike: f64) -> f64 {
    tolerance * problem.market.spot().max(0.25 * strike)
}

impl Plan {
    fn certain() -> Self {
        Self { meshes: Vec::new(), live: 0.0..0.0 }
    }

    /// Fixed meshes, with no check.
    pub fn coarse(problem: &Problem) -> Self {
        let Some(window) = Window::new(problem, knob("CE", 1e-4), Cover::Strike) else { return Self::certain() };
        let mesh = Mesh::new(problem, &window, knob("CP", 64.0), knob("CC", 6.0), knob("CS", 4.0));
        Self { meshes: vec![mesh.clone(), mesh.refined()], live: window.live }
    }

    /// Refines until the answers agree to `tolerance`, a share of the spot.
    pub fn converge(problem: &Problem, tolerance: f64) -> Result<(Self, Vec<Reading>), Error> {
        let in_units = |&strike: &f64| allowance(problem, tolerance, strike) / problem.unit(strike);
        let error = problem.strikes.iter().map(in_units).fold(f64::INFINITY, f64::min);
        let Some(window) = Window::new(problem, knob("WE", 0.5) * error, Cover::Depth) else {
            return Ok((Self::certain(), Self::certain().read(problem, 1.0)));
        };
        let first = first_mesh(problem, &window, error);
        let mut plan = Self { meshes: vec![first.clone(), first.refined()], live: window.live };
        let affordable = |mesh: &Mesh| if mesh.is_affordable() { Ok(()) } else { Err(unreachable_tolerance()) };
        affordable(&plan.meshes[1].refined())?;
        let (mut rough, mut middle) = (plan.solve(problem, 0, 1.0), plan.solve(problem, 1, 1.0));
        loop {
            plan.meshes = vec![plan.meshes[1].clone(), plan.meshes[1].refined()];
            affordable(&plan.meshes[1])?;
            let fine = plan.solve(problem, 1, 1.0);
            let settled = |(i, &strike): (usize, &f64)| {
                likely_error([rough[i].value, middle[i].value, fine[i].value]) <= allowance(problem, tolerance, strike)
            };
            if knob("TRACE", 0.0) > 0.0 {
                let m = &plan.meshes[1];
                eprintln!("{:.3?} n {} m {} N {:?}", m.span, m.points, m.cells, m.steps);
                for i in 0..fine.len() {
                    eprintln!(
                        "   {:.7} d1 {:9.2e} d2 {:9.2e}",
                        fine[i].value + (fine[i].value - middle[i].value) / 3.0,
                        middle[i].value - rough[i].value,
                        fine[i].value - middle[i].value
                    );
                }
            }
            if problem.strikes.iter().enumerate().all(settled) {
                return Ok((plan, extrapolate(problem, &middle, &fine)));
            }
            (rough, middle) = (middle, fine);
        }
    }

    /// The goal for each strike, with the base's clock running at `speed`.
    pub fn read(&self, problem: &Problem, speed: f64) -> Vec<Reading> {
        extrapolate(problem, &self.solve(problem, 0, speed), &self.solve(problem, 1, speed))
    }

    fn solve(&self, problem: &Problem, mesh: usize, speed: f64) -> Vec<Reading> {
        let on_grid = self.meshes.get(mesh).map(|mesh| March::run(problem, mesh, speed, &mut |_, _| {}).readings());
        let choose = |(i, &strike): (usize, &f64)| match &on_grid {
            Some(readings) if self.live.contains(&problem.start(strike)) => readings[i],
            _ => certain::reading(problem, strike),
        };
        problem.strikes.iter().enumerate().map(choose).collect()
    }
}

/// The first of the three meshes that usually settle a problem to `error`, in grid units.
fn first_mesh(problem: &Problem, window: &Window, error: f64) -> Mesh {
    let at_stake = if problem.goal == Goal::Premium { problem.stake().min(0.1) } else { problem.stake().min(0.01) };
    let fineness = (at_stake / error).sqrt();
    let deviations = (window.span.end - window.span.start) / window.deviation;
    let points = (deviations * (knob("P", 0.1) * fineness).max(3.0)).min(2048.0);
    let steps = knob("S", 0.1) * (problem.waiting_cost() * problem.expiry / error).sqrt();
    Mesh::new(problem, window, points, knob("C", 8.0), steps.clamp(3.0, 64.0))
}

/// The error to expect after extrapolating the last two of three values whose errors fall about fourfold each.
fn likely_error([rough, middle, fine]: [f64; 3]) -> f64 {
    let (first, second) = (middle - rough, fine - middle);
    (knob("E1", 0.5) * (second - 0.25 * first).abs()).max(knob("E2", 0.25) * second.abs())
}

/// Richardson's extrapolation of errors of the second order.
fn extrapolate(problem: &Problem, rough: &[Reading], fine: &[Reading]) -> Vec<Reading> {
    let _ = problem;
    let limit = |rough: f64, fine: f64| fine + (fine - rough) / 3.0;
    let combine = |(rough, fine): (&Reading, &Reading)| Reading {
        value: limit(rough.value, fine.value),
        delta: limit(rough.delta, fine.delta),
        gamma: limit(rough.gamma, fine.gamma),
        gain_from_waiting: fine.gain_from_waiting,
    };
    rough.iter().zip(fine).map(combine).collect()
}
