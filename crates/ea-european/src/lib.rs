//! European option prices and Greeks across earnings announcements.

mod closed_form;
mod convolution;
mod error;

pub use closed_form::*;
pub use convolution::*;
pub use error::Error;
