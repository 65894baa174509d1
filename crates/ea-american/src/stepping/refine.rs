//! Refines meshes until they meet a tolerance.
//!
//! Errors are expected to fall fourfold from one mesh to the next. The last two of three meshes are extrapolated, and
//! the first tests that expectation.

use super::march::Reading;
use super::mesh::{Direction, Mesh, Size};
use super::plan::{Plan, solve};
use super::problem::{Goal, Problem};
use super::unreachable_tolerance;
use super::window::{Cover, Window};
use crate::Error;

/// The tolerance is a share of the spot, or of this share of the strike if that is more.
const STRIKE_SHARE: f64 = 0.25;
/// The share of the tolerance that the window's ends may use.
const WINDOW_SHARE: f64 = 0.3;
/// The first mesh, for each unit of √(stake / error), with its points counted for each standard deviation. The cells of
/// variance are as given.
const FIRST: Size = Size { points: 0.1, cells: 8.0, steps: 0.2 };
/// The fewest points for each standard deviation. On fewer, the ripples of the payoff's kink pass for a premium.
const LEAST_DENSITY: f64 = 6.0;
/// The first mesh has no more points and steps than these, however much is at stake.
const MOST_FIRST_POINTS: f64 = 2048.0;
const MOST_FIRST_STEPS: f64 = 64.0;
/// The error expected of an extrapolation, as a share of how far the last change is from a quarter of the one before.
const IRREGULARITY: f64 = 0.6;
/// The least error expected of it, as a share of the last change, if the base smooths kinks.
const REMAINDER: f64 = 0.3;
/// The same if it does not. Errors are then erratic, and the coarser mesh may as well be the one that is right.
const ERRATIC_REMAINDER: f64 = 4.0 / 3.0;
/// A spot is beside the exercise boundary if the roughness there exceeds this share of the tolerance.
const BESIDE_BOUNDARY: f64 = 0.02;
/// A direction is refined if its error is at least this share of the worst one's.
const NOTABLE: f64 = 0.5;

/// The plan that meets `tolerance`, a share of the spot, and its answers.
pub(super) fn converge(problem: &Problem, tolerance: f64) -> Result<(Plan, Vec<Reading>), Error> {
    let allowance = |&strike: &f64| tolerance * problem.market.spot().max(STRIKE_SHARE * strike);
    let allowed: Vec<_> = problem.strikes.iter().map(allowance).collect();
    let in_units = problem.strikes.iter().zip(&allowed).map(|(&strike, allowed)| allowed / problem.unit(strike));
    let error = in_units.fold(f64::INFINITY, f64::min);
    match Window::new(problem, WINDOW_SHARE * error, Cover::Depth) {
        Some(window) => Search { problem, window: &window, allowed }.starting_at(first_mesh(problem, &window, error)),
        None => Ok((Plan::default(), Plan::default().read(problem, 1.0))),
    }
}

/// The first of the three meshes that usually settle a problem to `error`, in grid units.
fn first_mesh(problem: &Problem, window: &Window, error: f64) -> Mesh {
    // A large stake is mostly the certain part of the answer, which needs no resolving.
    let at_stake = problem.stake().min(if problem.goal == Goal::Premium { 0.1 } else { 0.01 });
    let density = (FIRST.points * (at_stake / error).sqrt()).max(LEAST_DENSITY);
    let steps = FIRST.steps * (problem.waiting_cost() * problem.expiry / error).sqrt();
    let points = (density * window.deviations()).min(MOST_FIRST_POINTS);
    let mut mesh = Mesh::new(problem, window, Size { points, steps: steps.clamp(3.0, MOST_FIRST_STEPS), ..FIRST });
    while mesh.is_affordable() && mesh.refined().refined().loss_at_strike(problem, window.deviation) > error {
        mesh = mesh.refined_in(&[Direction::Space]);
    }
    mesh.through_today()
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    window: &'a Window,
    /// The error allowed at each strike, in money.
    allowed: Vec<f64>,
}

impl Search<'_> {
    fn starting_at(&self, mut first: Mesh) -> Result<(Plan, Vec<Reading>), Error> {
        let mut answers: Vec<Vec<Reading>> = Vec::new();
        loop {
            let meshes = [first.clone(), first.refined(), first.refined().refined()];
            if !meshes[2].is_affordable() {
                return Err(unreachable_tolerance());
            }
            answers.extend(meshes[answers.len()..].iter().map(|mesh| self.solve(mesh)));
            let weak = self.weak_directions(&first, &answers)?;
            if weak.is_empty() {
                let [_, middle, fine] = meshes;
                let plan = Plan::extrapolating([middle, fine], self.window);
                let readings = plan.combine(answers.drain(1..));
                return Ok((plan, readings));
            }
            // Refining every direction leads to two meshes that are solved already.
            answers.drain(..if weak == first.directions() { 1 } else { 3 });
            first = first.refined_in(&weak);
        }
    }

    fn solve(&self, mesh: &Mesh) -> Vec<Reading> {
        solve(self.problem, mesh, &self.window.live, 1.0)
    }

    /// The largest of the strikes' errors, each over what is allowed. It is NaN if one is.
    fn worst(&self, error: impl Fn(usize) -> f64) -> f64 {
        let shares = self.allowed.iter().enumerate().map(|(i, allowed)| (error(i) / allowed).abs());
        shares.max_by(f64::total_cmp).unwrap_or(0.0)
    }

    /// The directions to refine, given the answers of `first` and two finer meshes: none if they meet the tolerance.
    fn weak_directions(&self, first: &Mesh, answers: &[Vec<Reading>]) -> Result<Vec<Direction>, Error> {
        let roughness = self.worst(|i| answers[2][i].roughness);
        // Beside the boundary, a kink also lies between two levels of variance, and nothing evens that out.
        let between_levels = first.levels.is_some() && roughness > BESIDE_BOUNDARY;
        let smooth = first.resolves_kinks(self.problem) && !between_levels;
        let change = |mesh: usize, i: usize| answers[mesh + 1][i].value - answers[mesh][i].value;
        let irregularity = IRREGULARITY * self.worst(|i| change(1, i) - 0.25 * change(0, i));
        let remainder = if smooth { REMAINDER } else { ERRATIC_REMAINDER } * self.worst(|i| change(1, i));
        if !irregularity.is_finite() {
            return Err(unreachable_tolerance());
        }
        if irregularity.max(remainder) > 1.0 {
            return Ok(self.probe(first, &answers[0]));
        }
        // With no smoothing the value may meet the payoff at an angle, which interpolates worse.
        let roughness = if smooth { 1.0 } else { 2.0 } * roughness;
        Ok(if roughness > 1.0 { vec![Direction::Space] } else { Vec::new() })
    }

    /// The directions that account for most of a mesh's error, judged by the change that refining each one makes.
    fn probe(&self, mesh: &Mesh, answer: &[Reading]) -> Vec<Direction> {
        let change = |direction: Direction| {
            let refined = self.solve(&mesh.refined_in(&[direction]));
            (direction, self.worst(|i| refined[i].value - answer[i].value))
        };
        let changes: Vec<_> = mesh.directions().into_iter().map(change).collect();
        let notable = NOTABLE * changes.iter().map(|pair| pair.1).fold(0.0, f64::max);
        changes.into_iter().filter(|pair| !(pair.1 < notable)).map(|pair| pair.0).collect()
    }
}
