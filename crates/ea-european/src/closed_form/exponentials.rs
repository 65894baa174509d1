//! The law of a sum of double-exponential jumps, as a mixture of sums of like exponentials.
//!
//! Give a fall a negative rate, and let a and b be the transforms of exponentials with rates λ and η. Then
//!
//! ab = a η/(η − λ) + b λ/(λ − η).
//!
//! For opposite signs both weights are chances, and repeating the step gives the paper's Pₙ,ₘ, Qₙ,ₘ and T₂. For like
//! signs it is the paper's T₁ recursion: one weight is negative, and the weights can grow without limit. The slower
//! exponential is then written as a geometric number of the faster, which has positive weights and covers η = λ.

use super::erlang::crossing_chance;
use super::out_of_reach;
use crate::Error;

/// The longest sum of like exponentials.
const MAX_LENGTH: usize = 200_000;

/// The most weights that are computed on the way to one law.
const MAX_WORK: usize = 400_000_000;

/// How large the signed weights may grow, in all, before two rates are merged.
const MAX_GROWTH: f64 = 8.0;

/// One side of a double exponential.
#[derive(Debug, Clone, Copy)]
struct Side {
    chance: f64,
    /// Negative for a fall.
    rate: f64,
}

/// A double-exponential law before any shift.
#[derive(Debug, Clone, Copy)]
pub(super) struct TwoSided([Side; 2]);

impl TwoSided {
    pub fn new(p_up: f64, rate_up: f64, rate_down: f64) -> Self {
        Self([Side { chance: p_up, rate: rate_up }, Side { chance: 1.0 - p_up, rate: -rate_down }])
    }

    /// E[exp J] − 1: the paper's m.
    pub fn growth(&self) -> f64 {
        self.sides().map(|side| side.chance / (side.rate - 1.0)).sum()
    }

    /// The law with the stock as numeraire, and E[exp J]: the paper's hatted parameters.
    pub fn tilted(&self) -> (Self, f64) {
        let sides = self.0.map(|Side { chance, rate }| Side { chance: chance * rate / (rate - 1.0), rate: rate - 1.0 });
        let total = sides[0].chance + sides[1].chance;
        (Self(sides.map(|side| Side { chance: side.chance / total, ..side })), total)
    }

    fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        self.0.into_iter().filter(|side| side.chance > 0.0)
    }
}

/// The weights of the sums of 1, 2, 3, … exponentials of one rate.
#[derive(Debug, Clone)]
struct Run {
    rate: f64,
    weights: Vec<f64>,
}

impl Run {
    fn add(&mut self, factor: f64, weights: &[f64]) {
        self.weights.resize(self.weights.len().max(weights.len()), 0.0);
        self.weights.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += factor * weight);
    }

    /// Adds `chance` times the part of `source` that outlasts an exponential of another `rate`. Returns the weight of
    /// the part in which the exponential outlasts it.
    fn add_survivors(&mut self, chance: f64, source: &Self, rate: f64) -> f64 {
        let (stays, passes) = (chance * rate / (rate - source.rate), source.rate / (source.rate - rate));
        self.weights.resize(self.weights.len().max(source.weights.len()), 0.0);
        self.weights.iter_mut().zip(&source.weights).rev().fold(0.0, |carried, (sum, weight)| {
            *sum += stays * (weight + carried);
            passes * (weight + carried)
        })
    }
}

/// A point mass at zero and a run for each rate.
#[derive(Debug, Clone, Default)]
struct Sum {
    at_zero: f64,
    runs: Vec<Run>,
}

impl Sum {
    /// The run that holds exponentials of this rate: its own, or else a faster one of its sign.
    fn home(&self, rate: f64) -> Option<usize> {
        let own = self.runs.iter().position(|run| run.rate == rate);
        own.or_else(|| self.runs.iter().position(|run| run.rate / rate > 1.0))
    }

    fn size(&self) -> f64 {
        self.runs.iter().flat_map(|run| &run.weights).map(|weight| weight.abs()).sum()
    }
}

/// Adds jumps to a [`Sum`], within the limits on work.
struct Builder {
    /// Weights below this are dropped from the end of a run.
    negligible: f64,
    work: usize,
}

impl Builder {
    /// The weights of a run after one more exponential, whose rate is `ratio` times the run's and at most that.
    fn lengthened(&mut self, at_zero: f64, weights: &[f64], ratio: f64) -> Result<Vec<f64>, Error> {
        let mut longer = Vec::with_capacity(weights.len() + 1);
        longer.push(at_zero);
        longer.extend_from_slice(weights);
        if ratio < 1.0 {
            let mut last = 0.0;
            for weight in &mut longer {
                last += ratio * (*weight - last);
                *weight = last;
            }
            while last.abs() > self.negligible * ratio && longer.len() <= MAX_LENGTH {
                last -= ratio * last;
                longer.push(last);
            }
        }
        self.work += longer.len();
        if longer.len() > MAX_LENGTH || self.work > MAX_WORK {
            return Err(out_of_reach("these jumps' rates need too many terms; use method fourier"));
        }
        Ok(longer)
    }

