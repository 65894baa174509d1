//! exp, ln, sine, cosine and arctangent. Each reduces its argument exactly, then applies a Chebyshev fit.

use super::{LANES, Lanes, Mask};
use fearless_simd::{prelude::*, u64x8};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E, PI};

/// Adding 1.5 · 2⁵² rounds to an integer and leaves that integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

/// The leading parts have 32 bits, so that their products with small integers are exact without FMA.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
const HALF_PI: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
/// The largest angle that `HALF_PI` reduces exactly.
const LARGEST_ANGLE: f64 = 3e6;

/// (eʳ − 1 − r)/r² for |r| ≤ ln 2 / 2.
#[rustfmt::skip]
const EXP: [f64; 10] = [
    0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062, 0.0013888888917213717,
    0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06, 2.7620088445409746e-07,
    2.510038549551032e-08,
];
/// (2 atanh s − 2s)/s³ in s², for |s| ≤ 3 − 2√2.
#[rustfmt::skip]
const ATANH: [f64; 7] = [
    0.666666666666667, 0.39999999999899444, 0.2857142862600327, 0.22222211130259878, 0.18182889455674947,
    0.15331710618210773, 0.14616585424888623,
];
/// (sin r − r)/r³ in r², for |r| ≤ π/4.
#[rustfmt::skip]
const SIN: [f64; 6] = [
    -0.16666666666666666, 0.008333333333330946, -0.0001984126983675497, 2.755731610068303e-06,
    -2.5051131455427946e-08, 1.591810123027412e-10,
];
/// (cos r − 1 + r²/2)/r⁴ in r², for |r| ≤ π/4.
#[rustfmt::skip]
const COS: [f64; 6] = [
    0.041666666666666664, -0.0013888888888887395, 2.4801587298763433e-05, -2.7557317270560326e-07,
    2.0876146024689747e-09, -1.1382614868556325e-11,
];
/// (atan t − t)/t³ in t², for |t| ≤ ½.
#[rustfmt::skip]
const ATAN: [f64; 12] = [
    -0.33333333333333326, 0.199999999999916, -0.14285714284106285, 0.11111110990139533, -0.09090904370311348,
    0.07692198451257941, -0.06665052856794013, 0.058664967492257074, -0.05157516225552972, 0.04283578705573422,
    -0.02895352123252625, 0.011152908092096216,
];

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(super) fn bits(self) -> u64x8<S> {
        self.0.to_bits()
    }

    #[inline(always)]
    pub(super) fn from_bits(bits: u64x8<S>) -> Self {
        Self(SimdFloat::from_bits(bits))
    }

    /// 2ⁿ, where `self` is `n + ROUNDER` and 2ⁿ is a normal number.
    #[inline(always)]
    fn power_of_two(self) -> Self {
        Self::from_bits((self.bits() + EXPONENT_BIAS) << MANTISSA_BITS)
    }

    /// Splits `self` as n ln 2 + r, and returns `n + ROUNDER` and eʳ − 1.
    #[inline(always)]
    fn reduce_exp(self) -> (Self, Self) {
        let rounded = self.mul_add(LOG2_E, ROUNDER);
        let n = rounded - ROUNDER;
        let r = n.mul_add(-LN_2[1], n.mul_add(-LN_2[0], self));
        (rounded, (r * r).mul_add(r.polynomial(&EXP), r))
    }

    /// eˣ.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let x = self.lt(-746.0).select(-746.0, self.gt(710.0).select(710.0, self));
        let (rounded, fraction) = x.reduce_exp();
        // Scaling in two halves reaches the subnormal numbers and infinity with no special case.
        let half = (rounded - ROUNDER).mul_add(0.5, ROUNDER);
        let first = half.power_of_two();
        fraction.mul_add(first, first) * (rounded - half + ROUNDER).power_of_two()
    }

    /// The natural logarithm.
    #[inline(always)]
    pub fn ln(self) -> Self {
        if (self.ge(f64::MIN_POSITIVE) & self.le(f64::MAX)).all() {
            return self.ln_of_normal();
        }
        let mut values = self.to_array();
        each_lane(&mut values, f64::ln);
        (self.ge(f64::MIN_POSITIVE) & self.le(f64::MAX)).select(self.ln_of_normal(), Self::new(self.simd(), values))
    }

    /// Writes x as 2ⁿ(1 + f) with 1 + f within √2 of 1, and ln(1 + f) as 2 atanh(f/(2 + f)).
    #[inline(always)]
    fn ln_of_normal(self) -> Self {
        let shifted = self.bits() + (1.0f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        let n = Self::from_bits((shifted >> MANTISSA_BITS) + ROUNDER.to_bits()) - (ROUNDER + EXPONENT_BIAS as f64);
        let f = Self::from_bits((shifted & ((1 << MANTISSA_BITS) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
        let s = f / (f + 2.0);
        let square = s * s;
        // 2s = f − s·f, which keeps the rounding error of s out of the leading term.
        let rest = s.mul_add(square.mul_sub(square.polynomial(&ATANH), f), n * LN_2[1]);
        n.mul_add(LN_2[0], rest + f)
    }

    /// The sine and the cosine.
    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        let rounded = self.mul_add(FRAC_2_PI, ROUNDER);
        let n = rounded - ROUNDER;
        let r = n.mul_add(-HALF_PI[2], n.mul_add(-HALF_PI[1], n.mul_add(-HALF_PI[0], self)));
        let square = r * r;
        let sin = r * square.mul_add(square.polynomial(&SIN), 1.0);
        let cos = square.mul_add(square.mul_sub(square.polynomial(&COS), 0.5), 1.0);

        let quadrant = rounded.bits();
        let odd = Mask((quadrant & 1).simd_eq(1));
        let sin_sign = (quadrant & 2) << 62;
        let cos_sign = ((quadrant + 1) & 2) << 62;
        let (sin, cos) = (odd.select(cos, sin), odd.select(sin, cos));
        let (sin, cos) = (Self::from_bits(sin.bits() ^ sin_sign), Self::from_bits(cos.bits() ^ cos_sign));
        // Adding the reduction's zero terms would turn −0 into +0.
        let sin = self.equals(0.0).select(self, sin);

        let large = self.abs().gt(LARGEST_ANGLE);
        if !large.any() {
            return (sin, cos);
        }
        let (mut sines, mut cosines) = (self.to_array(), self.to_array());
        each_lane(&mut sines, f64::sin);
        each_lane(&mut cosines, f64::cos);
        (large.select(Self::new(self.simd(), sines), sin), large.select(Self::new(self.simd(), cosines), cos))
    }

    /// The angle of the point (`x`, `self`), from −π to π.
    #[inline(always)]
    pub fn atan2(self, x: Self) -> Self {
        let steep = self.abs().gt(x.abs());
        let (small, large) = (steep.select(x, self).abs(), steep.select(self, x).abs());
        // Past a ratio of ½, measure from the diagonal: the difference of the sides is then exact.
        let diagonal = (small + small).gt(large);
        let t = diagonal.select(small - large, small) / diagonal.select(small + large, large);
        let square = t * t;
        let angle = (t * square).mul_add(square.polynomial(&ATAN), t) + diagonal.select(FRAC_PI_4, 0.0);
        let angle = steep.select(FRAC_PI_2 - angle, angle);
        let angle = x.lt(0.0).select(PI - angle, angle).copysign(self);

        let ordinary = large.gt(0.0) & large.lt(f64::MAX / 2.0);
        if ordinary.all() {
            return angle;
        }
        ordinary.select(angle, Self::new(self.simd(), atan2_of_each_lane(self.to_array(), x.to_array())))
    }
}

/// The slow path for zeros, infinities and other rare arguments.
#[cold]
fn each_lane(values: &mut [f64; LANES], function: fn(f64) -> f64) {
    *values = values.map(function);
}

#[cold]
fn atan2_of_each_lane(y: [f64; LANES], x: [f64; LANES]) -> [f64; LANES] {
    std::array::from_fn(|i| y[i].atan2(x[i]))
}
