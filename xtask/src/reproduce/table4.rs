//! Table 4: American puts under Kou with a double-exponential announcement. Also the appendix's truncation example.

use super::artifact::{Artifact, Findings};
use super::markdown::{page, table};
use super::models::{DAY, announced, double_exponential, kou, market};
use ea_american::{BaroneAdesi, Stepping};
use ea_cli::failure::Outcome;
use ea_core::{Contract, OptionType, Strike, Years};
use ea_european::ClosedForm;

/// Half a unit in the last printed place.
const TOLERANCE: f64 = 0.005;
const EXPIRY: f64 = 0.25;
/// The announcement's time in each of the time-stepping columns.
const EVENTS: [f64; 3] = [EXPIRY - 2.0 * DAY, EXPIRY / 2.0, 3.0 * DAY];
const HEADER: [&str; 7] = ["Strike", "FST, T − 2 days", "FST, 1.5 months", "FST, 3 days", "BA_L", "BA_H", "EU"];
const STRIKES: [f64; 9] = [80.0, 85.0, 90.0, 95.0, 100.0, 105.0, 110.0, 115.0, 120.0];
const PRINTED_TRUNCATION: f64 = 143.0;

/// One half of the table: its model, and its printed prices by strike and column.
struct Half {
    kou: [f64; 5],
    jump: [f64; 3],
    printed: [[f64; 6]; 9],
}

const HALVES: [Half; 2] = [
    Half {
        kou: [0.2, 252.0, 0.5, 300.0, 300.0],
        jump: [0.5, 30.0, 30.0],
        printed: [
            [0.10, 0.10, 0.10, 0.10, 0.11, 0.10],
            [0.37, 0.37, 0.37, 0.37, 0.37, 0.37],
            [1.02, 1.02, 1.02, 1.02, 1.02, 1.02],
            [2.30, 2.31, 2.31, 2.30, 2.31, 2.29],
            [4.40, 4.42, 4.43, 4.40, 4.42, 4.38],
            [7.35, 7.39, 7.40, 7.36, 7.38, 7.32],
            [11.07, 11.11, 11.14, 11.06, 11.11, 10.98],
            [15.36, 15.40, 15.45, 15.35, 15.42, 15.20],
            [20.06, 20.07, 20.14, 20.04, 20.13, 19.77],
        ],
    },
    Half {
        kou: [0.07, 200.0, 0.5, 350.0, 350.0],
        jump: [0.5, 25.0, 25.0],
        printed: [
            [0.01, 0.01, 0.01, 0.01, 0.01, 0.01],
            [0.05, 0.05, 0.05, 0.05, 0.05, 0.05],
            [0.22, 0.22, 0.23, 0.22, 0.23, 0.22],
            [0.84, 0.86, 0.87, 0.84, 0.87, 0.84],
            [2.54, 2.60, 2.63, 2.54, 2.62, 2.53],
            [5.68, 5.81, 5.91, 5.70, 5.91, 5.66],
            [10.01, 10.10, 10.28, 10.03, 10.30, 9.87],
            [15.00, 15.00, 15.08, 15.00, 15.10, 14.57],
            [20.00, 20.00, 20.01, 20.00, 20.04, 19.45],
        ],
    },
];

pub fn reproduce() -> Outcome<Artifact> {
    let mut findings = Findings::default();
    let mut blocks = vec![
        "# Table 4: American puts under Kou".to_owned(),
        "Each cell is printed / computed. S = 100, r = 2%, T = 1/4, and a day is 1/252. The FST columns are headed by \
         the\nannouncement's date and come from `Stepping::fine`, BA_L and BA_H from `BaroneAdesi`, and EU from \
         `ClosedForm`."
            .to_owned(),
    ];
    for half in &HALVES {
        blocks.extend(half.section(&mut findings)?);
    }
    let terms = truncation()?;
    findings.compare("the truncation point", PRINTED_TRUNCATION, terms as f64, 0.0);
    blocks.push("## Truncation".to_owned());
    blocks.push(format!(
        "With S = K = 100 and κT = 100, the appendix's bound first falls below 0.01 at M = {PRINTED_TRUNCATION} as \
         printed, and at M = {terms}\nby `ClosedForm::truncation`."
    ));
    Ok(Artifact { file: "table4.md", text: page(&blocks), findings })
}

impl Half {
    fn section(&self, findings: &mut Findings) -> Outcome<[String; 3]> {
        let ([sigma, intensity, p, up, down], [u, jump_up, jump_down]) = (self.kou, self.jump);
        let (mut rows, mut largest) = (Vec::new(), 0.0_f64);
        for ((strike, printed), computed) in STRIKES.iter().zip(self.printed).zip(self.computed()?) {
            let mut row = vec![strike.to_string()];
            for ((column, printed), computed) in HEADER[1..].iter().zip(printed).zip(computed) {
                let name = format!("{column} at strike {strike} and σ = {sigma}");
                largest = largest.max(findings.compare(&name, printed, computed, TOLERANCE));
                row.push(format!("{printed:.2} / {computed:.4}"));
            }
            rows.push(row);
        }
        Ok([
            format!(
                "## σ = {sigma}, κ = {intensity}, p = {p}, λ₁ = {up}, λ₂ = {down}, u = {u}, η₁ = {jump_up}, η₂ = \
                 {jump_down}"
            ),
            table(&HEADER, rows),
            format!("Largest difference: {largest:.4}. Tolerance: {TOLERANCE}."),
        ])
    }

    /// The six columns at each strike.
    fn computed(&self) -> Outcome<Vec<[f64; 6]>> {
        let (base, jump, market) = (kou(self.kou)?, double_exponential(self.jump)?, market()?);
        let stepped = |time: f64| -> Outcome<Vec<f64>> {
            let model = announced(&base, &jump, time)?;
            Ok(Stepping::fine().prices(&model, &market, Years(EXPIRY), OptionType::Put, &STRIKES)?)
        };
        let [late, middle, early] = [stepped(EVENTS[0])?, stepped(EVENTS[1])?, stepped(EVENTS[2])?];
        let model = announced(&base, &jump, EXPIRY)?;
        let row = |index: usize| {
            let put = Contract::put(Strike(STRIKES[index]), Years(EXPIRY))?;
            let bracket = BaroneAdesi::default().bracket(&model, &market, &put)?;
            let european = ClosedForm::default().price(&model, &market, &put)?;
            Ok([late[index], middle[index], early[index], bracket.low, bracket.high, european])
        };
        (0..STRIKES.len()).map(row).collect()
    }
}

/// The jumps that the closed form must sum for an error of a cent. Small jumps keep m and α below 0.001.
fn truncation() -> Outcome<usize> {
    let model = announced(&kou([0.2, 100.0, 0.5, 300.0, 300.0])?, &double_exponential([0.5, 40.0, 40.0])?, DAY)?;
    let (market, call) = (market()?, Contract::call(Strike(100.0), Years(1.0))?);
    let expiry = market.expiry(Years(call.expiry()))?;
    let engine = ClosedForm::default().with_tolerance(0.01 / (expiry.discount() * expiry.forward()))?;
    Ok(engine.truncation(&model, &market, &call)?)
}
