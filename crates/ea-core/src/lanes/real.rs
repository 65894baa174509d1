//! Arithmetic, comparison and memory access on eight real numbers.

use super::LANES;
use fearless_simd::{f64x8, mask64x8, prelude::*};
use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, MulAssign, Neg, Not, Sub, SubAssign};

/// Eight `f64`s. Operators take another `Lanes` or a plain `f64` on either side.
#[derive(Debug, Clone, Copy)]
pub struct Lanes<S: Simd>(pub f64x8<S>);

/// Eight truth values, the result of comparing [`Lanes`].
#[derive(Debug, Clone, Copy)]
pub struct Mask<S: Simd>(pub mask64x8<S>);

/// A `Lanes`, or an `f64` that stands for eight copies of itself.
pub trait Operand<S: Simd>: Copy {
    fn widen(self, simd: S) -> f64x8<S>;
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn widen(self, simd: S) -> f64x8<S> {
        f64x8::splat(simd, self)
    }
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn widen(self, _: S) -> f64x8<S> {
        self.0
    }
}

macro_rules! methods {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident),*) -> $wrapper:ident = $inner:ident;)+) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self $(, $argument: impl Operand<S>)*) -> $wrapper<S> {
            $wrapper(self.0.$inner($($argument.widen(self.simd())),*))
        }
    )+};
}

impl<S: Simd> Lanes<S> {
    /// Eight copies of `value`.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(f64x8::splat(simd, value))
    }

    /// The eight given numbers.
    #[inline(always)]
    pub fn new(simd: S, values: [f64; LANES]) -> Self {
        Self(f64x8::load_array(simd, values))
    }

    /// 0, 1, …, 7.
    #[inline(always)]
    pub fn indices(simd: S) -> Self {
        Self::new(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    /// The first eight numbers of a slice that is not empty. A shorter one is padded with its first.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        Self::new(simd, values.first_chunk().copied().unwrap_or_else(|| padded(values)))
    }

    /// Writes as many lanes as `out` has room for.
    #[inline(always)]
    pub fn store(self, out: &mut [f64]) {
        match out.first_chunk_mut() {
            Some(whole) => *whole = self.to_array(),
            None => out.copy_from_slice(&self.to_array()[..out.len()]),
        }
    }

    /// The eight numbers.
    #[inline(always)]
    pub fn to_array(self) -> [f64; LANES] {
        self.0.to_array()
    }

    /// The level that these lanes were made at.
    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.simd
    }

    /// Eight copies of `value`, at the level of `self`.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd(), value)
    }

    methods! {
        /// `self · factor + term`, fused where the processor can.
        fn mul_add(factor, term) -> Lanes = mul_add;
        /// `self · factor − term`, fused where the processor can.
        fn mul_sub(factor, term) -> Lanes = mul_sub;
        /// The absolute value.
        fn abs() -> Lanes = abs;
        /// The square root.
        fn sqrt() -> Lanes = sqrt;
        /// The magnitude of `self` with the sign of `sign`.
        fn copysign(sign) -> Lanes = copysign;
        /// The larger. Which one a NaN yields depends on the level.
        fn max(other) -> Lanes = max;
        /// The smaller. Which one a NaN yields depends on the level.
        fn min(other) -> Lanes = min;
        /// `self < other`.
        fn lt(other) -> Mask = simd_lt;
        /// `self <= other`.
        fn le(other) -> Mask = simd_le;
        /// `self > other`.
        fn gt(other) -> Mask = simd_gt;
        /// `self >= other`.
        fn ge(other) -> Mask = simd_ge;
        /// `self == other`.
        fn equals(other) -> Mask = simd_eq;
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum()
    }

    /// The largest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max()
    }

    /// The smallest lane.
    #[inline(always)]
    pub fn smallest(self) -> f64 {
        self.0.reduce_min()
    }

    /// The polynomial with these coefficients, lowest first. Even and odd terms form two chains, to halve the latency.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let square = self * self;
        let (mut high, mut low) = (self.constant(coefficients[N - 1]), self.constant(coefficients[N - 2]));
        for i in (0..N - 2).rev() {
            (high, low) = (low, high.mul_add(square, coefficients[i]));
        }
        high.mul_add(self, low)
    }
}

/// A short slice that is not empty, padded to a full vector with its first item.
pub(super) fn padded<T: Copy>(values: &[T]) -> [T; LANES] {
    let mut whole = [values[0]; LANES];
    whole[..values.len()].copy_from_slice(values);
    whole
}

impl<S: Simd> Mask<S> {
    /// `yes` where the mask holds and `no` elsewhere.
    #[inline(always)]
    pub fn select(self, yes: impl Operand<S>, no: impl Operand<S>) -> Lanes<S> {
        Lanes(self.0.select(yes.widen(self.0.token()), no.widen(self.0.token())))
    }

    /// Whether any lane holds.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any_true()
    }

    /// Whether every lane holds.
    #[inline(always)]
    pub fn all(self) -> bool {
        self.0.all_true()
    }

    /// Bit `i` is set where lane `i` holds.
    #[inline(always)]
    pub fn bits(self) -> u8 {
        self.0.to_bitmask() as u8
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $(, $assign_trait:ident $assign:ident)?;)+) => {$(
        impl<S: Simd, T: Operand<S>> $trait<T> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$method(other.widen(self.simd())))
            }
        }

        impl<S: Simd> $trait<Lanes<S>> for f64 {
            type Output = Lanes<S>;
            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                other.constant(self).$method(other)
            }
        }

        $(impl<S: Simd, T: Operand<S>> $assign_trait<T> for Lanes<S> {
            #[inline(always)]
            fn $assign(&mut self, other: T) {
                *self = self.$method(other);
            }
        })?
    )+};
}

operators! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
    Div div;
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<S: Simd> BitAnd for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<S: Simd> BitOr for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
