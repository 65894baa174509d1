//! The gain from each vector level, and how time and memory grow with the size of a job.

use crate::fixtures::*;
use crate::row::{duration, timed};
use ea_american::{Flat, Stepping};
use ea_benches::*;
use ea_core::{Rate, vector::Level};
use std::process::Command;

/// The argument with which this program runs one job alone, so that its peak memory is that job's.
pub const CHILD: &str = "--one-job";

const GROWING: [&str; 6] = [
    "Heston surface, strikes",
    "Heston surface, expiries",
    "Heston calibration, strikes",
    "Heston calibration, expiries",
    "Implied volatility, quotes",
    "Reading and fitting a chain, quotes",
];

pub fn print_levels() {
    let (grid, quotes, puts, columns, cases) =
        (grid(1, 50), priced_quotes(20_000), american_puts(), table4(), heston_puts());
    let (surface, market) = (surface(&grid, &price_surface(&grid)), market(AMERICAN_RATE));
    let flat = |terms| price_flat(Flat::default(), &market, terms);
    let jobs: [(&str, &dyn Fn() -> f64); 6] = [
        ("Heston surface", &|| timed(|| price_surface(&grid)).0),
        ("Heston calibration", &|| timed(|| calibrate(&surface)).0),
        ("Implied volatility", &|| timed(|| invert(&quotes)).0),
        ("Flat-volatility American", &|| timed(|| puts.iter().map(flat).sum::<f64>()).0),
        ("A column of Table 4", &|| timed(|| price_column(&columns[9..18])).0),
        ("American under Heston", &|| {
            timed(|| Stepping::default().price(&cases[0].model, &cases[0].market, &cases[0].contract)).0
        }),
    ];
    let levels = &Level::available()[1..];
    let names: String = levels.iter().map(|level| format!(" {level} |")).collect();
    println!("\n| Gain over the fallback |{names}\n| --- |{}", " ---: |".repeat(levels.len()));
    for (name, job) in jobs {
        let at = |level: Level| level.run(job).expect("an available level");
        let fallback = at(Level::Fallback);
        println!(
            "| {name} |{}",
            levels.iter().map(|&level| format!(" {:.1}x |", fallback / at(level))).collect::<String>()
        );
    }
}

pub fn print_growth() {
    println!(
        "\n| Ten times the size | Time | Then | Growth | Peak memory | Then |\n\
         | --- | ---: | ---: | ---: | ---: | ---: |"
    );
    for job in GROWING {
        let [(small, small_peak), (large, large_peak)] = ["1", "10"].map(|size| {
            let child = Command::new(std::env::current_exe().expect("this program")).args([CHILD, job, size]).output();
            serde_json::from_slice::<(f64, String)>(&child.expect("a child process").stdout)
                .expect("its time and memory")
        });
        println!(
            "| {job} | {} | {} | {:.1}x | {small_peak} | {large_peak} |",
            duration(small),
            duration(large),
            large / small
        );
    }
}

pub fn run_child(job: &str, size: u32) {
    let grid = if job.ends_with("expiries") { grid(size, 50) } else { grid(1, 50 * size) };
    let seconds = if job.starts_with("Heston surface") {
        timed(|| price_surface(&grid)).0
    } else if job.starts_with("Heston calibration") {
        let surface = surface(&grid, &price_surface(&grid));
        timed(|| calibrate(&surface)).0
    } else if job.starts_with("Implied") {
        let quotes = priced_quotes(20_000 * size);
        timed(|| invert(&quotes)).0
    } else {
        let recipe = chain(100 * size);
        let (csv, fitter) =
            (recipe.csv(), ea_earnings::Fitter::default().with_earnings(recipe.earnings).with_rate(Rate(recipe.rate)));
        timed(|| fitter.fit(&ea_market::ChainReader::default().read_bytes(csv.as_bytes()).unwrap()).unwrap()).0
    };
    println!("{}", serde_json::json!([seconds, peak_memory()]));
}
