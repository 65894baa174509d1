//! A JSON tree as rows.
//!
//! A record's nested objects become columns such as `last_quote.bid`. The plain members of the objects round it become
//! columns that start with [`OUTER`], and so do keys that are data: dates, strikes, symbols, "calls" and "puts".

use super::{Kind, Row, Sink};
use crate::{Error, cell, limits};
use std::rc::Rc;

/// Starts the name of a column that comes from an enclosing object.
pub(crate) const OUTER: &str = "../";
/// Keys under which a list of column names stands beside rows that are plain arrays.
const NAME_LISTS: [&str; 6] = ["columns", "column_names", "fields", "header", "headers", "format"];
/// Enclosing objects give this many columns at most, and long texts none, since every record repeats them.
const OUTER_COLUMNS: usize = 300;
const OUTER_TEXT: usize = 100;

pub(super) type Members = Vec<(Rc<str>, Node)>;
type Columns<'n> = Vec<(Rc<str>, &'n str)>;

#[derive(Clone)]
pub(super) enum Node {
    Scalar(Box<str>),
    Array(Vec<Node>),
    Object(Members),
}

impl Node {
    /// An object, unless it is one of pandas' columns: plain values under row numbers.
    pub fn object(members: Members) -> Self {
        let numbered = |(key, node): &(Rc<str>, Self)| node.text().is_some() && key.bytes().all(|b| b.is_ascii_digit());
        if !members.is_empty() && members.iter().all(numbered) {
            Self::Array(members.into_iter().map(|(_, node)| node).collect())
        } else {
            Self::Object(members)
        }
    }

    fn text(&self) -> Option<&str> {
        if let Self::Scalar(text) = self { Some(text) } else { None }
    }

    /// The items of an array of plain values.
    fn column(&self) -> Option<&[Self]> {
        match self {
            Self::Array(items) if items.first().is_some_and(|item| item.text().is_some()) => Some(items),
            _ => None,
        }
    }

    /// Whether there are records inside, so that this is more than a group of a record's fields.
    pub fn holds_records(&self) -> bool {
        match self {
            Self::Scalar(_) => false,
            Self::Array(items) => items.iter().any(|item| item.text().is_none()),
            Self::Object(members) => members.iter().any(|(key, node)| is_nested(key, node)) || has_columns(members),
        }
    }
}

/// Whether a member is a record or holds some, as opposed to being a field or a group of fields.
fn is_nested(key: &str, node: &Node) -> bool {
    node.holds_records() || (matches!(node, Node::Object(_)) && data_key(key).is_some())
}

/// Whether an object has arrays of one length, as a table stored by column does.
fn has_columns(members: &Members) -> bool {
    let lengths = || members.iter().filter_map(|(_, node)| node.column().map(<[Node]>::len));
    let longest = lengths().max();
    lengths().filter(|&length| Some(length) == longest).count() >= 2
}

/// The column for a key that is itself data.
fn data_key(key: &str) -> Option<&'static str> {
    if key.starts_with(|c: char| c.is_ascii_lowercase()) {
        None
    } else if cell::Contract::decode(key).is_some() {
        Some("(contract)")
    } else if cell::Written::parse(key).is_some() && !is_strike(key) {
        Some("(date)")
    } else if key.parse::<f64>().is_ok() {
        Some("(strike)")
    } else {
        cell::Ticker::in_prose(key).map(|_| "(symbol)")
    }
}

fn is_strike(key: &str) -> bool {
    key.parse::<f64>().is_ok_and(|number| number < 1e6)
}

/// "call" or "put", for keys such as `calls` and `putExpDateMap`.
fn side_key(key: &str) -> Option<&'static str> {
    ["call", "put"].into_iter().find(|side| key.get(..side.len()).is_some_and(|start| start.eq_ignore_ascii_case(side)))
}

/// Adds the plain members of an object, and of the objects in it, to `columns`.
fn gather<'n>(members: &'n Members, prefix: &str, columns: &mut Columns<'n>) {
    for (key, node) in members {
        if key.len() > OUTER_TEXT {
            continue;
        }
        match node {
            Node::Scalar(text) if prefix.is_empty() => columns.push((key.clone(), text)),
            Node::Scalar(text) => columns.push((format!("{prefix}{key}").into(), text)),
            Node::Object(inner) if prefix.len() < OUTER_TEXT && data_key(key).is_none() => {
                gather(inner, &format!("{prefix}{key}."), columns)
            }
            _ => {}
        }
    }
}

pub(super) struct Flattener<'a> {
    sink: Sink<'a>,
    names: Vec<Rc<str>>,
    row: Row,
    count: u64,
}

