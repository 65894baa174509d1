//! The constant tables of the boundary's collocation: its nodes, and the quadrature at each node.

use ea_core::{lanes::LANES, special::gauss_legendre};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

/// One number for each node, in `V` vectors.
pub(super) type Nodal<const V: usize> = [[f64; LANES]; V];

/// A point t = τ sin²θ of the integral over [0, τ]. The angle removes the square roots at both ends.
pub(super) struct Point {
    pub sine: f64,
    /// The weight of d(sin θ).
    pub weight: f64,
}

/// Collocation at the Chebyshev extrema in z = √(τ/horizon), leaving out z = 0, where the boundary is known.
pub(super) struct Scheme<const V: usize> {
    pub nodes: Nodal<V>,
    /// At most one for each node.
    pub points: Vec<Point>,
    /// For each vector of nodes, point and node j: what gⱼ adds to (y(τ − t) − y(τ))/(σ√t).
    changes: Vec<[f64; LANES]>,
    /// For each node j: what gⱼ adds to each Chebyshev coefficient of g.
    pub series: Vec<Nodal<V>>,
}

impl<const V: usize> Scheme<V> {
    const NODES: usize = V * LANES;

    pub fn new(points: usize) -> Self {
        let point = |(x, weight): (f64, f64)| {
            let (sine, cosine) = (FRAC_PI_2 * x).sin_cos();
            Point { sine, weight: FRAC_PI_2 * weight * cosine }
        };
        let points: Vec<_> = unit_rule(points).map(point).collect();
        let mut changes = Vec::new();
        for vector in 0..V {
            for point in &points {
                changes.extend((0..Self::NODES).map(|j| from_fn(|lane| Self::change(vector * LANES + lane, point, j))));
            }
        }
        let series = (0..Self::NODES).map(|j| nodal(|order| Self::coefficient(j, order))).collect();
        Self { nodes: nodal(Self::node), points, changes, series }
    }

    /// For each point in turn, one row of weights for each node j.
    #[inline(always)]
    pub fn changes(&self, vector: usize) -> std::slice::ChunksExact<'_, [f64; LANES]> {
        let size = self.points.len() * Self::NODES;
        self.changes[vector * size..][..size].chunks_exact(Self::NODES)
    }

    fn node(index: usize) -> f64 {
        (FRAC_PI_2 * (index + 1) as f64 / Self::NODES as f64).sin().powi(2)
    }

    /// The polynomial that is 1 at node `j` and 0 at the others.
    fn cardinal(j: usize, z: f64) -> f64 {
        let others = (0..Self::NODES).filter(|&other| other != j).map(Self::node);
        let own = Self::node(j);
        others.map(|other| (z - other) / (own - other)).product()
    }

    fn change(i: usize, point: &Point, j: usize) -> f64 {
        let cosine = (1.0 - point.sine * point.sine).sqrt();
        (cosine * Self::cardinal(j, Self::node(i) * cosine) - f64::from(i == j)) / point.sine
    }

    /// A Chebyshev coefficient of [`Self::cardinal`], by the discrete cosine transform.
    fn coefficient(j: usize, order: usize) -> f64 {
        let angles = (0..Self::NODES).map(|k| PI * (k as f64 + 0.5) / Self::NODES as f64);
        let terms = angles.map(|angle| Self::cardinal(j, 0.5 * (1.0 + angle.cos())) * (order as f64 * angle).cos());
        terms.sum::<f64>() * if order == 0 { 1.0 } else { 2.0 } / Self::NODES as f64
    }
}

fn nodal<const V: usize>(function: impl Fn(usize) -> f64) -> Nodal<V> {
    from_fn(|vector| from_fn(|lane| function(vector * LANES + lane)))
}

/// The points and weights of a Gauss-Legendre rule on [0, 1].
pub(super) fn unit_rule(count: usize) -> impl Iterator<Item = (f64, f64)> {
    gauss_legendre(count).map(|(x, weight)| (0.5 * (1.0 + x), 0.5 * weight))
}
