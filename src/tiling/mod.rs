//! Triangle groups, the fold, and the cells of a tiling.

mod cells;
mod fold;
mod group;
mod mirror;
mod order;

pub use cells::{Cell, Cells, Integrity, Lattice};
pub use group::{Centring, TriangleGroup};
pub use order::Order;

pub(crate) use fold::{Fold, Pose, Turn};
pub(crate) use mirror::Mirror;
pub(crate) use order::number_or_word;
