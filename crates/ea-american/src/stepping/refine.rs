//! Chooses the meshes for an accuracy, and combines their answers.

use super::march::{March, Reading};
use super::mesh::{Direction, Mesh};
use super::problem::{Goal, Problem};
use super::window::{Cover, Window};
use super::{certain, knob, unreachable_tolerance};
use crate::Error;
use std::ops::Range;

/// Richardson's weights for two meshes of which the second has a quarter of the error.
const RICHARDSON: [f64; 2] = [-1.0 / 3.0, 4.0 / 3.0];

/// Meshes and the weights of their answers, good for one problem and for any near it.
#[derive(Debug, Clone, Default)]
pub(super) struct Plan {
    meshes: Vec<(Mesh, f64)>,
    live: Range<f64>,
}

impl Plan {
    /// Small meshes, with no check. Their size is not rounded but blended, so that the answer is continuous in the
    /// model's parameters.
    pub fn coarse(problem: &Problem) -> Self {
        let Some(window) = Window::new(problem, knob("CE", 3e-5), Cover::Strike) else { return Self::default() };
        let fineness = (problem.stake().min(0.02) / 1e-2).sqrt();
        let wanted = knob("CP", 8.0) * fineness * (window.span.end - window.span.start) / window.deviation;
        let octaves = (wanted.max(knob("CL", 64.0)).min(knob("CM", 1024.0))).log2();
        let upper = ((octaves.fract() - 0.5) / 0.2).clamp(0.0, 1.0);
        let steps = (knob("CS", 5.0) * fineness).max(2.0);
        let mut meshes = Vec::new();
        for (octaves, share) in [(octaves.floor(), 1.0 - upper), (octaves.floor() + 1.0, upper)] {
            if share > 0.0 {
                let rough = Mesh::new(problem, &window, octaves.exp2(), knob("CC", 5.0), steps);
                let fine = rough.refined();
                meshes.extend([(rough, share * RICHARDSON[0]), (fine, share * RICHARDSON[1])]);
            }
        }
        Self { meshes, live: window.live }
    }

    /// Refines until three meshes agree to `tolerance`, a share of the spot. Returns the answers too.
    pub fn converge(problem: &Problem, tolerance: f64) -> Result<(Self, Vec<Reading>), Error> {
        let allowed: Vec<_> = problem.strikes.iter().map(|&strike| allowance(problem, tolerance, strike)).collect();
        let in_units = problem.strikes.iter().zip(&allowed).map(|(&strike, allowed)| allowed / problem.unit(strike));
        let error = in_units.fold(f64::INFINITY, f64::min);
        let Some(window) = Window::new(problem, knob("WE", 0.3) * error, Cover::Depth) else {
            return Ok((Self::default(), Self::default().read(problem, 1.0)));
        };
        let solve = |mesh: &Mesh| solve(problem, mesh, &window.live, 1.0);
        let largest = |errors: &dyn Fn(usize) -> f64| {
            (0..allowed.len()).map(|i| errors(i) / allowed[i]).max_by(f64::total_cmp).unwrap_or(0.0)
        };
        let mut first = first_mesh(problem, &window, error);
        let mut answers: Vec<Vec<Reading>> = Vec::new();
        loop {
            let meshes = [first.clone(), first.refined(), first.refined().refined()];
            if !meshes[2].is_affordable() {
                return Err(unreachable_tolerance());
            }
            answers.extend(meshes[answers.len()..].iter().map(solve));
            let smooth = first.resolves_kinks(problem);
            let worst = largest(&|i| likely_error([0, 1, 2].map(|mesh| answers[mesh][i].value), smooth));
            if knob("TRACE", 0.0) > 0.0 {
                let m = &meshes[2];
                if knob("TRACE", 0.0) > 1.0 {
                    for i in 0..allowed.len() {
                        eprint!(
                            "({:.1} {:.1}) ",
                            (answers[1][i].value - answers[0][i].value) / allowed[i],
                            (answers[2][i].value - answers[1][i].value) / allowed[i]
                        );
                    }
                    eprintln!();
                }
                eprintln!(
                    "{:.3?} tilt {:.2} n {} m {} N {:?} worst {worst:.2} {:.7?}",
                    m.span,
                    m.tilt,
                    m.points,
                    m.cells,
                    m.steps,
                    [0, 1, 2].map(|k| answers[k][0].value)
                );
            }
            if worst <= 1.0 {
                let readings = combine(RICHARDSON.into_iter().zip(answers.drain(1..)));
                let meshes = meshes.into_iter().skip(1).zip(RICHARDSON).collect();
                return Ok((Self { meshes, live: window.live }, readings));
            }
            if !worst.is_finite() {
                return Err(unreachable_tolerance());
            }
            let weak = weakest_directions(&first, |mesh| {
                let probe = solve(mesh);
                largest(&|i| (probe[i].value - answers[0][i].value).abs())
            });
            answers.drain(..if weak == first.directions() { 1 } else { 3 });
            first = first.refined_in(&weak);
        }
    }

