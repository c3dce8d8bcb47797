//! The ink of crowded points: one dot for each node about a pixel wide, at its centroid.
//!
//! Bands of rows are filled apart, so there are no atomics, and the sums do not depend on the
//! number of cores.

use glam::{DVec2, Vec4};
use rayon::prelude::*;

use super::Job;
use super::cut::Patch;
use crate::points::pixels;
use crate::render::Piece;
use crate::render::gpu::Gpu;

/// A node is drawn whole once its radius is at most this, or this share of a dot's radius.
const WHOLE_PX: f64 = 0.7;
const WHOLE_SHARE: f64 = 0.3;

/// A band's height, in reaches of a dot. Nodes near its edges are visited twice.
const BAND_REACHES: f64 = 24.0;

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
                .for_each(|band| band.push(patch.node));
        }

        self.sums.resize(self.sums.len().max(area.area()), [0.0; 4]);
        let corner = pixels(job.piece.origin) + pixels(area.origin);
        let rows =
            self.sums[..area.area()].par_chunks_mut(band_rows * width).zip(bands).enumerate();
        rows.with_max_len(1).for_each(|(index, (sums, nodes))| {
            let mut band =
                Band::new(job, sums, width, corner + DVec2::Y * (index * band_rows) as f64);
            nodes.into_iter().for_each(|node| band.add_node(node));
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
    /// Its top left corner in the picture.
    corner: DVec2,
    /// The box in the picture from which a dot can reach it.
    within: [DVec2; 2],
    whole_px: f64,
}

impl<'a> Band<'a> {
    fn new(job: &'a Job, sums: &'a mut [[f32; 4]], width: usize, corner: DVec2) -> Self {
        sums.fill([0.0; 4]);
        let size = [width, sums.len() / width];
        let far_corner = corner + DVec2::new(size[0] as f64, size[1] as f64);
        let within = [corner - job.reach_px(), far_corner + job.reach_px()];
        Self {
            job,
            sums,
            size,
            corner,
            within,
            whole_px: WHOLE_PX.max(WHOLE_SHARE * job.dots.radius_px),
        }
    }

    fn add_node(&mut self, index: usize) {
        let Job { points, projection, paint, .. } = self.job;
        let (node, ink) = (&points.tree.nodes()[index], paint.of_node[index]);
        let spot = projection.spot(node.centroid, node.radius());
        if ink.w == 0.0 || spot.misses(self.within[0], self.within[1]) {
            return;
        }
        if spot.radius_px <= self.whole_px {
            self.add_dot(spot.pixel, spot.depth, ink);
        } else if let Some([first, second]) = node.children() {
            self.add_node(first);
            self.add_node(second);
        } else {
            for slot in node.slots() {
                let seen = projection.seen(points.tree.position(slot));
                self.add_dot(projection.pixel_from_seen(seen), seen.z, self.job.ink(slot));
            }
        }
    }

    #[inline]
    fn add_dot(&mut self, pixel: DVec2, depth: f64, ink: Vec4) {
        if !(pixel.cmpgt(self.within[0]) & pixel.cmplt(self.within[1])).all() {
            return;
        }
        let ink = ink * self.job.projection.strength(depth) as f32;
        let reach = self.job.reach_px() as f32;
        // Measured from the middle of the first pixel, so that pixels are at whole numbers.
        let centre = (pixel - self.corner - 0.5).as_vec2();
        let [width, height] = self.size;
        // Through i32, because x86 has no quick conversion from a float to an unsigned number.
        let whole = |at: f32| (at as i32).max(0) as usize;
        let span = |at: f32, end: usize| whole(at - reach + 1.0)..whole(at + reach + 1.0).min(end);
        let (columns, rows) = (span(centre.x, width), span(centre.y, height));
        for left in columns.clone().step_by(4) {
            let across = Vec4::new(0.0, 1.0, 2.0, 3.0) + (left as i32 as f32 - centre.x);
            let count = (columns.end - left).min(4);
            for y in rows.clone() {
                let down = y as i32 as f32 - centre.y;
                let apart = (across * across + down * down).sqrt();
                let covered = (reach - apart).clamp(Vec4::ZERO, Vec4::ONE).to_array();
                for (sum, covered) in self.sums[y * width + left..][..count].iter_mut().zip(covered)
                {
                    *sum = (Vec4::from(*sum) + ink * covered).into();
                }
            }
        }
    }
}
