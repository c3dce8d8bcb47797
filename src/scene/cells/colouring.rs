//! From a cell to its colour.

use std::borrow::Cow;

use super::CellLayer;
use crate::limits::check_memory;
use crate::points::{Table, Texts, Values};
use crate::scene::{Category, Colour, Key, Palette};
use crate::tiling::{Cell, Cells};
use crate::{Error, Result};

/// The row of a cell that a table does not name.
const NO_ROW: u32 = u32::MAX;

/// What the cells are coloured by.
enum Basis<'a> {
    Level,
    Layer,
    Column(Joined<'a>),
}

/// A column, and the row of each cell in it.
struct Joined<'a> {
    table: &'a Table,
    column: usize,
    /// Missing where a cell's row is its id.
    rows: Option<Vec<u32>>,
}

impl Joined<'_> {
    fn row(&self, id: usize) -> Option<usize> {
        let Some(rows) = &self.rows else { return Some(id) };
        (rows[id] != NO_ROW).then_some(rows[id] as usize)
    }
}

/// The colour of every cell, and what the colours mean.
pub(crate) struct Colouring<'a> {
    pub(crate) key: Key,
    colour: Box<dyn Fn(Cell) -> Colour + Sync + 'a>,
    opacity: f64,
}

impl Colouring<'_> {
    pub(crate) fn of(&self, cell: Cell) -> Colour {
        let colour = (self.colour)(cell);
        colour.with_alpha(f64::from(colour.0[3]) / 255.0 * self.opacity)
    }
}

