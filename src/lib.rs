//! See the hyperbolic plane: photo tilings, millions of points, and embeddings in the Poincaré disk.

mod error;
mod limits;
mod progress;

pub mod geometry;

pub mod tiling;

pub mod points;

#[cfg(feature = "embed")]
pub mod embed;

pub mod scene;

pub mod io;

pub mod render;

#[cfg(feature = "viewer")]
pub mod viewer;

#[doc(hidden)]
pub mod cli;

pub use error::{Error, Result};
pub use progress::Progress;
