//! The name of a model, without its parameters.

use ea_core::{BaseKind, JumpKind};
use std::{fmt, str::FromStr};

/// A base and an optional jump law, spelt `BASE` or `BASE+JUMP`. The default is `heston+mixture`.
///
/// ```
/// let kind: ea_calib::ModelKind = "kou+double-exponential".parse()?;
/// assert_eq!(kind.base(), ea_core::BaseKind::Kou);
/// # Ok::<(), ea_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "String", try_from = "String")
)]
pub struct ModelKind {
    base: BaseKind,
    jump: Option<JumpKind>,
}

impl ModelKind {
    /// The kind with this base and jump. A mixture is fitted with two parts.
    pub fn new(base: BaseKind, jump: Option<JumpKind>) -> Self {
        Self { base, jump }
    }

    /// Every base with no jump and with each jump.
    pub fn all() -> Vec<Self> {
        let jumps = || std::iter::once(None).chain(JumpKind::ALL.iter().copied().map(Some));
        BaseKind::ALL.iter().flat_map(|&base| jumps().map(move |jump| Self { base, jump })).collect()
    }

    /// The nine models that Leung and Santoli calibrate.
    pub fn of_the_paper() -> Vec<Self> {
        let jumps = [None, Some(JumpKind::Gaussian), Some(JumpKind::DoubleExponential)];
        let bases = [BaseKind::BlackScholes, BaseKind::Heston, BaseKind::Kou];
        bases.into_iter().flat_map(|base| jumps.map(|jump| Self { base, jump })).collect()
    }

    /// The base.
    pub fn base(&self) -> BaseKind {
        self.base
    }

    /// The jump law, if any.
    pub fn jump(&self) -> Option<JumpKind> {
        self.jump
    }
}

impl Default for ModelKind {
    fn default() -> Self {
        Self::new(BaseKind::Heston, Some(JumpKind::Mixture))
    }
}

impl fmt::Display for ModelKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.jump.map_or(self.base.to_string(), |jump| format!("{}+{jump}", self.base)))
    }
}

impl FromStr for ModelKind {
    type Err = ea_core::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Ok(match name.split_once('+') {
            Some((base, jump)) => Self::new(base.parse()?, Some(jump.parse()?)),
            None => Self::new(name.parse()?, None),
        })
    }
}

impl From<ModelKind> for String {
    fn from(kind: ModelKind) -> Self {
        kind.to_string()
    }
}

impl TryFrom<String> for ModelKind {
    type Error = ea_core::Error;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        name.parse()
    }
}
