//! A header, read as the place of each field of one contract a row, or of a call and a put side by side.

use crate::{
    Field, OptionType, PriceSource,
    names::{Likeliest, Match, Role, key},
    table::Row,
};

/// Where one contract's fields are.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Side {
    /// For each role, the columns to try in turn.
    columns: [Vec<usize>; Role::COUNT],
    /// The type that the header gives this side.
    pub option_type: Option<OptionType>,
    /// Whether that type rests only on the custom of putting calls on the left.
    pub by_custom: bool,
    /// Whether the contract symbol is this side's own, and so tells its type.
    pub own_symbol: bool,
}

impl Side {
    pub fn columns(&self, role: Role) -> &[usize] {
        &self.columns[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        !self.columns(role).is_empty()
    }

    /// The cell of the best column for `role`, or nothing.
    pub fn cell<'r>(&self, role: Role, row: &'r Row) -> &'r str {
        self.columns(role).first().map_or("", |&column| row.cell(column))
    }

    /// The cells that are not empty of all the columns for `role`, best first.
    pub fn cells<'r>(&self, role: Role, row: &'r Row) -> impl Iterator<Item = &'r str> {
        self.columns(role).iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    fn whole_row(matches: &[Match]) -> Self {
        let mut side = Self { columns: Default::default(), option_type: None, by_custom: false, own_symbol: true };
        matches.iter().filter(|m| m.side.is_none()).for_each(|m| side.columns[m.role as usize].push(m.column));
        side
    }

    /// The half of a row for `option_type`. Of two columns with the same name it takes the left one or the right one.
    fn half(matches: &[Match], option_type: OptionType, on_left: bool, by_custom: bool) -> Self {
        let mut side =
            Self { columns: Default::default(), option_type: Some(option_type), by_custom, own_symbol: false };
        for named in matches.iter().filter(|m| m.side == Some(option_type)) {
            side.columns[named.role as usize].push(named.column);
            side.own_symbol |= named.role == Role::Contract;
            side.by_custom &= !is_price(named.role);
        }
        let plain: Vec<&Match> = matches.iter().filter(|m| m.side.is_none()).collect();
        for same_name in plain.chunk_by(|a, b| (a.role, a.rank) == (b.role, b.rank)) {
            let first = same_name[0];
            if same_name.len() > 1 && first.role.has_sides() && !first.is_outer() {
                side.columns[first.role as usize].push(same_name[usize::from(!on_left)].column);
                side.own_symbol |= first.role == Role::Contract;
            } else if !is_price(first.role) && first.role != Role::Type {
                side.columns[first.role as usize].push(first.column);
            }
        }
        side
    }

    fn has_prices(&self, source: PriceSource) -> bool {
        match source {
            PriceSource::Quotes => self.has(Role::Bid) && self.has(Role::Ask),
            PriceSource::Last => self.has(Role::Last),
        }
    }

    fn is_usable(&self) -> bool {
        (self.has(Role::Strike) || self.has(Role::Contract))
            && [Role::Bid, Role::Ask, Role::Last].iter().any(|&r| self.has(r))
    }
}

fn is_price(role: Role) -> bool {
    matches!(role, Role::Bid | Role::Ask | Role::Last)
}

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub header: Row,
    pub sides: Vec<Side>,
    /// The roles that some column could play, in order.
    pub roles: Vec<Role>,
    /// The column of OptionMetrics' security number, the one symbol that is a number.
    pub numbered_symbol: Option<usize>,
    /// Whether the names are those of OptionMetrics, which gives strikes in thousandths.
    pub hints_thousandths: bool,
    /// Whether the time column's name says that it is in UTC.
    pub in_utc: bool,
    /// Whether a row of one contract has two columns that could equally be its bid.
    pub has_two_bids: bool,
}

