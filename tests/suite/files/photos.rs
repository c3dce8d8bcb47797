//! Photos in.

use hyperfold::io;
use hyperfold::scene::{Depth, Raster};
use image::codecs::png::PngEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, ImageEncoder, Luma};

use super::{Notes, assert_refused, difference, photo, pixels, reading};
use crate::support::{Sandbox, fixture, sample};

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

fn read(name: &str) -> Raster {
    let notes = Notes::default();
    let photo = io::read_photo(fixture(name), &notes).unwrap();
    assert_eq!(notes.text(), "");
    photo
}

fn raster(image: &DynamicImage) -> Raster {
    let pixels = image.to_rgba8().pixels().map(|pixel| pixel.0).collect();
    Raster::from_rgba8([image.width(), image.height()], pixels).unwrap()
}

/// Each file under `formats` must be within its number of levels of `expected`.
#[track_caller]
fn assert_alike(expected: &Raster, files: &[(&str, f64)]) {
    let fault = |&(name, levels): &(&str, f64)| {
        let found = difference(&read(&format!("formats/{name}")), expected);
        (found > levels).then(|| format!("{name} is {found:.2} levels off\n"))
    };
    let faults: String = files.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}

/// A PNG of `small.png` with something more in it.
fn small_png(add: impl FnOnce(&mut PngEncoder<&mut Vec<u8>>)) -> Vec<u8> {
    let (image, mut file) = (image::open(fixture("formats/small.png")).unwrap(), Vec::new());
    let mut encoder = PngEncoder::new(&mut file);
    add(&mut encoder);
    encoder.write_image(image.as_bytes(), 24, 16, ExtendedColorType::Rgb8).unwrap();
    file
}

