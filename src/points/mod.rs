//! A point set with its columns, its spatial index, picking and lasso.

mod table;
mod texts;

pub use table::{Column, Table, Values};
pub use texts::Texts;

pub(crate) use table::Layout;
pub(crate) use texts::TextsBuilder;
