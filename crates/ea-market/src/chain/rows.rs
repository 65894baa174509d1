//! The second pass: each row as one or two contracts, or as a reason for skipping it.

use super::{
    ChainReader,
    context::{Context, Notes},
    entry::{Dating, Deliverable, Entry},
    layout::{Layout, Side},
    survey::Survey,
    walk::walk,
};
use crate::{
    Date, Error, Exercise, Moment, OptionType, calendar,
    cell::{Contract, Conventions, DateColumn, Number, Stamp, Ticker, TimeOfDay, Written, is_missing, option_type},
    names::Role,
    skipped::{Fault, Skips},
    table::{Row, Table},
};

/// What a pass leaves besides the entries.
#[derive(Debug, Default)]
pub(super) struct Leftovers {
    pub skips: Skips,
    pub notes: Notes,
}

pub(super) fn read(
    table: &Table,
    reader: &ChainReader,
    survey: &Survey,
    left: &mut Leftovers,
    mut sink: impl FnMut(Entry) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut context, mut version, mut memory) = (Context::default(), None, Memory::default());
    let wanted = reader.wanted();
    if let (true, Some(order)) = (survey.order_inferred, survey.conventions.order(DateColumn::Main)) {
        left.notes.add(format!("dates are read as {order}, since the other order puts expiries before the quotes"));
    }
    let walked = walk(table, reader, |layout, titles, row| {
        if version.replace(titles.version) != Some(titles.version) {
            context = Context::new(titles, survey, reader, table.file_name(), &mut left.notes)?;
            memory = Memory::default();
        }
        for side in &layout.sides {
            let cells = Cells { layout, side, row, context: &context, conventions: &survey.conventions, reader };
            let contract = side.cells(Role::Contract, row).find_map(Contract::decode);
            let symbol = cells.symbol(contract);
            match cells.entry(contract, symbol, &mut memory, &mut left.notes) {
                Ok(entry) => entry.map_or(Ok(()), &mut sink)?,
                Err(Fault::File(error)) => return Err(error),
                Err(Fault::Row(_)) if wanted.zip(symbol).is_some_and(|(wanted, symbol)| !wanted.same(&symbol)) => {}
                Err(Fault::Row(reason)) => left.skips.add(row.line, reason),
            }
        }
        Ok(())
    });
    walked.map(drop)
}

/// A row's trading day, its time, and where they come from.
type When = (Option<Date>, Option<Moment>, Dating);

/// The last row's dates, since the next row's are nearly always the same and calendars are slow.
#[derive(Default)]
struct Memory {
    texts: [String; 2],
    when: Option<When>,
    expiry: Option<(Date, Date)>,
}

/// One side of one row.
struct Cells<'a> {
    layout: &'a Layout,
    side: &'a Side,
    row: &'a Row,
    context: &'a Context,
    conventions: &'a Conventions,
    reader: &'a ChainReader,
}

