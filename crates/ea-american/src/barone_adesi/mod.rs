//! The Barone-Adesi approximations.
