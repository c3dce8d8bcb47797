//! More columns for the items, from a second file.

use std::collections::HashMap;
use std::path::Path;

use super::Dataset;
use crate::io::points::read_labels;
use crate::io::{TableOptions, read_table};
use crate::points::{Column, Table, Values};
use crate::{Progress, Result};

/// Adds the columns of the file at `path`: by name if its first column names the items, and
/// otherwise row for row.
pub(super) fn join(
    dataset: &mut Dataset,
    path: &Path,
    source: &Path,
    progress: &dyn Progress,
) -> Result<()> {
    let table = read_table(path, &TableOptions { labels: true, ..Default::default() }, &())?;
    let columns = match dataset.names().and_then(|names| match_names(names, &table)) {
        Some(rows) => {
            let missing = rows.iter().filter(|row| row.is_none()).count();
            if missing > 0 {
                progress.note(&format!("{} has no row for {missing} of the items", path.display()));
            }
            table.columns()[1..].iter().map(|column| gather(column, &rows)).collect()
        }
        None => read_labels(path, source, dataset.data.items(), progress)?,
    };
    for mut column in columns {
        while dataset.labels.iter().any(|known| known.name() == column.name()) {
            column.name.insert_str(0, "label_");
        }
        dataset.labels.push(column);
    }
    Ok(())
}

/// Each item's row in `table`, if the first column is distinct names, and has most of theirs.
fn match_names(names: &Column, table: &Table) -> Option<Vec<Option<usize>>> {
    let keys = table.columns().first().filter(|_| table.columns().len() > 1)?;
    let places: HashMap<_, _> = (0..keys.len()).map(|row| (keys.text(row), row)).collect();
    let rows: Vec<_> =
        (0..names.len()).map(|item| places.get(&names.text(item)).copied()).collect();
    let found = rows.iter().flatten().count();
    (places.len() == keys.len() && 2 * found > keys.len().min(names.len())).then_some(rows)
}

fn gather(column: &Column, rows: &[Option<usize>]) -> Column {
    match column.values() {
        Values::Numbers(all) => Column::numbers(
            column.name(),
            rows.iter().map(|row| row.map_or(f64::NAN, |row| all[row])).collect(),
        ),
        Values::Texts(all) => Column::texts(
            column.name(),
            rows.iter().map(|&row| all.get(row?)).map(Option::unwrap_or_default).collect(),
        ),
    }
}
