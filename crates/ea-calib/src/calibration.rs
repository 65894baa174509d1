//! The settings of a calibration, and the order of its steps.

use crate::early_exercise::{self, EarlyExercise};
use crate::search::{self, Constraint, Coordinates, Loss, Objective, Targets};
use crate::{Error, Fit, ModelKind, Screened, Surface, parallel};
use ea_core::{Exercise, Model, check};
use ea_european::Fourier;

/// The search stops when steps gain less than this fraction of the loss.
const TOLERANCE: f64 = 1e-5;
const MAX_EVALUATIONS: usize = 400;
/// Premia have settled when none of a fitted quote moves by this fraction of the spot: half a cent in 100.
const SETTLED: f64 = 5e-5;
const MAX_ROUNDS: usize = 6;

/// How to fit. The default weighs by spread, uses the model's own early-exercise premia, and races four starts.
///
/// ```
/// use ea_calib::{Calibration, Objective};
///
/// let calibration = Calibration::default()
///     .with_objective(Objective::ImpliedVolatility)
///     .with_fixed("rho", -0.5)
///     .with_bounds("kappa", 1.0..=20.0);
/// # let _ = calibration;
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Calibration {
    objective: Objective,
    early_exercise: EarlyExercise,
    engine: Fourier,
    constraints: Vec<Constraint>,
    starts: usize,
    min_delta: f64,
    event_range: bool,
}

impl Default for Calibration {
    fn default() -> Self {
        Self {
            objective: Objective::default(),
            early_exercise: EarlyExercise::default(),
            engine: Fourier::default(),
            constraints: Vec::new(),
            starts: 4,
            min_delta: 0.05,
            event_range: true,
        }
    }
}

impl Calibration {
    /// The paper's procedure: plain price errors, and flat-volatility de-Americanisation.
    pub fn paper() -> Self {
        Self::default().with_objective(Objective::Price).with_early_exercise(EarlyExercise::FlatVolatility)
    }

    /// Sets what is minimised.
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Sets how American quotes become European ones.
    pub fn with_early_exercise(self, early_exercise: EarlyExercise) -> Self {
        Self { early_exercise, ..self }
    }

    /// Sets the engine that the search prices with. Real quotes need far less than its default accuracy.
    pub fn with_engine(self, engine: Fourier) -> Self {
        Self { engine, ..self }
    }

    /// Holds a parameter at a value. The name, from [`Model::parameters`], and the value are checked by the fit.
    pub fn with_fixed(self, name: &str, value: f64) -> Self {
        self.with_bounds(name, value..=value)
    }

    /// Replaces the range that is searched for a parameter. The name and range are checked by the fit.
    pub fn with_bounds(mut self, name: &str, bounds: std::ops::RangeInclusive<f64>) -> Self {
        self.constraints.push(Constraint { name: name.to_owned(), lower: *bounds.start(), upper: *bounds.end() });
        self
    }

    /// Frees every parameter that was fixed or bounded.
    pub fn without_constraints(self) -> Self {
        Self { constraints: Vec::new(), ..self }
    }

    /// Sets the number of starts. Fails outside 1 to 80, beyond which they would repeat.
    pub fn with_starts(self, starts: usize) -> Result<Self, Error> {
        check::that("the number of starts", starts as f64, (1..=80).contains(&starts), "from 1 to 80")?;
        Ok(Self { starts, ..self })
    }

    /// Sets the least delta of a fitted quote; the default is 0.05. Zero keeps the far wings. Fails outside 0 to 0.45.
    pub fn with_min_delta(self, min_delta: f64) -> Result<Self, Error> {
        check::that("least delta", min_delta, (0.0..=0.45).contains(&min_delta), "from 0 to 0.45")?;
        Ok(Self { min_delta, ..self })
    }

    /// Sets whether to find [`Fit::event_range`], which takes several refits.
    pub fn with_event_range(self, event_range: bool) -> Self {
        Self { event_range, ..self }
    }

    /// Fails if a constraint is invalid, or names no parameter of this model. Every fit checks this itself.
    pub fn check(&self, kind: ModelKind) -> Result<(), Error> {
        Coordinates::new(&search::typical(kind)?, &self.constraints).map(drop)
    }

