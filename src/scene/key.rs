//! What a picture's colours mean.

use super::{Colour, Palette};

/// The contents of a legend or a colour bar.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// What is coloured by.
    pub title: String,
    /// The categories that have members, that of missing values last.
    pub categories: Vec<Category>,
    /// For amounts: the least, the greatest, and the colours between them.
    pub range: Option<(f64, f64, Palette)>,
}

/// One line of a legend.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Category {
    /// The value that its members share, or [`Self::MISSING`].
    pub name: String,
    /// How many members it has.
    pub count: usize,
    /// Its colour.
    pub color: Colour,
    /// Whether it is left out of the picture.
    pub hidden: bool,
}

impl Category {
    /// The name of the category of missing values.
    pub const MISSING: &str = "(missing)";
}
