//! Daily prices from files.

use super::{DailyPrice, PriceHistory};
use crate::{
    Date, Error, Field,
    cell::{Conventions, DateColumn, Evidence, Number, Ticker, Written},
    choice::Symbols,
    limits,
    names::{PRICE_NAMES, Role},
    plain::{Columns, Shape},
    settings::{Settings, common_settings},
    skipped::{Fault, Skips},
    table::{Input, Row, Table},
    text::listed,
};
use std::path::Path;

/// A step in adjusted over plain close is a split if it is at least this large. Dividends make smaller ones.
const SPLIT_STEP: f64 = 1.15;

/// Reads daily prices from the same kinds of file as [`ChainReader`](crate::ChainReader).
///
/// `Open` goes with `Close` and never with `Adj Close`, which is on another basis. An adjusted close serves only to
/// find splits that the plain prices still contain, and earlier prices are then scaled for them.
///
/// ```
/// use ea_market::PriceReader;
///
/// let file = "Date,Open,Close,Adj Close\n01/17/2024,$101.00,$102.00,98.10\n01/16/2024,$99.50,$100.00,96.18\n";
/// let history = PriceReader::default().read_bytes(file.as_bytes())?;
/// assert_eq!((history.days()[0].close(), history.days()[1].open()), (100.0, 101.0));
/// # Ok::<(), ea_market::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct PriceReader {
    settings: Settings,
}

/// A row that was read: its prices, its adjusted close over its close, and its line.
type Day = (DailyPrice, Option<f64>, u64);

impl PriceReader {
    common_settings!(with numbers);

    /// Reads a file, or standard input if `path` is `-`. Fails if it cannot be read, lacks a date, open or close
    /// column, is ambiguous, gives two prices for a day, or holds several symbols of which none was chosen.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<PriceHistory, Error> {
        self.history(Input::path(path.as_ref())?)
    }

    /// Reads a file's content. Fails as [`read`](Self::read) does.
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<PriceHistory, Error> {
        self.history(Input::bytes(bytes))
    }

    fn history(&self, input: Input) -> Result<PriceHistory, Error> {
        let table = Table::open(input, |name| PRICE_NAMES.knows(name, &self.settings))?;
        let shape = Shape { names: &PRICE_NAMES, complete, guess: |_| None };
        let wanted = self.settings.symbol.as_deref().and_then(Ticker::new);
        let is_wanted = |symbol: Option<Ticker>| symbol.zip(wanted).is_none_or(|(symbol, wanted)| symbol.same(&wanted));
        let (mut evidence, mut symbols, mut found) = (Evidence::default(), Symbols::default(), None);
        shape.walk(&table, &self.settings, |columns, row| {
            evidence.date(DateColumn::Main, columns.date(row));
            [Role::Open, Role::Close].into_iter().for_each(|role| evidence.number(columns.cell(role, row)));
            let symbol = columns.symbol(row).filter(|_| Written::parse(columns.date(row)).is_some());
            symbols.note(symbol);
            found = found.or(symbol.filter(|_| is_wanted(symbol)));
            Ok(())
        })?;
        symbols.check(wanted, found.is_some())?;
        let conventions = evidence.settle(&self.settings, &table)?;
        let (mut days, mut skips) = (Vec::new(), Skips::default());
        shape.walk(&table, &self.settings, |columns, row| {
            match is_wanted(columns.symbol(row)).then(|| day(columns, row, &conventions)) {
                Some(Ok(_)) if days.len() == limits::TABLE_ROWS => {
                    return Err(Error::too_large("days", limits::TABLE_ROWS));
                }
                Some(Ok(day)) => days.extend(day),
                Some(Err(Fault::Row(reason))) => skips.add(row.line, reason),
                Some(Err(Fault::File(error))) => return Err(error),
                None => {}
            }
            Ok(())
        })?;
        if days.is_empty() {
            return Err(skips.nothing_read("daily prices"));
        }
        put_in_order(&mut days)?;
        let warnings = skips.warning().into_iter().chain(adjust_for_splits(&mut days)).collect();
        let days =
            days.iter().map(|(day, ..)| DailyPrice::new(day.date, day.open, day.close)).collect::<Result<_, _>>()?;
        Ok(PriceHistory { symbol: found.or(wanted).map(|symbol| symbol.to_string()), days, warnings })
    }
}

