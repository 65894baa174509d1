//! American option prices and exercise boundaries across earnings announcements.

mod barone_adesi;
mod error;
mod flat;

pub use barone_adesi::*;
pub use error::Error;
pub use flat::*;
