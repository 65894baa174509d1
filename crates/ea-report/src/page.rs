//! The page's frame, and the pieces that its sections are built from.

use crate::chart::{Chart, sheet};
use crate::{Error, text};
use ea_earnings::ChainFit;
use maud::{DOCTYPE, Markup, PreEscaped, html};

const SYNTHETIC: &str = "Synthetic quotes, not market data";

pub(crate) fn document(fit: &ChainFit, sections: &[Markup]) -> Markup {
    let symbol = fit.symbol.as_deref().unwrap_or("Stock");
    let subject = if fit.event.is_some() { "earnings move" } else { "implied volatility" };
    let quoted = text::date(fit.as_of.date());
    let time = format!("{:02}:{:02}", fit.as_of.hour(), fit.as_of.minute());
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (symbol) " " (subject) ", " (quoted) @if fit.synthetic { " (synthetic)" } }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    h1 { bdi { (symbol) } " " (subject) }
                    p {
                        "Stock at " (text::fixed(fit.spot, 2)) " on " (quoted) ", " (time) " New York."
                        @if let Some(&earnings) = fit.inputs.earnings.first() {
                            " Earnings on " (text::announcement(earnings)) "."
                        }
                    }
                    @if fit.synthetic { p.synthetic { (SYNTHETIC) } }
                }
                main { @for section in sections { (section) } }
                footer {
                    @if fit.synthetic { (SYNTHETIC) ". " }
                    "Made by ea " (env!("CARGO_PKG_VERSION")) ". Volatilities are annual, on ACT/365. "
                    "Chances are risk-neutral: they are what the options charge for, and include any risk premium."
                }
            }
        }
    }
}

pub(crate) fn figure(chart: &Chart) -> Result<Markup, Error> {
    let svg = sheet(std::slice::from_ref(chart), 1)?;
    Ok(html! { figure role="img" aria-label=(chart.title()) { (PreEscaped(svg)) } })
}

/// A table whose first column names its rows. It scrolls sideways where the screen is too narrow for it.
pub(crate) fn table<Row: AsRef<[String]>>(header: &[&str], rows: impl IntoIterator<Item = Row>) -> Markup {
    html! {
        div.table {
            table {
                thead { tr { @for name in header { th scope="col" { (name) } } } }
                tbody { @for row in rows { tr { @for cell in row.as_ref() { td { (cell) } } } } }
            }
        }
    }
}
