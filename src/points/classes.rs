//! A column sorted into the classes that points are coloured by.

use std::collections::HashSet;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Column, Table, Texts, Values, roles};
use crate::Result;

/// Whether a column's values are categories or amounts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scale {
    /// Categories for text, and for whole numbers that are few or in a column named like `label`
    #[default]
    Auto,
    /// One colour for each distinct value
    Category,
    /// A colour map from the least value to the greatest
    Number,
}

/// A class for each point. The last class is that of the points whose value is missing.
pub(crate) struct Classes {
    pub(crate) meaning: Meaning,
    pub(crate) of_slot: Vec<u32>,
    /// The points in each class.
    pub(crate) counts: Vec<usize>,
}

/// What the classes before the last stand for.
pub(crate) enum Meaning {
    /// These categories, in an order that does not depend on that of the rows.
    Categories(Vec<String>),
    /// [`Classes::LEVELS`] even steps from `low` to `high`.
    Levels { low: f64, high: f64 },
}

impl Classes {
    /// As many steps as a channel of a picture has.
    pub(crate) const LEVELS: usize = 256;

    /// The most distinct whole numbers that are taken for categories on sight.
    const FEW: usize = 20;

    /// Sorts the cells of a table's column. `rows` is the row in each slot.
    pub(super) fn new(table: &Table, index: usize, scale: Scale, rows: &[u32]) -> Result<Self> {
        let column = &table.columns()[index];
        let are_categories = match scale {
            Scale::Auto => Self::look_like_categories(column),
            scale => scale == Scale::Category,
        };
        Ok(match column.values() {
            Values::Texts(texts) if are_categories => Self::of_texts(texts, rows),
            Values::Numbers(numbers) if are_categories => Self::of_codes(numbers, rows),
            _ => Self::of_amounts(&table.numbers(index)?, rows),
        })
    }

    /// The class of the points with no value.
    pub(crate) fn missing(&self) -> usize {
        self.counts.len() - 1
    }

    fn look_like_categories(column: &Column) -> bool {
        let Values::Numbers(numbers) = column.values() else {
            return !column.is_numeric() || roles::is_category(column);
        };
        let whole =
            numbers.par_iter().all(|&number| number.is_nan() || number == number as i64 as f64);
        whole && (roles::is_category(column) || distinct(numbers, Self::FEW + 1).len() <= Self::FEW)
    }

    fn of_texts(texts: &Texts, rows: &[u32]) -> Self {
        let mut sorted: Vec<(&str, usize)> = texts.words().zip(0..).collect();
        sorted.par_sort_by_cached_key(|&(word, _)| natural_order(word));
        let mut class_of_code = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(class, &(_, code))| class_of_code[code] = class);
        let names = sorted.iter().map(|(word, _)| (*word).to_owned()).collect();
        let class_of = |row: usize| class_of_code.get(texts.codes()[row] as usize).copied();
        Self::gather(Meaning::Categories(names), sorted.len(), rows, class_of)
    }

    fn of_codes(numbers: &[f64], rows: &[u32]) -> Self {
        let values = Column::numbers("", distinct(numbers, usize::MAX));
        let names = (0..values.len()).filter_map(|at| values.text(at)).map(Into::into).collect();
        let Values::Numbers(values) = values.values() else { unreachable!("made of numbers") };
        let class_of = |row: usize| {
            let number = numbers[row];
            (!number.is_nan()).then(|| values.partition_point(|&value| value < number))
        };
        Self::gather(Meaning::Categories(names), values.len(), rows, class_of)
    }

    fn of_amounts(numbers: &[f64], rows: &[u32]) -> Self {
        let finite = numbers.iter().copied().filter(|number| number.is_finite());
        let low = finite.clone().reduce(f64::min).unwrap_or(0.0);
        let high = finite.reduce(f64::max).unwrap_or(0.0);
        let class_of = |row: usize| {
            // Halved, so that the differences cannot overflow.
            let share = (numbers[row] / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
            let share = if low < high { share.clamp(0.0, 1.0) } else { 0.5 };
            (!numbers[row].is_nan()).then(|| (share * (Self::LEVELS - 1) as f64 + 0.5) as usize)
        };
        Self::gather(Meaning::Levels { low, high }, Self::LEVELS, rows, class_of)
    }

    fn gather(
        meaning: Meaning,
        missing: usize,
        rows: &[u32],
        class_of: impl Fn(usize) -> Option<usize> + Sync,
    ) -> Self {
        let class = |&row: &u32| class_of(row as usize).unwrap_or(missing) as u32;
        let of_slot: Vec<u32> = rows.par_iter().map(class).collect();
        let mut counts = vec![0; missing + 1];
        of_slot.iter().for_each(|&class| counts[class as usize] += 1);
        Self { meaning, of_slot, counts }
    }
}

/// The first `most` distinct numbers, sorted.
fn distinct(numbers: &[f64], most: usize) -> Vec<f64> {
    let mut seen = HashSet::with_hasher(hashbrown::DefaultHashBuilder::default());
    // Adding zero turns -0 into 0.
    let present = numbers.iter().filter(|number| !number.is_nan()).map(|number| number + 0.0);
    let mut values: Vec<f64> =
        present.filter(|number| seen.insert(number.to_bits())).take(most).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// A key that ignores case, and puts `c2` before `c10`.
fn natural_order(word: &str) -> (String, usize, &str) {
    let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.to_lowercase(), word.len() - stem.len(), word)
}
