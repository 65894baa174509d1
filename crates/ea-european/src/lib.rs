//! European option prices and Greeks across earnings announcements.

mod closed_form;
mod convolution;
mod error;
mod fourier;

pub use closed_form::*;
pub use convolution::*;
pub use error::Error;
pub use fourier::{Fourier, Ladder};
