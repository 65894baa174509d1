//! A self-contained HTML report of a fitted earnings announcement.
//!
//! [`render`] turns a [`ChainFit`] into one page that needs no network and no scripts, and reads on a phone and in
//! print.
//!
//! ```no_run
#![doc = include_str!("../examples/report.rs")]
//! ```

#[doc(hidden)]
pub mod chart;
mod details;
mod lead;
mod page;
mod text;
mod the_move;
mod volatility;

use ea_earnings::ChainFit;

// The types in this crate's signatures, so that it can be a program's only dependency.
pub use ea_earnings;

/// Why a report cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The fitted model cannot price one of the curves.
    #[error("cannot draw the report: {0}")]
    Pricing(#[from] ea_earnings::Error),
    /// A chart cannot be laid out.
    #[error("cannot draw a chart: {reason}")]
    #[non_exhaustive]
    Chart {
        /// What went wrong.
        reason: String,
    },
}

/// The report of a fit, as a whole HTML document.
///
/// It leads with the implied move and the fit's warnings. Then come the jump's density, the term structure, each
/// expiry's smile, the run-up to the announcement, the comparison of models if the fit has one, the parameters, the
/// assumptions and the dropped quotes. A model with no jump has no density or run-up. Synthetic data is labelled, and
/// text from the chain's file is escaped.
///
/// Fails with [`Error::Pricing`] if the model cannot price a curve, as when the fit's fields were changed to numbers
/// that no fit gives.
///
/// ```
/// use ea_earnings::demo;
///
/// let page = ea_report::render(&demo::fitter().fit(&demo::chain()?)?)?;
/// assert!(page.starts_with("<!DOCTYPE html>") && page.contains("Implied move"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn render(fit: &ChainFit) -> Result<String, Error> {
    let sections = [
        lead::answer(fit),
        lead::warnings(fit),
        the_move::section(fit)?,
        volatility::term_structure(fit)?,
        volatility::smiles(fit)?,
        volatility::run_up(fit)?,
        details::comparison(fit),
        details::parameters(fit),
        details::assumptions(fit),
        details::dropped(fit),
    ];
    Ok(ea_market::text::visible_lines(&page::document(fit, &sections).into_string()))
}
