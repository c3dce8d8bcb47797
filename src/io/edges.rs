//! Lists of edges: two columns of names, and perhaps one of weights.

use std::collections::HashMap;
use std::path::Path;

use super::{TableOptions, read_table};
use crate::points::{Table, Texts, Values};
use crate::{Error, Progress, Result};

/// Headings for an edge's two ends. In the first three pairs, the child's comes first.
pub(super) const ENDS: [[&str; 2]; 12] = [
    ["child", "parent"],
    ["hyponym", "hypernym"],
    ["descendant", "ancestor"],
    ["source", "target"],
    ["source", "destination"],
    ["origin", "destination"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["head", "tail"],
    ["1", "2"],
];

/// Edges between named nodes, as the file has them: repeats and self-loops included.
pub(crate) struct EdgeList {
    /// In rising order if all are integers, and otherwise in order of first appearance.
    pub(crate) names: Vec<String>,
    /// Places in `names`.
    pub(crate) pairs: Vec<[u32; 2]>,
}

/// The columns that are headed as an edge's ends. In a hierarchy the child's comes first.
pub(super) fn headed_ends(table: &Table) -> Option<[usize; 2]> {
    ENDS.iter().find_map(|pair| find_headings(table, pair))
}

/// The columns with this pair of headings.
pub(super) fn find_headings(table: &Table, pair: &[&str; 2]) -> Option<[usize; 2]> {
    let find = |wanted: &str| {
        let mut headings = table.columns().iter().map(|column| column.name());
        headings.position(|heading| table.layout.has_header && is_heading_for(heading, wanted))
    };
    Some([find(pair[0])?, find(pair[1])?])
}

/// The columns of an edge's ends: those headed so, or else the first two after any index.
pub(super) fn ends(table: &Table) -> Result<[usize; 2]> {
    if table.columns().len() < 2 {
        return Err(Error::Data(
            "there is one column, but an edge needs two; part its ends with a comma or tab".into(),
        ));
    }
    let first = usize::from(table.layout.has_row_names && table.columns().len() > 2);
    Ok(headed_ends(table).unwrap_or([first, first + 1]))
}

/// Whether a heading is `wanted`, give or take case and words such as `node` and `id`.
fn is_heading_for(heading: &str, wanted: &str) -> bool {
    let heading = heading.to_lowercase().replace(['_', ' ', '-', '.'], "");
    let bare = ["node", "vertex", "name", "id"]
        .iter()
        .fold(heading.clone(), |h, word| h.replace(word, ""));
    // A bare number heads a column of any matrix.
    bare == wanted && (bare != heading || wanted.len() > 1)
}

/// Reads a list of edges from any table.
pub(crate) fn read_edges(path: &Path, progress: &dyn Progress) -> Result<EdgeList> {
    let options = TableOptions::default();
    let table = with_names_intact(read_table(path, &options, progress)?, path, &options)?;
    EdgeList::of(&table, progress).map_err(|error| error.in_file(path))
}

/// Reads the table again if taking its ends for numbers may have spoiled names, such as `1.10`.
pub(super) fn with_names_intact(
    table: Table,
    path: &Path,
    options: &TableOptions,
) -> Result<Table> {
    let ends = ends(&table).map_err(|error| error.in_file(path))?;
    let is_doubtful = |&end: &usize| match table.columns()[end].values() {
        Values::Numbers(numbers) => numbers.iter().any(|number| number.fract().abs() > 0.0),
        Values::Texts(_) => false,
    };
    if !ends.iter().any(is_doubtful) {
        return Ok(table);
    }
    read_table(
        path,
        &TableOptions { text_columns: ends[0].max(ends[1]) + 1, ..options.clone() },
        &(),
    )
}

impl EdgeList {
    /// A row with one end empty, as a root's is, names a node but no edge.
    pub(super) fn of(table: &Table, progress: &dyn Progress) -> Result<Self> {
        let texts = ends(table)?.map(|end| table.columns()[end].to_texts());
        let (names, places) = number_nodes([&texts[0], &texts[1]]);
        let place = |end: usize, row: usize| *places[end].get(texts[end].codes()[row] as usize)?;
        let pair = |row: usize| Some([place(0, row)?, place(1, row)?]);
        let (rows, lone): (Vec<_>, Vec<_>) =
            (0..table.rows()).partition(|&row| pair(row).is_some());
        if let Some(&first) = lone.first() {
            let (count, place) = (lone.len(), table.layout.place(first));
            progress.note(&format!(
                "rows with an empty end make no edge: {count}, the first at {place}"
            ));
        }
        Ok(Self { names, pairs: rows.into_iter().filter_map(pair).collect() })
    }
}

/// The nodes' names, and for each end the place among them of each of its distinct texts.
fn number_nodes(ends: [&Texts; 2]) -> (Vec<String>, [Vec<Option<u32>>; 2]) {
    let mut places = ends.map(|texts| vec![None; texts.words().len()]);
    let (mut names, mut known) = (Vec::new(), HashMap::new());
    for (row, end) in (0..ends[0].len()).flat_map(|row| [(row, 0), (row, 1)]) {
        let code = ends[end].codes()[row];
        if let Some(place @ None) = places[end].get_mut(code as usize) {
            let name = ends[end].word(code);
            *place = Some(*known.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() as u32 - 1
            }));
        }
    }
    let mut order: Vec<usize> = (0..names.len()).collect();
    if let Ok(ids) = names.iter().map(|name| name.parse()).collect::<Result<Vec<i128>, _>>() {
        order.sort_by_key(|&node| ids[node]);
    }
    let mut ranks = vec![0; names.len()];
    order.iter().zip(0..).for_each(|(&node, rank)| ranks[node] = rank);
    places.iter_mut().flatten().flatten().for_each(|place| *place = ranks[*place as usize]);
    (order.iter().map(|&node| names[node].to_owned()).collect(), places)
}
