//! The top of the page: the answer, and the reasons to doubt it.

use crate::text::{day, fixed, percent, plain};
use ea_earnings::{ChainFit, Event};
use maud::{Markup, html};

pub(crate) fn answer(fit: &ChainFit) -> Markup {
    html! {
        section.answer {
            @if let Some(event) = &fit.event {
                (implied_move(fit, event))
            } @else {
                h2 { "Volatility" }
                p.headline { strong { (percent(fit.base_volatility, 1)) } span { "at the money, over 30 days" } }
                p.note { "This model has no announcement, so it implies no move." }
            }
        }
    }
}

fn implied_move(fit: &ChainFit, event: &Event) -> Markup {
    let amount = |fraction: f64| fixed(fraction * fit.spot, 2);
    let range = |low, high, places| format!("range {} to {}", percent(low, places), percent(high, places));
    html! {
        h2 { "Implied move" }
        p.headline {
            strong { "±" (percent(event.expected_abs_move, 1)) }
            span { (range(event.move_low, event.move_high, 1)) }
        }
        p {
            "That is ±" (amount(event.expected_abs_move)) " a share, with a range of "
            (amount(event.move_low)) " to " (amount(event.move_high)) "."
        }
        p.note {
            "The move is the average size of the jump on the announcement, up or down. "
            "Other sizes within its range fit the quotes nearly as well."
        }
        dl {
            (fact("Jump std dev", &percent(event.volatility, 2), &range(event.low, event.high, 2)))
            @if let Some(straddle) = event.straddle {
                @let (price, strike) = (fixed(straddle.price, 2), plain(straddle.strike));
                @let terms = format!("{price} at strike {strike}, {}", day(straddle.expiry));
                (fact("First straddle", &percent(straddle.price / fit.spot, 1), &terms))
            }
            @if let Some(row) = fit.front_after_announcement() {
                @let forecast = format!("{} → {}", percent(row.atm_iv, 0), percent(row.atm_iv_after, 0));
                (fact("Front volatility", &forecast, &format!("{} expiry, now and the day after", day(row.expiry))))
            }
            (fact("Base volatility", &percent(fit.base_volatility, 1), "30 days, with no earnings"))
        }
    }
}

fn fact(name: &str, value: &str, note: &str) -> Markup {
    html! { div { dt { (name) } dd { strong { (value) } } dd.note { (note) } } }
}

pub(crate) fn warnings(fit: &ChainFit) -> Markup {
    html! {
        @if !fit.warnings.is_empty() {
            section.warnings { h2 { "Warnings" } ul { @for warning in &fit.warnings { li { (warning) } } } }
        }
    }
}
