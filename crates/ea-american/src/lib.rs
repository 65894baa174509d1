//! American option prices and exercise boundaries across earnings announcements.

mod barone_adesi;
mod error;
mod flat;
mod stepping;

pub use barone_adesi::*;
pub use error::Error;
pub use flat::*;
pub use stepping::{ExerciseRegion, Solution, Stepping};