    /// The goal for each strike, with the base's clock running at `speed`.
    pub fn read(&self, problem: &Problem, speed: f64) -> Vec<Reading> {
        if self.meshes.is_empty() {
            return problem.strikes.iter().map(|&strike| certain::reading(problem, strike)).collect();
        }
        combine(self.meshes.iter().map(|(mesh, weight)| (*weight, solve(problem, mesh, &self.live, speed))))
    }
}

/// The error allowed in the price of an option with this strike.
fn allowance(problem: &Problem, tolerance: f64, strike: f64) -> f64 {
    tolerance * problem.market.spot().max(0.25 * strike)
}

fn solve(problem: &Problem, mesh: &Mesh, live: &Range<f64>, speed: f64) -> Vec<Reading> {
    let on_grid = March::run(problem, mesh, speed, &mut |_, _| {}).readings();
    let choose = |(&strike, reading)| {
        if live.contains(&problem.start(strike)) { reading } else { certain::reading(problem, strike) }
    };
    problem.strikes.iter().zip(on_grid).map(choose).collect()
}

/// The first of the three meshes that usually settle a problem to `error`, in grid units.
fn first_mesh(problem: &Problem, window: &Window, error: f64) -> Mesh {
    let at_stake = if problem.goal == Goal::Premium { problem.stake().min(0.1) } else { problem.stake().min(0.01) };
    let fineness = (at_stake / error).sqrt();
    let deviations = (window.span.end - window.span.start) / window.deviation;
    let points = (deviations * (knob("P", 0.15) * fineness).max(knob("PM", 4.0))).min(2048.0);
    let steps = knob("S", 0.1) * (problem.waiting_cost() * problem.expiry / error).sqrt();
    Mesh::new(problem, window, points, knob("C", 8.0), steps.clamp(3.0, 64.0)).through_today()
}

/// The directions that account for most of a mesh's error, judged by the `change` that refining each one makes.
fn weakest_directions(mesh: &Mesh, change: impl Fn(&Mesh) -> f64) -> Vec<Direction> {
    let directions = mesh.directions();
    let changes: Vec<_> = directions.iter().map(|&direction| change(&mesh.refined_in(&[direction]))).collect();
    let notable = knob("W", 0.3) * changes.iter().copied().fold(0.0, f64::max);
    directions.into_iter().zip(changes).filter(|(_, change)| !(*change < notable)).map(|pair| pair.0).collect()
}

/// The error to expect after extrapolating the last two of three values whose errors should fall fourfold each.
///
/// Unless the base is `smooth` on the grid, they may only halve.
fn likely_error([rough, middle, fine]: [f64; 3], smooth: bool) -> f64 {
    let (first, second) = (middle - rough, fine - middle);
    (knob("E1", 1.0) * (second - 0.25 * first).abs()).max(if smooth { knob("E2", 0.4) } else { 1.0 } * second.abs())
}

/// The weighted sum of several meshes' answers. Whether to exercise is as the last one says.
fn combine(answers: impl Iterator<Item = (f64, Vec<Reading>)>) -> Vec<Reading> {
    let mut sums: Vec<Reading> = Vec::new();
    for (weight, readings) in answers {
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
