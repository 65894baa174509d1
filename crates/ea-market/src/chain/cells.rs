//! The cells of one contract, read into an entry.

use super::{
    ChainReader,
    context::{Context, Notes},
    dates::Memory,
    entry::{Deliverable, Entry},
    layout::{Layout, Side},
};
use crate::{
    Error, Exercise, OptionType, PriceSource,
    cell::{Contract, Conventions, Number, Ticker, is_missing, option_type},
    names::Role,
    skipped::Fault,
    table::Row,
};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// What an exchange column says of a quote that is the best of all exchanges.
const COMPOSITES: [&str; 7] = ["", "*", "composite", "nbbo", "opra", "smart", "all"];

/// One side of one row.
pub(super) struct Cells<'a> {
    pub layout: &'a Layout,
    pub side: &'a Side,
    pub row: &'a Row,
    pub context: &'a Context,
    pub conventions: &'a Conventions,
    pub reader: &'a ChainReader,
}

impl Cells<'_> {
    pub fn text(&self, role: Role) -> &str {
        self.side.cell(role, self.row)
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = &str> {
        self.side.cells(role, self.row)
    }

    /// The entry, or none for the empty half of a row.
    pub fn entry(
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
            exchange: self.exchange(contract),
            type_by_custom,
            hints_thousandths: self.layout.hints_thousandths,
        }))
    }

    pub fn symbol(&self, contract: Option<Contract>) -> Option<Ticker> {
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
        let (title, wanted) = (self.context.symbol, self.reader.settings.symbol.as_ref());
        let of_root = |root: Ticker| match title {
            Some(title) if title.same(&root.family()) || title == root || root.suffix().is_some() => title,
            _ if wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(root.as_str())) => root,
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
            Err(_) if self.reader.price != PriceSource::Last => Ok(None),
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
        if contract.is_some() && self.side.by_custom && !self.side.own_symbol {
            return Err(Fault::Row(
                "it names one contract and has two bids: choose with --column bid=#N --column ask=#N".into(),
            ));
        }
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

    fn exchange(&self, contract: Option<Contract>) -> u64 {
        let name = self.text(Role::Exchange);
        let is_composite = COMPOSITES.iter().any(|composite| composite.eq_ignore_ascii_case(name));
        let named = if is_composite { 0 } else { BuildHasherDefault::<DefaultHasher>::new().hash_one(name) };
        contract.and_then(|contract| contract.exchange).map_or(named, u64::from)
    }

    fn exercise(&self) -> Option<Exercise> {
        let is = |names: [&str; 2]| names.iter().any(|name| name.eq_ignore_ascii_case(self.text(Role::Style)));
        is(["a", "american"]).then_some(Exercise::American).or(is(["e", "european"]).then_some(Exercise::European))
    }
}
