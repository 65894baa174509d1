//! The search for a header, and what is said when it fails.

use super::{Match, Role, chosen};
use crate::{Error, Field, settings::Settings, table::Row, text::shown};

/// A header is looked for this far into a file or a sheet.
pub(crate) const HEADER_SEARCH: usize = 500;

/// The likeliest header of a file in which none was recognised, kept to say what is missing.
#[derive(Debug, Default)]
pub(crate) struct Likeliest {
    pub header: Row,
    pub matches: Vec<Match>,
    score: usize,
}

impl Likeliest {
    /// Keeps `header` if it is the likeliest so far, and says whether it is.
    pub fn offer(&mut self, header: &Row, matches: &[Match]) -> bool {
        let roles = matches.chunk_by(|a, b| a.role == b.role).count();
        let words = header.cells().filter(|cell| cell.starts_with(char::is_alphabetic)).count();
        let score = 1 + 4 * roles + words.min(12);
        let is_likeliest = score > self.score;
        if is_likeliest {
            *self = Self { header: header.clone(), matches: matches.to_vec(), score };
        }
        is_likeliest
    }

    pub fn has(&self, role: Role) -> bool {
        self.matches.iter().any(|m| m.role == role)
    }

    /// The error for a header that lacks `field`.
    pub fn lacks(&self, field: Field, has_last: bool, settings: &Settings) -> Error {
        if self.score == 0 {
            return Error::Empty { reason: "the file has no header and no records".into() };
        }
        let missing = || Error::MissingColumn { field, found: shown_names(&self.header), has_last };
        unknown_column(&self.header, settings).unwrap_or_else(missing)
    }
}

/// The first column that the user named and `header` lacks.
pub(crate) fn unknown_column(header: &Row, settings: &Settings) -> Option<Error> {
    let (field, name) = settings.columns.iter().find(|(field, name)| chosen(header, *field, name).next().is_none())?;
    Some(Error::UnknownColumn { field: *field, name: shown(name), found: shown_names(header) })
}

fn shown_names(header: &Row) -> Vec<String> {
    header.cells().filter(|name| !name.is_empty()).map(shown).collect()
}
