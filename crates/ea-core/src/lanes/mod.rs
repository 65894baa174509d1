//! Eight numbers at a time: the vocabulary in which the `ea` crates write their vector kernels.
//!
//! This module is not part of the stable API. Use [`crate::vector`] instead.
//!
//! A kernel is a function generic over `S: Simd`, entered through [`dispatch!`](crate::dispatch). Everything that it
//! calls with vectors must be `#[inline(always)]`, closures included: code that is not inlined loses the processor's
//! features and runs many times slower. A large kernel can be split by wrapping a part in `simd.vectorize(..)`.

mod complex;
mod elementary;
mod normal;
mod real;

pub use complex::ComplexLanes;
pub use fearless_simd::Simd;
pub(crate) use normal::scalar_mills;
pub use real::{Lanes, Mask};

use crate::vector::Level;

/// The number of lanes. It is the same at every level, so that sums are taken in the same order everywhere.
pub const LANES: usize = 8;

#[cfg(target_arch = "x86_64")]
type Baseline = fearless_simd::x86::Sse2;
#[cfg(not(target_arch = "x86_64"))]
type Baseline = fearless_simd::Fallback;

#[inline]
fn baseline() -> Baseline {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::baseline().as_sse2().expect("SSE2 is part of x86-64");
    #[cfg(not(target_arch = "x86_64"))]
    return fearless_simd::Fallback::new();
}

/// Proof that the processor has the instructions of a [`Level`].
#[derive(Debug, Clone, Copy)]
pub enum Token {
    /// What every processor of the architecture has.
    Fallback(Baseline),
    /// AVX2 with FMA.
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::x86::Avx2),
    /// AVX-512.
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::x86::Avx512),
    /// NEON.
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::aarch64::Neon),
}

impl Token {
    /// The token of `level`, if the processor has it.
    #[inline]
    pub(crate) fn of(level: Level) -> Option<Self> {
        match level {
            Level::Fallback => Some(Self::Fallback(baseline())),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => fearless_simd::Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => fearless_simd::Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Level::Neon => fearless_simd::Level::new().as_neon().map(Self::Neon),
            _ => None,
        }
    }

    /// The token of the level in force on this thread.
    #[inline]
    pub fn current() -> Self {
        Self::of(Level::current()).unwrap_or(Self::Fallback(baseline()))
    }
}

/// Compiles an expression once for each vector level and runs the one in force: `dispatch!(simd => kernel(simd))`.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    ($simd:ident => $body:expr) => {
        match $crate::lanes::Token::current() {
            $crate::lanes::Token::Fallback($simd) => $crate::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::lanes::Token::Avx2($simd) => $crate::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::lanes::Token::Avx512($simd) => $crate::dispatch!(@enter $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::lanes::Token::Neon($simd) => $crate::dispatch!(@enter $simd, $body),
        }
    };
    (@enter $simd:ident, $body:expr) => {
        $crate::lanes::Simd::vectorize($simd, #[inline(always)] || $body)
    };
}
