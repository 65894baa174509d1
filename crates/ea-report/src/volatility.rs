//! Implied volatility by expiry, by strike and over the days to come.

use crate::chart::{Axis, Chart, GREY, Mark, evenly};
use crate::text::{date, day, fixed, percent};
use crate::{Error, page};
use ea_earnings::{ChainFit, ExpiryRow, QuoteRow};
use ea_market::{Date, Moment, calendar};
use maud::{Markup, html};

const SMILE_POINTS: usize = 60;
/// The run-up follows this many expiries, over at most this many sessions before the announcement.
const RUN_UP_EXPIRIES: usize = 3;
const RUN_UP_SESSIONS: usize = 70;

fn days_to(fit: &ChainFit, expiry: Date) -> i32 {
    (expiry - fit.as_of.date()).get_days()
}

pub(crate) fn term_structure(fit: &ChainFit) -> Result<Markup, Error> {
    let curve = |volatility: fn(&ExpiryRow) -> Option<f64>| {
        fit.expiries.iter().filter_map(move |row| Some((f64::from(days_to(fit, row.expiry)), volatility(row)?)))
    };
    let (x, y) = (Axis::number("Days from the quotes to expiry").including(0.0), Axis::percent("Implied volatility"));
    let mut chart = Chart::new("At-the-money volatility", x, y).with(
        Mark::Line,
        0,
        "Model now",
        curve(|row| Some(row.atm_iv_model)),
    );
    let mut header = vec!["Expiry", "Days", "Market now", "Model now"];
    if fit.event.is_some() {
        header.extend(["Without earnings", "Day after"]);
        chart = chart.with(Mark::Line, 2, "Day after", curve(|row| row.atm_iv_after));
        chart = chart.with(Mark::Dashed, GREY, "Without earnings", curve(|row| Some(row.atm_iv_without_event)));
    }
    let rows = fit.expiries.iter().map(|row| {
        let volatilities = [Some(row.atm_iv), Some(row.atm_iv_model), Some(row.atm_iv_without_event), row.atm_iv_after];
        let cells = [day(row.expiry), days_to(fit, row.expiry).to_string()].into_iter();
        cells.chain(volatilities.map(|volatility| percent(volatility, 1))).take(header.len()).collect::<Vec<_>>()
    });
    Ok(html! {
        section.whole {
            h2 { "Term structure" }
            div.pair {
                (page::figure(&chart.with(Mark::Dots, 1, "Market now", curve(|row| Some(row.atm_iv))))?)
                div {
                    (page::table(&header, rows))
                    @if fit.event.is_some() {
                        p.note {
                            "“Without earnings” is today with the next announcement taken out. “Day after” is the "
                            "forecast for the close of the first session after it, with the stock unmoved."
                        }
                    }
                }
            }
        }
    })
}

pub(crate) fn smiles(fit: &ChainFit) -> Result<Markup, Error> {
    Ok(html! {
        section {
            h2 { "Smiles" }
            p.note {
                "Each bar runs from the bid to the ask of a fitted put or call, net of any early-exercise premium."
            }
            div.pair { @for row in &fit.expiries { (page::figure(&smile(fit, row)?)?) } }
        }
    })
}

fn smile(fit: &ChainFit, row: &ExpiryRow) -> Result<Chart, Error> {
    let quotes = || fit.quotes.iter().filter(|quote| quote.expiry == row.expiry && quote.dropped.is_none());
    let ends =
        quotes().fold((row.forward, row.forward), |ends, quote| (quote.strike.min(ends.0), quote.strike.max(ends.1)));
    let strikes = evenly(ends.0..=ends.1, SMILE_POINTS);
    let volatilities = fit.today().volatilities(row.expiry, &strikes)?;
    let model = strikes.iter().zip(volatilities).map(|(&strike, found)| (strike, found.unwrap_or(f64::NAN)));
    // A side with no volatility of its own is drawn at the mid's.
    let bar = |quote: &QuoteRow| {
        [quote.bid_iv, quote.ask_iv].map(|side| (quote.strike, side.or(quote.iv).unwrap_or(f64::NAN)))
    };
    let timing = match row.announcements {
        _ if fit.event.is_none() => String::new(),
        0 => ", before earnings".to_owned(),
        1 => String::new(),
        count => format!(", {count} announcements"),
    };
    let x = Axis::number(&format!("Strike (forward {})", fixed(row.forward, 2)));
    Ok(Chart::new(&(date(row.expiry) + &timing), x, Axis::percent("Implied volatility"))
        .with(Mark::Line, 0, "Model", model)
        .with(Mark::Bars, 1, "Bid to ask", quotes().flat_map(bar)))
}

pub(crate) fn run_up(fit: &ChainFit) -> Result<Markup, Error> {
    let Some(event) = &fit.event else { return Ok(html! {}) };
    let moments = sessions(fit, event.earnings.jump_time().date());
    let name = |&moment: &Moment| if moment == fit.as_of { "Now".to_owned() } else { day(moment.date()) };
    let x = Axis::named("Close of the session", moments.iter().map(name).collect());
    let mut chart = Chart::new("At-the-money volatility, by expiry", x, Axis::percent("Implied volatility"));
    let mut rows = Vec::new();
    for (colour, row) in fit.expiries.iter().filter(|row| row.announcements > 0).take(RUN_UP_EXPIRIES).enumerate() {
        let alive = moments.iter().filter(|&&moment| moment < calendar::close(row.expiry));
        let path = alive.map(|&moment| fit.at(moment)?.atm_volatility(row.expiry)).collect::<Result<Vec<_>, _>>()?;
        let last_before = moments.len().checked_sub(2).and_then(|index| path.get(index).copied());
        rows.push([
            day(row.expiry),
            percent(row.atm_iv_model, 1),
            percent(last_before, 1),
            percent(row.atm_iv_after, 1),
        ]);
        let points = path.iter().enumerate().map(|(session, &volatility)| (session as f64, volatility));
        chart = chart.with(Mark::Line, colour, &day(row.expiry), points);
    }
    Ok(html! {
        section.whole {
            h2 { "Run-up to the announcement" }
            div.pair {
                (page::figure(&chart)?)
                div {
                    (page::table(&["Expiry", "Model now", "Last close before", "Day after"], rows))
                    p.note {
                        "The model's volatility at each close, with the stock unmoved. The same jump is spread over "
                        "ever fewer days, which lifts the volatility with no gain to the holder of an option."
                    }
                }
            }
        }
    })
}

/// The time of the quotes, then each later close up to that of `last`. A long wait loses its earliest sessions.
fn sessions(fit: &ChainFit, last: Date) -> Vec<Moment> {
    let days = std::iter::successors(Some(last), |&day| Some(calendar::previous_trading_day(day)));
    let mut moments: Vec<_> =
        days.map(calendar::close).take_while(|&close| close > fit.as_of).take(RUN_UP_SESSIONS).collect();
    if moments.len() < RUN_UP_SESSIONS {
        moments.push(fit.as_of);
    }
    moments.reverse();
    moments
}