    /// Implies forwards and volatilities and chooses the quotes, without fitting. With no model yet,
    /// [`EarlyExercise::Model`] takes its premia from each expiry's at-the-money volatility.
    ///
    /// Fails if there is no forward or no usable quote.
    pub fn screen(&self, surface: &Surface) -> Result<Screened, Error> {
        let with = |premia: &early_exercise::Premia| Screened::new(surface, premia, self.min_delta);
        let mut screened = with(&early_exercise::none(surface))?;
        if surface.exercise == Exercise::American {
            screened = with(&early_exercise::under_atm_volatility(surface, &screened)?)?;
            // Premia move the forwards, which move the premia; two passes leave nothing that matters.
            for _ in 0..if self.early_exercise == EarlyExercise::FlatVolatility { 2 } else { 0 } {
                screened = with(&early_exercise::under_own_volatility(surface, &screened)?)?;
            }
        }
        Ok(screened)
    }

    /// Fits a built-in model from several starts.
    ///
    /// Fails as [`screen`](Self::screen) does, if a constraint is invalid or names no parameter, or if the model has a
    /// jump and no usable quote expires after an announcement.
    pub fn fit(&self, kind: ModelKind, surface: &Surface) -> Result<Fit, Error> {
        self.fit_screened(kind, surface, self.screen(surface)?)
    }

    /// [`fit`](Self::fit) for each of several models, in parallel and with one screening. Fails as
    /// [`screen`](Self::screen) does; any other failure is that model's item.
    pub fn fit_each(&self, kinds: &[ModelKind], surface: &Surface) -> Result<Vec<Result<Fit, Error>>, Error> {
        let screened = self.screen(surface)?;
        Ok(parallel::map(kinds, |&kind| self.fit_screened(kind, surface, screened.clone())))
    }

    fn fit_screened(&self, kind: ModelKind, surface: &Surface, screened: Screened) -> Result<Fit, Error> {
        self.search(&search::starts(kind, surface, &screened, self.starts)?, surface, screened)
    }

    /// Fits from one start: an earlier fit, or a model with a user-defined base or jump. The surface's announcements
    /// replace the model's. Fails as [`fit`](Self::fit) does.
    pub fn fit_from(&self, start: &Model, surface: &Surface) -> Result<Fit, Error> {
        let mut model = Model::new(start.base().clone());
        if let Some(jump) = start.jump() {
            model = model.with_jump(jump.clone(), surface.events.iter().copied())?;
        }
        self.search(&[model], surface, self.screen(surface)?)
    }

    fn search(&self, starts: &[Model], surface: &Surface, mut screened: Screened) -> Result<Fit, Error> {
        let has_jump = starts[0].jump().is_some();
        let mut fitted =
            surface.slices.iter().zip(&screened.smiles).filter(|(_, smile)| smile.atm_volatility.is_some());
        if has_jump && !fitted.any(|(slice, _)| surface.events_in(slice) > 0) {
            return Err(Error::NoExpiryAfterEvent);
        }
        let coordinates = Coordinates::new(&starts[0], &self.constraints)?;
        let mut points: Vec<_> = starts.iter().map(|start| coordinates.locate(start)).collect();
        points.dedup();
        let mut targets = Targets::new(surface, &screened, self.objective, self.engine)?;
        let mut best = search::race(&Loss::new(&targets, &coordinates), &points, TOLERANCE)?;

        let mut settled = surface.exercise != Exercise::American || self.early_exercise != EarlyExercise::Model;
        let mut rounds = 0;
        let loss = loop {
            if !settled {
                let premia = early_exercise::under_model(&coordinates.model(&best.point)?, surface, &screened)?;
                settled = rounds > 0 && early_exercise::largest_change(&screened, &premia) < SETTLED;
                screened = Screened::new(surface, &premia, self.min_delta)?;
                targets = Targets::new(surface, &screened, self.objective, self.engine)?;
            }
            let loss = Loss::new(&targets, &coordinates).tuned_at(&best.point)?;
            best = best.rebased(&loss)?.run(&loss, TOLERANCE, MAX_EVALUATIONS);
            rounds += 1;
            if settled || rounds == MAX_ROUNDS {
                break loss;
            }
        };
        let fit = Fit {
            estimates: search::estimates(&loss, &best.point)?,
            event_range: (has_jump && self.event_range).then(|| search::event_range(&loss, &best)).transpose()?,
            typical_error: loss.error(&best.point)?,
            converged: best.converged && settled,
            evaluations: best.evaluations,
            ..Fit::new(coordinates.model(&best.point)?, surface, screened)?
        };
        Ok(fit.with_warnings())
    }
}
