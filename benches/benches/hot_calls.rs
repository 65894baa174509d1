//! Criterion benchmarks of the hot calls: `cargo bench -p ea-benches`. Throughput is in options or quotes.

#[path = "../fixtures.rs"]
mod fixtures;

use criterion::{Criterion, Throughput};
use ea_american::{Flat, Stepping};
use ea_benches::*;
use fixtures::*;
use std::hint::black_box;

fn time<T>(criterion: &mut Criterion, name: &str, items: usize, mut work: impl FnMut() -> T) {
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::Elements(items as u64))
        .bench_function(items.to_string(), |bencher| bencher.iter(&mut work));
}

fn main() {
    let criterion = &mut Criterion::default().sample_size(30).configure_from_args();
    let grid = grid(1, 50);
    time(criterion, "heston surface", 500, || price_surface(black_box(&grid)));
    let surface = surface(&grid, &price_surface(&grid));
    time(criterion, "heston calibration", 500, || calibrate(black_box(&surface)));
    let quotes = priced_quotes(20_000);
    time(criterion, "implied volatility", quotes.len(), || invert(black_box(&quotes)));

    let (puts, market) = (american_puts(), market(AMERICAN_RATE));
    let flat = |terms| price_flat(Flat::default(), &market, terms);
    time(criterion, "flat american put", puts.len(), || black_box(&puts).iter().map(flat).sum::<f64>());
    let columns = table4();
    time(criterion, "table 4 column", 9, || price_column(black_box(&columns[9..18])));
    let case = &heston_puts()[0];
    time(criterion, "heston american put", 1, || {
        Stepping::default().price(black_box(&case.model), &case.market, &case.contract)
    });

    let (recipe, reader) = (chain(100), ea_market::ChainReader::default());
    let (csv, fitter) = (
        recipe.csv(),
        ea_earnings::Fitter::default().with_earnings(recipe.earnings).with_rate(ea_core::Rate(recipe.rate)),
    );
    time(criterion, "read a chain", 2000, || reader.read_bytes(black_box(csv.as_bytes())).unwrap());
    let chain = reader.read_bytes(csv.as_bytes()).unwrap();
    time(criterion, "fit a chain", 2000, || fitter.fit(black_box(&chain)).unwrap());
    criterion.final_summary();
}