impl<'a> Flattener<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        Self { sink, names: Vec::new(), row: Row::default(), count: 0 }
    }

    pub fn document(&mut self, node: &Node) -> Result<(), Error> {
        match node.column() {
            Some(cells) => self.list(cells, None, &Vec::new()),
            None => self.visit(node, None, &Vec::new()),
        }
    }

    /// `names` are the column names for rows that are plain arrays, and `outer` has the nearest columns first.
    fn visit<'n>(&mut self, node: &'n Node, names: Option<&[Node]>, outer: &Columns<'n>) -> Result<(), Error> {
        match node {
            Node::Scalar(_) => Ok(()),
            Node::Object(members) => self.object(members, outer),
            Node::Array(items) => items.iter().try_for_each(|item| match item.column() {
                Some(cells) => self.list(cells, names, outer),
                None => self.visit(item, names, outer),
            }),
        }
    }

    fn object<'n>(&mut self, members: &'n Members, outer: &Columns<'n>) -> Result<(), Error> {
        let mut own = Columns::new();
        gather(members, "", &mut own);
        let nests = members.iter().any(|(key, node)| is_nested(key, node));
        let columnar = !nests && has_columns(members);
        let has_strike = || own.iter().any(|(name, _)| name.to_ascii_lowercase().starts_with("strike"));
        if !nests || has_strike() {
            self.record(&own, outer)?;
        }
        if !(columnar || nests) {
            return Ok(());
        }
        let own = own.iter().filter(|(_, text)| text.len() <= OUTER_TEXT);
        let own = own.map(|(name, text)| (format!("{OUTER}{name}").into(), *text));
        let outer: Columns = own.chain(outer.iter().cloned()).take(OUTER_COLUMNS).collect();
        if columnar { self.columns(members, &outer) } else { self.children(members, &outer) }
    }

    fn children<'n>(&mut self, members: &'n Members, outer: &Columns<'n>) -> Result<(), Error> {
        let names = members.iter().filter(|(key, _)| NAME_LISTS.contains(&&**key)).find_map(|(_, node)| node.column());
        for (key, node) in members.iter().filter(|(key, node)| is_nested(key, node)) {
            let from_key = match (data_key(key), side_key(key)) {
                (Some("(symbol)") | None, Some(side)) => Some(("(type)", side)),
                (name, _) => name.map(|name| (name, &**key)),
            };
            let from_key = from_key.map(|(name, text)| (format!("{OUTER}{name}").into(), text));
            self.visit(node, names, &from_key.into_iter().chain(outer.iter().cloned()).collect())?;
        }
        Ok(())
    }

    fn columns(&mut self, members: &Members, outer: &Columns) -> Result<(), Error> {
        let mut columns: Vec<_> = members.iter().filter_map(|(key, node)| Some((key, node.column()?))).collect();
        let length = columns.iter().map(|(_, items)| items.len()).max().unwrap_or(0);
        columns.retain(|(_, items)| items.len() == length);
        (0..length).try_for_each(|index| {
            let cells = columns.iter().map(|&(key, items)| (key.clone(), items[index].text().unwrap_or_default()));
            self.record(&cells.collect(), outer)
        })
    }

    /// A row that is a plain array. Without names it is like a line of CSV, and may be the header.
    fn list(&mut self, cells: &[Node], names: Option<&[Node]>, outer: &Columns) -> Result<(), Error> {
        let texts = cells.iter().map(|cell| cell.text().unwrap_or_default());
        if let Some(names) = names {
            let names =
                names.iter().map(|name| name.text().filter(|name| name.len() <= OUTER_TEXT).unwrap_or_default());
            return self.record(&names.map(Rc::from).zip(texts).collect(), outer);
        }
        self.count += 1;
        self.names.clear();
        self.send(Kind::Unknown, texts)
    }

    fn record(&mut self, own: &Columns, outer: &Columns) -> Result<(), Error> {
        if own.len() > limits::COLUMNS {
            return Err(Error::too_large("fields in a JSON record", limits::COLUMNS));
        }
        if own.is_empty() {
            return Ok(());
        }
        self.count += 1;
        let columns = || own.iter().chain(outer);
        if !columns().map(|(name, _)| name).eq(&self.names) {
            self.names = columns().map(|(name, _)| name.clone()).collect();
            self.send(Kind::Names, columns().map(|(name, _)| &**name))?;
        }
        self.send(Kind::Values, columns().map(|(_, text)| *text))
    }

    fn send<'t>(&mut self, kind: Kind, cells: impl Iterator<Item = &'t str>) -> Result<(), Error> {
        self.row.start(self.count, kind);
        cells.for_each(|cell| self.row.push(cell));
        self.row.send(self.sink)
    }
}
