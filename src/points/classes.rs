//! A column sorted into the classes that points are coloured by.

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
            Values::Numbers(numbers) if are_categories => Self::of_numbers(numbers, rows),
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
        !roles::has_fractions(column)
            && (roles::is_category(column) || encode(numbers, Self::FEW).is_some())
    }

    fn of_texts(texts: &Texts, rows: &[u32]) -> Self {
        let mut sorted: Vec<(&str, usize)> = texts.words().zip(0..).collect();
        sorted.par_sort_by_cached_key(|&(word, _)| natural_order(word));
        let sorted = sorted.into_iter().map(|(word, code)| (word.to_owned(), code));
        Self::of_categories(sorted.collect(), texts.codes(), rows)
    }

    fn of_numbers(numbers: &[f64], rows: &[u32]) -> Self {
        let (values, codes) = encode(numbers, usize::MAX).unwrap_or_default();
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let values = Column::numbers("", values);
        let named = |code| (values.text(code).unwrap_or_default().into_owned(), code);
        Self::of_categories(order.into_iter().map(named).collect(), &codes, rows)
    }

    /// `sorted` has the name of each class, and the code that stands for it in `code_of_row`.
    fn of_categories(sorted: Vec<(String, usize)>, code_of_row: &[u32], rows: &[u32]) -> Self {
        let missing = sorted.len();
        let mut class_of_code = vec![missing as u32; missing + 1];
        (0..).zip(&sorted).for_each(|(class, &(_, code))| class_of_code[code] = class);
        let mut of_slot = gather(code_of_row, rows);
        for class in &mut of_slot {
            *class = class_of_code[missing.min(*class as usize)];
        }
        let names = sorted.into_iter().map(|(name, _)| name).collect();
        Self::counted(Meaning::Categories(names), missing, of_slot)
    }

    fn of_amounts(numbers: &[f64], rows: &[u32]) -> Self {
        let finite = numbers.iter().copied().filter(|number| number.is_finite());
        let low = finite.clone().reduce(f64::min).unwrap_or(0.0);
        let high = finite.reduce(f64::max).unwrap_or(0.0);
        let level = |&number: &f64| {
            // Halved, so that the differences cannot overflow.
            let share = (number / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
            let share = if low < high { share.clamp(0.0, 1.0) } else { 0.5 };
            let level = (share * (Self::LEVELS - 1) as f64 + 0.5) as u32;
            if number.is_nan() { Self::LEVELS as u32 } else { level }
        };
        let of_slot = gather(&numbers.iter().map(level).collect::<Vec<_>>(), rows);
        Self::counted(Meaning::Levels { low, high }, Self::LEVELS, of_slot)
    }

    fn counted(meaning: Meaning, missing: usize, of_slot: Vec<u32>) -> Self {
        let mut counts = vec![0; missing + 1];
        of_slot.iter().for_each(|&class| counts[class as usize] += 1);
        Self { meaning, of_slot, counts }
    }
}

/// The values of `rows`. The loop does nothing else, so that its cache misses overlap.
fn gather(of_row: &[u32], rows: &[u32]) -> Vec<u32> {
    let mut values = rows.to_vec();
    values.par_chunks_mut(1 << 16).for_each(|values| {
        for value in values {
            *value = of_row[*value as usize];
        }
    });
    values
}

/// The distinct numbers, and each row's place among them. `None` if there are more than `most`.
fn encode(numbers: &[f64], most: usize) -> Option<(Vec<f64>, Vec<u32>)> {
    let (mut values, mut codes) = (Vec::new(), vec![Texts::MISSING; numbers.len()]);
    // Most labels are small whole numbers, which need no hashing.
    let (mut small, mut seen) = ([None; 4096], hashbrown::HashMap::new());
    for (code, number) in codes.iter_mut().zip(numbers).filter(|(_, number)| !number.is_nan()) {
        // Adding zero turns -0 into 0.
        let number = number + 0.0;
        let fresh = values.len() as u32;
        *code = match small
            .get_mut(number as u16 as usize)
            .filter(|_| f64::from(number as u16) == number)
        {
            Some(known) => *known.get_or_insert(fresh),
            None => *seen.entry(number.to_bits()).or_insert(fresh),
        };
        if *code == fresh {
            values.push(number);
        }
        if values.len() > most {
            return None;
        }
    }
    Some((values, codes))
}

/// A key that ignores case, and puts `c2` before `c10`.
fn natural_order(word: &str) -> (String, usize, &str) {
    let stem = word.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.to_lowercase(), word.len() - stem.len(), word)
}
