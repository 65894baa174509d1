//! Fourier space time-stepping.

mod boundary;
mod coarse;
mod dividends;
mod greeks;
mod properties;
mod references;