impl Cells<'_> {
    fn text(&self, role: Role) -> &str {
        self.side.cell(role, self.row)
    }

    fn all(&self, role: Role) -> impl Iterator<Item = &str> {
        self.side.cells(role, self.row)
    }

    /// The entry, or none for the empty half of a row.
    fn entry(
        &self,
        contract: Option<Contract>,
        symbol: Option<Ticker>,
        memory: &mut Memory,
        notes: &mut Notes,
    ) -> Result<Option<Entry>, Fault> {
        if let Some(reason) = self.row.misfit(self.layout.header.len()) {
            return Err(Fault::Row(reason.into()));
        }
        let is_blank = || [Role::Bid, Role::Ask, Role::Last].iter().all(|&role| self.text(role).is_empty());
        if self.layout.sides.len() == 2 && !(self.side.own_symbol && contract.is_some()) && is_blank() {
            return Ok(None);
        }
        let strike = self.strike(contract)?;
        let (option_type, type_by_custom) = self.option_type(contract)?;
        let (session, time, dating) = self.when(memory)?;
        let root = contract.and_then(|contract| contract.root);
        let composite = |name: &str| {
            ["*", "composite", "nbbo", "opra", "smart", "all"].iter().any(|n| n.eq_ignore_ascii_case(name))
        };
        Ok(Some(Entry {
            key: (symbol, session),
            root,
            line: self.row.line,
            time,
            dating,
            expiry: self.expiry(contract, memory, notes)?,
            option_type,
            strike,
            bid: self.price(Role::Bid)?,
            ask: self.price(Role::Ask)?,
            last: self.last()?,
            spot: self.spot()?,
            deliverable: self.deliverable(root.or_else(|| self.root_column()), symbol),
            exercise: self.exercise(),
            on_one_exchange: contract.is_some_and(|c| c.on_one_exchange)
                || self.all(Role::Exchange).any(|name| !composite(name)),
            type_by_custom,
            hints_thousandths: self.layout.hints_thousandths,
        }))
    }

    fn symbol(&self, contract: Option<Contract>) -> Option<Ticker> {
        let root = contract.and_then(|contract| contract.root);
        let is_symbol = |&column: &usize| {
            let text = self.row.cell(column);
            let digits = text.bytes().filter(u8::is_ascii_digit).count();
            if Some(column) == self.layout.numbered_symbol {
                return root.is_none() || !self.layout.header.cell(column).eq_ignore_ascii_case("secid");
            }
            // NA and NAN are tickers, so only what has no letter counts as missing.
            let is_word = text.contains(char::is_alphabetic) && !text.eq_ignore_ascii_case("n/a");
            is_word && (digits < 4 || Contract::decode(text).is_none() && digits < 8) && Number::parse(text).is_none()
        };
        let columns = self.side.columns(Role::Symbol).iter().copied();
        let stated = columns.filter(is_symbol).find_map(|column| Ticker::new(self.row.cell(column)));
        let title = self.context.symbol;
        let of_root = |root: Ticker| match title {
            Some(title) if title.same(&root.family()) || title == root || root.suffix().is_some() => title,
            _ if self
                .reader
                .settings
                .symbol
                .as_ref()
                .is_some_and(|wanted| wanted.eq_ignore_ascii_case(root.as_str())) =>
            {
                root
            }
            _ => root.family(),
        };
        stated.or_else(|| root.map(of_root)).or(title)
    }

    /// The root, where it has a column of its own after the symbol's.
    fn root_column(&self) -> Option<Ticker> {
        let mut columns = self.side.columns(Role::Symbol).iter().skip(1);
        let column = columns.find(|&&column| self.layout.header.cell(column).to_ascii_lowercase().contains("root"))?;
        Ticker::new(self.row.cell(*column))
    }

    fn number(&self, role: Role) -> Result<Option<f64>, Fault> {
        let text = self.text(role);
        match self.conventions.number(text, self.row.line)? {
            None if !is_missing(text) => Err(Fault::unreadable(role, text, "a number")),
            number => Ok(number),
        }
    }

    /// Some feeds write −1 for "no quote". Adding zero turns −0 into 0.
    fn price(&self, role: Role) -> Result<Option<f64>, Fault> {
        Ok(self.number(role)?.filter(|&price| price >= 0.0).map(|price| price + 0.0))
    }

    /// A last price that cannot be read costs the row only if it is the price in use.
    fn last(&self) -> Result<Option<f64>, Fault> {
        match self.price(Role::Last) {
            Err(_) if self.reader.price != crate::PriceSource::Last => Ok(None),
            last => Ok(last?.filter(|&last| last > 0.0)),
        }
    }

    fn strike(&self, contract: Option<Contract>) -> Result<f64, Fault> {
        let strike = match (self.number(Role::Strike), contract.map(|contract| contract.strike)) {
            (Ok(Some(stated)), Some(coded)) if (stated / coded - 1000.0).abs() < 1e-6 => Some(coded),
            (Ok(Some(stated)), _) => Some(stated),
            (_, Some(coded)) => Some(coded),
            (stated, None) => stated?,
        };
        strike.filter(|&strike| strike > 0.0).ok_or_else(|| match self.side.has(Role::Strike) {
            true => Fault::unreadable(Role::Strike, self.text(Role::Strike), "a positive number"),
            false => Fault::unreadable(
                Role::Contract,
                self.text(Role::Contract),
                "an option symbol (see --column strike=NAME)",
            ),
        })
    }

    /// The type, and whether it rests on custom alone.
    fn option_type(&self, contract: Option<Contract>) -> Result<(OptionType, bool), Fault> {
        let coded = contract.filter(|_| self.side.own_symbol).map(|contract| contract.option_type);
        let stated = self.all(Role::Type).find_map(option_type).or(coded).map(|stated| (stated, false));
        let heading = self.context.option_type.filter(|_| self.text(Role::Type).is_empty()).map(|side| (side, false));
        let placed = self.side.option_type.map(|side| (side, self.side.by_custom));
        stated.or(placed).or(heading).ok_or_else(|| match self.side.has(Role::Type) {
            true => Fault::unreadable(Role::Type, self.text(Role::Type), "call or put"),
            false => {
                Fault::Row("nothing says whether it is a call or a put: name the column with --column type=NAME".into())
            }
        })
    }

    fn stamp(&self, column: DateColumn, text: &str, time: &str) -> Result<Option<Stamp>, Error> {
        let Some(written) = Written::parse(text) else { return Ok(None) };
        let Some(date) = self.conventions.date(column, written, text, self.row.line)? else { return Ok(None) };
        let zoned = |time: Option<TimeOfDay>| time.map(|time| if self.layout.in_utc { time.or_utc() } else { time });
        let stamp = Stamp::new(date, zoned(written.time));
        if stamp.moment.is_some() {
            return Ok(Some(stamp));
        }
        let Some(full) = Written::parse(time) else { return Ok(Some(Stamp::new(date, zoned(TimeOfDay::parse(time))))) };
        // A collector's clock may run past midnight or be in another zone, so it counts only if it suits the date.
        let other = self.conventions.date(column, full, time, self.row.line).ok().flatten();
        let other = other.map(|day| Stamp::new(day, zoned(full.time)));
        let suits =
            |other: &Stamp| other.session() == stamp.session() || other.moment.is_some_and(|m| m.date() == date);
        Ok(Some(Stamp { date, moment: other.filter(suits).and_then(|other| other.moment) }))
    }

    fn expiry(
        &self,
        contract: Option<Contract>,
        memory: &mut Memory,
        notes: &mut Notes,
    ) -> Result<Option<Date>, Fault> {
        let read = |text: &str| match Written::parse(text) {
            Some(written) => self.conventions.date(DateColumn::Expiry, written, text, self.row.line),
            None => Ok(None),
        };
        let first = |role| self.all(role).find_map(|text| read(text).transpose()).transpose();
        let expiry = match (first(Role::Expiry), contract) {
            (Ok(None) | Err(_), Some(contract)) => Some(contract.expiry),
            (Ok(None), None) => first(Role::KeyDate)?,
            (stated, _) => stated?,
        };
        if let (None, Some(note)) = (expiry, &self.context.expiry_note) {
            notes.add(note.clone());
        }
        let Some(expiry) = expiry.or(self.context.expiry) else {
            let fault = || Fault::unreadable(Role::Expiry, self.text(Role::Expiry), "a date (see --expiry)");
            return if self.side.has(Role::Expiry) { Err(fault()) } else { Ok(None) };
        };
        if memory.expiry.is_none_or(|known| known.0 != expiry) {
            memory.expiry = Some((expiry, calendar::last_trading_day(expiry)));
        }
        Ok(memory.expiry.map(|known| known.1))
    }

    fn when(&self, memory: &mut Memory) -> Result<When, Fault> {
        let texts = [self.text(Role::Date), self.text(Role::Time)];
        if let Some(when) = memory.when.filter(|_| memory.texts == texts) {
            return Ok(when);
        }
        let stated = self.all(Role::Date).find_map(|text| self.stamp(DateColumn::Main, text, texts[1]).transpose());
        let when = match (stated.transpose()?, self.context.stamp) {
            (Some(stamp), title) => {
                let from_title =
                    title.filter(|title| title.session() == stamp.session()).and_then(|title| title.moment);
                (Some(stamp.session()), stamp.moment.or(from_title), Dating::Column)
            }
            (None, Some(title)) => (Some(title.session()), title.moment, Dating::Title),
            (None, None) if !is_missing(texts[0]) && self.reader.as_of.is_none() => {
                return Err(Fault::unreadable(Role::Date, texts[0], "a date (see --as-of)"));
            }
            (None, None) => return Ok(self.activity()),
        };
        *memory = Memory { texts: texts.map(str::to_owned), when: Some(when), expiry: memory.expiry };
        Ok(when)
    }

    /// When this contract last moved. The latest of these dates a chain that has no other date.
    fn activity(&self) -> When {
        let stamp = |role, time| self.stamp(DateColumn::Other, self.text(role), time).ok().flatten();
        match stamp(Role::Updated, self.text(Role::UpdatedTime)) {
            Some(Stamp { moment: Some(moment), .. }) => (None, Some(moment), Dating::LastUpdate),
            // Beside times of day that have no date, a date alone marks an older trade.
            _ => match stamp(Role::Traded, "").and_then(|stamp| stamp.moment) {
                Some(moment) => (None, Some(moment), Dating::LastTrade),
                None => (None, None, Dating::Unknown),
            },
        }
    }

    fn spot(&self) -> Result<Option<f64>, Error> {
        let first = |role| {
            let positive =
                |text| self.conventions.number(text, self.row.line).map(|x| x.filter(|&x| x > 0.0)).transpose();
            self.all(role).find_map(positive).transpose()
        };
        let mid = first(Role::SpotBid)?.zip(first(Role::SpotAsk)?).map(|(bid, ask)| bid.midpoint(ask));
        Ok(first(Role::Spot)?.or(mid).or(self.context.spot.filter(|&spot| spot > 0.0)))
    }

    fn deliverable(&self, root: Option<Ticker>, symbol: Option<Ticker>) -> Deliverable {
        let size_text = self.text(Role::Size);
        let size = Number::parse(size_text).and_then(Number::certain).filter(|&size| size > 0.0).or(self.context.size);
        let suffix = root.filter(|root| Some(*root) != symbol).and_then(|root| root.suffix());
        let is_set =
            |text: &str| ["1", "1.0", "2", "true", "yes", "y"].iter().any(|word| word.eq_ignore_ascii_case(text));
        // The OCC keeps the suffix 7 for minis.
        if size == Some(10.0) || size_text.eq_ignore_ascii_case("mini") || suffix == Some(7) {
            Deliverable::Mini
        } else if size.is_some_and(|size| size != 100.0) || suffix.is_some() || self.all(Role::Adjusted).any(is_set) {
            Deliverable::Other
        } else {
            Deliverable::Standard
        }
    }

    fn exercise(&self) -> Option<Exercise> {
        let is = |names: [&str; 2]| names.iter().any(|name| name.eq_ignore_ascii_case(self.text(Role::Style)));
        is(["a", "american"]).then_some(Exercise::American).or(is(["e", "european"]).then_some(Exercise::European))
    }
}
