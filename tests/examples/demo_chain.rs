//! Prints the demo chain: `cargo run -p ea-tests --example demo_chain > crates/ea-earnings/src/demo.csv`.

fn main() {
    print!("Synthetic quotes generated from a model: not market data\n{}", ea_tests::Synthetic::demo().csv());
}
