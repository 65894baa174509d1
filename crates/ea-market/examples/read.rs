//! Prints a file as JSON, or what was understood of it: `cargo run --example read -- chain FILE [SYMBOL]`.

use ea_market::{ChainReader, EarningsCalendar, PriceHistory};
use serde_json::to_string_pretty as json;
use std::{error::Error, io::Write, process::ExitCode};

fn describe(kind: &str, path: &str, symbol: Option<&String>) -> Result<String, Box<dyn Error>> {
    let reader = symbol.into_iter().fold(ChainReader::default(), ChainReader::with_symbol);
    Ok(match kind {
        "chain" => json(&reader.read(path)?)?,
        "count" => format!("{} usable chains", reader.chains(path)?.flatten().count()),
        "inspect" => reader.inspect(path)?.to_string(),
        "prices" => json(&PriceHistory::read(path)?)?,
        "earnings" => json(&EarningsCalendar::read(path)?)?,
        _ => return Err("usage: read chain|count|inspect|prices|earnings FILE [SYMBOL]".into()),
    })
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().collect();
    let arg = |index| args.get(index).map_or("", String::as_str);
    match describe(arg(1), arg(2), args.get(3)) {
        // A closed pipe is not an error.
        Ok(text) => drop(writeln!(std::io::stdout(), "{text}")),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
