//! The midpoint rule, summed for many strikes at once by Clenshaw's recurrence.

use super::ladder::Block;
use ea_core::lanes::{LANES, Lanes, Simd};
use ea_core::{Complex64, dispatch};
use std::f64::consts::PI;

/// For each row of `table`, writes (1/π) Σⱼ Re[exp(−iuⱼk) rowⱼ] · step at each strike, where uⱼ = (j + ½) · step.
pub(super) fn integrate(step: f64, table: &[Complex64], width: usize, strikes: &[Block], sums: &mut [[f64; LANES]]) {
    dispatch!(simd => {
        // Several blocks at a time, since one recurrence leaves the processor waiting on itself.
        let mut first = 0;
        while strikes.len() - first > 2 {
            sum_blocks::<_, 4>(simd, step, table, width, strikes, first, sums);
            first = strikes.len().min(first + 4);
        }
        if first < strikes.len() {
            sum_blocks::<_, 2>(simd, step, table, width, strikes, first, sums);
        }
    });
}

/// With θ = step · k and yⱼ = cⱼ + 2 cos θ · yⱼ₊₁ − yⱼ₊₂, Σ cⱼ cos (j + ½)θ = (y₀ − y₁) cos θ/2, and the same sum of
/// sines is (y₀ + y₁) sin θ/2. The `width` is even.
#[inline(always)]
fn sum_blocks<S: Simd, const N: usize>(
    simd: S,
    step: f64,
    table: &[Complex64],
    width: usize,
    strikes: &[Block],
    first: usize,
    sums: &mut [[f64; LANES]],
) {
    let zero = [Lanes::splat(simd, 0.0); N];
    let (mut sin, mut cos, mut twice_cos) = (zero, zero, zero);
    for (i, block) in strikes[first..].iter().take(N).enumerate() {
        (sin[i], cos[i]) = (Lanes::new(simd, block.moneyness) * (0.5 * step)).sin_cos();
        twice_cos[i] = (sin[i] * sin[i]).mul_add(-4.0, 2.0);
    }
    for (row, sums) in table.chunks(width).zip(sums.chunks_mut(strikes.len())) {
        let (mut re_even, mut re_odd, mut im_even, mut im_odd) = (zero, zero, zero, zero);
        for [even, odd] in row.as_chunks().0.iter().rev() {
            for i in 0..N {
                re_odd[i] = twice_cos[i].mul_add(re_even[i], odd.re - re_odd[i]);
                im_odd[i] = twice_cos[i].mul_add(im_even[i], odd.im - im_odd[i]);
                re_even[i] = twice_cos[i].mul_add(re_odd[i], even.re - re_even[i]);
                im_even[i] = twice_cos[i].mul_add(im_odd[i], even.im - im_even[i]);
            }
        }
        for i in 0..N {
            let sum = (re_even[i] - re_odd[i]).mul_add(cos[i], (im_even[i] + im_odd[i]) * sin[i]);
            if let Some(out) = sums.get_mut(first + i) {
                *out = (sum * (step / PI)).to_array();
            }
        }
    }
}
