//! Telling titles and column names from the data below them.

use super::cell::{Cell, unguarded};
use super::records::{Record, SPACES, Syntax};

/// Headings of columns that say which thing a row is.
const FOR_NAMES: &[&str] =
    &["name", "id", "node", "word", "token", "key", "item", "vertex", "entity", "title"];

/// Other words that head columns, and are seldom the name of a thing.
const HEADINGS: &[&str] = &[
    "source",
    "target",
    "src",
    "dst",
    "dest",
    "tgt",
    "from",
    "to",
    "child",
    "parent",
    "head",
    "tail",
    "start",
    "end",
    "origin",
    "destination",
    "hyponym",
    "hypernym",
    "ancestor",
    "descendant",
    "weight",
    "distance",
    "label",
    "class",
    "category",
    "cluster",
    "group",
    "type",
    "colour",
    "color",
    "index",
    "value",
    "text",
];

/// The names that a file gives its columns.
#[derive(Debug, Default)]
pub(super) struct Header {
    /// Empty where there is no header.
    pub(super) names: Vec<String>,
    pub(super) line: Option<usize>,
    /// Whether the cells left it in doubt.
    pub(super) is_guess: bool,
    /// Whether it has numbers in it, so that the user should hear that it was not taken as data.
    pub(super) looks_like_data: bool,
}

impl Header {
    /// Looks at the first row, and failing that at the comment above it, where NumPy puts names.
    pub(super) fn of(rows: &[Record], comment: Option<&Record>, given: Option<bool>) -> Self {
        let (first, body) = (&rows[0], &rows[1..]);
        let (is_header, is_guess) =
            given.map_or_else(|| judge(first, body), |given| (given, false));
        if is_header {
            let has_number = kinds(first).any(Cell::is_number);
            return Self {
                names: first.cells[..first.reach()].iter().map(|c| unguarded(c).into()).collect(),
                line: Some(first.line),
                is_guess,
                looks_like_data: given.is_none() && has_number && !first.cells[0].is_empty(),
            };
        }
        match comment.filter(|_| given.is_none()).and_then(|comment| names_in(comment, first)) {
            Some(names) => Self { names, line: comment.map(|row| row.line), ..Self::default() },
            None => Self { is_guess, ..Self::default() },
        }
    }
}

/// Whether a column with this heading holds names, even where they look like numbers.
pub(crate) fn is_for_names(heading: &str) -> bool {
    FOR_NAMES.iter().any(|known| known.eq_ignore_ascii_case(heading))
}

/// Whether a cell is, or ends or starts with, a usual heading: `Source`, `node_1`, `FromNodeId`.
fn is_heading(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let is_known = |word: &str| {
        let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let stems = ["", "s", "id", "nodeid", "node", "name"].map(|end| word.strip_suffix(end));
        stems.iter().flatten().any(|stem| FOR_NAMES.contains(stem) || HEADINGS.contains(stem))
    };
    cell.split(['_', ' ']).any(is_known)
}

fn kinds<'a>(row: &'a Record) -> impl Iterator<Item = Cell> + 'a {
    row.cells.iter().map(|cell| Cell::of(cell))
}

fn is_words(row: &Record) -> bool {
    row.cells.iter().all(|cell| cell.is_empty() || Cell::of(cell) == Cell::Word)
}

/// Whether the first row is a header, and whether that is a guess.
fn judge(first: &Record, body: &[Record]) -> (bool, bool) {
    // R leaves out the heading of its row names.
    let shift =
        usize::from(!body.is_empty() && body.iter().all(|r| r.reach() == first.reach() + 1));
    let below = |column: usize| body.iter().filter_map(move |row| row.cells.get(column + shift));
    let is_numeric = |column: usize| {
        let count =
            |wanted: fn(Cell) -> bool| below(column).filter(|c| wanted(Cell::of(c))).count();
        count(Cell::is_number) > count(|cell| cell == Cell::Word)
    };
    let above_numbers: Vec<Cell> =
        kinds(first).enumerate().filter(|&(at, _)| is_numeric(at)).map(|(_, cell)| cell).collect();
    let words = above_numbers.iter().filter(|&&cell| cell == Cell::Word).count();
    let fractions = above_numbers.iter().filter(|cell| cell.is_fraction()).count();
    let has_corner = first.cells[0].is_empty()
        && first.cells[1..first.reach()].iter().all(|cell| !cell.is_empty())
        && body.iter().all(|row| !row.cells[0].is_empty())
        && !body.iter().any(|row| Cell::of(&row.cells[0]).is_fraction());
    if words > fractions || (has_corner && fractions == 0) || counts_columns(first, body, shift) {
        return (true, false);
    }
    if !above_numbers.is_empty() {
        // Numbers can head columns too, beside a heading such as `name`.
        let is_named = is_for_names(&first.cells[0]) && fractions == 0;
        return (is_named && is_numbering(&first.cells[1..]), false);
    }
    (has_headings(first, body), true)
}

