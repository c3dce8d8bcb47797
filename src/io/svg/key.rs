//! A legend or colour bar, in the top left corner.

use std::io::{self, Write};

use super::Svg;
use super::markup::{Number, Paint};
use crate::geometry::Pixel;
use crate::scene::{Colour, Key, Label, Palette};

/// Categories past these are only counted.
const MOST_CATEGORIES: usize = 20;

impl Svg<'_> {
    pub(super) fn key(&mut self, key: &Key) -> io::Result<()> {
        self.key_text(&key.title, 0.0, 0.0)?;
        let mut line = 1.0;
        if let Some((low, high, palette)) = &key.range {
            self.colour_bar(palette)?;
            self.key_text(&short(*high), 1.4, 1.0)?;
            self.key_text(&short(*low), 1.4, 5.0)?;
            line = 6.0;
        }
        for category in key.categories.iter().take(MOST_CATEGORIES) {
            self.swatch(line, line, &Paint("fill", category.color).to_string())?;
            self.key_text(&category.name, 1.4, line)?;
            line += 1.0;
        }
        match key.categories.len().saturating_sub(MOST_CATEGORIES) {
            0 => Ok(()),
            more => self.key_text(&format!("and {more} more"), 0.0, line),
        }
    }

    fn colour_bar(&mut self, palette: &Palette) -> io::Result<()> {
        write!(self.out, r#"<linearGradient id="palette" x1="0" y1="1" x2="0" y2="0">"#)?;
        for share in (0..=32).map(|stop| f64::from(stop) / 32.0) {
            let Colour([red, green, blue, _]) = palette.level(share);
            write!(
                self.out,
                r#"<stop offset="{share}" stop-color="{}"/>"#,
                Colour::rgb(red, green, blue)
            )?;
        }
        writeln!(self.out, "</linearGradient>")?;
        self.swatch(1.0, 5.0, r#" fill="url(#palette)""#)
    }

    /// A box one em wide, beside the lines from `first` to `last`.
    fn swatch(&mut self, first: f64, last: f64, fill: &str) -> io::Result<()> {
        let (top, bottom, em) =
            (self.key_place(0.0, first), self.key_place(0.0, last), self.key_em());
        let [x, y, width, height] =
            [top.x, top.y - em / 2.0, em, bottom.y - top.y + em].map(Number);
        writeln!(self.out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}"{fill}/>"#)
    }

    fn key_text(&mut self, text: &str, indent: f64, line: f64) -> io::Result<()> {
        let (colour, at) =
            (Colour::TRANSPARENT.ink_over(self.background), self.key_place(indent, line));
        self.label(
            &Label { text: text.into(), at, size_px: self.key_em(), colour, halo: None },
            "start",
        )
    }

    fn key_place(&self, indent: f64, line: f64) -> Pixel {
        Pixel::new((1.0 + indent) * self.key_em(), (1.4 + 1.4 * line) * self.key_em())
    }

    fn key_em(&self) -> f64 {
        15.0 * self.view.unit_px()
    }
}

/// A number to four significant digits.
fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.3e}").parse().unwrap_or(number);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
