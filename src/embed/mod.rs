//! Data in, coordinates out.
//!
//! Each method is a function from [`Data`] and an options struct to a result, which holds an
//! [`Embedding`] and says how good it is. A seed gives the same result at any thread count.

mod columns;
mod data;
mod distances;
mod eigen;
mod embedding;
mod graph;
mod hierarchy;
mod hydra;
mod linalg;
mod matrix;
mod mds;
mod observer;
mod parallel;
mod paths;
mod random;
mod simd;
mod sparse;
mod stress;
mod targets;

pub mod optimise;

pub use data::Data;
pub use distances::Distances;
pub use embedding::{Embedding, Space};
pub use graph::{Edge, Graph};
pub use hierarchy::{Direction, Poincare, PoincareOptions, Reconstruction, poincare};
pub use hydra::{Curvature, Hydra, HydraOptions, HydraPlus, HydraPlusOptions, hydra, hydra_plus};
pub use matrix::Matrix;
pub use mds::{Mds, MdsOptions, MdsStart, MdsVariant, mds};
pub use observer::Observer;
pub use stress::Stress;