/// Whether a row of words above other words reads as headings, and no row below repeats one.
fn has_headings(first: &Record, body: &[Record]) -> bool {
    let cells = || body.iter().flat_map(|row| &row.cells);
    let headings = first.cells.iter().filter(|cell| is_heading(cell)).count();
    // The nodes of a graph may well be called node_1 and node_2.
    let is_usual = 2 * cells().filter(|cell| is_heading(cell)).count() > cells().count();
    let is_repeated = cells().any(|cell| first.cells.contains(cell));
    let is_plain = first.cells.iter().all(|cell| HEADINGS.contains(&cell.to_lowercase().as_str()));
    let is_likely = 2 * headings >= first.reach() && !is_usual && !is_repeated;
    is_words(first) && (is_plain || is_likely || body.is_empty() && first.reach() > 2)
}

fn is_numbering(cells: &[impl AsRef<str>]) -> bool {
    cells.len() >= 2 && cells.iter().enumerate().all(|(at, cell)| cell.as_ref() == at.to_string())
}

/// Whether the first row is the 0, 1, 2, … that pandas gives to columns without names.
fn counts_columns(first: &Record, body: &[Record], shift: usize) -> bool {
    let cells = || body.iter().flat_map(|row| row.cells.iter().skip(shift));
    let are_floats = cells().all(|cell| cell.is_empty() || cell.contains(['.', ',', 'e']));
    let has_diagonal = body.len() >= first.cells.len().min(20)
        && first.cells.len() > 2
        && body.iter().enumerate().all(|(at, row)| row.cells.get(at).is_some_and(|c| c == "0"));
    is_numbering(&first.cells) && !body.is_empty() && (are_floats || has_diagonal)
}

/// The names in a comment, if it has one for each cell of the row below.
fn names_in(comment: &Record, first: &Record) -> Option<Vec<String>> {
    let mut names: Vec<String> = comment.cells.iter().map(|cell| cell.to_string()).collect();
    names[0] = names[0].trim_start_matches(['#', '%', ' ']).to_owned();
    let mark_stands_apart = names[0].is_empty() && names.len() > first.cells.len();
    names.drain(..usize::from(mark_stands_apart));
    let are_words = names.iter().all(|name| name.is_empty() || Cell::of(name) == Cell::Word);
    let is_likely = names.iter().all(|name| is_heading(name))
        || (names.len() > 1 && kinds(first).any(Cell::is_fraction));
    let fits = names.len() == first.cells.len() && comment.line + 1 == first.line;
    (fits && are_words && is_likely).then_some(names)
}

/// How many of the first rows are a title, in a table whose rows have `width` cells.
pub(super) fn count_titles(
    rows: &[Record],
    width: usize,
    syntax: Syntax,
    is_triangle: bool,
) -> usize {
    const MOST_TITLES: usize = 20;
    let filled = |row: &Record| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    if is_triangle {
        // PHYLIP opens with the number of items.
        return usize::from(rows[0].cells.len() == 1 && rows[1].cells.len() != 2);
    }
    if width < 2 {
        let is_apart = matches!(rows, [a, b, ..] if b.line > a.line + 1 && is_words(a));
        return usize::from(is_apart && rows[1..].iter().take(2).any(|row| !is_words(row)));
    }
    let candidates = &rows[..rows.len().saturating_sub(1).min(MOST_TITLES)];
    let starts_with_word = |row: &Record| Cell::of(&row.cells[0]) == Cell::Word;
    let header = (1..candidates.len()).find(|&at| {
        let (row, is_apart) = (&rows[at], rows[at].line > rows[at - 1].line + 1);
        let is_lone_title = at == 1 && is_apart && !is_words(&rows[2]);
        let is_title = |above: &Record| {
            let is_misfit = filled(above) < filled(row) || above.reach() > width;
            starts_with_word(above) && (is_misfit || is_lone_title)
        };
        is_words(row) && row.reach().max(2) + 1 > width && rows[..at].iter().all(is_title)
    });
    let is_title = |row: &&Record| {
        let is_prose = syntax.separator == SPACES
            && !(width - 1..=width).contains(&row.cells.len())
            && starts_with_word(row)
            && !kinds(row).any(Cell::is_fraction)
            && 2 * kinds(row).filter(|cell| cell.is_number()).count() < row.cells.len();
        let is_alone = row.reach() == 1 && (row.cells.len() == 1 || starts_with_word(row));
        is_prose || (is_alone && !Cell::of(&row.cells[0]).is_fraction())
    };
    header.unwrap_or(0).max(candidates.iter().take_while(is_title).count())
}
