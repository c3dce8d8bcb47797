//! The mathematics, in f64.
//!
//! The plane is the unit disk with y up and curvature -1, unless an item says otherwise.

pub mod manifold;

mod camera;
mod isometry;
mod model;
mod point;
mod view;

pub use camera::Camera;
pub use isometry::Isometry;
pub use model::Model;
pub use point::Point;
pub use view::{Pixel, View};

pub(crate) use num_complex::Complex64 as Complex;
