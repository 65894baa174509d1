//! European option prices and Greeks across earnings announcements.
