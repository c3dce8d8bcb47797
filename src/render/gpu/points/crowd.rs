//! The ink of crowded points: one dot for each node about a pixel wide, at its centroid.
//!
//! Bands of rows are filled apart, so there are no atomics, and the sums do not depend on the
//! number of cores.

use glam::{DVec2, DVec3, Vec2, Vec4};
use rayon::prelude::*;

use super::Job;
use super::cut::Patch;
use crate::points::pixels;
use crate::render::Piece;
use crate::render::gpu::Gpu;

/// A band's height, in reaches of a dot. A patch across an edge is walked twice.
const BAND_REACHES: f64 = 34.0;

/// Both are kept between frames, and only ever grow.
#[derive(Default)]
pub(super) struct Crowd {
    sums: Vec<[f32; 4]>,
    texture: Option<wgpu::Texture>,
}

impl Crowd {
    /// A texture that starts with the ink of `patches` over `area` of the piece.
    pub(super) fn draw(
        &mut self,
        gpu: &Gpu,
        job: &Job,
        patches: &[Patch],
        area: Piece,
    ) -> wgpu::TextureView {
        let [width, height] = area.size.map(|side| side as usize);
        let band_rows = (BAND_REACHES * job.reach_px()).min(128.0) as usize;
        let mut bands = vec![Vec::new(); height.div_ceil(band_rows)];
        for patch in patches {
            let (low, high) = patch.bounds(job);
            let [top, bottom] = [low.y, high.y].map(|y| (y as u32 - area.origin[1]) as usize);
            bands[top / band_rows..bottom.div_ceil(band_rows)]
                .iter_mut()
                .for_each(|band| band.push(patch));
        }

        self.sums.resize(self.sums.len().max(area.area()), [0.0; 4]);
        let corner = pixels(job.piece.origin) + pixels(area.origin);
        let rows =
            self.sums[..area.area()].par_chunks_mut(band_rows * width).zip(bands).enumerate();
        rows.with_max_len(1).for_each(|(index, (sums, patches))| {
            let mut band =
                Band::new(job, sums, width, corner + DVec2::Y * (index * band_rows) as f64);
            patches.into_iter().for_each(|patch| band.add_patch(patch));
        });
        self.upload(gpu, area.size)
    }

    fn upload(&mut self, gpu: &Gpu, [width, height]: [u32; 2]) -> wgpu::TextureView {
        let old = self.texture.as_ref().map_or([0; 2], |old| [old.width(), old.height()]);
        let kept = self.texture.take().filter(|_| old[0] >= width && old[1] >= height);
        let grown = || texture(gpu, [width.max(old[0]), height.max(old[1])]);
        let texture = self.texture.insert(kept.unwrap_or_else(grown));

        // Each write is staged in one buffer, whose rows may be padded.
        let row_bytes = width * size_of::<Vec4>() as u32;
        let padded = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let most_rows =
            (gpu.device.limits().max_buffer_size / u64::from(padded)).clamp(1, height.into());
        for part in Piece::whole([width, height]).split([width, most_rows as u32]) {
            let sums = &self.sums[part.origin[1] as usize * width as usize..][..part.area()];
            let origin = wgpu::Origin3d { y: part.origin[1], ..wgpu::Origin3d::ZERO };
            gpu.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                bytemuck::cast_slice(sums),
                wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(row_bytes),
                    ..Default::default()
                },
                wgpu::Extent3d { width, height: part.size[1], depth_or_array_layers: 1 },
            );
        }
        texture.create_view(&Default::default())
    }
}

/// Not every adapter can draw to this format, so the texture is only written and read.
fn texture(gpu: &Gpu, [width, height]: [u32; 2]) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("crowd"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

/// Some rows of sums.
struct Band<'a> {
    job: &'a Job<'a>,
    sums: &'a mut [[f32; 4]],
    size: [usize; 2],
    /// The middle of its first pixel, in the picture.
    first_pixel: DVec2,
    reach_px: f32,
    /// The position and ink of each dot of one patch.
    dots: Vec<(DVec3, Vec4)>,
}

impl<'a> Band<'a> {
    fn new(job: &'a Job, sums: &'a mut [[f32; 4]], width: usize, corner: DVec2) -> Self {
        sums.fill([0.0; 4]);
        let (size, reach_px) = ([width, sums.len() / width], job.reach_px() as f32);
        Self { job, sums, size, first_pixel: corner + 0.5, reach_px, dots: Vec::new() }
    }

    /// A patch is so small that one scale serves all of it, and the walk down it projects nothing.
    /// Listing the dots first keeps the walk's unpredictable branches out of the drawing.
    fn add_patch(&mut self, patch: &Patch) {
        let Job { points, projection, whole_px, .. } = self.job;
        let radius = points.tree.nodes()[patch.node].radius();
        self.list_dots(patch.node, radius * whole_px / patch.spot.radius_px);
        let mut dots = std::mem::take(&mut self.dots);
        for &(position, ink) in &dots {
            let seen = projection.seen(position);
            let centre = projection.pixel_from_seen(seen) - self.first_pixel;
            self.add_dot(centre.as_vec2(), ink * projection.strength(seen.z) as f32);
        }
        dots.clear();
        self.dots = dots;
    }

    fn list_dots(&mut self, index: usize, whole_radius: f64) {
        let (job, tree) = (self.job, &self.job.points.tree);
        let (node, ink) = (&tree.nodes()[index], job.paint.of_node[index]);
        if ink.w == 0.0 {
            return;
        }
        if node.radius() <= whole_radius {
            self.dots.push((node.centroid, ink));
        } else if let Some([first, second]) = node.children() {
            self.list_dots(first, whole_radius);
            self.list_dots(second, whole_radius);
        } else {
            for slot in node.slots() {
                self.dots.push((tree.position(slot), job.ink(slot)));
            }
        }
    }

    /// Pixels are at whole numbers here.
    #[inline]
    fn add_dot(&mut self, centre: Vec2, ink: Vec4) {
        let ([width, height], reach) = (self.size, self.reach_px);
        // Through i32, because x86 has no quick conversion from a float to an unsigned number. A
        // centre that is not finite covers no pixel.
        let whole = |at: f32| (at as i32).max(0) as usize;
        let span = |at: f32, end: usize| whole(at - reach + 1.0)..whole(at + reach + 1.0).min(end);
        let (mut columns, rows) = (span(centre.x, width), span(centre.y, height));
        if columns.len() == 3 && rows.len() == 3 {
            // The dot of a large set, for which the loops unroll.
            return self.add_block(centre, ink, [columns.start, rows.start], [3, 3]);
        }
        while !columns.is_empty() && !rows.is_empty() {
            let size = [columns.len().min(4), rows.len()];
            self.add_block(centre, ink, [columns.start, rows.start], size);
            columns.start += 4;
        }
    }

    /// Adds the part of a dot that lies in at most four columns.
    #[inline(always)]
    fn add_block(&mut self, centre: Vec2, ink: Vec4, [left, top]: [usize; 2], size: [usize; 2]) {
        let (width, reach) = (self.size[0], self.reach_px);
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
