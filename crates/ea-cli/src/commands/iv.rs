//! `ea iv`.

use crate::flags::{CaseFlags, parse_number};
use crate::{failure::Outcome, terminal};
use ea_earnings::case::VolatilityCase;
use serde_json::json;

/// Find the flat Black-Scholes volatility of a price
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  ea iv --price 4.45 --type call --spot 100 --strike 100 --expiry 0.1 --rate 0.05
  ea iv --price 17.46 --type put --exercise american --spot 100 --strike 110 --expiry 0.5 --rate 0.05
  ea iv --batch cases.jsonl")]
pub struct Args {
    /// The option's price
    #[arg(long, value_parser = parse_number, allow_negative_numbers = true)]
    #[arg(required_unless_present = "batch", conflicts_with = "batch")]
    price: Option<f64>,
    #[command(flatten)]
    case: CaseFlags,
}

fn invert(case: &str) -> Result<f64, ea_earnings::Error> {
    case.parse::<VolatilityCase>()?.implied_volatility()
}

impl Args {
    pub fn run(self) -> Outcome {
        if let Some(path) = &self.case.batch {
            return super::batch::run(path, |case| Ok(json!({"iv": invert(case)?})));
        }
        let volatility = invert(&self.case.to_json([("price", json!(self.price))])?)?;
        if self.case.json {
            return terminal::print_json(&json!({"iv": volatility}));
        }
        terminal::print(&format!("Implied volatility   {}", terminal::percent(volatility, 4)))
    }
}
