//! Legendre series on [−1, 1], and their exact integrals against a wave.

use ea_core::lanes::{LANES, Lanes, Simd};
use ea_core::special::gauss_legendre;
use std::sync::LazyLock;

/// The number of nodes, and of terms in a series.
pub(super) const ORDER: usize = 3 * LANES;

/// The Gauss nodes, and what the value at each adds to every coefficient of the interpolating series.
pub(super) struct Rule {
    pub nodes: [f64; ORDER],
    pub projection: [[f64; ORDER]; ORDER],
}

pub(super) static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let points: Vec<_> = gauss_legendre(ORDER).collect();
    let nodes = std::array::from_fn(|j| points[j].0);
    let projection = std::array::from_fn(|j| {
        let (p, weight) = (polynomials(points[j].0), points[j].1);
        std::array::from_fn(|n| (n as f64 + 0.5) * weight * p[n])
    });
    Rule { nodes, projection }
});

fn polynomials(x: f64) -> [f64; ORDER] {
    let mut p = [1.0; ORDER];
    p[1] = x;
    for n in 1..ORDER - 1 {
        p[n + 1] = ((2 * n + 1) as f64 * x * p[n] - n as f64 * p[n - 1]) / (n + 1) as f64;
    }
    p
}

/// The spherical Bessel functions jₙ(ω). The integral of Pₙ(x) exp(−iωx) is 2(−i)ⁿ jₙ(ω).
#[inline(always)]
pub(super) fn spherical_bessel<S: Simd>(omega: Lanes<S>) -> [Lanes<S>; ORDER] {
    let omega = omega.abs().max(1e-9).copysign(omega);
    let (per_omega, (sin, cos)) = (1.0 / omega, omega.sin_cos());
    let mut j = [sin * per_omega; ORDER];
    j[1] = (j[0] - cos) * per_omega;
    let (j0, j1) = (j[0], j[1]);

    // The upward recurrence is stable only while n < |ω|.
    let slow = omega.abs().lt(ORDER as f64);
    if !slow.all() {
        for n in 2..ORDER {
            j[n] = (per_omega * (2 * n - 1) as f64).mul_sub(j[n - 1], j[n - 2]);
        }
    }
    if slow.any() {
        let shape = downward(slow.select(omega, 1.0));
        let scale = j0.mul_add(shape[0], j1 * shape[1]) / shape[0].mul_add(shape[0], shape[1] * shape[1]);
        for n in 0..ORDER {
            j[n] = slow.select(shape[n] * scale, j[n]);
        }
    }
    j
}

/// Miller's recurrence: jₙ(ω) up to a common factor. It runs on jₙ (2n + 1)!!/ωⁿ, which cannot overflow.
#[inline(always)]
fn downward<S: Simd>(omega: Lanes<S>) -> [Lanes<S>; ORDER] {
    const STEPS: [f64; 2 * ORDER] = {
        let (mut steps, mut n) = ([0.0; 2 * ORDER], 0);
        while n < steps.len() {
            steps[n] = -1.0 / ((2 * n + 3) * (2 * n + 5)) as f64;
            n += 1;
        }
        steps
    };
    let square = omega * omega;
    let mut shape = [omega; ORDER];
    let (mut current, mut above) = (omega.constant(1.0), omega.constant(1.0));
    for n in (0..2 * ORDER).rev() {
        (current, above) = ((square * STEPS[n]).mul_add(above, current), current);
        if n < ORDER {
            shape[n] = current;
        }
    }
    let mut power = omega.constant(1.0);
    for (n, value) in shape.iter_mut().enumerate().skip(1) {
        power *= omega * (1.0 / (2 * n + 1) as f64);
        *value *= power;
    }
    shape
}
