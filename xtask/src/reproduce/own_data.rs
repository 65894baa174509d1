//! Tables 2 and 3 from a user's own files. They go to standard output, never among the committed files.

use super::markdown::{page, table};
use super::{Item, table2, table3};
use ea_calib::{Estimate, ModelKind};
use ea_cli::failure::{Failure, Outcome};
use ea_cli::flags::{CalendarFlags, ChainFlags, FittingFlags, StockFlags};
use ea_cli::terminal::{percent, significant};
use ea_earnings::history::{History, PastMoves};
use ea_earnings::{ChainFit, Event, Fitter};
use ea_market::{Chain, Date, Earnings, PriceReader, Timing, text::visible_lines};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;

const MISSING: &str = "–";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Your own data (the tables go to standard output)")]
#[command(mut_arg("earnings_file", |argument| argument.required(false).requires("prices")))]
#[command(mut_arg("timing", |argument| argument.requires("earnings_file")))]
#[command(mut_arg("earnings_column", |argument| argument.requires("earnings_file")))]
#[command(mut_arg("paper", |argument| argument.hide(true)), mut_arg("model", |argument| argument.hide(true)))]
#[command(mut_arg("fix", |argument| argument.hide(true)), mut_arg("bound", |argument| argument.hide(true)))]
pub struct Flags {
    /// A chain, for table2; or chains of the five dates, for table3's implied columns (repeats)
    #[arg(long, value_name = "FILE")]
    chain: Vec<PathBuf>,
    /// Daily prices, for table3's historical column
    #[arg(long, value_name = "FILE", requires = "earnings_file")]
    prices: Option<PathBuf>,
    #[command(flatten)]
    calendar: Option<CalendarFlags>,
    #[command(flatten)]
    stock: StockFlags,
    #[command(flatten)]
    fitting: FittingFlags,
    #[command(flatten)]
    reading: ChainFlags,
}

impl Flags {
    /// The table that the user's files give, or `None` if there are none.
    pub fn tables(&self, items: &[Item]) -> Outcome<Option<String>> {
        let fitter = self.fitter()?;
        match (items, &self.chain[..], &self.prices) {
            (_, [], None) if fitter == Fitter::paper() => Ok(None),
            (_, [], None) => Err(Failure::usage("the flags of a fit need a chain: add --chain FILE")),
            ([] | [Item::Table2], [path], None) => calibrations(&fitter, &self.reading.reader().read(path)?).map(Some),
            ([Item::Table3], ..) | ([], _, Some(_)) => self.risk_premia(&fitter).map(Some),
            _ => Err(Failure::usage("ask for table2 with one --chain, or for table3 with --prices, --chain or both")),
        }
    }

    /// The paper's procedure, with the user's changes to it.
    fn fitter(&self) -> Outcome<Fitter> {
        let mut fitting = self.fitting.clone();
        fitting.paper = true;
        let fitter = self.stock.apply(fitting.fitter()?);
        if fitting.model.is_some() || *fitter.calibration() != fitter.calibration().clone().without_constraints() {
            return Err(Failure::usage("the tables set their own models: use `ea fit` for --model, --fix and --bound"));
        }
        Ok(fitter)
    }

    fn risk_premia(&self, fitter: &Fitter) -> Outcome<String> {
        let mut warnings = Vec::new();
        let (past, events) = (self.past_moves(&mut warnings)?, self.implied_events(fitter, &mut warnings)?);
        let rows = table3::PRINTED.iter().map(|row| {
            let (past, event) = (past.get(&row.date), events.get(&row.date));
            let historical = past.map(|past| past.volatility);
            let implied = [event.map(|event| event.volatility), event.and_then(|event| event.term_structure_estimate)];
            let mut cells = vec![row.date.to_string(), beside(row.historical, historical, 2)];
            for (index, implied) in implied.into_iter().enumerate() {
                let ratio = historical.zip(implied).map(|(historical, implied)| historical / implied);
                cells.extend([beside(row.implied[index], implied, 2), beside(row.ratios[index], ratio, 1)]);
            }
            cells.push(past.map_or(MISSING.to_owned(), |past| format!("{} from {}", past.count, past.moves[0].date)));
            cells
        });
        let table = table(&[&table3::HEADER[..], &["Past moves"]].concat(), rows);
        let note = "Each cell is printed / computed. The printed values are IBM's, with moves from 1994.";
        Ok(with_warnings(page(&["# Table 3, from your data", note, &table]), warnings))
    }

