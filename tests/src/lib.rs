//! Synthetic option chains, for the tests that span crates, the benchmarks and the demo.

use ea_american::Stepping;
use ea_core::{
    Base, Discount, Expiry, Forward, Gaussian, Heston, HestonParameters, Jump, Market, Model, OptionType, Spot, Years,
};
use ea_market::{Clock, Date, Earnings, Moment, calendar};
use std::fmt::Write;

/// The header of [`Synthetic::rows`].
pub const HEADER: &str = "symbol,quote_date,underlying_price,expiration,type,strike,bid,ask\n";

/// A recipe for a chain of American quotes at a day's close, with ticks, spreads and a little noise.
#[derive(Debug, Clone)]
pub struct Synthetic {
    /// The stock's symbol.
    pub symbol: String,
    /// The day of the quotes.
    pub date: Date,
    /// The stock's price.
    pub spot: f64,
    /// The interest rate.
    pub rate: f64,
    /// The base, on trading time.
    pub base: Base,
    /// The jump of each announcement.
    pub jump: Jump,
    /// The announcements.
    pub earnings: Vec<Earnings>,
    /// The expiries.
    pub expiries: Vec<Date>,
    /// The strikes of every expiry.
    pub strikes: Vec<f64>,
    /// Seeds the noise.
    pub seed: u64,
}

impl Synthetic {
    /// The demo chain: the paper's IBM fit of 15 July 2013, with Heston and a Gaussian jump.
    pub fn demo() -> Self {
        let expiries = ["2013-07-19", "2013-07-26", "2013-08-02", "2013-08-16", "2013-09-20", "2013-10-18"];
        Self {
            symbol: "DEMO".to_owned(),
            date: Date::constant(2013, 7, 15),
            spot: 194.0,
            rate: 0.002,
            base: Heston::new(HestonParameters { kappa: 4.04, theta: 0.05, xi: 1.01, rho: -0.55, v0: 0.03 })
                .unwrap()
                .into(),
            jump: Gaussian::new(0.0473).unwrap().into(),
            earnings: ["2013-07-17:amc", "2013-10-16:amc"].map(|text| text.parse().unwrap()).to_vec(),
            expiries: expiries.map(|text| text.parse().unwrap()).to_vec(),
            strikes: (0..37).map(|i| 150.0 + 2.5 * f64::from(i)).collect(),
            seed: 1,
        }
    }

    /// The chain as a CSV file.
    pub fn csv(&self) -> String {
        HEADER.to_owned() + &self.rows()
    }

    /// The chain's rows, without the header.
    pub fn rows(&self) -> String {
        let (mut rows, mut state) = (String::new(), self.seed);
        for &expiry in &self.expiries {
            for side in [OptionType::Call, OptionType::Put] {
                for (strike, price) in self.strikes.iter().zip(self.prices(expiry, side)) {
                    // A linear congruential generator, so that a seed gives the same file for ever.
                    state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                    let half_spread = 5e-5 * self.spot + 0.008 * price;
                    let centre = price + half_spread * ((state >> 40) as f64 / f64::from(1 << 23) - 1.0);
                    let tick = if price < 3.0 { 0.01 } else { 0.05 };
                    let bid = (((centre - half_spread) / tick).floor() * tick).max(0.0);
                    let ask = (((centre + half_spread) / tick).ceil() * tick).max(tick);
                    writeln!(
                        rows,
                        "{},{},{},{expiry},{side},{strike},{bid:.2},{ask:.2}",
                        self.symbol, self.date, self.spot
                    )
                    .unwrap();
                }
            }
        }
        rows
    }

    /// The model's American price at each strike.
    pub fn prices(&self, expiry: Date, side: OptionType) -> Vec<f64> {
        let (now, close) = (calendar::close(self.date), calendar::close(expiry));
        let time = |to: Moment| Years(Clock::Trading.years(now, to));
        let events = self.earnings.iter().map(|earnings| earnings.jump_time()).filter(|&jump| jump > now).map(time);
        let model = Model::new(self.base.clone()).with_jump(self.jump.clone(), events).unwrap();
        let discount = (-self.rate * Clock::Calendar.years(now, close)).exp();
        let terms = Expiry::new(Forward(self.spot / discount), Discount(discount), time(close)).unwrap();
        let market = Market::matching(Spot(self.spot), &terms, &[]).unwrap();
        Stepping::default().prices(&model, &market, time(close), side, &self.strikes).unwrap()
    }
}

/// The README's Rust code is compiled and run as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
