//! Calibration of earnings-jump models to option quotes.
