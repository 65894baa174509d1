//! Saving and loading fits.

use crate::{ChainFit, Error, write_atomically};
use ea_core::check;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::io::Read;
use std::{fs, path::Path};

/// The largest saved fit that is read: room for about a million quotes.
const MAX_BYTES: u64 = 512 << 20;

impl Serialize for ChainFit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ChainFit::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for ChainFit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fit = ChainFit::deserialize(deserializer)?;
        fit.validate().map_err(serde::de::Error::custom)?;
        Ok(fit)
    }
}

impl ChainFit {
    /// The JSON document. Fails only for a user-defined base or jump, which has no JSON form.
    pub fn to_json(&self) -> Result<String, Error> {
        serde_json::to_string_pretty(self)
            .map(|json| json + "\n")
            .map_err(|_| Error::malformed("a user-defined base or jump cannot be written as JSON"))
    }

    /// Reads a document of this or any earlier release. Fails with [`Error::NewerFormat`] or [`Error::Damaged`].
    pub fn from_json(json: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }
        let json = json.trim_start_matches('\u{feff}');
        let damaged = |error: serde_json::Error| Error::Damaged { reason: printable(&error.to_string()) };
        match serde_json::from_str::<Header>(json).map_err(damaged)?.format {
            format if format > Self::FORMAT => Err(Error::NewerFormat { format }),
            _ => serde_json::from_str(json).map_err(damaged),
        }
    }

    /// Reads a saved fit, in UTF-8 or in the UTF-16 that redirecting `--json` gives in Windows PowerShell. Fails as
    /// [`from_json`](Self::from_json) does, or if the file cannot be read.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, mut bytes) = (path.as_ref(), Vec::new());
        let read = fs::File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes));
        read.map_err(|source| Error::File { action: "read", path: path.to_owned(), source })?;
        Self::from_json(&encoding_rs::UTF_8.decode(&bytes).0)
    }

    /// Writes the document, or leaves the file as it was. Fails if it cannot, or as [`to_json`](Self::to_json) does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path, self.to_json()?.as_bytes())
    }

    fn validate(&self) -> Result<(), ea_core::Error> {
        check::that(
            "format",
            self.format as f64,
            (1..=Self::FORMAT).contains(&self.format),
            "one that this release knows",
        )?;
        check::positive("spot", self.spot)?;
        check::positive("parity_spot", self.inputs.parity_spot)?;
        check::that("rate", self.inputs.rate, self.inputs.rate.abs() <= 1.0, "from -1 to 1")?;
        check::count("expiries", self.expiries.len(), 1, 100_000)?;
        let mut previous = self.as_of.date();
        for row in &self.expiries {
            check::that(
                "a forward",
                row.forward,
                row.expiry > previous,
                "listed by expiry, after the day of the quotes",
            )?;
            check::positive("forward", row.forward)?;
            check::positive("atm_iv", row.atm_iv)?;
            previous = row.expiry;
        }
        for quote in &self.quotes {
            check::positive("strike", quote.strike)?;
        }
        let needed = usize::from(self.model.jump.is_some());
        check::count("event", usize::from(self.event.is_some()), needed, needed)?;
        check::count("earnings", self.inputs.earnings.len(), needed, ea_core::MAX_EVENTS)
    }
}

/// Text from a user's file, made safe for a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(400).collect()
}
