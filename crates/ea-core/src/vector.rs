//! Elementary functions over slices, on the widest vector instructions that the processor has.
//!
//! | Function | Largest error |
//! | --- | --- |
//! | [`exp`], [`ln`] | 1 ulp |
//! | [`sin_cos`], [`atan2`] | 2 ulp |
//! | [`normal_cdf`] | 6 ulp |
//!
//! Zeros, infinities, NaN and subnormal numbers give what the standard library gives.
//!
//! ```
//! let mut values = [0.0, 1.0, f64::NEG_INFINITY];
//! ea_core::vector::exp(&mut values);
//! assert!((values[1] - std::f64::consts::E).abs() < 1e-15);
//! ```

use crate::lanes::{LANES, Lanes, Token};
use crate::{Error, check, dispatch, spelled::spelled};
use std::{cell::Cell, sync::LazyLock};

/// A set of vector instructions.
///
/// Every engine uses the best one that the processor has. To use a lower one for a whole process, set the environment
/// variable `EA_SIMD` to its name; a name that is not [available](Level::available) is ignored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// For any processor: SSE2 on x86-64, and plain code elsewhere.
    Fallback,
    /// 64-bit Arm.
    Neon,
    /// x86-64 with AVX2 and FMA.
    Avx2,
    /// x86-64 with the AVX-512 of Ice Lake, Zen 4 or later.
    Avx512,
}

spelled!(Level, "vector level", { Fallback => "fallback", Neon => "neon", Avx2 => "avx2", Avx512 => "avx512" });

static PROCESS_LEVEL: LazyLock<Level> = LazyLock::new(|| {
    let available = Level::available();
    let asked = std::env::var("EA_SIMD").ok().and_then(|name| name.parse().ok());
    asked.filter(|level| available.contains(level)).or(available.last().copied()).unwrap_or(Level::Fallback)
});

thread_local! {
    static THREAD_LEVEL: Cell<Option<Level>> = const { Cell::new(None) };
}

impl Level {
    /// The levels that this processor has, slowest first.
    pub fn available() -> Vec<Self> {
        let all = [Self::Fallback, Self::Neon, Self::Avx2, Self::Avx512];
        all.into_iter().filter(|&level| Token::of(level).is_some()).collect()
    }

    /// The level in force on this thread.
    #[inline]
    pub fn current() -> Self {
        THREAD_LEVEL.get().unwrap_or_else(|| *PROCESS_LEVEL)
    }

    /// Runs `work` with this level in force on the calling thread, or returns `None` if the processor lacks it.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        struct Restore(Option<Level>);
        impl Drop for Restore {
            fn drop(&mut self) {
                THREAD_LEVEL.set(self.0);
            }
        }
        Token::of(self)?;
        let _restore = Restore(THREAD_LEVEL.replace(Some(self)));
        Some(work())
    }
}

macro_rules! in_place {
    ($values:ident, $function:ident) => {
        dispatch!(simd => for chunk in $values.chunks_mut(LANES) {
            Lanes::load(simd, chunk).$function().store(chunk);
        })
    };
}

/// Replaces each x by eˣ.
pub fn exp(values: &mut [f64]) {
    in_place!(values, exp);
}

/// Replaces each x by its natural logarithm.
pub fn ln(values: &mut [f64]) {
    in_place!(values, ln);
}

/// Replaces each x by Φ(x), the standard normal distribution function.
pub fn normal_cdf(values: &mut [f64]) {
    in_place!(values, normal_cdf);
}

/// Replaces each angle by its sine, and writes its cosine to `cosines`. Fails if the lengths differ.
pub fn sin_cos(angles: &mut [f64], cosines: &mut [f64]) -> Result<(), Error> {
    check::count("cosines", cosines.len(), angles.len(), angles.len())?;
    dispatch!(simd => for (angles, cosines) in angles.chunks_mut(LANES).zip(cosines.chunks_mut(LANES)) {
        let (sin, cos) = Lanes::load(simd, angles).sin_cos();
        sin.store(angles);
        cos.store(cosines);
    });
    Ok(())
}

/// Replaces each y by the angle of the point (x, y). Fails if the lengths differ.
pub fn atan2(y: &mut [f64], x: &[f64]) -> Result<(), Error> {
    check::count("x", x.len(), y.len(), y.len())?;
    dispatch!(simd => for (y, x) in y.chunks_mut(LANES).zip(x.chunks(LANES)) {
        Lanes::load(simd, y).atan2(Lanes::load(simd, x)).store(y);
    });
    Ok(())
}
