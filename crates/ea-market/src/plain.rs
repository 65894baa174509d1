//! The walk that price histories and earnings calendars share: one header, and a row a day.

use crate::{
    Error, Field,
    cell::{Contract, Ticker, Written},
    names::{HEADER_SEARCH, Likeliest, Match, Role, Vocabulary, unknown_column},
    settings::Settings,
    table::{Kind, Row, Table},
};

/// Where the fields are.
#[derive(Debug, Clone)]
pub(crate) struct Columns {
    pub matches: Vec<Match>,
    pub width: usize,
}

impl Columns {
    pub fn of(&self, role: Role) -> impl Iterator<Item = &Match> {
        self.matches.iter().filter(move |m| m.role == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.of(role).next().is_some()
    }

    pub fn cell<'r>(&self, role: Role, row: &'r Row) -> &'r str {
        self.of(role).next().map_or("", |m| row.cell(m.column))
    }

    pub fn date<'r>(&self, row: &'r Row) -> &'r str {
        self.cell(if self.has(Role::Date) { Role::Date } else { Role::KeyDate }, row)
    }

    pub fn symbol(&self, row: &Row) -> Option<Ticker> {
        let mut cells = self.of(Role::Symbol).map(|m| row.cell(m.column));
        cells.find(|cell| !cell.is_empty() && Contract::decode(cell).is_none()).and_then(Ticker::new)
    }

    pub fn add(&mut self, role: Role, column: usize) {
        self.matches.push(Match { role, rank: 1, column, side: None });
    }
}

/// What tells one kind of table from another.
pub(crate) struct Shape {
    pub names: &'static Vocabulary,
    /// Completes the columns of a row that may be a header, or names the first field that it lacks.
    pub complete: fn(&mut Columns, &Row) -> Result<(), Field>,
    /// The columns of a file with no header, from its first row.
    pub guess: fn(&Row) -> Option<Columns>,
}

impl Shape {
    /// Calls `data` for each row under a header. Fails if there is no header.
    pub fn walk(
        &self,
        table: &Table,
        settings: &Settings,
        mut data: impl FnMut(&Columns, &Row) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut search = Search { likeliest: Likeliest::default(), lacking: Field::Date, found: false, rows: 0 };
        let mut columns: Option<Columns> = None;
        table.walk(|row| {
            let is_dated = |columns: &Columns| Written::parse(columns.date(row)).is_some();
            match (row.kind, &columns) {
                (Kind::Sheet, _) => (columns, search.rows) = (None, 0),
                (Kind::Unknown, _) if row.is_ornament() => {}
                (Kind::Names, _) => columns = search.header(self, row, settings),
                (_, Some(known)) if row.kind == Kind::Values || is_dated(known) => data(known, row)?,
                (Kind::Unknown, Some(known)) => match search.header(self, row, settings) {
                    None => data(known, row)?,
                    repeated => columns = repeated,
                },
                (Kind::Unknown, None) if search.rows < HEADER_SEARCH => {
                    search.rows += 1;
                    let guess = || (self.guess)(row).filter(|_| settings.columns.is_empty());
                    columns = search.header(self, row, settings).or_else(|| guess().filter(|_| search.rows == 1));
                    search.found |= columns.is_some();
                    columns.iter().filter(|columns| is_dated(columns)).try_for_each(|columns| data(columns, row))?;
                }
                _ => {}
            }
            Ok(())
        })?;
        if search.found { Ok(()) } else { Err(search.likeliest.lacks(search.lacking, false, settings)) }
    }
}

struct Search {
    likeliest: Likeliest,
    lacking: Field,
    found: bool,
    rows: usize,
}

impl Search {
    fn header(&mut self, shape: &Shape, row: &Row, settings: &Settings) -> Option<Columns> {
        let mut matches = shape.names.matches(shape.names, row, settings);
        matches.retain(|m| m.side.is_none() && (!m.is_outer() || matches!(m.role, Role::Symbol | Role::KeyDate)));
        let mut columns = Columns { matches, width: row.len() };
        let completed = (shape.complete)(&mut columns, row);
        if !self.found && self.likeliest.offer(row, &columns.matches) {
            self.lacking = completed.err().unwrap_or(Field::Date);
        }
        let is_header = completed.is_ok() && unknown_column(row, settings).is_none();
        self.found |= is_header;
        is_header.then_some(columns)
    }
}