impl CellLayer {
    pub(crate) fn colouring(&self, cells: &Cells) -> Result<Colouring<'_>> {
        Ok(match self.basis(cells.len())? {
            Basis::Level => self.by_steps("level", cells, |cell| cell.level()),
            Basis::Layer => self.by_steps("layer", cells, |cell| cell.layer()),
            Basis::Column(joined) => {
                let (table, column) = (joined.table, &joined.table.columns()[joined.column]);
                match column.values() {
                    Values::Texts(texts) if !column.is_numeric() => {
                        self.by_texts(joined, texts, cells.len())
                    }
                    _ => self.by_numbers(table.numbers(joined.column)?, joined, cells.len()),
                }
            }
        })
    }

    /// Checks that the values fit `count` cells.
    pub(super) fn check_values(&self, count: usize) -> Result<()> {
        self.basis(count).map(drop)
    }

    /// The column and the value that colour a cell, if a table does.
    pub(super) fn value_of(&self, id: usize, count: usize) -> Result<Option<String>> {
        let Basis::Column(joined) = self.basis(count)? else { return Ok(None) };
        let column = &joined.table.columns()[joined.column];
        let value = joined.row(id).and_then(|row| column.text(row));
        Ok(Some(format!("{}: {}", column.name(), value.as_deref().unwrap_or(Category::MISSING))))
    }

    fn basis(&self, count: usize) -> Result<Basis<'_>> {
        let table = self.values.as_ref().map(|source| source.data()).transpose()?;
        let name = self.color_by.as_deref();
        let is = |word: &str| name.is_some_and(|name| name.eq_ignore_ascii_case(word));
        let is_column = table.zip(name).is_some_and(|(table, name)| table.position(name).is_some());
        match (table, name) {
            _ if is("level") && !is_column => Ok(Basis::Level),
            _ if is("layer") && !is_column => Ok(Basis::Layer),
            (None, None) => Ok(Basis::Level),
            (None, Some(name)) => Err(Error::Usage(format!(
                "cells cannot be coloured by `{name}` without a table of values; give one, or use \
                 level or layer"
            ))),
            (Some(table), _) => self.join(table, count).map(Basis::Column).map_err(|error| {
                match self.values.as_ref().and_then(|source| source.path()) {
                    Some(path) => error.in_file(path),
                    None => error,
                }
            }),
        }
    }

    fn join<'a>(&self, table: &'a Table, count: usize) -> Result<Joined<'a>> {
        let has_index = table.layout.has_row_names && table.columns()[0].is_numeric();
        // An index without a name is trusted only as far as pandas' is: it counts from 0.
        let index = has_index
            .then_some(0)
            .filter(|&index| table.numbers(index).is_ok_and(|ids| ids.contains(&0.0)));
        let ids = table.position("id").or(index);
        let column = match &self.color_by {
            Some(name) => table.require(name)?,
            None => (0..table.columns().len()).rfind(|&column| Some(column) != ids).ok_or_else(
                || Error::Data("there is no column of values; add one beside the ids".into()),
            )?,
        };
        if table.columns()[column].is_numeric() {
            table.numbers(column)?;
        }
        if ids.is_none() && table.rows() != count {
            return Err(Error::Data(format!(
                "there are {} values for the {count} cells of {}; give one for each cell, or name \
                 the cells in a column called id",
                table.rows(),
                self.lattice()
            )));
        }
        let rows = ids.map(|ids| self.rows_by_id(table, ids, count)).transpose()?;
        Ok(Joined { table, column, rows })
    }

    fn rows_by_id(&self, table: &Table, ids: usize, count: usize) -> Result<Vec<u32>> {
        let what = format!("joining values to the {count} cells of {}", self.lattice());
        check_memory(count as f64 * 4.0, &what, "ask for fewer levels")?;
        let mut rows = vec![NO_ROW; count];
        for (row, &id) in table.numbers(ids)?.iter().enumerate() {
            let fault = |what: String| Error::Data(format!("{}: {what}", table.place(row, ids)));
            if id.fract() != 0.0 || !(0.0..count as f64).contains(&id) {
                let (given, last) = (table.columns()[ids].text(row).unwrap_or_default(), count - 1);
                let lattice = self.lattice();
                return Err(fault(format!(
                    "`{given}` is not a cell of {lattice}; use ids from 0 to {last}"
                )));
            }
            if std::mem::replace(&mut rows[id as usize], row as u32) != NO_ROW {
                return Err(fault(format!(
                    "cell {id} is named a second time; keep one row for it"
                )));
            }
        }
        Ok(rows)
    }

    /// By a whole number, for which a list of colours repeats and a colour map is spread out.
    fn by_steps(&self, title: &str, cells: &Cells, step: fn(Cell) -> u32) -> Colouring<'_> {
        let mut counts = Vec::new();
        for step in cells.iter().map(|cell| step(cell) as usize) {
            counts.resize(counts.len().max(step + 1), 0);
            counts[step] += 1;
        }
        let last = (counts.len() - 1).max(1) as f64;
        let colour = |step: usize| match self.range {
            None if self.palette != Palette::default() => self.palette.category(step, counts.len()),
            range => self.palette.level(share(step as f64, range.unwrap_or([0.0, last]))),
        };
        let colours: Vec<_> = (0..counts.len()).map(colour).collect();
        let categories =
            (0..counts.len()).map(|step| category(&step.to_string(), counts[step], colours[step]));
        let key = Key { title: title.into(), categories: categories.collect(), range: None };
        self.coloured(key, move |cell| colours[step(cell) as usize])
    }

    fn by_numbers<'a>(
        &'a self,
        numbers: Cow<'a, [f64]>,
        joined: Joined<'a>,
        count: usize,
    ) -> Colouring<'a> {
        let finite = numbers.iter().filter(|number| number.is_finite());
        let extremes = finite.fold(None, |range: Option<[f64; 2]>, &number| {
            Some(range.map_or([number; 2], |[low, high]| [low.min(number), high.max(number)]))
        });
        let range @ [low, high] = self.range.or(extremes).unwrap_or([0.0, 1.0]);
        let present = numbers.iter().filter(|number| !number.is_nan()).count();
        let key = Key {
            title: joined.table.columns()[joined.column].name().into(),
            categories: missing(count - present).into_iter().collect(),
            range: Some((low, high, self.palette.clone())),
        };
        self.coloured(key, move |cell| {
            let number =
                joined.row(cell.id()).map(|row| numbers[row]).filter(|number| !number.is_nan());
            number.map_or(Palette::MISSING, |number| self.palette.level(share(number, range)))
        })
    }

    fn by_texts<'a>(&'a self, joined: Joined<'a>, texts: &'a Texts, count: usize) -> Colouring<'a> {
        let mut counts = vec![0; texts.words().len()];
        for &code in texts.codes().iter().filter(|&&code| code != Texts::MISSING) {
            counts[code as usize] += 1;
        }
        // Colours go by the words' order, not the rows', so that they hold from frame to frame.
        let mut codes: Vec<usize> = (0..counts.len()).collect();
        codes.sort_by_key(|&code| texts.word(code as u32));
        let (mut colours, mut categories) = (vec![Palette::MISSING; codes.len()], Vec::new());
        for (rank, &code) in codes.iter().enumerate() {
            colours[code] = self.palette.category(rank, codes.len());
            categories.push(category(texts.word(code as u32), counts[code], colours[code]));
        }
        categories.extend(missing(count - counts.iter().sum::<usize>()));
        let title = joined.table.columns()[joined.column].name().into();
        self.coloured(Key { title, categories, range: None }, move |cell| {
            let colour =
                joined.row(cell.id()).and_then(|row| colours.get(texts.codes()[row] as usize));
            colour.copied().unwrap_or(Palette::MISSING)
        })
    }

    fn coloured<'a>(&self, key: Key, colour: impl Fn(Cell) -> Colour + Sync + 'a) -> Colouring<'a> {
        Colouring { key, colour: Box::new(colour), opacity: self.opacity }
    }
}

/// How far `value` is from `low` to `high`. Where they are equal, it is halfway.
fn share(value: f64, [low, high]: [f64; 2]) -> f64 {
    // Halving first keeps the difference of two huge values finite.
    if value == low && low == high {
        0.5
    } else {
        (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0)
    }
}

fn category(name: &str, count: usize, color: Colour) -> Category {
    Category { name: name.into(), count, color, hidden: false }
}

fn missing(count: usize) -> Option<Category> {
    (count > 0).then(|| category(Category::MISSING, count, Palette::MISSING))
}
