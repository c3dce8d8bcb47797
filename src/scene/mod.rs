//! Plain data that says what a picture shows.

mod colour;
mod raster;
mod source;

pub use colour::Colour;
pub use raster::{Depth, Raster};
pub use source::Source;

pub(crate) use colour::{linear_from_srgb, srgb_from_linear};
pub(crate) use raster::Pixels;
