//! Why a quote has no volatility.

/// Why a quote has no implied volatility.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is out of range.
    #[error(transparent)]
    Input(#[from] ea_core::Error),
}
