//! Times a scan of many synthetic chains, and reports its peak memory and how well it recovers their jumps.
//!
//! `cargo run --release -p ea-benches --example scan -- [CHAINS]`, with 5,000 chains unless told otherwise.

use ea_core::{Gaussian, Heston, HestonParameters, OptionType, Rate};
use ea_earnings::Fitter;
use ea_earnings::scan::{Existing, Form, Scan, StoredRows};
use ea_market::{Date, EarningsCalendar, Release};
use ea_tests::{HEADER, Synthetic};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::{error::Error, fs, time::Instant};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The kinds of stock. Each symbol is one of them at its own price and with its own noise.
const KINDS: usize = 8;
/// Each symbol is quoted on this many days, and each day is a file.
const DAYS: usize = 5;
const RATE: f64 = 0.04;

/// A recipe with the price of each contract.
struct Template {
    recipe: Synthetic,
    prices: Vec<(Date, OptionType, f64, f64)>,
}

fn main() -> Outcome<()> {
    let chains: usize = std::env::args().nth(1).map_or(Ok(5_000), |count| count.parse())?;
    let (folder, symbols) = (tempfile::tempdir()?, chains.div_ceil(DAYS));
    let files = (0..DAYS).map(|day| write_day(folder.path(), day, symbols)).collect::<Outcome<Vec<_>>>()?;
    let releases =
        (0..symbols).flat_map(|stock| recipe(stock % KINDS, 0).earnings.into_iter().map(move |one| (stock, one)));
    let releases =
        releases.map(|(stock, one)| Ok(Release::new(one.date(), Some(one.timing()))?.with_symbol(symbol(stock))));
    let calendar = EarningsCalendar::new(releases.collect::<Outcome<Vec<_>>>()?);

    let (scan, out) =
        (Scan::default().with_fitter(Fitter::default().with_rate(Rate(RATE))), folder.path().join("scan.csv"));
    let start = Instant::now();
    let tally = scan.write(&files, &calendar, &out, Form::Csv, Existing::Refuse, |_| ())?;
    let seconds = start.elapsed().as_secs_f64();

    let Synthetic { expiries, strikes, .. } = recipe(0, 0);
    println!("{} synthetic chains of {} quotes, {} fitted", tally.rows, 2 * expiries.len() * strikes.len(), tally.ok);
    println!("time: {seconds:.1} s on {} threads", rayon::current_num_threads());
    println!("peak memory: {}", ea_benches::peak_memory());
    report_errors(&out)?;
    if tally.ok == tally.rows { Ok(()) } else { Err("some chains were not fitted".into()) }
}

/// From a calm stock with a 3% jump in a week to a wild one with a 10% jump in a month.
fn recipe(kind: usize, day: usize) -> Synthetic {
    let (step, date) = (kind as f64, Date::constant);
    let variance = (0.2 + 0.04 * step).powi(2);
    let heston =
        HestonParameters { kappa: 3.0 + step, theta: 1.2 * variance, xi: 0.6 + 0.1 * step, rho: -0.6, v0: variance };
    let release = ["01-17:amc", "01-23:bmo", "01-30:amc", "02-06:bmo"][kind % 4];
    let expiries = [(1, 19), (1, 26), (2, 2), (2, 9), (2, 16), (3, 15), (4, 12)];
    Synthetic {
        date: date(2024, 1, 8 + day as i8),
        spot: 100.0,
        rate: RATE,
        base: Heston::new(heston).expect("the parameters are valid").into(),
        jump: Gaussian::new(0.03 + 0.01 * step).expect("the size is valid").into(),
        earnings: vec![format!("2024-{release}").parse().expect("the date is valid")],
        expiries: expiries.map(|(month, day)| date(2024, month, day)).to_vec(),
        strikes: (-18..18).map(|index| 100.0 + f64::from(index) * (1.0 + 0.2 * step)).collect(),
        ..Synthetic::demo()
    }
}

impl Template {
    fn new(recipe: Synthetic) -> Self {
        let mut prices = Vec::new();
        for (expiry, side) in
            recipe.expiries.iter().flat_map(|&expiry| [(expiry, OptionType::Call), (expiry, OptionType::Put)])
        {
            let found = recipe.strikes.iter().zip(recipe.prices(expiry, side));
            prices.extend(found.map(|(&strike, price)| (expiry, side, strike, price)));
        }
        Self { recipe, prices }
    }

    /// Prices scale with the spot and the strike together, so one solve serves a stock at any price.
    fn write(&self, file: &mut impl Write, stock: usize, noise: &mut fastrand::Rng) -> Outcome<()> {
        let scale = 0.5 + 0.1 * (stock % 37) as f64;
        let (name, date, spot) = (symbol(stock), self.recipe.date, scale * self.recipe.spot);
        for &(expiry, side, strike, price) in &self.prices {
            let half_spread = 0.01 + 0.01 * scale * price;
            let centre = scale * price + half_spread * (2.0 * noise.f64() - 1.0);
            let (bid, ask) = ((centre - half_spread).max(0.0), (centre + half_spread).max(0.01));
            writeln!(file, "{name},{date},{spot:.2},{expiry},{side},{:.2},{bid:.2},{ask:.2}", scale * strike)?;
        }
        Ok(())
    }
}

fn write_day(folder: &Path, day: usize, symbols: usize) -> Outcome<PathBuf> {
    let templates: Vec<_> = (0..KINDS).map(|kind| Template::new(recipe(kind, day))).collect();
    let path = folder.join(format!("day-{day}.csv"));
    let (mut file, mut noise) = (BufWriter::new(fs::File::create(&path)?), fastrand::Rng::with_seed(day as u64));
    file.write_all(HEADER.as_bytes())?;
    (0..symbols).try_for_each(|stock| templates[stock % KINDS].write(&mut file, stock, &mut noise))?;
    file.flush()?;
    Ok(path)
}

/// Five letters: the stock's kind, then its number.
fn symbol(stock: usize) -> String {
    let digits = [stock % KINDS, stock / 17_576, stock / 676, stock / 26, stock];
    digits.iter().map(|digit| char::from(b'A' + (digit % 26) as u8)).collect()
}

fn report_errors(out: &Path) -> Outcome<()> {
    let mut errors = Vec::new();
    for row in StoredRows::open(out)? {
        let row = row?;
        let kind = row.symbol.and_then(|symbol| symbol.bytes().next()).map(|letter| usize::from(letter - b'A'));
        errors.extend(
            kind.zip(row.event_volatility).map(|(kind, found)| (found / recipe(kind, 0).jump.volatility() - 1.0).abs()),
        );
    }
    errors.sort_by(f64::total_cmp);
    if let Some(worst) = errors.last() {
        println!(
            "relative error in the jump: median {:.1}%, worst {:.1}%",
            100.0 * errors[errors.len() / 2],
            100.0 * worst
        );
    }
    Ok(())
}
