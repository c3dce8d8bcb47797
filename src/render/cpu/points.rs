//! The reference for points: each one is projected in f64 and drawn as its own dot.

use glam::{DVec2, DVec4};
use rayon::prelude::*;

use super::{Canvas, over};
use crate::Result;
use crate::render::Frame;
use crate::scene::{Dots, PointLayer};

/// Each core takes a band of rows, and goes through every point.
pub(crate) fn draw(frame: &Frame, layer: &PointLayer, canvas: &mut Canvas) -> Result<()> {
    let (points, inks) = (layer.points()?, layer.inks(frame.scene.background)?);
    let (projection, dots) = (points.projection(&frame.view), layer.dots(&frame.view)?);
    let [width, height] = frame.piece.size.map(|side| side as usize);
    let band_rows = height.div_ceil(rayon::current_num_threads());
    canvas.pixels.par_chunks_mut(band_rows * width).enumerate().for_each(|(band, pixels)| {
        let [left, top] = frame.piece.origin.map(f64::from);
        let origin = DVec2::new(left, top + (band * band_rows) as f64);
        let mut sums = vec![DVec4::ZERO; pixels.len()];
        for slot in 0..points.drawn() {
            let seen = projection.seen(points.tree.position(slot));
            let ink = || inks.of(points, slot) * projection.strength(seen.z);
            add_dot(
                &mut sums,
                width,
                projection.pixel_from_seen(seen) - origin,
                dots.radius_px,
                ink,
            );
        }
        for (pixel, sum) in pixels.iter_mut().zip(sums) {
            *pixel = over(resolve(sum, dots), *pixel);
        }
    });
    Ok(())
}

fn add_dot(
    sums: &mut [DVec4],
    width: usize,
    centre: DVec2,
    radius_px: f64,
    ink: impl Fn() -> DVec4,
) {
    let size = DVec2::new(width as f64, (sums.len() / width) as f64);
    let (low, high) = (centre - radius_px, centre + radius_px + 1.0);
    if !(high.cmpgt(DVec2::ZERO).all() && low.cmplt(size).all()) {
        return;
    }
    let (low, high, ink) = (low.max(DVec2::ZERO), high.min(size), ink());
    for y in low.y as usize..high.y as usize {
        for x in low.x as usize..high.x as usize {
            let apart_px = centre.distance(DVec2::new(x as f64 + 0.5, y as f64 + 0.5));
            sums[y * width + x] += ink * (radius_px + 0.5 - apart_px).clamp(0.0, 1.0);
        }
    }
}

fn resolve(sum: DVec4, dots: Dots) -> DVec4 {
    if sum.w <= 1.0 {
        return sum * dots.lone_opacity;
    }
    let through = (1.0 - dots.lone_opacity) * sum.w.powf(Dots::FALL);
    sum / sum.w * (1.0 - through)
}
