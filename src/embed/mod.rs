//! Data in, coordinates out.
//!
//! Each method is a function from [`Data`] and an options struct to a result, which holds an
//! [`Embedding`] and says how good it is. A seed gives the same result at any thread count.

mod data;
mod distances;
mod eigen;
mod embedding;
mod graph;
mod linalg;
mod matrix;
mod observer;
mod parallel;
mod paths;
mod random;
mod simd;
mod sparse;

pub mod optimise;

pub use data::Data;
pub use distances::Distances;
pub use embedding::{Embedding, Space};
pub use graph::{Edge, Graph};
pub use matrix::Matrix;
pub use observer::Observer;
