//! Pixels as the bytes that encoders take.

use std::ops::Range;

use crate::scene::{Depth, Pixels, Raster, linear_from_srgb, srgb_from_linear};

/// RGB or RGBA. Samples of 16 bits are big-endian.
#[derive(Clone, Copy)]
pub(in crate::io) struct Packing {
    pub(in crate::io) has_alpha: bool,
    pub(in crate::io) depth: Depth,
}

impl Packing {
    pub(super) fn channels(self) -> usize {
        3 + usize::from(self.has_alpha)
    }

    pub(super) fn bytes_per_sample(self) -> usize {
        if self.depth == Depth::Eight { 1 } else { 2 }
    }

    pub(super) fn bytes_per_pixel(self) -> usize {
        self.channels() * self.bytes_per_sample()
    }

    /// Without alpha, white shows through whatever is not opaque.
    pub(in crate::io) fn pack(self, raster: &Raster, rows: Range<u32>) -> Vec<u8> {
        let width = raster.size[0] as usize;
        let range = rows.start as usize * width..rows.end as usize * width;
        match &raster.pixels {
            Pixels::Eight(pixels) => self.pack_eight(&pixels[range]),
            Pixels::Sixteen(pixels) => self.pack_any(pixels[range].iter().copied()),
        }
    }

    fn pack_eight(self, pixels: &[[u8; 4]]) -> Vec<u8> {
        let is_opaque = || pixels.iter().fold(u8::MAX, |all, pixel| all & pixel[3]) == u8::MAX;
        match self.depth {
            Depth::Eight if self.has_alpha => pixels.as_flattened().to_vec(),
            Depth::Eight if is_opaque() => {
                let rgb: Vec<[u8; 3]> = pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
                rgb.into_flattened()
            }
            _ => {
                self.pack_any(pixels.iter().map(|pixel| pixel.map(|value| u16::from(value) * 257)))
            }
        }
    }

    fn pack_any(self, pixels: impl ExactSizeIterator<Item = [u16; 4]>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(pixels.len() * self.bytes_per_pixel());
        for pixel in pixels {
            let pixel = if self.has_alpha { pixel } else { on_white(pixel) };
            for &sample in &pixel[..self.channels()] {
                match self.depth {
                    Depth::Eight => bytes.push(((u32::from(sample) + 128) / 257) as u8),
                    Depth::Sixteen => bytes.extend(sample.to_be_bytes()),
                }
            }
        }
        bytes
    }
}

/// Blends in linear light, as drawing on a white background would have.
fn on_white(pixel: [u16; 4]) -> [u16; 4] {
    const FULL: f64 = u16::MAX as f64;
    let alpha = f64::from(pixel[3]) / FULL;
    match pixel[3] {
        u16::MAX => pixel,
        0 => [u16::MAX; 4],
        _ => pixel.map(|value| {
            let light = linear_from_srgb(f64::from(value) / FULL) * alpha + (1.0 - alpha);
            (srgb_from_linear(light) * FULL).round() as u16
        }),
    }
}
