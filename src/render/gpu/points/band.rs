//! Adding the crowd's dots to some rows of pixels.
//!
//! A patch's dots are listed, then placed, then added. Each loop is short, so the processor overlaps
//! the cache misses and the divisions of several dots.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec2, Vec4};

use super::Job;
use super::cut::Patch;

/// Some rows of sums.
pub(super) struct Band<'a> {
    job: &'a Job<'a>,
    sums: &'a mut [[f32; 4]],
    size: [usize; 2],
    /// The middle of its first pixel, in the picture.
    first_pixel: DVec2,
    reach_px: f32,
    listing: Listing,
    placed: Vec<Dot>,
}

/// A dot on the band, whose pixels are at whole numbers.
#[derive(Clone, Copy)]
struct Dot {
    ink: Vec4,
    centre: Vec2,
    /// The first column and row that it touches, and those past the last.
    bounds: [u32; 4],
}

impl<'a> Band<'a> {
    pub(super) fn new(job: &'a Job, sums: &'a mut [[f32; 4]], width: usize, corner: DVec2) -> Self {
        sums.fill([0.0; 4]);
        let (size, reach_px) = ([width, sums.len() / width], job.reach_px() as f32);
        let (listing, placed) = Default::default();
        Self { job, sums, size, first_pixel: corner + 0.5, reach_px, listing, placed }
    }

    pub(super) fn add_patch(&mut self, patch: &Patch) {
        self.listing.list(self.job, patch);
        let mut placed = std::mem::take(&mut self.placed);
        placed.extend(self.listing.dots.iter().map(|&(position, ink)| self.place(position, ink)));
        placed.drain(..).for_each(|dot| self.add_dot(dot));
        self.placed = placed;
    }

    #[inline]
    fn place(&self, position: DVec3, ink: Vec4) -> Dot {
        let projection = &self.job.projection;
        let seen = projection.seen(position);
        let centre = (projection.pixel_from_seen(seen) - self.first_pixel).as_vec2();
        Dot { ink: ink * projection.strength(seen.z) as f32, centre, bounds: self.bounds(centre) }
    }

    /// A centre that is not finite touches no pixel.
    #[inline]
    fn bounds(&self, Vec2 { x, y }: Vec2) -> [u32; 4] {
        // From here up floats are whole, so adding it rounds four at once, and their bits count.
        const WHOLE: f32 = (1 << 23) as f32;
        let [width, height] = self.size.map(|side| side as i32 as f32);
        let edges = Vec4::new(x, y, x, y) + (Vec4::new(-1.0, -1.0, 1.0, 1.0) * self.reach_px + 0.5);
        let edges = Vec4::select(edges.cmpgt(Vec4::ZERO), edges, Vec4::ZERO);
        let edges = edges.min(Vec4::new(width, height, width, height));
        (edges + WHOLE).to_array().map(|edge| edge.to_bits() - WHOLE.to_bits())
    }

    #[inline]
    fn add_dot(&mut self, dot: Dot) {
        let [left, top, right, bottom] = dot.bounds.map(|at| at as usize);
        let (mut columns, rows) = (left..right, top..bottom);
        if columns.len() == 3 && rows.len() == 3 {
            // The dot of a large set, for which the loops unroll.
            return self.add_block(dot, [left, top], [3, 3]);
        }
        while !columns.is_empty() && !rows.is_empty() {
            self.add_block(dot, [columns.start, top], [columns.len().min(4), rows.len()]);
            columns.start += 4;
        }
    }

    /// Adds the part of a dot that lies in at most four columns.
    #[inline(always)]
    fn add_block(&mut self, dot: Dot, [left, top]: [usize; 2], size: [usize; 2]) {
        let (width, reach, Dot { ink, centre, .. }) = (self.size[0], self.reach_px, dot);
        // Through i32, because x86 has no quick conversion from an unsigned number to a float.
        let across = Vec4::new(0.0, 1.0, 2.0, 3.0) + (left as i32 as f32 - centre.x);
        for row in 0..size[1] {
            let down = (top + row) as i32 as f32 - centre.y;
            let apart = (across * across + down * down).sqrt();
            let covered = (reach - apart).max(Vec4::ZERO).min(Vec4::ONE).to_array();
            let sums = &mut self.sums[(top + row) * width + left..][..size[0]];
            for column in 0..size[0] {
                sums[column] = (Vec4::from(sums[column]) + ink * covered[column]).into();
            }
        }
    }
}

/// The dots of one patch, and the room to find them in.
#[derive(Default)]
struct Listing {
    /// The position and ink of each.
    dots: Vec<(DVec3, Vec4)>,
    queue: Vec<usize>,
    leaves: Vec<Range<usize>>,
}

impl Listing {
    /// A patch is so small that one scale serves all of it, and the walk down it projects nothing.
    /// It goes breadth first, as the nodes lie. Hidden points are listed too, with no ink: looking
    /// for them slows every frame, and pays only when nearly all are hidden.
    fn list(&mut self, job: &Job, patch: &Patch) {
        let tree = &job.points.tree;
        let whole_radius = tree.nodes()[patch.node].radius() * job.whole_px / patch.spot.radius_px;
        self.dots.clear();
        self.queue.clear();
        self.queue.push(patch.node);
        let mut next = 0;
        while let Some(&index) = self.queue.get(next) {
            let node = &tree.nodes()[index];
            if node.radius() <= whole_radius {
                self.dots.push((node.centroid, job.paint.of_node[index]));
            } else if let Some(children) = node.children() {
                self.queue.extend(children);
            } else {
                self.leaves.push(node.slots());
            }
            next += 1;
        }
        for slots in self.leaves.drain(..) {
            self.dots.extend(slots.map(|slot| (tree.position(slot), job.ink(slot))));
        }
    }
}
