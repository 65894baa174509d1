//! Eight complex numbers, held as a vector of real parts and one of imaginary parts.

use super::{LANES, Lanes, Mask, real::padded};
use fearless_simd::prelude::*;
use num_complex::Complex64;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Eight complex numbers. Moduli must stay within about 1e±150, since their squares are formed.
#[derive(Debug, Clone, Copy)]
pub struct ComplexLanes<S: Simd> {
    /// The real parts.
    pub re: Lanes<S>,
    /// The imaginary parts.
    pub im: Lanes<S>,
}

/// Below this squared modulus, (eᶻ − 1)/z and its derivative come from their series.
const SERIES_RADIUS_SQUARED: f64 = 0.01;

impl<S: Simd> ComplexLanes<S> {
    /// From real and imaginary parts.
    #[inline(always)]
    pub fn new(re: Lanes<S>, im: Lanes<S>) -> Self {
        Self { re, im }
    }

    /// Eight copies of a real number.
    #[inline(always)]
    pub fn real(simd: S, value: f64) -> Self {
        Self::new(Lanes::splat(simd, value), Lanes::splat(simd, 0.0))
    }

    /// Eight copies of a real number, at the level of `self`.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::real(self.re.simd(), value)
    }

    /// The first eight numbers of a slice that is not empty. A shorter one is padded with its first.
    #[inline(always)]
    pub fn load(simd: S, values: &[Complex64]) -> Self {
        let whole: [Complex64; LANES] = values.first_chunk().copied().unwrap_or_else(|| padded(values));
        let [low, high]: [[f64; LANES]; 2] = bytemuck::cast(whole);
        let (re, im) = Lanes::new(simd, low).0.deinterleave(Lanes::new(simd, high).0);
        Self::new(Lanes(re), Lanes(im))
    }

    /// Writes as many lanes as `out` has room for.
    #[inline(always)]
    pub fn store(self, out: &mut [Complex64]) {
        let (low, high) = self.re.0.interleave(self.im.0);
        let values: [Complex64; LANES] = bytemuck::cast([low.to_array(), high.to_array()]);
        match out.first_chunk_mut() {
            Some(whole) => *whole = values,
            None => out.copy_from_slice(&values[..out.len()]),
        }
    }

    /// `yes` where the mask holds and `no` elsewhere.
    #[inline(always)]
    pub fn select(mask: Mask<S>, yes: Self, no: Self) -> Self {
        Self::new(mask.select(yes.re, no.re), mask.select(yes.im, no.im))
    }

    /// The squared modulus.
    #[inline(always)]
    pub fn norm_sqr(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// 1/z.
    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::new(self.re, -self.im) * (1.0 / self.norm_sqr())
    }

    /// The root with a non-negative real part. Zero gives a tiny positive number, which is safe to divide by.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let major = ((self.norm_sqr().sqrt() + self.re.abs()) * 0.5).max(1e-280).sqrt();
        let minor = self.im.abs() / (major + major);
        let right = self.re.ge(0.0);
        Self::new(right.select(major, minor), right.select(minor, major).copysign(self.im))
    }

    /// eᶻ.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let (sin, cos) = self.im.sin_cos();
        Self::new(cos, sin) * self.re.exp()
    }

    /// The principal logarithm.
    #[inline(always)]
    pub fn ln(self) -> Self {
        Self::new(self.norm_sqr().ln() * 0.5, self.im.atan2(self.re))
    }

    /// ln(1 + z), accurate for small z.
    #[inline(always)]
    pub fn ln_1p(self) -> Self {
        let shifted = self + 1.0;
        let modulus = shifted.norm_sqr();
        // What rounding |1 + z|² lost is put back to first order.
        let lost = self.re.mul_add(self.re + 2.0, self.im * self.im) - (modulus - 1.0);
        let correction = (modulus - 1.0).abs().lt(0.5).select(lost * (2.0 - modulus), 0.0);
        Self::new((modulus.ln() + correction) * 0.5, self.im.atan2(shifted.re))
    }

    /// (eᶻ − 1)/z, given `exp` = eᶻ and `recip` = 1/z.
    #[inline(always)]
    pub fn exprel(self, exp: Self, recip: Self) -> Self {
        self.with_series_near_zero((exp - 1.0) * recip, &const { exprel_series(false) })
    }

    /// The derivative of [`Self::exprel`], given its value as well.
    #[inline(always)]
    pub fn exprel_slope(self, exp: Self, recip: Self, exprel: Self) -> Self {
        self.with_series_near_zero((exp - exprel) * recip, &const { exprel_series(true) })
    }

    #[inline(always)]
    fn with_series_near_zero(self, direct: Self, series: &[f64; 10]) -> Self {
        let small = self.norm_sqr().lt(SERIES_RADIUS_SQUARED);
        if !small.any() {
            return direct;
        }
        let mut sum = self.constant(series[9]);
        for &coefficient in series[..9].iter().rev() {
            sum = sum * self + coefficient;
        }
        Self::select(small, sum, direct)
    }
}

/// The Taylor coefficients 1/(n + 1)! of (eᶻ − 1)/z, or those of its derivative.
const fn exprel_series(derivative: bool) -> [f64; 10] {
    let (mut series, mut factorial, mut n) = ([0.0; 10], 1.0, 0);
    while n < series.len() {
        let next = (n + 1) as f64;
        factorial *= next;
        series[n] = if derivative { next / (next + 1.0) / factorial } else { 1.0 / factorial };
        n += 1;
    }
    series
}

macro_rules! operators {
    ($($trait:ident $method:ident ($a:ident: $left:ty, $b:ident: $right:ty) $body:block)+) => {$(
        impl<S: Simd> $trait<$right> for $left {
            type Output = ComplexLanes<S>;
            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl)]
            fn $method(self, $b: $right) -> ComplexLanes<S> {
                let $a = self;
                $body
            }
        }
    )+};
}

operators! {
    Add add (a: ComplexLanes<S>, b: ComplexLanes<S>) { Self::new(a.re + b.re, a.im + b.im) }
    Sub sub (a: ComplexLanes<S>, b: ComplexLanes<S>) { Self::new(a.re - b.re, a.im - b.im) }
    Mul mul (a: ComplexLanes<S>, b: ComplexLanes<S>) {
        Self::new(a.re.mul_sub(b.re, a.im * b.im), a.re.mul_add(b.im, a.im * b.re))
    }
    Div div (a: ComplexLanes<S>, b: ComplexLanes<S>) { a * b.recip() }
    Mul mul (a: ComplexLanes<S>, b: Lanes<S>) { Self::new(a.re * b, a.im * b) }
    Add add (a: ComplexLanes<S>, b: f64) { Self::new(a.re + b, a.im) }
    Sub sub (a: ComplexLanes<S>, b: f64) { Self::new(a.re - b, a.im) }
    Mul mul (a: ComplexLanes<S>, b: f64) { Self::new(a.re * b, a.im * b) }
    Sub sub (a: f64, b: ComplexLanes<S>) { ComplexLanes::new(a - b.re, -b.im) }
}

impl<S: Simd> Neg for ComplexLanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}
