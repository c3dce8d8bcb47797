//! Files, in and out. No other module opens one.

mod csv;
#[cfg(feature = "embed")]
mod data;
mod edges;
mod input;
mod npy;
mod output;
#[cfg(feature = "parquet")]
mod parquet;
mod signature;
mod table;
mod text;
mod word2vec;

#[cfg(feature = "embed")]
pub use data::{DataKind, DataOptions, Dataset, Weights, read_data};
pub use table::{TableOptions, read_table, write_csv, write_table};

#[cfg(feature = "embed")]
pub(crate) use data::{columns_of, read_coordinates};
pub(crate) use input::silence_contained_panics;
pub(crate) use output::{Output, discard_unfinished, extension, refuse_overwrite};
pub(crate) use signature::{FileKind, kind_of};
pub(crate) use table::TableWriter;
pub(crate) use text::read_text;
