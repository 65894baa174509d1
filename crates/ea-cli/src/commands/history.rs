//! `ea history`.

use crate::failure::Outcome;
use crate::flags::{CalendarFlags, TableFlags};
use crate::terminal::{self, labelled, percent, table};
use ea_earnings::ChainFit;
use ea_earnings::history::{History, Implied, Move, PastMoves};
use ea_market::{Date, PriceReader};
use std::{collections::BTreeMap, path::PathBuf};

/// Measure how a stock moved on its past announcements
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  ea history prices.csv --earnings-file dates.csv
  ea history prices.csv --earnings-file dates.csv --timing amc --until 2013-07-16 --fit fit.json")]
pub struct Args {
    /// Daily prices, with opens and closes (- is standard input)
    prices: PathBuf,
    #[command(flatten)]
    calendar: CalendarFlags,
    /// Leave out moves before this day
    #[arg(long, value_name = "DATE", value_parser = ea_market::parse_date)]
    since: Option<Date>,
    /// Leave out moves after this day
    #[arg(long, value_name = "DATE", value_parser = ea_market::parse_date)]
    until: Option<Date>,
    /// Compare with the move that this saved fit implies
    #[arg(long, value_name = "FIT.json")]
    fit: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: TableFlags,
}

impl Args {
    pub fn run(self) -> Outcome {
        let fit = self.fit.as_ref().map(ChainFit::load).transpose()?;
        let prices = crate::configured!(PriceReader::default(), &self.reading).read(&self.prices)?;
        let history = self.calendar.timing.into_iter().fold(History::default(), History::with_timing);
        let history = self.since.into_iter().fold(history, History::with_since);
        let history = self.until.into_iter().fold(history, History::with_until);
        let past = history.measure(&prices, &self.calendar.read(self.reading.date_order)?)?;
        let past = fit.iter().try_fold(past, PastMoves::against)?;
        let printed = if self.json { terminal::print_json(&past) } else { terminal::print(&show(&past)) };
        terminal::warn(&past.warnings);
        printed
    }
}

/// The list can be long, so the answer comes after it, where the terminal stops.
fn show(past: &PastMoves) -> String {
    let change = |log_move: f64| format!("{:+.1}%", 100.0 * log_move.exp_m1());
    let row = |one: &Move| {
        let (close, open) = (format!("{:.2}", one.previous_close), format!("{:.2}", one.open));
        [format!("{} {}", one.date, one.timing), close, open, change(one.close_to_open), change(one.close_to_close)]
    };
    let moves = table(["Release", "Close before", "Open after", "To open", "To close"], past.moves.iter().map(row));
    let span =
        past.moves.first().zip(past.moves.last()).map(|(first, last)| format!(", {} to {}", first.date, last.date));
    let volatility = format!(
        "{}, 95% interval {} to {}; close to close {}",
        percent(past.volatility, 2),
        percent(past.low, 2),
        percent(past.high, 2),
        percent(past.close_to_close_volatility, 2),
    );
    let mut lines = vec![
        labelled(
            past.symbol.as_deref().unwrap_or("Stock"),
            &format!("{} moves{}", past.count, span.unwrap_or_default()),
        ),
        labelled("Average move", &format!("±{}, close to open", percent(past.mean_abs_move, 1))),
        labelled("Jump std dev", &volatility),
    ];
    lines.extend(past.implied.iter().flat_map(|implied| comparison(implied, past.count)));
    lines.extend(left_out(past));
    format!("{moves}\n\n{}", lines.join("\n"))
}

fn comparison(implied: &Implied, count: usize) -> [String; 3] {
    let now = format!(
        "±{}, with a jump std dev of {}",
        percent(implied.expected_abs_move, 1),
        percent(implied.volatility, 2)
    );
    let ratio = format!(
        "{:.2} historical to implied, 95% interval {:.2} to {:.2}",
        implied.ratio, implied.ratio_low, implied.ratio_high
    );
    let exceeded = format!(
        "{} of {count} past moves ({}) beat the implied move; the fitted jump would {} of the time",
        implied.exceeded,
        percent(implied.exceeded_share, 0),
        percent(implied.expected_share, 0),
    );
    [labelled("Implied move", &now), labelled("Ratio", &ratio), labelled("Exceeded", &exceeded)]
}

fn left_out(past: &PastMoves) -> Option<String> {
    let mut counts = BTreeMap::new();
    past.skipped.iter().for_each(|one| *counts.entry(one.reason.to_string()).or_insert(0) += 1);
    let counts: Vec<_> = counts.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
    (!counts.is_empty()).then(|| labelled("Left out", &counts.join(", ")))
}