#[test]
fn every_exif_orientation_is_turned_upright() {
    for number in 1..=8 {
        let entry = [b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0", &[number][..], &[0; 7]];
        let file = small_png(|encoder| encoder.set_exif_metadata(entry.concat()).unwrap());
        let mut expected = image::open(fixture("formats/small.png")).unwrap();
        expected.apply_orientation(Orientation::from_exif(number).unwrap());
        assert_eq!(photo(file).unwrap(), raster(&expected), "orientation {number}");
    }
    assert!(difference(&read("photo_exif6.jpg"), &read("photo_clean.png")) < 2.0);
    assert_alike(&read("formats/small.png"), &[("turned.tif", 0.0), ("turned.webp", 0.0)]);
}

#[test]
fn every_way_to_store_colour_gives_the_same_colours() {
    assert!(difference(&read("photo_cmyk.jpg"), &read("photo_clean.png")) < 2.0);
    let exact = ["sixteen.png", "sixteen.tif", "planar.tif", "cmyk.tif", "plain.bmp"];
    let close = ["ycck.jpg", "progressive.jpg", "ycbcr.tif", "palette.png", "palette.gif"];
    let small = read("formats/small.png");
    assert_alike(&small, &exact.map(|name| (name, 0.0)));
    assert_alike(&small, &close.map(|name| (name, 2.0)));
    assert_alike(&small, &[("lossy.webp", 3.0)]);
    assert_alike(&read("formats/palette.png"), &[("palette.tif", 0.0)]);
    assert_eq!(read("formats/sixteen.tif").depth(), Depth::Sixteen);
    assert_eq!(read("formats/sixteen.png").depth(), Depth::Sixteen);
}

#[test]
fn a_photo_is_read_by_its_content_and_not_its_name() {
    assert_eq!(read("photo_png_named.jpg"), read("photo_clean.png"));
    assert_eq!(io::built_in_photo(), io::read_photo(sample("chelsea.png"), &()).unwrap());
}

#[test]
fn a_profile_is_converted_to_srgb() {
    let small = read("formats/small.png");
    assert_alike(&small, &[("display_p3.png", 0.5), ("adobe_rgb.jpg", 1.2)]);
    assert_alike(&read("formats/grey.jpg"), &[("grey_profile.png", 1.0)]);
    assert_alike(&read("formats/press_in_srgb.png"), &[("press.jpg", 2.0)]);
    let washed_out = raster(&image::open(fixture("formats/display_p3.png")).unwrap());
    assert!(difference(&washed_out, &small) > 2.0);
}

#[test]
fn a_broken_profile_is_passed_over_with_a_note() {
    let (file, notes) =
        (small_png(|png| png.set_icc_profile(vec![7; 200]).unwrap()), Notes::default());
    let photo = reading(file, |path| io::read_photo(path, &notes)).unwrap();
    assert_eq!(photo, read("formats/small.png"));
    assert!(notes.text().contains("profile"));
}

#[test]
fn transparency_is_kept_and_never_darkens_the_colour() {
    let half_clear = |name: &str| {
        let photo = read(name);
        Raster::from_rgba8(
            photo.size(),
            pixels(&photo).map(|[r, g, b, _]| [r, g, b, 128]).collect(),
        )
    };
    assert_alike(&half_clear("formats/small.png").unwrap(), &[("premultiplied.tif", 1.0)]);
    let grey = half_clear("formats/grey.jpg").unwrap();
    assert_alike(&grey, &[("grey_alpha.png", 1.0), ("grey_alpha.tif", 1.0)]);
}

#[test]
fn a_photo_of_a_hundred_megapixels_is_read() {
    let sandbox = Sandbox::new();
    let mut image = image::GrayImage::new(12_500, 8_000);
    image.put_pixel(12_499, 7_999, Luma([200]));
    image.save(sandbox.path("large.png")).unwrap();
    let photo = io::read_photo(sandbox.path("large.png"), &()).unwrap();
    assert_eq!((photo.size(), photo.rgba8(12_499, 7_999)), ([12_500, 8_000], [200, 200, 200, 255]));
}

#[test]
fn a_format_that_cannot_be_read_is_named() {
    let export = "export it as JPEG";
    assert_refused(photo(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"), &["HEIC", export]);
    assert_refused(photo(b"\0\0\0\x18ftypavif\0\0\0\0mif1avif"), &["AVIF", export]);
    assert_refused(photo(b"\0\0\0\x18ftypcrx \0\0\0\x01crx isom"), &["camera raw", export]);
    assert_refused(photo(b"II*\0\x10\0\0\0CR\x02\0\0\0\0\0"), &["camera raw", export]);
    let dng = b"II*\0\x08\0\0\0\x01\0\x12\xc6\x01\0\x04\0\0\0\x01\x04\0\0\0\0\0\0";
    assert_refused(photo(dng), &["camera raw", export]);
    assert_refused(photo("<!DOCTYPE html><html>404</html>"), &["web page"]);
    assert_refused(photo("x,y\n1,2\n"), &["text, not a photo"]);
}

#[test]
fn a_truncated_photo_is_refused_and_not_filled_with_grey() {
    let formats = ["progressive.jpg", "small.png", "palette.gif", "lossy.webp", "plain.bmp"];
    let names =
        formats.iter().chain(&["cmyk.tif", "planar.tif"]).map(|name| format!("formats/{name}"));
    for name in names.chain(["photo_exif6.jpg".into(), "photo_cmyk.jpg".into()]) {
        let whole = bytes(&name);
        for tenths in [3, 9] {
            let error = photo(&whole[..whole.len() * tenths / 10]).expect_err(&name).to_string();
            assert!(error.contains("truncated"), "{name}: {error}");
        }
    }
}

#[test]
fn a_small_file_that_claims_a_huge_size_is_refused() {
    let mut bmp = bytes("formats/plain.bmp");
    bmp[18..26].copy_from_slice([60_000_u32.to_le_bytes(); 2].as_flattened());
    assert_refused(photo(bmp), &["60000×60000", "limit"]);
    let mut gif = bytes("formats/palette.gif");
    gif[6..10].fill(0xff);
    assert_refused(photo(gif), &["65535×65535", "limit"]);
    let mut jpeg = bytes("formats/grey.jpg");
    let size = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap() + 5;
    jpeg[size..size + 4].fill(0xff);
    assert_refused(photo(&jpeg), &["65535×65535", "limit"]);
    jpeg[size..size + 4].fill(0x20);
    assert_refused(photo(&jpeg), &["truncated"]);
}
