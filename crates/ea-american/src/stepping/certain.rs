//! Prices along the forward path: exact with no volatility, and the limit far from the money.

use super::march::Reading;
use super::problem::{Goal, Problem, Shock};

/// A discounted payoff and its derivative in the spot.
#[derive(Debug, Clone, Copy, Default)]
struct Payoff {
    value: f64,
    delta: f64,
}

impl Payoff {
    fn or_better(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }
}

/// The goal of the option with this strike if the stock follows its forward.
pub(super) fn reading(problem: &Problem, strike: f64) -> Reading {
    let (rate, dividend_yield) = (problem.market.rate(), problem.market.dividend_yield());
    // The stock is held net of its carry, so that only dividends move it.
    let payoff = |time: f64, stock: f64, slope: f64| {
        let (sign, shares) = (problem.option_type.sign(), (-dividend_yield * time).exp());
        let value = sign * (stock * shares - strike * (-rate * time).exp());
        Payoff::default().or_better(Payoff { value, delta: sign * slope * shares })
    };
    let (mut stock, mut slope) = (problem.market.spot(), 1.0);
    let now = payoff(0.0, stock, slope);
    let (mut best, mut last) = (now, now);
    for period in problem.periods() {
        let stationary = (rate * strike / (dividend_yield * stock)).ln() / (rate - dividend_yield);
        if (period.start..period.end).contains(&stationary) {
            best = best.or_better(payoff(stationary, stock, slope));
        }
        last = payoff(period.end, stock, slope);
        for shock in period.shocks {
            best = best.or_better(last);
            if let Shock::Dividend(dividend) = shock {
                let cash = dividend.amount() * ((dividend_yield - rate) * period.end).exp();
                stock = (stock * shock.kept() - cash).max(0.0);
                slope *= if stock > 0.0 { shock.kept() } else { 0.0 };
                last = payoff(period.end, stock, slope);
            }
        }
        best = best.or_better(last);
    }
    let (target, control) = match problem.goal {
        Goal::Premium => (best, last),
        Goal::CashEffect(_) => {
            let [_, kept] = problem.kept_at_expiry();
            (last, payoff(problem.expiry, problem.market.spot() * kept, kept))
        }
    };
    Reading {
        value: target.value - control.value,
        delta: target.delta - control.delta,
        gain_from_waiting: best.value - now.value,
        ..Reading::default()
    }
}
