//! The ink of crowded points: one dot for each node about a pixel wide, at its centroid.
//!
//! Bands of rows are filled apart, so there are no atomics, and the sums do not depend on the
//! number of cores.

use glam::{DVec2, Vec4};
use rayon::prelude::*;

use super::Job;
use super::band::Band;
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
