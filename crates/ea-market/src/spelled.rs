//! Values that are written, parsed and serialised as one piece of text.

/// Serialises types as their `Display` text, and deserialises them through `FromStr`, which validates.
macro_rules! serde_as_text {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <String as serde::Deserialize>::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(crate) use serde_as_text;

/// Gives an enum `Display`, `FromStr` and serde from one table of names. An error lists them, unless it is given
/// words of its own.
macro_rules! spelled {
    ($type:ty, $what:literal, { $first:ident => $first_name:literal $(, $variant:ident => $name:literal)+ $(,)? }) => {
        $crate::spelled::spelled!($type, $what, concat!("one of ", $first_name $(, ", ", $name)+), {
            $first => $first_name $(, $variant => $name)+
        });
    };
    ($type:ty, $what:literal, $expected:expr, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, $crate::Error> {
                match text.trim().to_ascii_lowercase().replace('_', "-").as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => Err($crate::Error::invalid($what, text, $expected)),
                }
            }
        }

        $crate::spelled::serde_as_text!($type);
    };
}
pub(crate) use spelled;
