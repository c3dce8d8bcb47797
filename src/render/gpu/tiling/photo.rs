//! A photo on the GPU: linear light, premultiplied, and cut down only if it has to be.

use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec4};
use half::f16;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;

use crate::Progress;
use crate::geometry::Pixel;
use crate::render::{Gpu, Piece};
use crate::scene::{Raster, decode_pixel};

pub(super) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

/// A photo up to this many pixels is uploaded whole, since cropping it would save little.
const WHOLE_UP_TO: usize = 1 << 24;

/// A region with more pixels than this is reduced.
const MAX_TEXELS: f64 = (1 << 26) as f64;

/// Part of a photo as a texture, and its negative if that is wanted.
pub(super) struct PhotoTextures {
    photo: Arc<Raster>,
    crop: Piece,
    pub(super) textures: Vec<wgpu::Texture>,
}

impl PhotoTextures {
    /// Uploads at least the part of the photo that is `needed`. If the region is `moving`, it
    /// uploads all that it can, so that the next move uploads nothing.
    pub(super) fn new(
        gpu: &Gpu,
        photo: &Arc<Raster>,
        needed: Piece,
        negative: bool,
        moving: bool,
        progress: &dyn Progress,
    ) -> Self {
        let (whole, max_side) = (Piece::whole(photo.size()), gpu.max_texture_side());
        let fits = whole.size.iter().all(|&side| side <= max_side);
        let most = if moving { MAX_TEXELS as usize } else { WHOLE_UP_TO };
        let crop = if fits && whole.area() <= most { whole } else { needed };
        let shrink = (MAX_TEXELS / crop.area() as f64).sqrt().min(1.0);
        let size = crop.size.map(|side| ((f64::from(side) * shrink) as u32).clamp(1, max_side));
        let ([width, height], [crop_width, crop_height]) = (whole.size, crop.size);
        if size != crop.size {
            progress.note(&format!(
                "the {width}×{height} photo was cropped to its {crop_width}×{crop_height} region, \
                 and that was reduced to {}×{} to fit the adapter",
                size[0], size[1]
            ));
        } else if !fits {
            progress.note(&format!(
                "the {width}×{height} photo is past the adapter's limit of {max_side} a side, so it \
                 was cropped to its region, at full resolution"
            ));
        }
        let kinds = [false, true].into_iter().take(1 + usize::from(negative));
        let textures = kinds.map(|negate| upload(gpu, photo, crop, size, negate)).collect();
        Self { photo: photo.clone(), crop, textures }
    }

    pub(super) fn is_of(&self, photo: &Arc<Raster>) -> bool {
        Arc::ptr_eq(&self.photo, photo)
    }

    /// Whether these textures will do, unchanged.
    pub(super) fn serves(&self, photo: &Arc<Raster>, needed: Piece, negative: bool) -> bool {
        let end = |piece: Piece, axis: usize| piece.origin[axis] + piece.size[axis];
        let holds = |axis| {
            self.crop.origin[axis] <= needed.origin[axis]
                && end(needed, axis) <= end(self.crop, axis)
        };
        let reduced = self.size() != self.crop.size;
        self.is_of(photo)
            && self.textures.len() > usize::from(negative)
            && if reduced { self.crop == needed } else { holds(0) && holds(1) }
    }

    pub(super) fn size(&self) -> [u32; 2] {
        [self.textures[0].width(), self.textures[0].height()]
    }

    /// The map from the photo's pixels to texture coordinates.
    pub(super) fn uv_from_photo(&self) -> DAffine2 {
        let [origin, size] =
            [self.crop.origin, self.crop.size].map(|pair| DVec2::from(pair.map(f64::from)));
        DAffine2::from_scale(size.recip()) * DAffine2::from_translation(-origin)
    }
}

/// The pixels that bilinear samples within the hull of `corners` can touch. Never empty.
pub(super) fn bounds(corners: &[Pixel], photo_size: [u32; 2]) -> Piece {
    let span = |coordinate: fn(&Pixel) -> f64, side: u32| {
        let least = corners.iter().map(coordinate).fold(f64::INFINITY, f64::min);
        let most = corners.iter().map(coordinate).fold(f64::NEG_INFINITY, f64::max);
        let start = ((least - 2.0) as u32).min(side - 1);
        (start, ((most + 3.0) as u32).clamp(start + 1, side) - start)
    };
    let ((x, width), (y, height)) =
        (span(|at| at.x, photo_size[0]), span(|at| at.y, photo_size[1]));
    Piece { origin: [x, y], size: [width, height] }
}

/// A texture of `size` whose finest level is the crop. Its other levels are left to `mips`.
fn upload(gpu: &Gpu, photo: &Raster, crop: Piece, size: [u32; 2], negate: bool) -> wgpu::Texture {
    const BAND_TEXELS: u32 = 1 << 21;
    let [width, height] = size;
    let texture = gpu.texture("photo", size, FORMAT, width.max(height).ilog2() + 1);
    for band in Piece::whole(size).split([width, (BAND_TEXELS / width).max(1)]) {
        let mut texels = vec![f16::ZERO; 4 * band.area()];
        texels.par_chunks_mut(4 * width as usize).enumerate().for_each(|(row, texels)| {
            let y = band.origin[1] + row as u32;
            let light = |x| mean_light(photo, crop, size, [x, y], negate).as_vec4().to_array();
            texels.convert_from_f32_slice((0..width).map(light).collect::<Vec<_>>().as_flattened());
        });
        let origin = wgpu::Origin3d { x: 0, y: band.origin[1], z: 0 };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
            bytemuck::cast_slice(&texels),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(8 * width), ..Default::default() },
            wgpu::Extent3d { height: band.size[1], ..texture.size() },
        );
        gpu.queue.submit([]);
    }
    texture
}

/// The mean of the photo over one texel of a texture of `size`, each pixel weighed by its overlap.
fn mean_light(photo: &Raster, crop: Piece, size: [u32; 2], texel: [u32; 2], negate: bool) -> DVec4 {
    let light = |x, y| decode_pixel(photo.rgba16(crop.origin[0] + x, crop.origin[1] + y), negate);
    if size == crop.size {
        return light(texel[0], texel[1]);
    }
    let shares = |axis: usize| {
        let step = f64::from(crop.size[axis]) / f64::from(size[axis]);
        let (start, end) = (f64::from(texel[axis]) * step, f64::from(texel[axis] + 1) * step);
        (start as u32..(end.ceil() as u32).min(crop.size[axis]))
            .map(move |at| (at, (end.min(f64::from(at + 1)) - start.max(f64::from(at))) / step))
    };
    let row = |y| shares(0).map(|(x, share)| light(x, y) * share).sum::<DVec4>();
    shares(1).map(|(y, share)| row(y) * share).sum()
}
