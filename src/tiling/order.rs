//! The numbers p, q and r.

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;
use crate::limits::MAX_ORDER;

/// The n of a corner whose angle is π/n. It parses from a whole number or `inf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Order {
    /// 2n triangles meet at the corner.
    Finite(u32),
    /// The corner is ideal: it lies on the rim, and its angle is zero.
    Infinite,
}

impl Order {
    /// The number, unless the corner is ideal.
    pub fn finite(self) -> Option<u32> {
        match self {
            Self::Finite(n) => Some(n),
            Self::Infinite => None,
        }
    }

    /// The corner's angle in radians.
    pub fn angle(self) -> f64 {
        self.finite().map_or(0.0, |n| PI / f64::from(n))
    }

    /// The sine and cosine of the angle, exact for a right angle.
    pub(crate) fn sin_cos(self) -> (f64, f64) {
        if self == Self::Finite(2) { (1.0, 0.0) } else { self.angle().sin_cos() }
    }

    /// Whether the two mirrors at the corner alternate all the way round it.
    pub(crate) fn is_even(self) -> bool {
        self.finite().is_none_or(|n| n % 2 == 0)
    }
}

impl From<u32> for Order {
    fn from(n: u32) -> Self {
        Self::Finite(n)
    }
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if ["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Ok(Self::Infinite);
        }
        text.parse().ok().filter(|n| (2..=MAX_ORDER).contains(n)).map(Self::Finite).ok_or_else(
            || {
                Error::Usage(format!(
                    "use a whole number from 2 to {MAX_ORDER}, or inf, not `{text}`"
                ))
            },
        )
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(n) => n.fmt(f),
            Self::Infinite => f.write_str("inf"),
        }
    }
}

impl Serialize for Order {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Finite(n) => serializer.serialize_u32(n),
            Self::Infinite => serializer.serialize_str("inf"),
        }
    }
}

impl<'de> Deserialize<'de> for Order {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        number_or_word(deserializer)
    }
}

/// Deserialises, through its parser, a value that is written as a number or as a word.
pub(crate) fn number_or_word<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err = Error>,
{
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number or a word")]
    enum Written {
        Number(f64),
        Word(String),
    }
    let text = match Written::deserialize(deserializer)? {
        Written::Number(number) => number.to_string(),
        Written::Word(word) => word,
    };
    text.parse().map_err(de::Error::custom)
}
