//! One pass from expiry back to today, on one grid.

use super::grid::{Grid, NEGLIGIBLE, Surface, Workspace};
use super::heston::Stochastic;
use super::levy::Levy;
use super::line::Line;
use super::mesh::Mesh;
use super::problem::{Goal, Period, Problem, Shock};
use super::row::Row;
use super::variance::Axis;
use ea_core::{Base, Complex64};

/// A goal for one option, in money, with its derivatives in the spot.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    pub value: f64,
    pub delta: f64,
    pub gamma: f64,
    /// What holding is worth over exercising now.
    pub gain_from_waiting: f64,
    /// An error that comparing meshes may miss, since it changes erratically from one to the next.
    pub roughness: f64,
}

enum Process {
    Levy(Levy),
    Heston(Stochastic),
}

/// A chance to exercise, as the march reaches it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chance {
    pub time: f64,
    pub payoff: Line,
    pub moment: Moment,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Moment {
    /// Just before this shock.
    Before(Shock),
    /// At the start of a time step.
    Between,
}

/// The two prices whose difference is the goal, on their way back from expiry.
pub(super) struct March<'a> {
    problem: &'a Problem<'a>,
    grid: Grid,
    work: Workspace,
    process: Process,
    /// The middle of the window, which the grid's centre stays near.
    home: f64,
    /// The announcement's transform at each frequency.
    jump: Vec<Complex64>,
    target: Surface,
    control: Surface,
}

impl<'a> March<'a> {
    /// Marches to today, showing `watch` the value of holding at each chance to exercise. The base's clock runs at
    /// `speed`.
    pub fn run(problem: &'a Problem, mesh: &Mesh, speed: f64, watch: &mut dyn FnMut(&mut Self, Chance)) -> Self {
        let mut march = Self::at_expiry(problem, mesh, speed);
        for (period, &steps) in problem.periods().iter().zip(&mesh.steps).rev() {
            march.undo_shocks(period, watch);
            if period.end > period.start {
                march.cross(period, steps, watch);
            }
        }
        march
    }

    fn at_expiry(problem: &'a Problem, mesh: &Mesh, speed: f64) -> Self {
        let mut grid = Grid::new(&mesh.span, mesh.tilt, mesh.points);
        let (mut process, rows) = match (problem.model.base(), mesh.levels) {
            (Base::Heston(heston), Some(levels)) => {
                let process = Stochastic::new(&Axis::new(problem, heston, levels), mesh.cells, &grid);
                (Process::Heston(process), mesh.cells + 1)
            }
            _ => (Process::Levy(Levy::new(problem, &grid, speed)), 1),
        };
        let (home, mut work) = (grid.centre, grid.workspace());
        if let Process::Levy(levy) = &mut process {
            grid.centre += grid.spacing * levy.next_offset(problem.expiry, 0.0, grid.spacing);
        }
        let payoff = |kept| grid.payoff(problem.payoff(problem.expiry, kept), rows, &mut work);
        let [target, control] = problem.kept_at_expiry().map(payoff);
        Self { jump: jump_transform(problem, &grid), problem, grid, work, process, home, target, control }
    }

    /// Goes from just after the period's last shock to just before its first.
    fn undo_shocks(&mut self, period: &Period, watch: &mut dyn FnMut(&mut Self, Chance)) {
        let american = self.problem.goal == Goal::Premium;
        for (index, (shock, kept)) in period.shocks_and_kept().into_iter().enumerate().rev() {
            let cash = self.problem.cash_step(shock, period.end, kept);
            if let Shock::Announcement = shock {
                for surface in [&mut self.target, &mut self.control] {
                    surface.spectra.iter_mut().zip(self.jump.iter().cycle()).for_each(|(value, jump)| *value *= jump);
                }
            } else if cash > 0.0 {
                for surface in [&mut self.target, &mut self.control].into_iter().take(1 + usize::from(american)) {
                    undo_cash(&self.grid, surface, self.problem.is_put(), cash, &mut self.work);
                }
            }
            if american {
                let payoff = self.problem.payoff(period.end, kept);
                watch(self, Chance { time: period.end, payoff, moment: Moment::Before(shock) });
                // Today's choice is made at the spot itself, where no kink has to be interpolated.
                if period.end > 0.0 || index > 0 {
                    self.grid.exercise_once(&mut self.target, payoff, &mut self.work);
                }
            }
        }
    }

