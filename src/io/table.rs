//! The one way in, and the one way out, for tables of every format.

use std::io::{self, Write};
use std::path::Path;

use super::input::Input;
use super::output::{Output, extension};
use super::signature::Signature;
use super::{csv, npy, word2vec};
use crate::limits::{MAX_COLUMNS, MAX_ROWS, check_memory};
use crate::points::{Column, Table};
use crate::{Error, Progress, Result};

/// Every integer up to this size is an f64.
pub(super) const EXACT_INTEGERS: i128 = 1 << 53;

/// How to read a text table, where its cells cannot say. Binary formats need none of this.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// Whether the first row names the columns. With `None`, the cells decide.
    pub header: Option<bool>,
    /// How many of the first columns stay text even if they look like numbers, as the two ends in
    /// a list of edges should.
    pub text_columns: usize,
    /// Whether this is a file of labels, in which spaces do not part cells, and an empty line
    /// among single labels is a missing one.
    pub labels: bool,
}

/// Reads CSV, TSV, cells parted by spaces, .npy, Parquet, or word2vec text or binary.
///
/// The format is told by content, and gzip is unpacked. Guesses that could be wrong, such as a
/// title that was skipped, go to [`Progress::note`].
pub fn read_table(
    path: impl AsRef<Path>,
    options: &TableOptions,
    progress: &dyn Progress,
) -> Result<Table> {
    let path = path.as_ref();
    let input = Input::open(path)?;
    let table = match Signature::of(&input.head) {
        Signature::Npy => npy::read(input, progress),
        Signature::Word2vec(counts) => word2vec::read_binary(input, counts, progress),
        Signature::Text(_) => csv::read(input, options, progress),
        #[cfg(feature = "parquet")]
        Signature::Parquet => super::parquet::read(input, progress),
        #[cfg(not(feature = "parquet"))]
        Signature::Parquet => Err(Error::Data(NO_PARQUET.into())),
        other => Err(other.refusal("a table", "save it as CSV, .npy or Parquet")),
    };
    match table.map_err(|error| error.in_file(path))? {
        table if table.rows() > 0 => Ok(table),
        _ => Err(Error::file(path, "the table has no rows of data")),
    }
}

#[cfg(not(feature = "parquet"))]
const NO_PARQUET: &str =
    "this build has no Parquet support; use CSV or .npy, or build with `--features parquet`";

/// Writes .csv, .tsv, .npy (numbers only, as one f64 matrix) or .parquet, by extension.
///
/// The file appears whole or not at all.
pub fn write_table(path: impl AsRef<Path>, table: &Table) -> Result<()> {
    TableWriter::create(path.as_ref())?.write(table)
}

/// Writes CSV. Text that a spreadsheet would run as a formula gets an apostrophe before it, which
/// [`read_table`] takes off again.
pub fn write_csv(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    csv::write(out, table, ',')
}

/// A table's file, started before the long work that will fill it.
pub(crate) struct TableWriter {
    output: Output,
    format: Format,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text(char),
    Npy,
    #[cfg(feature = "parquet")]
    Parquet,
}

impl TableWriter {
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let format = match extension(path).as_str() {
            "csv" | "txt" | "" => Format::Text(','),
            "tsv" | "tab" => Format::Text('\t'),
            "npy" => Format::Npy,
            #[cfg(feature = "parquet")]
            "parquet" | "pq" => Format::Parquet,
            #[cfg(not(feature = "parquet"))]
            "parquet" | "pq" => return Err(Error::Usage(NO_PARQUET.into())),
            other => {
                return Err(Error::Usage(format!(
                    "{}: a table cannot be written as .{other}; use .csv, .tsv, .npy or .parquet",
                    path.display()
                )));
            }
        };
        Ok(Self { output: Output::create(path)?, format })
    }

    /// Whether the format holds a matrix of numbers and nothing else.
    #[cfg(feature = "embed")]
    pub(crate) fn is_bare_matrix(&self) -> bool {
        self.format == Format::Npy
    }

    pub(crate) fn write(mut self, table: &Table) -> Result<()> {
        let written = match self.format {
            Format::Text(separator) => csv::write(&mut self.output, table, separator),
            Format::Npy => {
                let columns = (0..table.columns().len()).map(|column| table.numbers(column));
                let columns: Vec<_> = columns.collect::<Result<_>>().map_err(|_| {
                    let message = ".npy holds only numbers; write text to .csv or .parquet";
                    Error::file(self.output.path(), message)
                })?;
                npy::write(&mut self.output, &columns)
            }
            #[cfg(feature = "parquet")]
            Format::Parquet => super::parquet::write(&mut self.output, table),
        };
        written.map_err(Error::writing(self.output.path()))?;
        self.output.commit()
    }
}

/// Refuses a table that is past the limits, or would not fit in memory.
pub(super) fn check_size(rows: u64, columns: u64) -> Result<()> {
    const BYTES_PER_COLUMN: f64 = 400.0;
    let what = || format!("a table of {rows} rows and {columns} columns");
    if rows > MAX_ROWS || columns > MAX_COLUMNS {
        return Err(Error::TooLarge(format!(
            "{} is past the limit of {MAX_ROWS} rows and {MAX_COLUMNS} columns; use a part of it",
            what()
        )));
    }
    let bytes = (8.0 * rows as f64 + BYTES_PER_COLUMN) * columns as f64;
    check_memory(bytes, &what(), "use fewer rows or columns")
}

/// The name of a column that its file does not name.
pub(super) fn unnamed(index: usize) -> String {
    format!("column_{}", index + 1)
}

/// Integers as numbers, or as text if an f64 would round any of them.
pub(super) fn integer_column(
    name: String,
    cells: impl Iterator<Item = Option<i128>> + Clone,
) -> Column {
    if cells.clone().flatten().all(|integer| integer.abs() <= EXACT_INTEGERS) {
        Column::numbers(
            name,
            cells.map(|cell| cell.map_or(f64::NAN, |n| n as i64 as f64)).collect(),
        )
    } else {
        Column::texts(
            name,
            cells.map(|cell| cell.map_or(String::new(), |n| n.to_string())).collect(),
        )
    }
}