    /// The sum after one more jump, each of whose sides has a home in it.
    fn after(&mut self, sum: &Sum, jump: impl Iterator<Item = Side>) -> Result<Sum, Error> {
        let blank = |run: &Run| Run { rate: run.rate, weights: Vec::with_capacity(run.weights.len() + 1) };
        let mut runs: Vec<Run> = sum.runs.iter().map(blank).collect();
        for Side { chance, rate } in jump {
            let home = sum.home(rate).expect("a run is opened before its jumps are added");
            let others = runs.iter_mut().zip(&sum.runs).enumerate().filter(|(index, _)| *index != home);
            let passed: f64 = others.map(|(_, (run, source))| run.add_survivors(chance, source, rate)).sum();
            let own = &sum.runs[home];
            runs[home].add(chance, &self.lengthened(sum.at_zero + passed, &own.weights, rate / own.rate)?);
        }
        for run in &mut runs {
            while run.weights.pop_if(|weight| weight.abs() < self.negligible).is_some() {}
        }
        Ok(Sum { at_zero: 0.0, runs })
    }

    /// A random number of jumps, with these chances of 0, 1, 2, …, by Horner's rule.
    fn compound(&mut self, jump: TwoSided, chances: &[f64]) -> Result<Sum, Error> {
        let runs = jump.sides().map(|side| Run { rate: side.rate, weights: Vec::new() }).collect();
        let none = Sum { at_zero: 0.0, runs };
        chances.iter().rev().try_fold(none, |sum, &at_zero| Ok(Sum { at_zero, ..self.after(&sum, jump.sides())? }))
    }

    /// Gives a home to `count` exponentials of this side: a new run if that is stable, or else the existing run of
    /// that sign, at the faster of the two rates.
    fn open(&mut self, sum: &mut Sum, side: Side, count: usize) -> Result<(), Error> {
        let new = Run { rate: side.rate, weights: Vec::new() };
        let Some(run) = sum.runs.iter_mut().find(|run| run.rate * side.rate > 0.0) else {
            sum.runs.push(new);
            return Ok(());
        };
        if run.rate == side.rate {
            return Ok(());
        }
        if self.is_stable(Sum { at_zero: 0.0, runs: vec![run.clone(), new.clone()] }, side.rate, count)? {
            sum.runs.push(new);
        } else if side.rate / run.rate > 1.0 {
            let refine = |weights: Vec<f64>, &weight: &f64| self.lengthened(weight, &weights, run.rate / side.rate);
            *run = Run { weights: run.weights.iter().rev().try_fold(Vec::new(), refine)?, ..new };
        }
        Ok(())
    }

    fn is_stable(&mut self, mut trial: Sum, rate: f64, count: usize) -> Result<bool, Error> {
        for _ in 0..count {
            trial = self.after(&trial, std::iter::once(Side { chance: 1.0, rate }))?;
            if !(trial.size() <= MAX_GROWTH) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The finished law. Each run holds the weight of its sums longer than 0, 1, 2, … exponentials.
#[derive(Debug, Clone, Default)]
pub(super) struct Exponentials(Vec<Run>);

impl Exponentials {
    /// The sum of Kou's jumps, given the chances of each count, and of a number of announcements.
    pub fn new(
        daily: Option<(TwoSided, &[f64])>,
        announced: Option<(TwoSided, usize)>,
        negligible: f64,
    ) -> Result<Self, Error> {
        let mut builder = Builder { negligible, work: 0 };
        let mut sum = match daily {
            Some((jump, chances)) => builder.compound(jump, chances)?,
            None => Sum { at_zero: 1.0, runs: Vec::new() },
        };
        if let Some((jump, count)) = announced {
            jump.sides().try_for_each(|side| builder.open(&mut sum, side, count))?;
            sum = (0..count).try_fold(sum, |sum, _| builder.after(&sum, jump.sides()))?;
        }
        for run in &mut sum.runs {
            run.weights.iter_mut().rev().fold(0.0, |longer, weight| {
                *weight += longer;
                *weight
            });
        }
        Ok(Self(sum.runs))
    }

    /// The number of terms in [`lift`](Self::lift).
    pub fn terms(&self) -> usize {
        self.0.iter().map(|run| run.weights.len()).sum()
    }

    /// An estimate of the rounding error of [`lift`](Self::lift): each exponential passed costs about one ulp.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * self.0.iter().flat_map(|run| &run.weights).map(|weight| weight.abs()).sum::<f64>()
    }

    /// How much these jumps raise the chance that N(0, `deviation`²) ends above `level`.
    pub fn lift(&self, deviation: f64, level: f64) -> f64 {
        let of_run = |run: &Run| {
            let sign = run.rate.signum();
            sign * crossing_chance(&run.weights, run.rate.abs(), deviation, sign * level)
        };
        self.0.iter().map(of_run).sum()
    }
}
