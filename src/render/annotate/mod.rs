//! The marks that go with points: the outline and edges under them, names and the key over them.

mod lines;
mod names;

use super::key::{self, Lettering};
use super::marks::Marks;
use crate::Result;
use crate::geometry::{Pixel, View};
use crate::scene::{Colour, PointLayer};

/// Adds what lies under the points.
pub(crate) fn under(
    layer: &PointLayer,
    view: &View,
    background: Colour,
    marks: &mut Marks,
) -> Result<()> {
    let (projection, lettering) =
        (layer.points()?.projection(view), Lettering::new(view, background));
    if layer.outline {
        lines::outline(&projection, &lettering, marks);
    }
    lines::edges(layer, &projection, &lettering, marks)
}

/// Adds what lies over the points.
pub(crate) fn over(
    layer: &PointLayer,
    view: &View,
    background: Colour,
    marks: &mut Marks,
) -> Result<()> {
    let key = if layer.legend { layer.key()? } else { None };
    let corner = key.map_or(Pixel::default(), |key| key::draw(&key, view, background, marks));
    let lettering = Lettering::new(view, background);
    if !layer.names {
        return Ok(());
    }
    // Among the tiny dots of a large set, a larger one shows which point a name belongs to.
    let radius_px = names::NAMED_RADIUS * lettering.size_px;
    let enlarges = layer.size.is_none() && layer.dots(view)?.radius_px < radius_px;
    for label in names::lay_out(layer, view, lettering.size_px, corner)? {
        if let Some(colour) = layer.colour_at(label.slot)?.filter(|_| enlarges) {
            marks.dot(label.point, radius_px, colour);
        }
        marks.text(&label.text, label.start(), &lettering.style());
    }
    Ok(())
}
