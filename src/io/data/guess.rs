//! Telling features, distances and edges apart.

use super::DataKind;
use super::distances::Square;
use crate::embed::Graph;
use crate::io::edges::{self, EdgeList};
use crate::points::{Column, Table, Values};

pub(super) fn kind(table: &Table) -> DataKind {
    if edges::headed_ends(table).is_some() && !has_many_numbers(table) || is_adjacency(table) {
        DataKind::Edges
    } else if is_distances(table) {
        DataKind::Distances
    } else if is_edges(table) {
        DataKind::Edges
    } else {
        DataKind::Features
    }
}

/// Features can come with a `source` and a `target`, but edges seldom have many measurements.
fn has_many_numbers(table: &Table) -> bool {
    table.numeric_columns().len() > 6
}

fn is_distances(table: &Table) -> bool {
    if table.layout.is_triangle {
        return true;
    }
    let Ok(square) = Square::of(table) else { return false };
    if let Some(values) = square.vector() {
        let is_triangular = (8 * values.len() + 1).isqrt().pow(2) == 8 * values.len() + 1;
        let is_alone = table.numeric_columns().len() + usize::from(table.layout.has_row_names)
            == table.columns().len();
        return is_triangular && is_alone && values.iter().all(|&value| value >= 0.0);
    }
    let n = table.rows();
    let has_empty_diagonal = || {
        let largest = square.columns[0].iter().copied().fold(0.0, f64::max);
        (0..n).map(|i| square.cell(i, i)).all(|own| own.is_nan() || own.abs() <= 1e-6 * largest)
    };
    (square.columns.len() == n && (has_empty_diagonal() || square.column_order().is_some()))
        || (n > 2 && square.triangle().is_some())
}

/// Whether a square matrix has too many zeros to be distances. Items at distance zero are alike,
/// and have the same row; nodes without an edge between them need not.
pub(super) fn is_adjacency(table: &Table) -> bool {
    let Ok(square) = Square::of(table) else { return false };
    let (columns, n) = (&square.columns, table.rows());
    if columns.len() != n || n < 3 || edges::headed_ends(table).is_some() {
        return false;
    }
    let sample = || (0..n.min(100)).flat_map(|j| (j + 1..n).map(move |i| (i, j)));
    let is_zero = |&(i, j): &(usize, usize)| square.cell(i, j) == 0.0;
    10 * sample().filter(is_zero).count() >= sample().count()
        && sample().all(|(i, j)| square.cell(i, j) == square.cell(j, i) && square.cell(i, j) >= 0.0)
        && (0..n).all(|i| matches!(square.cell(i, i), 0.0 | 1.0))
        && sample().filter(is_zero).take(1000).any(|(i, j)| columns[i] != columns[j])
}

fn is_edges(table: &Table) -> bool {
    let Ok(ends) = edges::ends(table) else { return false };
    let [from, to] = ends.map(|end| &table.columns()[end]);
    let others = table.numeric_columns().iter().filter(|at| !ends.contains(at)).count();
    let is_id = |column: &Column| match column.values() {
        Values::Numbers(numbers) => numbers.iter().all(|&n| n >= 0.0 && n.fract() == 0.0),
        Values::Texts(_) => true,
    };
    if others > 1 || !is_id(from) || !is_id(to) || from.name().eq_ignore_ascii_case("x") {
        return false;
    }
    if !from.is_numeric() && !to.is_numeric() {
        return true;
    }
    // Pairs of whole numbers may be points. They are edges if they hang together as a graph does.
    let Ok(list) = EdgeList::of(table, &()) else { return false };
    let (nodes, rows) = (list.names.len(), list.pairs.len());
    if from.is_numeric() && to.is_numeric() && others == 0 && !table.layout.has_header {
        return nodes < 2 * rows;
    }
    let loops = list.pairs.iter().filter(|[from, to]| from == to).count();
    let Ok(graph) = Graph::unweighted(nodes, list.pairs) else { return false };
    let largest = graph.components().first().map_or(0, Vec::len);
    4 * largest > 3 * nodes && 4 * loops <= rows
}