fn complete(columns: &mut Columns, header: &Row) -> Result<(), Field> {
    // pandas leaves the dates' column unnamed, and yfinance calls it "Price".
    let is_index = header.cell(0).is_empty() || header.cell(0).eq_ignore_ascii_case("price");
    if !columns.has(Role::Date) && !columns.has(Role::KeyDate) {
        is_index.then_some(()).ok_or(Field::Date)?;
        columns.matches.retain(|m| m.column != 0);
        columns.add(Role::Date, 0);
    }
    if !(columns.has(Role::Open) && columns.has(Role::Close)) && columns.has(Role::AdjustedOpen) {
        for (plain, adjusted) in [(Role::Open, Role::AdjustedOpen), (Role::Close, Role::AdjustedClose)] {
            columns.matches.retain(|m| m.role != plain);
            columns.matches.iter_mut().filter(|m| m.role == adjusted).for_each(|m| m.role = plain);
        }
    }
    for (role, field) in [(Role::Open, Field::Open), (Role::Close, Field::Close)] {
        // Two columns of one name are two stocks, and the user has to choose.
        let mut ranks = columns.of(role).map(|m| m.rank);
        ranks.next().filter(|&best| ranks.next() != Some(best)).ok_or(field)?;
    }
    Ok(())
}

/// The row's prices, or none if it is a note and not meant as a day.
fn day(columns: &Columns, row: &Row, conventions: &Conventions) -> Result<Option<Day>, Fault> {
    let text = columns.date(row);
    let date = Written::parse(text).map(|written| conventions.date(DateColumn::Main, written, text, row.line));
    let Some(date) = date.transpose()?.flatten() else {
        let has_price = Number::parse(columns.cell(Role::Close, row)).is_some();
        return if has_price { Err(Fault::unreadable(Role::Date, text, "a date")) } else { Ok(None) };
    };
    if let Some(reason) = row.misfit(columns.width) {
        return Err(Fault::Row(reason.into()));
    }
    let price = |role| {
        let text = columns.cell(role, row);
        let number = conventions.number(text, row.line)?.filter(|&price| super::in_range("price", price).is_ok());
        number.ok_or_else(|| Fault::unreadable(role, text, super::PRICE_RANGE))
    };
    let (open, close) = (price(Role::Open)?, price(Role::Close)?);
    let factor = price(Role::AdjustedClose).ok().map(|adjusted| adjusted / close);
    Ok(Some((DailyPrice { date, open, close }, factor, row.line)))
}

fn put_in_order(days: &mut Vec<Day>) -> Result<(), Error> {
    days.sort_by_key(|day| day.0.date);
    days.dedup_by_key(|day| day.0);
    match days.windows(2).find(|pair| pair[0].0.date == pair[1].0.date) {
        Some([one, other]) => {
            Err(Error::Conflict { what: one.0.date.to_string(), lines: (one.2, other.2), in_chain: false })
        }
        _ => Ok(()),
    }
}

/// Scales the prices before each split that the adjusted close reveals, and says where the splits are.
///
/// A spin-off or a large dividend also steps the factor, and also leaves a gap in the plain prices that is no move.
fn adjust_for_splits(days: &mut [Day]) -> Option<String> {
    let (mut scale, mut later, mut splits) = (1.0, None::<(f64, Date)>, Vec::new());
    for (day, factor, _) in days.iter_mut().rev() {
        if let (Some(factor), Some((next, date))) = (*factor, later)
            && (factor / next).ln().abs() >= SPLIT_STEP.ln()
        {
            scale *= factor / next;
            splits.push(date);
        }
        later = factor.map(|factor| (factor, day.date)).or(later);
        (day.open, day.close) = (day.open * scale, day.close * scale);
    }
    splits.reverse();
    let dates = listed(&splits, splits.len());
    (!splits.is_empty()).then(|| format!("prices are scaled for the splits that the adjusted close shows on {dates}"))
}
