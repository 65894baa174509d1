//! Figures 5 and 6: the run-up of volatility under Kou and Heston.

use super::{curve, figure, is_below, relative_gap, rises, volatility_axis};
use crate::reproduce::artifact::{Artifact, Findings};
use crate::reproduce::models::{DAY, announced, double_exponential, gaussian, heston, implied_volatility, kou, market};
use ea_cli::failure::Outcome;
use ea_core::{Base, Expiry, Jump, Model, Years};
use ea_iv::Bounds;
use ea_report::chart::{Axis, Chart, GREY, Mark, Point, evenly};

const ANNOUNCEMENT_DAY: f64 = 14.0;
const EXPIRY_DAY: f64 = 15.0;

/// Something of the model and the expiry, as they stand on each day up to the announcement.
fn run_up(base: &Base, jump: &Jump, value: impl Fn(&Model, &Expiry) -> Outcome<f64>) -> Outcome<Vec<Point>> {
    curve(&evenly(0.0..=ANNOUNCEMENT_DAY, 57), |day| {
        let model = announced(base, jump, (ANNOUNCEMENT_DAY - day) * DAY)?;
        value(&model, &market()?.expiry(Years((EXPIRY_DAY - day) * DAY))?)
    })
}

fn chart(title: &str) -> Chart {
    Chart::new(title, Axis::number("Day (announcement on 14, expiry on 15)"), volatility_axis())
}

pub fn kou_run_up() -> Outcome<Artifact> {
    let (base, fat_tailed) = (kou([0.2, 10.0, 0.5, 50.0, 50.0])?, double_exponential([0.5, 25.0, 25.0])?);
    let at_spot = |model: &Model, expiry: &Expiry| implied_volatility(model, expiry, 100.0);
    let normal = run_up(&base, &gaussian(fat_tailed.volatility())?, at_spot)?;
    let fat_tailed = run_up(&base, &fat_tailed, at_spot)?;
    let mut findings = Findings::default();
    findings.claim(rises(&normal) && rises(&fat_tailed), "volatility rises as the announcement nears");
    // With no base, the ratio would be that of the two laws' mean sizes, √π/2.
    findings.claim(relative_gap(&fat_tailed, &normal) < 0.12, "jumps of one variance give similar run-ups");
    let chart = chart("Kou at the money, with jumps of equal variance").with(Mark::Line, 0, "Gaussian", normal).with(
        Mark::Line,
        1,
        "Double-exponential",
        fat_tailed,
    );
    figure("figure5.svg", &[chart], findings)
}

pub fn heston_bounds() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    // The caption has ζ and σ₀² the other way round.
    let base = |rho: f64| heston([4.04, 0.05, 1.01, rho, 0.03]);
    let at_forward = |model: &Model, expiry: &Expiry| implied_volatility(model, expiry, expiry.forward());
    let bounds = |model: &Model, expiry: &Expiry| Bounds::new(model, Years(expiry.time()));
    let panels = [
        ("Heston with a Gaussian jump", gaussian(0.0473)?, 0.02),
        ("Heston with a double-exponential jump", double_exponential([0.5, 40.0, 40.0])?, 0.12),
    ];
    let mut charts = Vec::new();
    for (title, jump, closeness) in panels {
        let upper = run_up(&base(0.0)?, &jump, |m, e| Ok(bounds(m, e)?.upper().volatility().unwrap_or(f64::NAN)))?;
        let lower = run_up(&base(0.0)?, &jump, |m, e| Ok(bounds(m, e)?.lower()))?;
        let (plain, skewed) = (run_up(&base(0.0)?, &jump, at_forward)?, run_up(&base(-0.54)?, &jump, at_forward)?);
        findings.claim(is_below(&lower, &plain) && is_below(&plain, &upper), &format!("the bounds hold for {title}"));
        let gap = relative_gap(&plain, &upper).max(relative_gap(&skewed, &upper));
        findings.claim(gap < closeness, &format!("{title} is close to its upper bound, at either correlation"));
        charts.push(
            chart(title)
                .with(Mark::Line, 0, "ρ = 0", plain)
                .with(Mark::Dots, 2, "ρ = −0.54", skewed.into_iter().step_by(4))
                .with(Mark::Dashed, 1, "Upper bound", upper)
                .with(Mark::Dashed, GREY, "Lower bound", lower.into_iter().filter(|point| point.1 > 0.0)),
        );
    }
    figure("figure6.svg", &charts, findings)
}
