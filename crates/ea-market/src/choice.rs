//! The symbols that a file turns out to hold.

use crate::{Error, cell::Ticker, text::SHOWN_ITEMS};
use std::collections::BTreeSet;

/// Far more than there are listed stocks. Past it, further symbols go uncounted.
const MOST: usize = 100_000;

#[derive(Debug, Default)]
pub(crate) struct Symbols {
    all: BTreeSet<Ticker>,
    last: Option<Ticker>,
}

impl Symbols {
    pub fn note(&mut self, symbol: Option<Ticker>) {
        if symbol != self.last && self.all.len() < MOST {
            self.all.extend(symbol);
            self.last = symbol;
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.all.iter().map(Ticker::to_string)
    }

    /// Fails if a choice is needed and none was made, or if the choice was not `found`.
    pub fn check(&self, wanted: Option<Ticker>, found: bool) -> Result<(), Error> {
        let (symbols, count) = (self.names().take(SHOWN_ITEMS).collect(), self.count());
        match wanted {
            None if count > 1 => Err(Error::SeveralSymbols { symbols, count }),
            Some(wanted) if count > 0 && !found => {
                Err(Error::UnknownSymbol { wanted: wanted.to_string(), symbols, count })
            }
            _ => Ok(()),
        }
    }
}