impl Layout {
    /// `puts_first` is what a line above the header says of the order of the sides, if anything.
    pub fn new(header: &Row, matches: &[Match], puts_first: Option<bool>) -> Option<Self> {
        let keys: Vec<String> = header.cells().map(key).collect();
        let column = |name: &str| keys.iter().position(|key| key == name);
        // Beside a `bid_date`, as Tradier has it, `trade_date` is the contract's last trade and not the day of the
        // quotes.
        let last_trade = column("biddate").and(column("tradedate"));
        let matches: Vec<Match> =
            matches.iter().filter(|m| m.rank == 0 || Some(m.column) != last_trade).copied().collect();
        let sides = sides(&matches, puts_first);
        let chosen_symbol = matches.iter().find(|m| m.role == Role::Symbol && m.rank == 0).map(|m| m.column);
        let timed =
            |side: &Side| [Role::Date, Role::Time, Role::Updated].map(|role| side.columns(role).first().copied());
        let bids: Vec<_> = matches.iter().filter(|m| m.role == Role::Bid && m.side.is_none()).map(|m| m.rank).collect();
        Some(Self {
            header: header.clone(),
            roles: matches.chunk_by(|a, b| a.role == b.role).map(|same| same[0].role).collect(),
            has_two_bids: sides.len() == 1 && matches!(bids[..], [first, second, ..] if first == second),
            in_utc: timed(sides.first()?).into_iter().flatten().any(|column| keys[column].ends_with("utc")),
            sides,
            numbered_symbol: chosen_symbol.or(column("secid")),
            hints_thousandths: column("cpflag").and(column("strikeprice")).is_some(),
        })
    }

    /// Whether `other` reads columns of the same names, wherever they are.
    pub fn has_same_use(&self, other: &Self) -> bool {
        self.names_in_use().eq(other.names_in_use())
    }

    fn names_in_use(&self) -> impl Iterator<Item = &str> {
        self.sides.iter().flat_map(|side| &side.columns).flatten().map(|&column| self.header.cell(column))
    }

    pub fn has_prices(&self, source: PriceSource) -> bool {
        self.sides.iter().all(|side| side.has_prices(source))
    }

    pub fn has(&self, role: Role) -> bool {
        self.sides.iter().any(|side| side.has(role))
    }
}

fn sides(matches: &[Match], puts_first: Option<bool>) -> Vec<Side> {
    let prices = || matches.iter().filter(|m| is_price(m.role));
    let quoted = prices().any(|m| m.role == Role::Bid);
    let leading = |m: &&Match| m.role == if quoted { Role::Bid } else { Role::Last };
    let plain: Vec<&Match> = prices().filter(leading).filter(|m| m.side.is_none()).collect();
    let named = prices().filter(leading).any(|m| m.side.is_some() && (m.rank == 0 || plain.is_empty()));
    // One column for the type means one contract a row, whatever else repeats.
    let has_one_type =
        matches.iter().filter(|m| m.role == Role::Type && m.side.is_none() && !m.is_outer()).count() == 1;
    let repeated = matches!(plain[..], [first, second, ..] if first.rank == second.rank) && !has_one_type;
    let mut sides = if named || repeated {
        let place = |side| matches.iter().filter(|m| m.side == Some(side)).map(|m| m.column).min();
        let by_name = place(OptionType::Put).zip(place(OptionType::Call)).map(|(put, call)| put < call);
        let stated = by_name.or(puts_first);
        let half =
            |side| Side::half(matches, side, stated.unwrap_or(false) == (side == OptionType::Put), stated.is_none());
        vec![half(OptionType::Call), half(OptionType::Put)]
    } else {
        vec![Side::whole_row(matches)]
    };
    sides.retain(Side::is_usable);
    sides
}

/// The first field that keeps the likeliest header from being one.
pub(super) fn missing_field(likeliest: &Likeliest, source: PriceSource) -> Field {
    match source {
        PriceSource::Last if !likeliest.has(Role::Last) => Field::Last,
        PriceSource::Quotes if !likeliest.has(Role::Bid) => Field::Bid,
        PriceSource::Quotes if !likeliest.has(Role::Ask) => Field::Ask,
        _ if !likeliest.has(Role::Strike) && !likeliest.has(Role::Contract) => Field::Strike,
        PriceSource::Last => Field::CallLast,
        PriceSource::Quotes => Field::CallAsk,
    }
}
