//! Files, in and out. No other module opens one.

mod csv;
mod input;
mod npy;
mod output;
#[cfg(feature = "parquet")]
mod parquet;
mod signature;
mod table;
mod text;
mod word2vec;

pub use table::{TableOptions, read_table, write_csv, write_table};

pub(crate) use input::silence_contained_panics;
pub(crate) use output::{Output, discard_unfinished, extension, refuse_overwrite};
pub(crate) use signature::{FileKind, kind_of};
pub(crate) use table::TableWriter;
pub(crate) use text::read_text;
