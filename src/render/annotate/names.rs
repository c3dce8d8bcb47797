//! Names beside their points, as many as fit without touching.
//!
//! Each node about a line of text wide puts forward one point, so the work follows the pixels, and
//! zooming in brings more. The selected, then the least obscure, choose their places first.

use glam::DVec2;

use crate::Result;
use crate::geometry::{Pixel, View};
use crate::points::{PointSet, Projection, Tree, pixels, vector};
use crate::render::key::shortened;
use crate::render::marks::text_size;
use crate::scene::PointLayer;

/// The clear space kept around a name, in heights of its letters.
const CLEARANCE: DVec2 = DVec2::new(1.2, 0.9);

/// The least radius of a named point, in heights of its letters.
pub(super) const NAMED_RADIUS: f64 = 0.2;

/// A selection no larger than this has all of its points put forward.
const SMALL_SELECTION: usize = 1000;

pub(super) struct Label {
    pub(super) text: String,
    /// The point that it names.
    pub(super) slot: usize,
    pub(super) point: Pixel,
    low: DVec2,
    high: DVec2,
}

impl Label {
    /// Halfway up its left edge.
    pub(super) fn start(&self) -> Pixel {
        Pixel::new(self.low.x, self.low.y.midpoint(self.high.y))
    }

    fn comes_within(&self, gap: DVec2, low: DVec2, high: DVec2) -> bool {
        (self.low - gap).cmplt(high).all() && (self.high + gap).cmpgt(low).all()
    }
}

/// The names that fit, clear of the box from the picture's top left to `key_corner`.
pub(super) fn lay_out(
    layer: &PointLayer,
    view: &View,
    size_px: f64,
    key_corner: Pixel,
) -> Result<Vec<Label>> {
    let points = layer.points()?;
    let Some(names) = points.names() else { return Ok(Vec::new()) };
    let (projection, is_shown) = (points.projection(view), layer.shows()?);
    let row_of = |slot: usize| points.tree.rows()[slot] as usize;
    let mut slots = candidates(points, &projection, size_px);
    if layer.selection.len() <= SMALL_SELECTION {
        slots.extend(layer.selection.rows().filter_map(|row| points.slot(row)));
    }
    slots.sort_by_cached_key(|&slot| {
        (!layer.selection.contains(row_of(slot)), points.obscurity(slot))
    });
    slots.dedup();

    let (size, gap) = (pixels(view.size), CLEARANCE * size_px);
    let aside = layer.dots(view)?.radius_px.max(NAMED_RADIUS * size_px) + 0.25 * size_px;
    let mut labels: Vec<Label> = Vec::new();
    for slot in slots.into_iter().filter(|&slot| is_shown(slot)) {
        let seen = projection.seen(points.tree.position(slot));
        let at = projection.pixel_from_seen(seen);
        let is_clear = |low, high| !labels.iter().any(|label| label.comes_within(gap, low, high));
        let is_behind = projection.strength(seen.z) <= Projection::FAINTEST;
        if is_behind || !(at.cmpge(DVec2::ZERO) & at.cmple(size)).all() || !is_clear(at, at) {
            continue;
        }
        let Some(text) = names.text(row_of(slot)).map(|name| shortened(&name)) else { continue };
        let extent = DVec2::from(text_size(&text, size_px));
        let fits = |&low: &DVec2| {
            let inside = (low.cmpge(DVec2::ZERO) & (low + extent).cmple(size)).all();
            inside && !low.cmplt(vector(key_corner)).all() && is_clear(low, low + extent)
        };
        let sides = [aside, -aside - extent.x].map(|shift| at + DVec2::new(shift, -extent.y / 2.0));
        if let Some(low) = sides.into_iter().find(fits) {
            labels.push(Label {
                text,
                slot,
                point: Pixel::new(at.x, at.y),
                low,
                high: low + extent,
            });
        }
    }
    Ok(labels)
}

/// The leader of each node in the picture of about this radius, and every point of a wider leaf.
fn candidates(points: &PointSet, projection: &Projection, radius_px: f64) -> Vec<usize> {
    let size = pixels(projection.view.size);
    // A solid holds many more nodes of a width than a plane does.
    let radius_px = if projection.geometry.is_solid() { 3.0 * radius_px } else { radius_px };
    let leaders = points.leaders();
    let (mut slots, mut pending) = (Vec::new(), vec![Tree::ROOT]);
    while let Some(index) = pending.pop() {
        let node = &points.tree.nodes()[index];
        let spot = projection.spot(node.centroid, node.radius());
        match node.children() {
            _ if spot.misses(DVec2::ZERO, size) => {}
            _ if spot.radius_px <= radius_px => slots.push(leaders[index] as usize),
            None => slots.extend(node.slots()),
            Some(children) => pending.extend(children),
        }
    }
    slots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::{Column, Space, Table};
    use crate::scene::Source;

    #[test]
    fn names_never_overlap_and_zooming_in_brings_more_of_them() {
        let mut random = fastrand::Rng::with_seed(3);
        let coordinates: Vec<f64> = (0..20_000).map(|_| 0.1 * (random.f64() - 0.5)).collect();
        let names = Column::texts("name", (0..10_000).map(|row| format!("point {row}")).collect());
        let table = Some(Table::new(vec![names]).unwrap());
        let points =
            PointSet::from_rows(&coordinates, 2, Some(Space::Poincare), table, &()).unwrap();
        let layer = PointLayer::new(Source::in_memory(points));
        let counts = [1.0, 4.0, 16.0].map(|zoom| {
            let mut view = View::new([600, 600]);
            view.camera.zoom = zoom;
            let labels = lay_out(&layer, &view, 12.0, Pixel::default()).unwrap();
            for (at, label) in labels.iter().enumerate() {
                assert!(!labels[..at].iter().any(|other| other.comes_within(
                    DVec2::ZERO,
                    label.low,
                    label.high
                )));
            }
            labels.len()
        });
        assert!(0 < counts[0] && counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
    }
}
