//! Looking at pictures.

use std::path::Path;

use hyperfold::render::{Backend, Renderer};
use hyperfold::scene::{Raster, Scene};

pub fn open(path: impl AsRef<Path>) -> Raster {
    hyperfold::io::read_photo(path.as_ref(), &()).unwrap()
}

pub fn gpu() -> Renderer {
    Renderer::new(Backend::Gpu, &()).unwrap()
}

pub fn cpu() -> Renderer {
    Renderer::new(Backend::Cpu, &()).unwrap()
}

pub fn draw(renderer: &mut Renderer, scene: &Scene) -> Raster {
    renderer.render(scene, &()).unwrap()
}

pub fn painted([width, height]: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> Raster {
    let pixels = (0..width * height).map(|index| pixel(index % width, index / width));
    Raster::from_rgba8([width, height], pixels.collect()).unwrap()
}

pub fn pixels(picture: &Raster) -> impl Iterator<Item = [u8; 4]> {
    let [width, height] = picture.size();
    (0..width * height).map(move |index| picture.rgba8(index % width, index / width))
}

/// The peak signal-to-noise ratio of the colour channels, in decibels.
pub fn psnr(first: &Raster, second: &Raster) -> f64 {
    assert_eq!(first.size(), second.size());
    let squares = pixels(first).zip(pixels(second)).flat_map(|(a, b)| {
        (0..3).map(move |channel| f64::from(a[channel].abs_diff(b[channel])).powi(2))
    });
    let (sum, count) = squares.fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
    10.0 * f64::log10(255.0 * 255.0 * count / sum)
}

#[track_caller]
pub fn assert_alike(first: &Raster, second: &Raster, least_db: f64) {
    let score = psnr(first, second);
    if score < least_db {
        let folder = tempfile::tempdir().unwrap().keep();
        let difference = painted(first.size(), |x, y| {
            let (a, b) = (first.rgba8(x, y), second.rgba8(x, y));
            [0, 1, 2, 3]
                .map(|at| if at == 3 { 255 } else { a[at].abs_diff(b[at]).saturating_mul(8) })
        });
        for (name, picture) in
            [("first.png", first), ("second.png", second), ("difference.png", &difference)]
        {
            hyperfold::io::write_picture(folder.join(name), picture, &Default::default()).unwrap();
        }
        panic!("{score:.1} dB is less than {least_db}; see {}", folder.display());
    }
}
