//! The legend and the colour bar, in the picture's top left corner.

use super::marks::{Marks, TextStyle, text_size};
use crate::geometry::{Pixel, View};
use crate::scene::{Category, Colour, Key, Palette};

/// The most categories that are listed by name.
const MOST_LINES: usize = 24;

/// The most letters of a name that are written.
const MOST_LETTERS: usize = 32;

/// The size and colours of a picture's lettering.
#[derive(Clone, Copy)]
pub(crate) struct Lettering {
    pub(crate) size_px: f64,
    pub(crate) ink: Colour,
    pub(crate) paper: Colour,
}

impl Lettering {
    /// It grows with the picture, so that a poster is laid out like its preview.
    pub(crate) fn new(view: &View, background: Colour) -> Self {
        let size_px = (f64::from(view.size[0].min(view.size[1])) / 78.0).max(11.0);
        let (ink, paper) = match background.is_dark() {
            true => (Colour::rgb(235, 235, 235), Colour::rgb(16, 16, 16)),
            false => (Colour::rgb(20, 20, 20), Colour::WHITE),
        };
        Self { size_px, ink, paper: if background.0[3] == 255 { background } else { paper } }
    }

    /// Text with a halo, whose left edge, halfway up, is at the given place.
    pub(crate) fn style(&self) -> TextStyle {
        TextStyle {
            size_px: self.size_px,
            colour: self.ink,
            halo: Some(self.paper.with_alpha(0.85)),
            anchor: [0.0, 0.5],
        }
    }
}

/// One line of the key: a swatch, if any, and its text.
type Line = (Option<Colour>, String);

/// Draws the key, and gives the bottom right corner of its box. It has no panel, which would hide
/// points. A picture too small to share with it gets none.
pub(crate) fn draw(key: &Key, view: &View, background: Colour, marks: &mut Marks) -> Pixel {
    let lettering = Lettering::new(view, background);
    let (em, [width, height]) = (lettering.size_px, view.size.map(f64::from));
    let (left, step, indent) = (0.9 * em, 1.3 * em, 1.1 * em);
    let bar_lines = if key.range.is_some() { 2 } else { 0 };
    let room = ((0.6 * height / step) as usize).saturating_sub(1 + bar_lines).min(MOST_LINES);
    let (title, lines) = (shortened(&key.title), lines(&key.categories, room));

    let text_width = |text: &str| text_size(text, em)[0];
    let widest = lines.iter().map(|(_, text)| indent + text_width(text));
    let bar_width = key.range.as_ref().map_or(0.0, |&(low, high, _)| {
        (text_width(&rounded(low, high - low)) + text_width(&rounded(high, high - low)) + em)
            .max(9.0 * em)
    });
    let right = left + widest.fold(bar_width.max(text_width(&title)), f64::max);
    let middle_of = |line: usize| 1.3 * em + step * line as f64;
    let corner = Pixel::new(right + 0.5 * em, middle_of(bar_lines + lines.len()) + 0.9 * em);
    if room < 2 || corner.x > 0.6 * width || width.min(height) < 200.0 {
        return Pixel::default();
    }

    marks.text(&title, Pixel::new(left, middle_of(0)), &lettering.style());
    if let Some((low, high, palette)) = &key.range {
        let [top, bottom] = [-0.4, 0.4].map(|side| middle_of(1) + side * em);
        bar(palette, Pixel::new(left, top), Pixel::new(left + bar_width, bottom), marks);
        for (value, end) in [(low, 0.0), (high, 1.0)] {
            let style = TextStyle { anchor: [end, 0.5], ..lettering.style() };
            marks.text(
                &rounded(*value, high - low),
                Pixel::new(left + end * bar_width, middle_of(2)),
                &style,
            );
        }
    }
    for (line, (swatch, text)) in (1 + bar_lines..).zip(&lines) {
        if let Some(colour) = *swatch {
            let centre = Pixel::new(left + 0.36 * em, middle_of(line));
            marks.dot(centre, 0.5 * em, lettering.paper);
            marks.dot(centre, 0.36 * em, colour);
        }
        marks.text(text, Pixel::new(left + indent, middle_of(line)), &lettering.style());
    }
    corner
}

/// The shown categories in their own order. If they are too many: the largest, that of missing
/// values, and a count of the rest.
fn lines(categories: &[Category], room: usize) -> Vec<Line> {
    let mut shown: Vec<(usize, &Category)> =
        categories.iter().filter(|c| !c.hidden).enumerate().collect();
    let left_out = if shown.len() > room { shown.len() - room.saturating_sub(1) } else { 0 };
    shown.sort_by_key(|(_, c)| (c.name != Category::MISSING, std::cmp::Reverse(c.count)));
    shown.truncate(shown.len() - left_out);
    shown.sort_by_key(|&(order, _)| order);
    let named =
        shown.into_iter().map(|(_, category)| (Some(category.color), shortened(&category.name)));
    named.chain((left_out > 0).then(|| (None, format!("{left_out} more")))).collect()
}

/// Strips on whole pixels, so that no background shows between them.
fn bar(palette: &Palette, low: Pixel, high: Pixel, marks: &mut Marks) {
    const STRIPS: u32 = 64;
    let edge =
        |strip: u32| (low.x + (high.x - low.x) * f64::from(strip) / f64::from(STRIPS)).round();
    for strip in 0..STRIPS {
        let colour = palette.level(f64::from(strip) / f64::from(STRIPS - 1));
        marks.rectangle(
            Pixel::new(edge(strip), low.y.round()),
            Pixel::new(edge(strip + 1), high.y.round()),
            colour,
        );
    }
}

/// `value`, to about a thousandth of `range`.
fn rounded(value: f64, range: f64) -> String {
    let extra = if range > 0.0 { (value.abs() / range).log10().clamp(0.0, 12.0) } else { 1.0 };
    let value: f64 = format!("{value:.*e}", 2 + extra.ceil() as usize).parse().unwrap_or(value);
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// One line of text, cut short with an ellipsis if it is long.
pub(crate) fn shortened(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(MOST_LETTERS).collect();
    if letters.next().is_some() { start + "…" } else { start }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_legend_keeps_the_largest_and_the_missing_and_counts_the_rest() {
        let category =
            |name: String, count| Category { name, count, color: Colour::BLACK, hidden: false };
        let mut categories: Vec<_> =
            (0..300).map(|at| category(format!("c{at}"), 2 + at)).collect();
        categories.push(category(Category::MISSING.into(), 1));
        let texts: Vec<_> = lines(&categories, 4).into_iter().map(|line| line.1).collect();
        assert_eq!(texts, ["c298", "c299", "(missing)", "298 more"]);
    }

    #[test]
    fn the_ends_of_a_colour_bar_keep_the_digits_that_tell_them_apart() {
        assert_eq!(rounded(0.123_456, 1.0), "0.123");
        assert_eq!([1999.0, 2024.0].map(|year| rounded(year, 25.0)), ["1999", "2024"]);
        assert_eq!(rounded(-3.0e-9, 1.0), "-3e-9");
    }
}
