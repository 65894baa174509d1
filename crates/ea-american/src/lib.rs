//! American option prices and exercise boundaries across earnings announcements.
