//! Pictures out.

use std::io::Cursor;

use hyperfold::io::{self, PictureOptions};
use hyperfold::scene::{Depth, Raster};
use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

use super::{assert_refused, difference, listing, photo, pixels};
use crate::support::Sandbox;

fn written(
    name: &str,
    picture: &Raster,
    set: impl FnOnce(&mut PictureOptions),
) -> hyperfold::Result<Vec<u8>> {
    let (sandbox, mut options) = (Sandbox::new(), PictureOptions::default());
    set(&mut options);
    let result = io::write_picture(sandbox.path(name), picture, &options);
    assert_eq!(listing(&sandbox.path("")).len(), usize::from(result.is_ok()));
    result.map(|()| std::fs::read(sandbox.path(name)).unwrap())
}

fn has_alpha(file: &[u8]) -> bool {
    image::load_from_memory(file).unwrap().color().has_alpha()
}

#[test]
fn lossless_formats_give_back_every_pixel_and_have_alpha_only_if_needed() {
    let opaque = io::built_in_photo();
    let fading = pixels(&opaque).map(|[red, green, blue, _]| [red, green, blue, green.max(1)]);
    let fading = Raster::from_rgba8(opaque.size(), fading.collect()).unwrap();
    for name in ["out.png", "out.TIF", "out.tiff", "out.WebP", "out.bmp"] {
        for picture in [&opaque, &fading] {
            let file = written(name, picture, |_| {}).unwrap();
            assert_eq!(has_alpha(&file), *picture == fading, "{name}");
            assert_eq!(photo(file).unwrap(), *picture, "{name}");
        }
    }
}

#[test]
fn sixteen_bits_survive_png_and_tiff_and_are_refused_elsewhere() {
    let levels = (0..301 * 299_u32).map(|at| [1, 7, 251, 4099].map(|step| (at * step) as u16));
    let picture = Raster::from_rgba16([301, 299], levels.collect()).unwrap();
    let sixteen = |options: &mut PictureOptions| options.depth = Depth::Sixteen;
    for name in ["out.png", "out.tif"] {
        assert_eq!(photo(written(name, &picture, sixteen).unwrap()).unwrap(), picture, "{name}");
    }
    assert_refused(written("out.jpg", &picture, sixteen), &["16 bits", ".png"]);
}

#[test]
fn a_poster_is_compressed_and_has_no_seams() {
    let (cat, size) = (io::built_in_photo(), [2501, 1703]);
    let tiled = (0..size[0] * size[1]).map(|at| cat.rgba8(at % size[0] % 451, at / size[0] % 300));
    let poster = Raster::from_rgba8(size, tiled.collect()).unwrap();
    for name in ["out.png", "out.tif"] {
        let file = written(name, &poster, |_| {}).unwrap();
        assert!(file.len() < 2501 * 1703 * 3 * 3 / 4, "{name} has {} bytes", file.len());
        assert_eq!(photo(file).unwrap(), poster, "{name}");
    }
}

#[test]
fn jpeg_follows_its_quality_and_shows_white_behind_transparency() {
    let cat = io::built_in_photo();
    let [coarse, fine] = [0, 100].map(|quality| {
        let file = written("out.JPEG", &cat, |options| options.jpeg_quality = quality).unwrap();
        difference(&photo(file).unwrap(), &cat)
    });
    assert!(fine < 1.0 && coarse > 5.0, "{fine}, {coarse}");
    for (alpha, level) in [(0, 255), (128, 187)] {
        let black = Raster::from_rgba8([8, 8], vec![[0, 0, 0, alpha]; 64]).unwrap();
        let flat = photo(written("out.jpg", &black, |_| {}).unwrap()).unwrap();
        assert!(flat.rgba8(4, 4)[0].abs_diff(level) <= 1, "{:?}", flat.rgba8(4, 4));
    }
}

#[test]
fn the_dpi_and_srgb_are_tagged() {
    let cat = io::built_in_photo();
    let file = |name| written(name, &cat, |options| options.dpi = Some(300.0)).unwrap();
    let png = png::Decoder::new(Cursor::new(file("out.png"))).read_info().unwrap();
    assert_eq!(png.info().pixel_dims.unwrap().xppu, 11_811);
    assert!(png.info().srgb.is_some());
    let mut tiff = tiff::decoder::Decoder::new(Cursor::new(file("out.tif"))).unwrap();
    assert_eq!(tiff.get_tag(Tag::YResolution).unwrap(), Value::Rational(300_000, 1000));
    assert!(tiff.get_tag(Tag::IccProfile).is_ok());
    assert_eq!(file("out.jpg")[13..18], [1, 1, 44, 1, 44]);
    assert_eq!(file("out.bmp")[42..46], 11_811_u32.to_le_bytes());
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let wide = Raster::from_rgba8([70_000, 1], vec![[9, 9, 9, 255]; 70_000]).unwrap();
    assert_refused(written("out.jpg", &wide, |_| {}), &["65500", ".png"]);
    assert_refused(written("out.webp", &wide, |_| {}), &["16383"]);
    assert_refused(written("out.heic", &wide, |_| {}), &["out.heic", ".png"]);
    assert_refused(written("out.png", &wide, |options| options.dpi = Some(f64::NAN)), &["dpi"]);
}
