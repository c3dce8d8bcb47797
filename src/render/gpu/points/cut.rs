//! The top of the hierarchy, as one piece of a picture sees it.

use glam::DVec2;

use super::Job;
use crate::points::{Spot, Tree, pixels};
use crate::render::Piece;

/// A patch's radius, in reaches of a dot. A leaf's dots hardly overlap if it is larger.
const PATCH_REACHES: f64 = 4.0;

/// Nodes that between them hold every point that shows on the piece, each once.
#[derive(Default)]
pub(super) struct Cut {
    /// Leaves whose points are drawn as sprites.
    pub(super) lone: Vec<Patch>,
    /// Nodes that are drawn with the crowd.
    pub(super) patches: Vec<Patch>,
}

/// A node, and where it is drawn in the picture.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub(super) node: usize,
    pub(super) spot: Spot,
}

impl Cut {
    pub(super) fn new(job: &Job, most_sprites: usize) -> Self {
        let nodes = job.points.tree.nodes();
        let (origin, size) = (pixels(job.piece.origin), pixels(job.piece.size));
        let (low, high) = (origin - job.reach_px(), origin + size + job.reach_px());
        let (mut cut, mut sprites) = (Self::default(), 0);
        let mut pending = vec![Tree::ROOT];
        while let Some(node) = pending.pop() {
            let spot = job.projection.spot(nodes[node].centroid, nodes[node].radius());
            if job.paint.of_node[node].w == 0.0 || spot.misses(low, high) {
                continue;
            }
            match nodes[node].children() {
                None => {
                    sprites += nodes[node].slots().len();
                    cut.lone.push(Patch { node, spot });
                }
                Some(_) if spot.radius_px <= PATCH_REACHES * job.reach_px() => {
                    cut.patches.push(Patch { node, spot });
                }
                Some([first, second]) => pending.extend([second, first]),
            }
        }
        if sprites > most_sprites {
            cut.patches.append(&mut cut.lone);
        }
        cut
    }

    /// The part of the piece that gets ink, counted from the piece's corner.
    pub(super) fn area(&self, job: &Job) -> Option<Piece> {
        let bounds = self.lone.iter().chain(&self.patches).map(|patch| patch.bounds(job));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let [origin, size] = [low, high - low].map(|pair| pair.to_array().map(|at| at as u32));
        low.cmplt(high).all().then_some(Piece { origin, size })
    }
}

impl Patch {
    /// The first pixel of the piece that its dots can touch, and the one past the last.
    pub(super) fn bounds(&self, job: &Job) -> (DVec2, DVec2) {
        let (origin, size) = (pixels(job.piece.origin), pixels(job.piece.size));
        let (centre, reach) = (self.spot.pixel - origin, self.spot.radius_px + job.reach_px());
        if !(centre + reach).is_finite() {
            return (DVec2::ZERO, size);
        }
        let within = |corner: DVec2| corner.clamp(DVec2::ZERO, size).floor();
        (within(centre - reach), within(centre + reach + 1.0))
    }
}
