//! The jobs that the benchmarks time: their inputs, and our side of each.

mod memory;

pub use memory::peak_memory;

use ea_american::Flat;
use ea_calib::{Calibration, Objective, Quote, Slice, Surface};
use ea_core::*;
use ea_european::Fourier;
use implied_vol::{DefaultSpecialFn, PriceBlackScholes};

/// The spot of every job.
pub const SPOT: f64 = 100.0;
/// The parameters of the Heston surface.
pub const HESTON: HestonParameters = HestonParameters { kappa: 4.04, theta: 0.05, xi: 1.01, rho: -0.55, v0: 0.03 };
/// The generic start of its calibration.
pub const START: HestonParameters = HestonParameters { kappa: 2.0, theta: 0.04, xi: 0.5, rho: -0.3, v0: 0.04 };
/// Its interest rate.
pub const SURFACE_RATE: f64 = 0.02;
/// The interest rate of the flat-volatility American puts.
pub const AMERICAN_RATE: f64 = 0.05;

/// A market with no dividends.
pub fn market(rate: f64) -> Market {
    Market::new(Spot(SPOT), Rate(rate)).unwrap()
}

/// A Heston model with no announcement.
pub fn heston(parameters: HestonParameters) -> Model {
    Model::new(Heston::new(parameters).unwrap())
}

/// ACT/365.
pub fn years(days: u32) -> Years {
    Years(f64::from(days) / 365.0)
}

/// The days and strikes of each expiry of a surface.
pub type Grid = Vec<(u32, Vec<f64>)>;

/// Ten expiries of 2 to 730 days, `repeats` times over, with strikes within 0.6√T in log-moneyness.
pub fn grid(repeats: u32, strikes: u32) -> Grid {
    let days = (0..repeats).flat_map(|_| [2, 7, 14, 30, 60, 91, 182, 365, 547, 730]);
    let strike =
        |days, i| SPOT * (0.6 * years(days).0.sqrt() * (2.0 * f64::from(i) / f64::from(strikes - 1) - 1.0)).exp();
    days.map(|days| (days, (0..strikes).map(|i| strike(days, i)).collect())).collect()
}

/// The calls of the Heston surface, from nothing but the parameters.
pub fn price_surface(grid: &Grid) -> Vec<Vec<f64>> {
    let (model, market) = (heston(HESTON), market(SURFACE_RATE));
    let calls = |(days, strikes): &(u32, Vec<f64>)| {
        Fourier::default().prices(&model, &market.expiry(years(*days)).unwrap(), OptionType::Call, strikes).unwrap()
    };
    grid.iter().map(calls).collect()
}

/// Call prices as quotes.
pub fn surface(grid: &Grid, calls: &[Vec<f64>]) -> Surface {
    let slices = grid.iter().zip(calls).map(|((days, strikes), calls)| {
        let quote = |(&strike, &price)| Quote::exact(OptionType::Call, Strike(strike), Price(price)).unwrap();
        Slice::new(years(*days), Rate(SURFACE_RATE), strikes.iter().zip(calls).map(quote)).unwrap()
    });
    Surface::new(Exercise::European, slices).with_spot(Spot(SPOT)).unwrap()
}

/// Fits Heston to every quote from the generic start, by plain price errors.
pub fn calibrate(surface: &Surface) -> ea_calib::Fit {
    let calibration = Calibration::default().with_objective(Objective::Price).with_min_delta(0.0).unwrap();
    calibration.fit_from(&heston(START), surface).unwrap()
}

/// An undiscounted out-of-the-money price, with the volatility that made it.
#[derive(Debug, Clone, Copy)]
pub struct Priced {
    /// The price.
    pub price: f64,
    /// The strike. The option is a call from the spot up.
    pub strike: f64,
    /// The time to expiry.
    pub time: f64,
    /// The volatility.
    pub volatility: f64,
}

/// Quotes of 1 day to 2 years, 10% to 100% and up to four deviations out, priced by the `implied-vol` crate.
pub fn priced_quotes(count: u32) -> Vec<Priced> {
    let quote = |i: u32| {
        let [a, b, c] =
            [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902].map(|step| (f64::from(i) * step).fract());
        let (time, volatility) = (730f64.powf(a) / 365.0, 0.1 + 0.9 * b);
        let strike = SPOT * ((8.0 * c - 4.0) * volatility * time.sqrt()).exp();
        let option = PriceBlackScholes::builder().forward(SPOT).strike(strike).volatility(volatility).expiry(time);
        Priced {
            price: option.is_call(strike >= SPOT).build().unwrap().calculate::<DefaultSpecialFn>(),
            strike,
            time,
            volatility,
        }
    };
    (0..count).map(quote).collect()
}

/// Inverts the quotes from their raw numbers, a thousand at a time so that the buffers stay in the cache.
pub fn invert(quotes: &[Priced]) -> Vec<Option<f64>> {
    let quote = |quote: &Priced| {
        let expiry = Expiry::new(Forward(SPOT), Discount(1.0), Years(quote.time)).unwrap();
        let side = if quote.strike >= SPOT { OptionType::Call } else { OptionType::Put };
        ea_iv::Quote::new(Price(quote.price), &expiry, side, Strike(quote.strike))
    };
    let (mut batch, mut results, mut found) = (Vec::new(), Vec::new(), Vec::with_capacity(quotes.len()));
    for quotes in quotes.chunks(1000) {
        batch.clear();
        batch.extend(quotes.iter().map(quote));
        ea_iv::implied_volatilities_into(&batch, &mut results);
        found.extend(results.iter().map(|result| result.as_ref().ok().copied()));
    }
    found
}

/// The strike, days and volatility of 150 American puts.
pub fn american_puts() -> Vec<(f64, u32, f64)> {
    let strikes = [80.0, 90.0, 100.0, 110.0, 120.0].into_iter();
    let terms = strikes.flat_map(|strike| [7, 30, 91, 182, 365, 730].map(|days| (strike, days)));
    terms.flat_map(|(strike, days)| [0.2, 0.3, 0.4, 0.5, 0.6].map(|sigma| (strike, days, sigma))).collect()
}

/// One of those puts' prices.
pub fn price_flat(engine: Flat, market: &Market, &(strike, days, sigma): &(f64, u32, f64)) -> f64 {
    engine.price(Volatility(sigma), market, &put(strike, years(days))).unwrap()
}

/// A put.
pub fn put(strike: f64, time: Years) -> Contract {
    Contract::put(Strike(strike), time).unwrap()
}
