//! Why a European option could not be priced.

/// Why a European option could not be priced.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is out of range.
    #[error(transparent)]
    Input(#[from] ea_core::Error),
    /// A cash dividend falls before expiry, so the price depends on more than the forward.
    #[error("a cash dividend falls before expiry: price by time-stepping (method fst), or give it as a fraction")]
    CashDividend,
    /// The method does not cover this model.
    #[error("{method} does not apply: {reason}")]
    #[non_exhaustive]
    Unsupported {
        /// The method.
        method: &'static str,
        /// What it lacks, and what to use.
        reason: &'static str,
    },
    /// The method cannot reach the tolerance within its limits on work and precision.
    #[error("{method} cannot reach its tolerance: {reason}")]
    #[non_exhaustive]
    Accuracy {
        /// The method.
        method: &'static str,
        /// What stands in the way, and what to do.
        reason: &'static str,
    },
}
