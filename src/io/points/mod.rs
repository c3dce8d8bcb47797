//! A file of points, with its labels and edges.

mod columns;
mod edges;

use std::path::Path;

pub use edges::read_point_edges;

use super::{TableOptions, read_table};
use crate::points::{Column, PointSet, Table};
use crate::scene::{PointLayer, PointOptions, Source, require};
use crate::{Error, Progress, Result};

/// Reads and indexes points from any table: CSV, TSV, `.npy`, Parquet or word2vec.
///
/// `progress` is told of every guess, and of rows that are skipped.
pub fn read_points(
    path: &Path,
    options: &PointOptions,
    progress: &dyn Progress,
) -> Result<PointSet> {
    require(options.dim.is_none_or(|dim| dim == 2 || dim == 3), || {
        "points are drawn with --dim 2 or 3".into()
    })?;
    let mut table = read_table(path, &TableOptions::default(), progress)?;
    let in_file = |error: Error| error.in_file(path);
    let (mut chosen, named_space) = columns::choose(&table, options, progress).map_err(in_file)?;
    if let Some(labels) = &options.labels {
        let mut columns = read_labels(labels, path, table.rows(), progress)?;
        make_way(&mut table, &columns);
        chosen.iter_mut().for_each(|at| *at += columns.len());
        // In front, so that they are the first choice for names and colours.
        columns.append(&mut table.columns);
        table.columns = columns;
    }
    let space = options.space.or(named_space);
    let mut points =
        PointSet::from_table(table, &chosen, space, options.dim, progress).map_err(in_file)?;
    if let Some(column) = &options.name_by {
        points.name_by(column).map_err(in_file)?;
    }
    Ok(points)
}

/// Reads whichever of a layer's files have not been read.
pub(crate) fn load(layer: &mut PointLayer, progress: &dyn Progress) -> Result<()> {
    if let (Some(path), None) = (&layer.source.path, &layer.source.data) {
        layer.source = Source::from_file(path, read_points(path, &layer.read, progress)?);
    }
    if let Some(Source { path: Some(path), data: None }) = &layer.edges {
        let edges = read_point_edges(path, layer.points()?, progress)?;
        layer.edges = Some(Source::from_file(path, edges));
    }
    Ok(())
}

/// The columns of a labels file, which must have as many `rows` as the points.
pub(super) fn read_labels(
    path: &Path,
    points: &Path,
    rows: usize,
    progress: &dyn Progress,
) -> Result<Vec<Column>> {
    let read = |header| {
        read_table(path, &TableOptions { header, labels: true, ..Default::default() }, progress)
    };
    let mut table = read(None)?;
    // A list of words may or may not start with its own name, and the count settles which.
    let has_header = table.layout.has_header;
    let rows_otherwise = if has_header { table.rows() + 1 } else { table.rows().saturating_sub(1) };
    if table.layout.header_is_guess && rows_otherwise == rows {
        let taken_for = if has_header { "a label" } else { "a header" };
        progress.note(&format!(
            "took the first line of {} for {taken_for}, so that the rows match",
            path.display()
        ));
        table = read(Some(!has_header))?;
    }
    if table.rows() != rows {
        let (has, points) = (table.rows(), points.display());
        let message = format!(
            "it has {has} rows, but {points} has {rows}; give one row of labels for each point"
        );
        return Err(Error::file(path, message));
    }
    if let ([only], false) = (&mut table.columns[..], table.layout.has_header) {
        only.name = "label".into();
    }
    Ok(table.into_columns())
}

/// Renames the table's columns that have the name of a new one.
fn make_way(table: &mut Table, new: &[Column]) {
    for column in &mut table.columns {
        while new.iter().any(|other| other.name == column.name) {
            column.name.insert_str(0, "source_");
        }
    }
}
