//! Colours for categories and for amounts.

use std::f64::consts::TAU;
use std::fmt;
use std::str::FromStr;

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::{Colour, srgb_from_linear};
use crate::Error;

/// Colours for categories and for amounts. It parses from a name, or from a list such as
/// `red,#00f`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Palette(Kind);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Kind {
    /// Distinct hues for categories, and viridis for amounts.
    #[default]
    Auto,
    /// An index into [`SETS`].
    Set(usize),
    /// An index into [`MAPS`].
    Map(usize),
    List(Vec<Colour>),
}

/// No set has a grey, which is kept for missing values.
const SETS: [(&str, &[u32]); 2] = [
    (
        "vivid",
        &[
            0x2563c9, 0xf28118, 0x1f9e4a, 0xd92b3a, 0x8a4fd0, 0x8c5a2e, 0xec6fb8, 0xb5b511,
            0x14b3c7, 0x14505c, 0x9e1159, 0x7fd65a, 0x1b1f8a, 0xf2c200, 0x8fb4f5, 0x5c6b12,
            0xd21fd6, 0xfa9a85, 0x3fd4a0, 0x5a1f14,
        ],
    ),
    // Okabe and Ito's colours for readers with colour blindness.
    ("okabe-ito", &[0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0xf0e442]),
];

const MAPS: [(&str, colorous::Gradient); 8] = [
    ("viridis", colorous::VIRIDIS),
    ("magma", colorous::MAGMA),
    ("inferno", colorous::INFERNO),
    ("plasma", colorous::PLASMA),
    ("cividis", colorous::CIVIDIS),
    ("turbo", colorous::TURBO),
    ("spectral", colorous::SPECTRAL),
    ("red-blue", colorous::RED_BLUE),
];

impl Palette {
    /// The colour of a value that is missing.
    pub const MISSING: Colour = Colour::rgb(150, 150, 150);

    /// The names that parse.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["auto"].into_iter().chain(SETS.map(|set| set.0)).chain(MAPS.map(|map| map.0))
    }

    /// The colour of one of `count` categories. A named set goes on with made-up colours when it
    /// runs out, a list repeats, and a colour map is spread over the categories.
    pub fn category(&self, index: usize, count: usize) -> Colour {
        let of_set = |set: usize| SETS[set].1.get(index).map_or_else(|| made_up(index), from_hex);
        match &self.0 {
            Kind::Auto => of_set(0),
            Kind::Set(set) => of_set(*set),
            Kind::Map(_) => self.level(index as f64 / (count.max(2) - 1) as f64),
            Kind::List(colours) => colours[index % colours.len()],
        }
    }

    /// The colour of an amount, from 0 for the least to 1 for the greatest.
    pub fn level(&self, share: f64) -> Colour {
        let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
        let of_map = |map: usize| {
            let colorous::Color { r, g, b } = MAPS[map].1.eval_continuous(share);
            Colour::rgb(r, g, b)
        };
        match &self.0 {
            Kind::Auto => of_map(0),
            Kind::Map(map) => of_map(*map),
            Kind::Set(set) => {
                between(&SETS[*set].1.iter().map(from_hex).collect::<Vec<_>>(), share)
            }
            Kind::List(colours) => between(colours, share),
        }
    }
}

fn from_hex(hex: &u32) -> Colour {
    let [_, red, green, blue] = hex.to_be_bytes();
    Colour::rgb(red, green, blue)
}

fn between(stops: &[Colour], share: f64) -> Colour {
    let place = share * (stops.len() - 1) as f64;
    let (below, above) = (stops[place.floor() as usize].0, stops[place.ceil() as usize].0);
    let mix = |at: usize| {
        f64::from(below[at]) + place.fract() * (f64::from(above[at]) - f64::from(below[at]))
    };
    Colour([0, 1, 2, 3].map(|channel| mix(channel).round() as u8))
}

