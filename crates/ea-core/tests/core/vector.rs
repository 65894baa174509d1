//! Vector and special functions, against the standard library and 40-digit values.

use crate::{at_every_level, table};
use ea_core::{special, vector};

const SPECIAL: [f64; 14] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
    f64::MAX,
    f64::MIN,
    f64::MIN_POSITIVE,
    5e-324,
    -745.0,
    709.78,
    1e22,
];

/// The number of doubles from one to the other. NaN is near only itself, and zeros must agree in sign.
fn ulps(a: f64, b: f64) -> u64 {
    if a.is_nan() && b.is_nan() { 0 } else { a.to_bits().abs_diff(b.to_bits()) }
}

/// Evenly scattered points, in a count that leaves a ragged last vector.
fn scatter(low: f64, high: f64) -> impl Iterator<Item = f64> + Clone {
    (1..=50_003).map(move |i| low + (high - low) * (f64::from(i) * 0.618_033_988_749_895).fract())
}

fn assert_within(limit: u64, name: &str, inputs: &[f64], ours: impl Fn(&mut [f64]), exact: impl Fn(usize) -> f64) {
    at_every_level(|level| {
        let mut values = inputs.to_vec();
        ours(&mut values);
        for (i, value) in values.into_iter().enumerate() {
            assert!(
                ulps(value, exact(i)) <= limit,
                "{name}({:e}) at {level}: {value:e}, not {:e}",
                inputs[i],
                exact(i)
            );
        }
    });
}

#[test]
fn exp_is_within_one_ulp() {
    let x: Vec<_> = scatter(-750.0, 712.0).chain(scatter(-2.0, 2.0)).chain(SPECIAL).collect();
    assert_within(1, "exp", &x, vector::exp, |i| x[i].exp());
}

#[test]
fn ln_is_within_one_ulp() {
    let x: Vec<_> = scatter(-745.0, 709.0).map(f64::exp).chain(scatter(0.5, 2.0)).chain(SPECIAL).collect();
    assert_within(1, "ln", &x, vector::ln, |i| x[i].ln());
}

#[test]
fn sine_and_cosine_are_within_two_ulps() {
    let near_zeros = (1..2000).map(|n| f64::from(n) * std::f64::consts::FRAC_PI_2);
    let x: Vec<_> = scatter(-7.0, 7.0).chain(scatter(-4e6, 4e6)).chain(near_zeros).chain(SPECIAL).collect();
    assert_within(2, "sin", &x, |v| vector::sin_cos(v, &mut vec![0.0; v.len()]).unwrap(), |i| x[i].sin());
    assert_within(2, "cos", &x, |v| vector::sin_cos(&mut v.to_vec(), v).unwrap(), |i| x[i].cos());
    assert!(vector::sin_cos(&mut [0.0], &mut []).is_err());
}

#[test]
fn atan2_is_within_two_ulps() {
    let circle = scatter(-3.2, 3.2).zip(scatter(-3e4, 3e4)).map(|(angle, size)| {
        let radius = (size % 600.0).exp();
        (radius * angle.sin(), radius * angle.cos())
    });
    let (y, x): (Vec<_>, Vec<_>) = circle.chain(SPECIAL.into_iter().flat_map(|y| SPECIAL.map(|x| (y, x)))).unzip();
    assert_within(2, "atan2", &y, |v| vector::atan2(v, &x).unwrap(), |i| y[i].atan2(x[i]));
}

#[test]
fn normal_cdf_is_within_six_ulps() {
    let mut rows: Vec<(f64, f64)> = serde_json::from_value(table("normal_cdf")).unwrap();
    rows.extend([(f64::INFINITY, 1.0), (f64::NEG_INFINITY, 0.0), (f64::MIN, 0.0), (0.0, 0.5), (f64::NAN, f64::NAN)]);
    let (x, exact): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    assert_within(6, "vector Φ", &x, vector::normal_cdf, |i| exact[i]);
    assert_within(6, "Φ", &x, |v| v.iter_mut().for_each(|x| *x = special::normal_cdf(*x)), |i| exact[i]);
}

#[test]
fn erfcx_is_within_six_ulps() {
    for (x, exact) in serde_json::from_value::<Vec<(f64, f64)>>(table("erfcx")).unwrap() {
        assert!(ulps(special::erfcx(x), exact) <= 6, "erfcx({x}) = {}, not {exact}", special::erfcx(x));
    }
}
