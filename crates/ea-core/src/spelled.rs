//! The names of enums.

/// Implements `Display` and `FromStr` for an enum from one table of names.
macro_rules! spelled {
    ($type:ty, $what:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, $crate::Error> {
                $crate::check::choice($what, name, &[$(Self::$variant),+])
            }
        }
    };
}
pub(crate) use spelled;