/// An endless series of clear colours. Hue, lightness and chroma in Ottosson's Oklab each advance
/// by an irrational step, so neighbours differ most and the gaps fill evenly. Chroma is a share
/// of what sRGB has room for, because clipping would make colours alike.
fn made_up(index: usize) -> Colour {
    const CONES_FROM_LAB: DMat3 = DMat3::from_cols_array(&[
        1.0,
        1.0,
        1.0,
        0.396_337_78,
        -0.105_561_35,
        -0.089_484_18,
        0.215_803_76,
        -0.063_854_17,
        -1.291_485_55,
    ]);
    const LIGHT_FROM_CONES: DMat3 = DMat3::from_cols_array(&[
        4.076_741_66,
        -1.268_438,
        -0.004_196_09,
        -3.307_711_59,
        2.609_757_4,
        -0.703_418_61,
        0.230_969_93,
        -0.341_319_4,
        1.707_614_7,
    ]);
    let [hue, light, chroma] =
        [0.381_966, 0.414_214, 0.732_051].map(|step| (index as f64 * step).fract());
    let (sin, cos) = (TAU * hue).sin_cos();
    let with_chroma = |chroma: f64| {
        let cones = CONES_FROM_LAB * DVec3::new(0.48 + 0.32 * light, chroma * cos, chroma * sin);
        LIGHT_FROM_CONES * (cones * cones * cones)
    };
    let fits =
        |&chroma: &f64| with_chroma(chroma).clamp(DVec3::ZERO, DVec3::ONE) == with_chroma(chroma);
    let most = (8..=20).rev().map(|hundredths| f64::from(hundredths) / 100.0).find(fits);
    let linear = with_chroma(most.unwrap_or(0.08) * (0.7 + 0.3 * chroma));
    let [red, green, blue] =
        linear.to_array().map(|light| (255.0 * srgb_from_linear(light)).round() as u8);
    Colour::rgb(red, green, blue)
}

impl FromStr for Palette {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is = |name: &str| name.eq_ignore_ascii_case(text.trim());
        let list = || text.split(',').map(|colour| colour.parse().ok()).collect::<Option<_>>();
        let kind = (is("auto").then_some(Kind::Auto))
            .or_else(|| SETS.iter().position(|set| is(set.0)).map(Kind::Set))
            .or_else(|| MAPS.iter().position(|map| is(map.0)).map(Kind::Map))
            .or_else(|| list().map(Kind::List));
        kind.map(Self).ok_or_else(|| {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            Error::Usage(format!(
                "`{text}` is not a palette; use {names}, or colours such as red,#00f"
            ))
        })
    }
}

impl fmt::Display for Palette {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Auto => f.write_str("auto"),
            Kind::Set(set) => f.write_str(SETS[*set].0),
            Kind::Map(map) => f.write_str(MAPS[*map].0),
            Kind::List(colours) => {
                f.write_str(&colours.iter().map(Colour::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

impl TryFrom<String> for Palette {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Palette> for String {
    fn from(palette: Palette) -> Self {
        palette.to_string()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn thousands_of_categories_get_distinct_colours_and_none_is_grey() {
        let colours: HashSet<_> =
            (0..3000).map(|at| Palette::default().category(at, 3000)).collect();
        assert_eq!(colours.len(), 3000);
        for Colour([red, green, blue, _]) in colours {
            assert!(red.max(green).max(blue) - red.min(green).min(blue) > 40);
        }
    }

    #[test]
    fn names_and_lists_read_back_as_they_are_written() {
        for text in Palette::names().chain(["#ff0000,#0000ff80"]) {
            assert_eq!(text.parse::<Palette>().unwrap().to_string(), text);
        }
        assert!("virdis".parse::<Palette>().is_err());
        assert_eq!(
            "black,white".parse::<Palette>().unwrap().level(0.5),
            Colour::rgb(128, 128, 128)
        );
    }
}
