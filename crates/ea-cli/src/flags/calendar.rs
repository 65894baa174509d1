//! Flags that say how to read an earnings calendar.

use super::reading::parse_column;
use crate::failure::{Failure, Outcome};
use ea_market::{DateOrder, EarningsCalendar, EarningsReader, Field, Timing};
use std::path::PathBuf;

#[derive(Debug, Clone, clap::Args)]
pub struct CalendarFlags {
    /// The earnings calendar: dates, with their timing and symbol where it has them
    #[arg(long, value_name = "FILE")]
    pub earnings_file: PathBuf,
    /// Give every release this timing, whatever the calendar says: amc is after the close, bmo before the open
    #[arg(long, value_name = "amc|bmo")]
    pub timing: Option<Timing>,
    /// Name the calendar's column that holds a field, as in date=Reported (repeats)
    #[arg(long, value_name = "FIELD=NAME", value_parser = parse_column)]
    earnings_column: Vec<(Field, String)>,
}

impl CalendarFlags {
    pub fn read(&self, date_order: Option<DateOrder>) -> Outcome<EarningsCalendar> {
        let reader = date_order.into_iter().fold(EarningsReader::default(), EarningsReader::with_date_order);
        let reader = self.earnings_column.iter().fold(reader, |reader, (field, name)| reader.with_column(*field, name));
        reader.read(&self.earnings_file).map_err(|error| {
            Failure::Error(format!(
                "in the earnings file: {}",
                error.to_string().replace("--column", "--earnings-column")
            ))
        })
    }
}
