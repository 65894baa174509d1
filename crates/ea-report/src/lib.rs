//! A self-contained HTML report of a fitted earnings announcement.
