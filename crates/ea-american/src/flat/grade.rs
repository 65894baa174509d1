//! The choice of the cheapest discretisation that meets a tolerance, and the premium that it gives.

use super::boundary::Boundary;
use super::premium::{Premium, Rule};
use super::put::Put;
use super::scheme::Scheme;
use crate::Error;
use std::sync::LazyLock;

/// Past this λT the premium's integrand is too steep for one fixed rule.
const STEEP: f64 = 8.0;
/// The share of the tolerance that is left to each of the lesser errors.
const MINOR: f64 = 0.1;
/// No larger a step counts as convergence, so that small premia keep some digits too.
const LARGEST_LAST_STEP: f64 = 0.02;

/// A collocation scheme and a rule for the premium, with what they were measured to achieve.
struct Grade<const V: usize> {
    tables: LazyLock<(Scheme<V>, Rule)>,
    /// The largest error over the [exposure](Put::exposure), where q ≤ r and where q > r.
    errors: [f64; 2],
    /// The largest λT at which those hold.
    stiffness: f64,
    /// The largest −qT at which they hold: a negative yield makes terms of the boundary's equation cancel.
    growth: f64,
}

static SMALL: Grade<1> = Grade {
    tables: LazyLock::new(|| (Scheme::new(7), Rule::new(2))),
    errors: [2.5e-5, 1.6e-4],
    stiffness: 2.0,
    growth: 1.0,
};
static MEDIUM: Grade<2> = Grade {
    tables: LazyLock::new(|| (Scheme::new(16), Rule::new(4))),
    errors: [8e-7, 5e-6],
    stiffness: f64::INFINITY,
    growth: 16.0,
};
/// The last resort, which is taken whatever the tolerance.
static LARGE: Grade<4> = Grade {
    tables: LazyLock::new(|| (Scheme::new(28), Rule::new(6))),
    errors: [0.0; 2],
    stiffness: f64::INFINITY,
    growth: 16.0,
};

impl<const V: usize> Grade<V> {
    /// The premium, or `None` if this grade is too coarse or does not converge.
    fn premium(&self, put: &Put, tolerance: f64, boundary: &mut Boundary) -> Option<Outcome> {
        let (exposure, stiffness) = (put.exposure(), put.decay() * put.time);
        let fits = stiffness <= self.stiffness && -put.dividend_yield * put.time <= self.growth;
        if !fits || self.errors[usize::from(put.log_limit < 0.0)] * exposure > tolerance {
            return None;
        }
        let (scheme, rule) = &*self.tables;
        // A Newton step of size h leaves an error of about h² times the exposure.
        let last_step = (MINOR * tolerance / exposure).sqrt().min(LARGEST_LAST_STEP);
        if !boundary.solve(put, scheme, last_step) {
            return None;
        }
        if put.log_spot <= put.log_limit - boundary.depth {
            return Some(Outcome::Exercise);
        }
        let integral = Premium { put, boundary };
        let value = if stiffness > STEEP {
            integral.adaptively(MINOR * MINOR * tolerance)
        } else {
            integral.over([0.0, 1.0], rule)
        };
        value.is_finite().then_some(Outcome::Hold { premium: value.max(0.0) })
    }
}

/// What the holder of a put does now.
pub(super) enum Outcome {
    Exercise,
    Hold { premium: f64 },
}

/// The put's premium to within `tolerance`. Its boundary replaces `boundary`, from which the solution starts.
pub(super) fn premium(put: &Put, tolerance: f64, boundary: &mut Boundary) -> Result<Outcome, Error> {
    if put.largest_premium() <= MINOR * MINOR * tolerance {
        return Ok(Outcome::Hold { premium: 0.0 });
    }
    let outcome = SMALL.premium(put, tolerance, boundary).or_else(|| MEDIUM.premium(put, tolerance, boundary));
    outcome.or_else(|| LARGE.premium(put, tolerance, boundary)).ok_or(Error::Accuracy {
        method: "the boundary method",
        reason: "the exercise boundary cannot be resolved; check that the rates and the volatility are decimals",
    })
}
