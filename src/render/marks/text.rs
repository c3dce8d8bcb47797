//! One line of text, as the outlines of its letters, so that it is sharp at any size.
//!
//! Letters are set left to right with no shaping. The fonts have Latin, Greek, Cyrillic and common
//! mathematical signs, and any other character is drawn as a box.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, OutlineCurve};
use glam::DVec2;

use super::{BREAK, Marks, Paint};
use crate::geometry::Pixel;
use crate::scene::{Colour, Label};

/// In ems.
const LINE_HEIGHT: f64 = 1.2;

/// How far a chord may be from a letter's curve, in pixels.
const TOLERANCE_PX: f64 = 0.08;

/// How a line of text looks, and where it lies about its position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextStyle {
    /// The em.
    pub(crate) size_px: f64,
    pub(crate) colour: Colour,
    /// A band around the letters that sets them off from what lies behind.
    pub(crate) halo: Option<Colour>,
    /// The spot of its box that is put at its position: `[0, 0]` top left, `[1, 1]` bottom right.
    pub(crate) anchor: [f64; 2],
}

struct Face {
    font: FontRef<'static>,
    /// How far outlines are moved outwards, in ems. A light face is too faint at small sizes.
    weight: f64,
}

static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
    let face = |bytes, weight| Face {
        font: FontRef::try_from_slice(bytes).expect("the built-in fonts are well formed"),
        weight,
    };
    [face(epaint_default_fonts::UBUNTU_LIGHT, 0.016), face(epaint_default_fonts::HACK_REGULAR, 0.0)]
});

struct Letter {
    face: &'static Face,
    id: GlyphId,
}

impl Letter {
    fn of(character: char) -> Self {
        let character = if character.is_control() { ' ' } else { character };
        let mut letters = FACES.iter().map(|face| Self { face, id: face.font.glyph_id(character) });
        letters.find(|letter| letter.id.0 != 0).unwrap_or(Self { face: &FACES[0], id: GlyphId(0) })
    }

    fn ems_per_unit(&self) -> f64 {
        self.face.font.units_per_em().map_or(1e-3, |units| f64::from(units).recip())
    }

    /// In ems.
    fn advance(&self) -> f64 {
        f64::from(self.face.font.h_advance_unscaled(self.id)) * self.ems_per_unit()
    }

    /// Pushes its closed contours, each followed by a break.
    fn outline(&self, origin: DVec2, size_px: f64, all: &mut Vec<Pixel>) {
        let scale = DVec2::new(1.0, -1.0) * size_px * self.ems_per_unit();
        let place =
            |point: ab_glyph::Point| origin + scale * DVec2::new(point.x.into(), point.y.into());
        let mut contour = Vec::new();
        for curve in self.face.font.outline(self.id).into_iter().flat_map(|outline| outline.curves)
        {
            let [from, control, to] = match curve {
                OutlineCurve::Line(from, to) => {
                    [place(from), place(from).midpoint(place(to)), place(to)]
                }
                OutlineCurve::Quad(from, control, to) => [from, control, to].map(place),
                OutlineCurve::Cubic(..) => unreachable!("TrueType outlines are quadratic"),
            };
            if from != to {
                flatten([from, control, to], &mut contour);
            }
            if contour.first() == Some(&to) {
                push_thickened(&contour, self.face.weight * size_px, all);
                contour.clear();
            }
        }
    }
}

/// Pushes points of a quadratic Bézier curve, without its end. Its distance from a chord falls with
/// the square of the number of chords.
fn flatten([from, control, to]: [DVec2; 3], contour: &mut Vec<DVec2>) {
    let height = (from + to - 2.0 * control).length() / 4.0;
    let chords = (height / TOLERANCE_PX).sqrt().ceil().clamp(1.0, 256.0);
    contour.extend((0..chords as u32).map(|chord| {
        let t = f64::from(chord) / chords;
        from.lerp(control, t).lerp(control.lerp(to, t), t)
    }));
}

/// Pushes a contour with its sides moved away from the ink, which lies to their right.
fn push_thickened(contour: &[DVec2], by_px: f64, all: &mut Vec<Pixel>) {
    let corner = |index: usize| contour[index % contour.len()];
    let outward = |side: usize| -(corner(side + 1) - corner(side)).normalize_or_zero().perp();
    all.extend((0..=contour.len()).map(|index| {
        let (before, after) = (outward(index + contour.len() - 1), outward(index));
        let mitre = (before + after) / (1.0 + before.dot(after)).max(0.5);
        let moved = corner(index) + mitre * by_px;
        Pixel::new(moved.x, moved.y)
    }));
    all.push(BREAK);
}

/// The width and height of the box of `text`, in pixels.
pub(crate) fn text_size(text: &str, size_px: f64) -> [f64; 2] {
    let width: f64 = text.chars().map(|character| Letter::of(character).advance()).sum();
    [width * size_px, LINE_HEIGHT * size_px]
}

impl Marks {
    pub(crate) fn text(&mut self, text: &str, at: Pixel, style: &TextStyle) {
        let [width, height] = text_size(text, style.size_px);
        let middle = at.y + (0.5 - style.anchor[1]) * height;
        // On a whole pixel, the baseline keeps small letters crisp.
        let baseline = (middle + Label::CAP_HEIGHT * style.size_px / 2.0).round();
        let mut pen = DVec2::new(at.x - style.anchor[0] * width, baseline);
        let mut outlines = Vec::new();
        for letter in text.chars().map(Letter::of) {
            letter.outline(pen, style.size_px, &mut outlines);
            pen.x += letter.advance() * style.size_px;
        }
        if let Some(halo) = style.halo {
            self.stroke(&outlines, 2.0 * Label::HALO * style.size_px, halo);
        }
        self.add(Paint::Fill, style.colour, |all| all.extend(outlines));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_in_its_measured_box_about_its_anchor() {
        let style =
            TextStyle { size_px: 40.0, colour: Colour::BLACK, halo: None, anchor: [1.0, 0.5] };
        let (text, mut marks) = ("Hπ∞Ж 7", Marks::default());
        marks.text(text, Pixel::new(300.0, 100.0), &style);
        let ([width, height], [min, max]) = (text_size(text, 40.0), marks.list[0].bounds);
        assert!((0.0..5.0).contains(&(min.x - (300.0 - width))) && (296.0..301.0).contains(&max.x));
        assert!(min.y > 100.0 - height / 2.0 && (min.y + max.y - 200.0).abs() < 2.0);
    }

    #[test]
    fn the_second_font_stands_in_for_what_the_first_lacks() {
        assert!("→∈".chars().all(|character| Letter::of(character).id.0 != 0));
    }
}
