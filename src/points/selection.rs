//! A set of rows.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::limits::MAX_POINTS;

/// Some rows of a point set. Clones share their storage.
///
/// A scene file holds it as runs of rows, such as `"0-4 7 9-12"`.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Selection {
    /// One bit a row. The last word is never 0, so equal sets have equal words.
    words: Arc<Vec<u64>>,
}

impl Selection {
    /// How many rows it holds.
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether it holds `row`.
    #[inline]
    pub fn contains(&self, row: usize) -> bool {
        self.words.get(row / 64).is_some_and(|word| word >> (row % 64) & 1 == 1)
    }

    /// The rows, lowest first.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        let end = self.words.len() * 64;
        (0..end).filter(|&row| self.contains(row))
    }
}

impl FromIterator<usize> for Selection {
    /// Rows that no point set can have are left out.
    fn from_iter<I: IntoIterator<Item = usize>>(rows: I) -> Self {
        let mut words = Vec::new();
        rows.into_iter().filter(|&row| row < MAX_POINTS).for_each(|row| {
            if words.len() <= row / 64 {
                words.resize(row / 64 + 1, 0);
            }
            words[row / 64] |= 1 << (row % 64);
        });
        Self { words: Arc::new(words) }
    }
}

impl fmt::Debug for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Selection({} rows)", self.len())
    }
}

impl From<Selection> for String {
    fn from(selection: Selection) -> Self {
        let mut text = String::new();
        let mut rows = selection.rows().peekable();
        while let Some(first) = rows.next() {
            let mut last = first;
            while rows.next_if_eq(&(last + 1)).is_some() {
                last += 1;
            }
            let _ = if last == first {
                write!(text, "{first} ")
            } else {
                write!(text, "{first}-{last} ")
            };
        }
        text.pop();
        text
    }
}

impl TryFrom<String> for Selection {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let parse = |run: &str| {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
            (first <= last && last < MAX_POINTS).then_some((first, last + 1))
        };
        let refuse = |run| format!("`{run}` is not a row or a run of rows, such as 7 or 9-12");
        let runs = text.split_whitespace().map(|run| parse(run).ok_or_else(|| refuse(run)));
        let mut runs = runs.collect::<Result<Vec<_>, _>>()?;
        runs.sort_unstable();
        // Overlaps are trimmed, so that a short text cannot ask for endless work.
        let mut done = 0;
        let fresh = runs.into_iter().flat_map(|(first, end)| {
            let rows = first.max(done)..end;
            done = done.max(end);
            rows
        });
        Ok(fresh.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_written_as_runs_and_read_back() {
        let selection: Selection = [200, 0, 1, 2, 63, 64, 7].into_iter().collect();
        assert_eq!(String::from(selection.clone()), "0-2 7 63-64 200");
        assert_eq!(Selection::try_from("200 1-2 0-2 7 63-64".to_owned()), Ok(selection));
        for bad in ["3-1", "-1", "x", "0-99999999999"] {
            assert!(Selection::try_from(bad.to_owned()).is_err(), "{bad}");
        }
    }
}
