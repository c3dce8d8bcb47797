//! The pixels that the reference draws on.

use glam::DVec4;
use rayon::prelude::*;

use crate::geometry::Pixel;
use crate::render::Piece;
use crate::scene::{Raster, encode_pixel};

/// One piece of a picture, in premultiplied linear light.
pub(crate) struct Canvas {
    pub(crate) piece: Piece,
    /// Row by row.
    pub(crate) pixels: Vec<DVec4>,
}

impl Canvas {
    pub(crate) fn new(piece: Piece, colour: DVec4) -> Self {
        Self { piece, pixels: vec![colour; piece.area()] }
    }

    /// Lays a colour over each pixel, on all cores. `shade` gets the pixel's centre in the picture.
    pub(crate) fn paint(&mut self, shade: impl Fn(Pixel) -> DVec4 + Sync) {
        let [left, top] = self.piece.origin.map(|at| f64::from(at) + 0.5);
        let rows = self.pixels.par_chunks_mut(self.piece.size[0] as usize);
        rows.enumerate().for_each(|(y, row)| {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = over(shade(Pixel::new(left + x as f64, top + y as f64)), *pixel);
            }
        });
    }

    /// Encodes the piece into `raster`, with its top left corner `at`.
    pub(crate) fn copy_into(&self, raster: &mut Raster, at: [u32; 2]) {
        let width = self.piece.size[0] as usize;
        raster.fill(at, self.piece.size, |x, y| encode_pixel(self.pixels[y * width + x]));
    }
}

/// One premultiplied colour laid over another.
pub(crate) fn over(top: DVec4, bottom: DVec4) -> DVec4 {
    top + bottom * (1.0 - top.w)
}
