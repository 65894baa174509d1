//! Bases and jumps: values against the oracle, and closed forms against what the cumulant alone implies.

use crate::{at_every_level, table};
use ea_core::*;

fn base_rows() -> Vec<(Base, f64, [f64; 2], [f64; 2])> {
    serde_json::from_value(table("base_cumulant")).unwrap()
}

fn jump_rows() -> Vec<(Jump, [f64; 2], [f64; 2])> {
    serde_json::from_value(table("jump_transform")).unwrap()
}

fn jumps() -> Vec<Jump> {
    let mut jumps: Vec<_> = jump_rows().into_iter().map(|row| row.0).collect();
    jumps.dedup();
    jumps
}

fn complex([re, im]: [f64; 2]) -> Complex64 {
    Complex64::new(re, im)
}

/// A built-in type seen only through the methods that a user must write.
#[derive(Debug)]
struct Bare<T>(T);

impl JumpLaw for Bare<Jump> {
    fn cumulant(&self, s: Complex64) -> Complex64 {
        self.0.cumulant(s)
    }
    fn strip(&self) -> Strip {
        self.0.strip()
    }
    fn parameters(&self) -> Vec<Parameter> {
        self.0.parameters()
    }
    fn with_values(&self, values: &[f64]) -> Result<Jump, Error> {
        self.0.with_values(values)
    }
}

impl BaseProcess for Bare<Base> {
    fn cumulant(&self, time: f64, s: Complex64) -> Complex64 {
        self.0.cumulant(time, s)
    }
    fn strip(&self, time: f64) -> Strip {
        self.0.strip(time)
    }
    fn parameters(&self) -> Vec<Parameter> {
        self.0.parameters()
    }
    fn with_values(&self, values: &[f64]) -> Result<Base, Error> {
        self.0.with_values(values)
    }
}

#[test]
fn cumulants_match_the_oracle() {
    at_every_level(|level| {
        for (base, time, s, exact) in base_rows() {
            let error = (base.cumulant(time, complex(s)) - complex(exact)).norm();
            assert!(error < 1e-14 * (1.0 + complex(exact).norm()), "{base:?} at {time}, {s:?}, {level}: {error:e}");
        }
        for (jump, s, exact) in jump_rows() {
            let error = (jump.cumulant(complex(s)).exp() - complex(exact)).norm();
            assert!(error < 1e-14, "{jump:?} at {s:?}, {level}: {error:e}");
        }
    });
}

#[test]
fn gradients_and_rates_match_differences() {
    for ((base, time, s, _), jump) in base_rows().into_iter().zip(jumps().into_iter().cycle()) {
        let s: Vec<_> = (0..11).map(|i| complex(s) + Complex64::I * f64::from(i)).collect();
        let slopes = |base: Base, jump: Jump| {
            let model = Model::new(base).with_jump(jump, [Years(0.0), Years(1.0)]).unwrap();
            let mut all = vec![Complex64::ONE; s.len() * (model.parameter_count() + 2)];
            let (values, rest) = all.split_at_mut(s.len());
            let (rates, table) = rest.split_at_mut(s.len());
            model.cumulant_gradients(Years(time), &s, values, table).unwrap();
            model.base().cumulant_rates(time, &s, rates);
            all
        };
        let differences = slopes(Base::custom(Bare(base.clone())), Jump::custom(Bare(jump.clone())));
        for (i, (ours, theirs)) in slopes(base.clone(), jump.clone()).iter().zip(differences).enumerate() {
            let row = i / s.len();
            assert!(
                (ours - theirs).norm() < 3e-6 * (1.0 + theirs.norm()),
                "{base:?} {jump:?} row {row}: {ours}, {theirs}"
            );
        }
    }
}

#[test]
fn jump_statistics_match_the_transform() {
    for jump in jumps() {
        let bare = Bare(jump.clone());
        assert!((jump.mean() - bare.mean()).abs() < 1e-10, "{jump:?}");
        assert!((jump.variance() / bare.variance() - 1.0).abs() < 1e-8, "{jump:?}");
        assert!((jump.expected_abs_move() - bare.expected_abs_move()).abs() < 1e-8, "{jump:?}");
        for probability in [0.001, 0.2, 0.5, 0.9] {
            let z = jump.quantile(probability).unwrap();
            assert!((bare.cdf(z) - probability).abs() < 1e-8, "{jump:?} at {probability}");
            assert!((bare.density(z) - jump.density(z)).abs() < 1e-6, "{jump:?} at {z}");
        }
        for law in [jump.clone(), Jump::custom(bare)] {
            assert!((law.scaled(1.5).unwrap().volatility() / jump.volatility() - 1.5).abs() < 1e-8, "{law:?}");
        }
    }
}

#[test]
fn base_variances_match_the_transform() {
    for (base, time, ..) in base_rows() {
        assert!((base.variance(time) / Bare(base.clone()).variance(time) - 1.0).abs() < 1e-6, "{base:?}");
    }
}

#[test]
fn envelopes_bound_the_transform_from_there_on() {
    let s: Vec<_> = (0..400).map(|i| Complex64::new(0.5, f64::from(i))).collect();
    for ((base, time, ..), jump) in base_rows().into_iter().zip(jumps().into_iter().cycle()) {
        let model = Model::new(base).with_jump(jump, [Years(0.0)]).unwrap();
        let (mut envelope, mut highest) = (vec![0.0; s.len()], f64::NEG_INFINITY);
        model.envelope(Years(time), &s, &mut envelope);
        for (&s, bound) in s.iter().zip(envelope).rev() {
            highest = highest.max(model.cumulant(Years(time), s).re);
            assert!(highest <= bound + 1e-10, "{model:?} at {s}");
        }
    }
}

#[test]
fn cgmy_is_continuous_through_its_poles() {
    let at =
        |y| Cgmy::new(CgmyParameters { c: 1.0, g: 5.0, m: 7.0, y }).unwrap().cumulant(1.0, Complex64::new(0.5, 3.0));
    for y in [0.0, 0.5, 1.0] {
        assert!((at(y) - (at(y - 1e-6) + at(y + 1e-6)) / 2.0).norm() < 1e-10, "y = {y}");
    }
}

#[test]
fn heston_critical_moments_solve_the_explosion_equation() {
    let heston = Heston::new(HestonParameters { kappa: 2.7, theta: 0.077, xi: 0.7075, rho: -0.54, v0: 0.073 }).unwrap();
    let strip = heston.strip(1.0);
    assert!((strip.upper() - 14.0224426426).abs() < 1e-9 && (strip.lower() + 4.7811228079).abs() < 1e-9, "{strip:?}");
    let mut moments = [0.0; 4];
    heston.log_moments(1.0, &[-4.79, -4.77, 14.0, 14.03], &mut moments);
    assert_eq!(moments.map(f64::is_finite), [false, true, true, false]);
}

#[test]
fn json_is_validated_and_round_trips() {
    for jump in jumps() {
        assert_eq!(serde_json::from_str::<Jump>(&serde_json::to_string(&jump).unwrap()).unwrap(), jump);
    }
    let message = |json| serde_json::from_str::<Base>(json).unwrap_err().to_string();
    assert!(message(r#"{"kind": "black-scholes", "sigma": -0.2}"#).starts_with("sigma is -0.2, but must be"));
    assert!(message(r#"{"kind": "black-scholes", "sigma": 0.2, "vol": 1}"#).contains("unknown field `vol`"));
}