    /// The moves up to each of the table's dates that has enough of them.
    fn past_moves(&self, warnings: &mut Vec<String>) -> Outcome<BTreeMap<Date, PastMoves>> {
        let mut found = BTreeMap::new();
        let (Some(path), Some(calendar)) = (&self.prices, &self.calendar) else { return Ok(found) };
        let prices = ea_cli::configured!(PriceReader::default(), &self.reading.table).read(path)?;
        let dates = calendar.read(self.reading.table.date_order)?;
        let history = calendar.timing.into_iter().fold(History::default(), History::with_timing);
        for row in table3::PRINTED.iter().rev() {
            match history.with_until(row.date).measure(&prices, &dates) {
                Ok(past) => {
                    // The last date's moves include those of every other, and so do its warnings.
                    warnings.extend(past.warnings.iter().filter(|_| found.is_empty()).cloned());
                    found.insert(row.date, past);
                }
                Err(error) if found.is_empty() => return Err(error.into()),
                Err(error) => warnings.push(format!("{}: {error}", row.date)),
            }
        }
        Ok(found)
    }

    /// The fitted announcement on each of the table's dates that has a chain.
    fn implied_events(&self, fitter: &Fitter, warnings: &mut Vec<String>) -> Outcome<BTreeMap<Date, Event>> {
        let is_wanted = |date: Date| table3::PRINTED.iter().any(|row| row.date == date);
        let mut chains = BTreeMap::new();
        for path in &self.chain {
            let before = chains.len();
            for chain in self.reading.reader().chains(path)? {
                let chain = match chain {
                    Err(bad) if bad.date.is_some_and(|date| !is_wanted(date)) => continue,
                    other => other?,
                };
                let date = chain.as_of().date();
                if is_wanted(date) && chains.insert(date, chain).is_some() {
                    return Err(Failure::Error(format!("there are two chains for {date}: choose one with --symbol")));
                }
            }
            if chains.len() == before {
                let dates = table3::PRINTED.map(|row| row.date.to_string()).join(", ");
                return Err(Failure::Error(format!("{} has no chain of any of {dates}", path.display())));
            }
        }
        let mut events = BTreeMap::new();
        for (date, chain) in chains {
            let given = Some(self.stock.earnings.clone()).filter(|given| !given.is_empty());
            let earnings = given.unwrap_or(vec![Earnings::new(date, Timing::AfterClose)?]);
            let fit = fitter.clone().with_earnings(earnings).fit(&chain);
            let fit = fit.map_err(|error| Failure::Error(format!("the chain of {date}: {error}")))?;
            warnings.extend(fit.warnings.iter().map(|warning| format!("{date}: {warning}")));
            events.extend(fit.event.map(|event| (date, event)));
        }
        Ok(events)
    }
}

fn calibrations(fitter: &Fitter, chain: &Chain) -> Outcome<String> {
    let kinds = ModelKind::of_the_paper();
    let fit = |&kind: &ModelKind| {
        table2::fitter_for(kind, fitter).fit(chain).map_err(|error| Failure::Error(format!("{kind}: {error}")))
    };
    // Every fit is finished first, so that the error is always that of the first row to fail.
    let fits = kinds.par_iter().map(fit).collect::<Vec<_>>().into_iter().collect::<Outcome<Vec<_>>>()?;
    let rows = kinds.iter().zip(&fits).map(|(kind, ChainFit { fit, .. })| {
        vec![
            format!("{kind}{}", if fit.converged { "" } else { " (not converged)" }),
            fit.quotes_used.to_string(),
            significant(fit.price_rmse, 3),
            format!("{:.2}", 100.0 * fit.iv_rmse),
            fit.parameters.iter().map(parameter).collect::<Vec<_>>().join(", "),
        ]
    });
    let header = ["Model", "Quotes", "Price error (rms)", "Vol points (rms)", "Parameters ± standard errors"];
    let title = format!("# Table 2, from your chain of {}", chain.as_of().date());
    // That the poorer models miss is the table's point, so only the best one's warnings are news.
    let best = fits.iter().min_by(|a, b| a.fit.price_rmse.total_cmp(&b.fit.price_rmse));
    Ok(with_warnings(page(&[title, table(&header, rows)]), best.map(|fit| fit.warnings.clone()).unwrap_or_default()))
}

fn parameter(estimate: &Estimate) -> String {
    let doubt = estimate
        .standard_error
        .map_or(format!("({})", estimate.standing), |error| format!("± {}", significant(error, 2)));
    format!("{} = {} {doubt}", table2::symbol(&estimate.name), significant(estimate.value, 4))
}

fn beside(printed: f64, computed: Option<f64>, places: usize) -> String {
    format!("{} / {}", percent(printed, places), computed.map_or(MISSING.to_owned(), |value| percent(value, places)))
}

/// Warnings can quote the user's files, so they lose their hidden characters.
fn with_warnings(text: String, warnings: Vec<String>) -> String {
    let line = |warning: &String| format!("- {}\n", visible_lines(warning));
    if warnings.is_empty() {
        text
    } else {
        format!("{text}\n## Warnings\n\n{}", warnings.iter().map(line).collect::<String>())
    }
}
