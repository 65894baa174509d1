//! The exercise boundary, read off a march at every step.

use super::line::Line;
use super::march::{Chance, March, Moment};
use super::mesh::{Mesh, Size};
use super::problem::{Problem, Shock};
use super::row::Row;
use super::unreachable_tolerance;
use super::window::{Cover, Window};
use crate::Error;
use ea_core::Base;
use std::ops::RangeInclusive;

/// The error, in grid units, that the window is laid out for. Before an announcement the boundary runs far into the
/// tail.
const WINDOW_ERROR: f64 = 1e-8;
/// Exercise must gain this much, in grid units, to count.
const LEAST_GAIN: f64 = 1e-12;
/// A step of finite length crosses the payoff a little outside the true boundary: by this much of slope over curvature
/// there. The figure is the same for any diffusion, and comes from the limit of short steps under Black-Scholes.
const OVERSHOOT: f64 = 0.47;
const LEVY_MESH: Size = Size { points: 3072.0, cells: 0.0, steps: 192.0 };
const HESTON_MESH: Size = Size { points: 1024.0, cells: 24.0, steps: 96.0 };

/// The spots at which it pays to exercise at one time.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ExerciseRegion {
    /// The time, in years from now.
    pub time: f64,
    /// From zero to the boundary for a put, and from the boundary to infinity for a call. Negative rates can give two
    /// boundaries, and then both ends are positive and finite. `None` if it pays to wait at any spot that matters.
    pub spots: Option<RangeInclusive<f64>>,
}

/// The regions of the problem's one strike, earliest first.
pub(super) fn regions(problem: &Problem) -> Result<Vec<ExerciseRegion>, Error> {
    let window = Window::new(problem, WINDOW_ERROR, Cover::Boundary).filter(|_| problem.stake() > 0.0);
    let Some(window) = window else { return Ok(Vec::new()) };
    let size = if matches!(problem.model.base(), Base::Heston(_)) { HESTON_MESH } else { LEVY_MESH };
    let mesh = Mesh::new(problem, &window, size).through_today();
    if !mesh.is_affordable() {
        return Err(unreachable_tolerance());
    }
    let (mut regions, widest) = (Vec::new(), 2.0 * window.deviation / size.steps.sqrt());
    March::run(problem, &mesh, 1.0, &mut |march, chance| {
        let spots = in_z(problem, &march.held(), chance, widest).map(|z| to_spots(problem, chance.payoff, z));
        regions.push(ExerciseRegion { time: chance.time, spots });
    });
    regions.reverse();
    Ok(regions)
}

/// The least and the greatest z at which the payoff beats the value of holding. One step spreads a value by no more
/// than `widest`.
fn in_z(problem: &Problem, held: &Row, chance: Chance, widest: f64) -> Option<[f64; 2]> {
    let (payoff, decay) = (chance.payoff, problem.decay());
    // Where waiting costs nothing, a seeming gain from exercise is the grid's error.
    let cost = match chance.moment {
        Moment::Between => Line { a: decay.a * payoff.a, b: decay.b * payoff.b },
        Moment::Before(Shock::Dividend(_)) if !problem.is_put() => payoff,
        Moment::Before(_) => return None,
    };
    let powers = held.exponentials();
    let gain = |j: usize| payoff.a - payoff.b * powers[j] - held.values[j];
    let pays = |&j: &usize| gain(j) > LEAST_GAIN && payoff.a > payoff.b * powers[j] && cost.a > cost.b * powers[j];
    let inner = 1..powers.len() - 1;
    let (first, last) = (inner.clone().find(pays)?, inner.rev().find(pays)?);
    let edge = |inside: usize, outside: usize| {
        let share = (gain(inside) / (gain(inside) - gain(outside))).clamp(0.0, 1.0);
        let z = held.z(inside) + share * (held.z(outside) - held.z(inside));
        if matches!(chance.moment, Moment::Before(_)) {
            return z;
        }
        let [_, slope, bend] = held.at(z);
        let (slope, bend) = (slope + payoff.b * z.exp(), bend + payoff.b * z.exp());
        if bend > 0.0 { z - OVERSHOOT * (slope / bend).max(-widest).min(widest) } else { z }
    };
    let low = if decay.a < 0.0 && first > 1 { edge(first, first - 1) } else { f64::NEG_INFINITY };
    Some([low, edge(last, last + 1)])
}

fn to_spots(problem: &Problem, payoff: Line, z: [f64; 2]) -> RangeInclusive<f64> {
    let [deep, shallow] = z.map(|z| problem.strikes[0] * (problem.option_type.sign() * (payoff.root() - z)).exp());
    if problem.is_put() { deep..=shallow } else { shallow..=deep }
}