    /// Goes from the end of a period to its start.
    ///
    /// Exercise adds value at some rate, which the trapezoid rule integrates over each step. What exercise adds at the
    /// end of one step therefore also gives the first half of the next, so the value is reflected off the payoff and
    /// not just raised to it. That removes the first-order error of a Bermudan price.
    fn cross(&mut self, period: &Period, steps: usize, watch: &mut dyn FnMut(&mut Self, Chance)) {
        let (length, passed) = (period.end - period.start, |k: usize| grading(k as f64 / steps as f64));
        let share = |k: usize| passed(k + 1) - passed(k);
        for k in (0..steps).rev() {
            let time = period.start + length * passed(k);
            self.step(length * share(k), time);
            if self.problem.waiting_cost() > 0.0 {
                let [payoff, later] = [time, time + length * share(k)].map(|at| self.problem.payoff(at, period.kept));
                watch(self, Chance { time, payoff, moment: Moment::Between });
                // The first step has no earlier rate to use, so the rate at its end stands for all of it.
                let covered = if k + 1 == steps { share(k) } else { 0.5 * share(k) };
                let ahead = if k > 0 { 0.5 * share(k - 1) } else { 0.0 };
                self.grid.exercise(&mut self.target, [payoff, later], 1.0 + ahead / covered, &mut self.work);
            }
        }
    }

    /// Takes the expectation over the `duration` that begins at `time`.
    fn step(&mut self, duration: f64, time: f64) {
        let spectra = [&mut self.target.spectra[..], &mut self.control.spectra[..]];
        match &mut self.process {
            Process::Levy(levy) => {
                let centre = self.home + self.grid.spacing * levy.next_offset(time, duration, self.grid.spacing);
                levy.step(duration, self.grid.centre - centre, spectra);
                self.grid.centre = centre;
            }
            Process::Heston(heston) => heston.step(duration, spectra),
        }
    }

    /// The value of holding, at today's variance.
    pub fn held(&mut self) -> Row {
        self.grid.row(&self.target, self.process.today(), &mut self.work)
    }

    /// The goal for each strike, once the march has reached today.
    pub fn readings(&mut self) -> Vec<Reading> {
        let (held, control) = (self.held(), self.grid.row(&self.control, self.process.today(), &mut self.work));
        let (problem, spot) = (self.problem, self.problem.market.spot());
        let read = |&strike: &f64| {
            let (z, unit) = (problem.start(strike), problem.unit(strike));
            let (mut target, control) = (held.at(z), control.at(z));
            let gain_from_waiting = unit * (target[0] + z.exp_m1());
            if problem.goal == Goal::Premium && gain_from_waiting < 0.0 {
                target = [-z.exp_m1(), -z.exp(), -z.exp()];
            }
            let [value, slope, bend] = std::array::from_fn(|k| unit * (target[k] - control[k]));
            let delta = if problem.is_put() { slope } else { value - slope } / spot;
            Reading {
                value,
                delta,
                gamma: (bend - slope) / (spot * spot),
                gain_from_waiting,
                roughness: unit * held.roughness(z),
            }
        };
        problem.strikes.iter().map(read).collect()
    }
}

impl Process {
    fn today(&self) -> &[(usize, f64)] {
        match self {
            Self::Levy(_) => &[(0, 1.0)],
            Self::Heston(heston) => &heston.today,
        }
    }
}

/// The share of a period that has passed after the share `u` of its steps. Steps are short at its end, where the
/// boundary moves fastest, and at its start, where the price is read.
fn grading(u: f64) -> f64 {
    u * u * (3.0 - 2.0 * u)
}

fn jump_transform(problem: &Problem, grid: &Grid) -> Vec<Complex64> {
    let Some(jump) = problem.model.jump() else { return Vec::new() };
    let mut transform = vec![Complex64::ZERO; grid.frequencies()];
    jump.cumulants(&problem.orders(grid.orders()), &mut transform);
    let exp = |cumulant: Complex64| if cumulant.re < NEGLIGIBLE.ln() { Complex64::ZERO } else { cumulant.exp() };
    transform.into_iter().map(exp).collect()
}

/// Goes from just after a cash dividend to just before it. The stock cannot fall below zero.
fn undo_cash(grid: &Grid, surface: &mut Surface, put: bool, cash: f64, work: &mut Workspace) {
    let Line { a, b } = surface.asymptote;
    if put {
        let ruined = grid.z(0.0).exp() < cash;
        let asymptote = if ruined { Line { a, b: 0.0 } } else { Line { a: a + b * cash, b } };
        grid.remap(surface, asymptote, work, |z, after| after.at((z.exp() - cash).max(0.0).ln())[0]);
    } else {
        // A call is measured in shares, and each is worth less afterwards.
        grid.remap(surface, Line { a, b: b + a * cash }, work, |z, after| {
            let kept = 1.0 - cash * z.exp();
            if kept > 0.0 { kept * after.at(z - kept.ln())[0] } else { 0.0 }
        });
    }
}
