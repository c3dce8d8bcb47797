//! Graphs: a list of edges with their weights, or an adjacency matrix.

use std::borrow::Cow;

use super::distances::Square;
use super::{DataOptions, Dataset};
use crate::embed::{Data, Edge, Graph};
use crate::io::edges::{self, ENDS, EdgeList};
use crate::points::{Column, Table};
use crate::{Error, Progress, Result};

const WEIGHT_HEADINGS: [&str; 6] = ["weight", "weights", "length", "distance", "dist", "cost"];

/// A lone column of numbers beside the ends is their weight, unless its heading holds one of these.
const OTHER_HEADINGS: [&str; 7] = ["id", "time", "date", "year", "type", "label", "key"];

/// What the weight of an edge means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// How far apart its ends are.
    #[default]
    Lengths,
    /// How closely they are tied: the length is 1 over it.
    Strengths,
    /// Nothing: every length is 1.
    Ignore,
}

impl Weights {
    fn length(self, weight: f64) -> f64 {
        match self {
            Self::Lengths => weight,
            Self::Strengths => weight.recip(),
            Self::Ignore => 1.0,
        }
    }
}

pub(super) fn read(
    table: &Table,
    options: &DataOptions,
    progress: &dyn Progress,
) -> Result<Dataset> {
    let (list, ends) = (EdgeList::of(table, progress)?, edges::ends(table)?);
    let meaning = options.weights.unwrap_or_default();
    let weighed = weight_column(table, ends).filter(|_| meaning != Weights::Ignore);
    let used: Vec<usize> = ends.into_iter().chain(weighed).collect();
    let name = |index: usize| table.columns()[index].name().to_owned();
    if options.weights.is_none() {
        if let Some(column) = weighed.map(name) {
            progress.note(&format!(
                "took `{column}` for the edges' lengths; if that is wrong, pass --weights"
            ));
        }
        let rest = usize::from(table.layout.has_row_names)..table.columns().len();
        let unused: Vec<String> = rest.filter(|index| !used.contains(index)).map(name).collect();
        if !unused.is_empty() {
            progress.note(&format!("these columns play no part: {}", unused.join(", ")));
        }
    }
    let mut edges: Vec<Edge> =
        list.pairs.iter().map(|&[from, to]| Edge { from, to, length: 1.0 }).collect();
    if let Some(column) = weighed {
        weigh(&mut edges, table, ends, column, meaning)?;
    }
    let graph = Graph::new(list.names.len(), edges)?;
    let dropped = list.pairs.len() - graph.edges().len();
    if dropped > 0 {
        let kept = if weighed.is_some() { ", keeping the shortest of each repeat" } else { "" };
        progress.note(&format!("dropped self-loops and repeated edges, {dropped} in all{kept}"));
    }
    Ok(Dataset {
        data: Data::Graph(graph),
        labels: vec![Column::texts("name", list.names.iter().collect())],
        columns: used.into_iter().map(name).collect(),
        is_hierarchy: ENDS[..3].iter().any(|pair| edges::find_headings(table, pair).is_some()),
    })
}

fn weight_column(table: &Table, ends: [usize; 2]) -> Option<usize> {
    let headed = WEIGHT_HEADINGS.iter().find_map(|heading| table.position(heading));
    let others: Vec<usize> =
        table.numeric_columns().into_iter().filter(|at| !ends.contains(at)).collect();
    let is_weight = |&at: &usize| {
        let heading = table.columns()[at].name().to_lowercase();
        !OTHER_HEADINGS.iter().any(|other| heading.contains(other))
    };
    let lone = others.first().copied().filter(|_| others.len() == 1 || !table.layout.has_header);
    headed.filter(|at| !ends.contains(at)).or(lone.filter(is_weight)).or(networkx_column(table))
}

/// NetworkX ends each row with `{'weight': 2}`, whose space parts it into two cells.
fn networkx_column(table: &Table) -> Option<usize> {
    matches!(table.columns(), [_, _, key, _] if key.text(0).as_deref() == Some("{'weight':"))
        .then_some(3)
}

fn weights(table: &Table, column: usize) -> Result<Cow<'_, [f64]>> {
    if networkx_column(table) != Some(column) {
        return table.numbers(column);
    }
    let weight = |row| table.columns()[column].text(row)?.trim_end_matches('}').parse().ok();
    Ok((0..table.rows()).map(|row| weight(row).unwrap_or(f64::NAN)).collect())
}

/// Sets the lengths of `edges`, which are the rows that have both their `ends`.
fn weigh(
    edges: &mut [Edge],
    table: &Table,
    ends: [usize; 2],
    column: usize,
    meaning: Weights,
) -> Result<()> {
    let weights = weights(table, column)?;
    let has_ends = |&row: &usize| ends.iter().all(|&end| table.columns()[end].text(row).is_some());
    for (edge, row) in edges.iter_mut().zip((0..table.rows()).filter(has_ends)) {
        let weight = weights[row];
        if edge.from != edge.to && !(weight > 0.0 && weight.is_finite()) {
            let found = if weight.is_nan() { "missing".to_owned() } else { weight.to_string() };
            return Err(Error::Data(format!(
                "{}: the weight is {found}, not a finite number above 0; \
                 correct it, or pass --weights ignore",
                table.place(row, column)
            )));
        }
        edge.length = meaning.length(weight);
    }
    Ok(())
}

pub(super) fn from_matrix(
    table: &Table,
    options: &DataOptions,
    progress: &dyn Progress,
) -> Result<Dataset> {
    progress.note("took the table for an adjacency matrix, in which 0 means no edge");
    let square = Square::of(table)?;
    let (matrix, meaning) = (square.matrix()?, options.weights.unwrap_or_default());
    let mut edges = Vec::new();
    for (row, from) in matrix.iter_rows().zip(0..) {
        let ties = row.iter().zip(0..).filter(|&(&weight, _)| weight != 0.0);
        edges.extend(ties.map(|(&weight, to)| Edge { from, to, length: meaning.length(weight) }));
    }
    let data = Data::Graph(Graph::new(matrix.rows(), edges)?);
    Ok(Dataset { data, labels: square.labels(None), columns: Vec::new(), is_hierarchy: false })
}

/// Tells of a graph that is in pieces, and keeps only the largest if asked.
pub(super) fn settle_components(
    dataset: &mut Dataset,
    keep_largest: bool,
    progress: &dyn Progress,
) -> Result<()> {
    let Data::Graph(graph) = &mut dataset.data else { return Ok(()) };
    let components = graph.components();
    if components.len() < 2 {
        return Ok(());
    }
    let kept = if keep_largest { "; kept the largest" } else { "" };
    progress.note(&format!("{}{kept}", Graph::describe(&components)));
    if keep_largest {
        if dataset.labels.is_empty() {
            dataset.labels.push(Column::numbers(
                "name",
                (0..graph.nodes()).map(|node| node as f64).collect(),
            ));
        }
        *graph = graph.subgraph(&components[0])?;
        for column in &mut dataset.labels {
            *column = column.select(components[0].iter().map(|&node| node as usize));
        }
    }
    Ok(())
}
