//! The NYSE calendar, and readers for option chains, prices and earnings dates.
