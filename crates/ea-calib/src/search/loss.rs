//! The number that is minimised, with its gradient and Gauss-Newton curvature.

use super::{Coordinates, Targets};
use crate::{Error, screen::median};
use ea_core::{Jump, JumpLaw, Model};
use nalgebra::{DMatrix, DVector};

/// Errors count as squares up to this many half-spreads, or this many times the median error, and linearly beyond.
const KNEE_IN_SPREADS: f64 = 1.0;
const KNEE_IN_MEDIANS: f64 = 1.0;
/// The knee before any fit has shown what the median error is.
const FIRST_KNEE: f64 = 4.0;
/// A mixture's loss is multiplied by 1 + (skewness/this)² + (excess kurtosis/that)². Being a factor, the penalty holds
/// a loosely determined mixture near a Gaussian, and vanishes when the quotes fit one exactly.
const SHAPE_SCALES: [f64; 2] = [8.0, 12.0];

/// A loss about a point: value + 2 gradient · step + step · curvature · step.
#[derive(Debug, Clone)]
pub(crate) struct Quadratic {
    pub value: f64,
    pub gradient: DVector<f64>,
    pub curvature: DMatrix<f64>,
}

impl Quadratic {
    /// Adds `weight` times the square of a residual with these slopes.
    fn add_square(&mut self, weight: f64, residual: f64, slopes: &DVector<f64>) {
        self.value += weight * residual * residual;
        self.gradient.axpy(weight * residual, slopes, 1.0);
        self.curvature.ger(weight, slopes, slopes, 1.0);
    }
}

/// A pull on the jump's standard deviation.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spring {
    pub target: f64,
    pub stiffness: f64,
}

/// The mean loss over the quotes, as a function of the coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Loss<'a> {
    pub targets: &'a Targets,
    pub coordinates: &'a Coordinates,
    knee: f64,
    pub(super) spring: Option<Spring>,
}

impl<'a> Loss<'a> {
    pub fn new(targets: &'a Targets, coordinates: &'a Coordinates) -> Self {
        let knee = if targets.is_robust() { FIRST_KNEE * targets.unit } else { f64::INFINITY };
        Self { targets, coordinates, knee, spring: None }
    }

    /// The same loss, with its knee set by the errors at a good point.
    pub fn tuned_at(self, point: &DVector<f64>) -> Result<Self, Error> {
        if !self.targets.is_robust() {
            return Ok(self);
        }
        let mut sizes = Vec::with_capacity(self.targets.count);
        self.targets
            .each(&self.coordinates.model(point)?, |block| sizes.extend(block.residuals.iter().map(|r| r.abs())))?;
        Ok(Self { knee: (KNEE_IN_MEDIANS * median(&mut sizes)).max(KNEE_IN_SPREADS * self.targets.unit), ..self })
    }

    /// The root mean square of the residuals. Unlike the loss, it is comparable between models.
    pub fn error(&self, point: &DVector<f64>) -> Result<f64, Error> {
        let mut squares = 0.0;
        self.targets
            .each(&self.coordinates.model(point)?, |block| squares += dot(&block.residuals, &block.residuals))?;
        Ok((squares / self.targets.count as f64).sqrt())
    }

    /// The quotes' part alone: the mean of the pseudo-Huber loss 2c²(√(1 + r²/c²) − 1).
    pub(super) fn of_quotes(&self, model: &Model, point: &DVector<f64>) -> Result<Quadratic, Error> {
        let axes = &self.coordinates.axes;
        let (mut value, mut gradient, mut curvature) =
            (0.0, DVector::zeros(axes.len()), DMatrix::zeros(axes.len(), axes.len()));
        let (mut weights, mut weighted) = (Vec::new(), Vec::new());
        self.targets.each(model, |block| {
            let count = block.residuals.len();
            weights.clear();
            weights.extend(block.residuals.iter().map(|r| 1.0 / (1.0 + (r / self.knee).powi(2)).sqrt()));
            value += block.residuals.iter().zip(&weights).map(|(r, w)| 2.0 * r * r * w / (1.0 + w)).sum::<f64>();
            let row = |axis: usize| &block.slopes[axes[axis].parameter * count..][..count];
            for i in 0..axes.len() {
                weighted.clear();
                weighted.extend(row(i).iter().zip(&weights).map(|(slope, weight)| slope * weight));
                gradient[i] += dot(&weighted, &block.residuals);
                (0..=i).for_each(|j| curvature[(i, j)] += dot(&weighted, row(j)));
            }
        })?;
        curvature.fill_upper_triangle_with_lower_triangle();
        let stretch = DVector::from_iterator(axes.len(), axes.iter().zip(point).map(|(axis, &x)| axis.stretch(x)));
        let count = self.targets.count as f64;
        Ok(Quadratic {
            value: value / count,
            gradient: gradient.component_mul(&stretch) / count,
            curvature: curvature.component_mul(&(&stretch * stretch.transpose())) / count,
        })
    }

    /// The whole loss: the quotes' part, a mixture's penalty, and the spring if there is one.
    pub(super) fn at(&self, point: &DVector<f64>) -> Result<Quadratic, Error> {
        let model = self.coordinates.model(point)?;
        let mut loss = self.of_quotes(&model, point)?;
        if matches!(model.jump(), Some(Jump::Mixture(_))) {
            let (shape, slopes) = self.coordinates.slopes(point, shape)?;
            let factor = 1.0 + shape.iter().map(|x| x * x).sum::<f64>();
            loss.gradient *= factor;
            loss.curvature *= factor;
            let of_quotes = loss.value;
            shape.iter().zip(&slopes).for_each(|(&residual, slopes)| loss.add_square(of_quotes, residual, slopes));
        }
        if let Some(Spring { target, stiffness }) = self.spring {
            let ([volatility], [slopes]) = self.coordinates.slopes(point, |model| [event_volatility(model)])?;
            loss.add_square(stiffness, volatility - target, &slopes);
        }
        let finite = loss.value.is_finite() && loss.curvature.iter().all(|x| x.is_finite());
        ea_core::check::that("the fit's loss", loss.value, finite, "finite, with finite derivatives")?;
        Ok(loss)
    }
}

pub(super) fn event_volatility(model: &Model) -> f64 {
    model.jump().map_or(0.0, |jump| jump.volatility())
}

/// A mixture's skewness and excess kurtosis, each over its scale.
fn shape(model: &Model) -> [f64; 2] {
    let Some(Jump::Mixture(mixture)) = model.jump() else { return [0.0; 2] };
    let (centre, variance) = (mixture.mean() + mixture.shift(), mixture.variance().max(f64::MIN_POSITIVE));
    let (mut third, mut fourth) = (0.0, 0.0);
    for part in mixture.parts() {
        let (offset, spread) = ((part.mean - centre) / variance.sqrt(), part.sigma.powi(2) / variance);
        third += part.weight * offset * (offset * offset + 3.0 * spread);
        fourth += part.weight * (offset.powi(4) + 6.0 * offset * offset * spread + 3.0 * spread * spread);
    }
    [third / SHAPE_SCALES[0], (fourth - 3.0) / SHAPE_SCALES[1]]
}

/// Four running sums, which the compiler can keep in vector registers.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
