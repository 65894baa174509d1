//! An American option's value when the stock's path is certain: the floor under its price at any volatility.

use ea_core::{Contract, Market, Years};

/// The best discounted payoff along the forward's path.
pub(super) fn value(market: &Market, contract: &Contract) -> f64 {
    let carry = market.rate() - market.dividend_yield();
    // Between ex-dates the stock is at `net_spot` · exp(carry · t).
    let (mut net_spot, mut start, mut best) = (market.spot(), 0.0, 0.0f64);
    for dividend in market.dividends_until(Years(contract.expiry())) {
        best = best.max(best_between(net_spot, [start, dividend.time()], market, contract));
        start = dividend.time();
        net_spot = (net_spot * (1.0 - dividend.fraction()) - dividend.amount() * (-carry * start).exp()).max(0.0);
    }
    best.max(best_between(net_spot, [start, contract.expiry()], market, contract))
}

/// The discounted payoff has at most one turning point, where the dividends match the interest on the strike.
fn best_between(net_spot: f64, [start, end]: [f64; 2], market: &Market, contract: &Contract) -> f64 {
    let (rate, dividend_yield, strike) = (market.rate(), market.dividend_yield(), contract.strike());
    let payoff =
        |t: f64| contract.option_type().sign() * (net_spot * (-dividend_yield * t).exp() - strike * (-rate * t).exp());
    let turn = (rate * strike / (dividend_yield * net_spot)).ln() / (rate - dividend_yield);
    let ends = payoff(start).max(payoff(end));
    if start < turn && turn < end { ends.max(payoff(turn)) } else { ends }
}
