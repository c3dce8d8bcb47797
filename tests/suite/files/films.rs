//! Films out, in each format.

use std::fs::File;
use std::io::BufReader;
use std::process::Command;
use std::time::Duration;

use hyperfold::io;
use hyperfold::scene::Raster;
use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use image::codecs::png::PngDecoder;

use super::{difference, listing, pixels};
use crate::support::{Run, Sandbox};

const FILM: &str = "animate --backend cpu --samples 1 --size 75x61 --length 6 --fps 30";

/// The film's frames, by way of numbered pictures.
fn truth(sandbox: &Sandbox, flags: &str) -> Vec<Raster> {
    sandbox.run(&format!("{FILM} {flags} -o truth"));
    read_all(sandbox, "truth")
}

fn read_all(sandbox: &Sandbox, folder: &str) -> Vec<Raster> {
    let folder = sandbox.path(folder);
    listing(&folder).iter().map(|name| io::read_photo(folder.join(name), &()).unwrap()).collect()
}

/// The frames, and their total time in milliseconds.
fn decoded<'a>(decoder: impl AnimationDecoder<'a>) -> (Vec<Raster>, u128) {
    let frames = decoder.into_frames().collect_frames().unwrap();
    let time: Duration = frames.iter().map(|frame| Duration::from(frame.delay())).sum();
    let raster = |frame: &image::Frame| {
        let pixels = frame.buffer().pixels().map(|pixel| pixel.0).collect();
        Raster::from_rgba8(frame.buffer().dimensions().into(), pixels).unwrap()
    };
    (frames.iter().map(raster).collect(), (time.as_micros() + 500) / 1000)
}

fn open(sandbox: &Sandbox, name: &str) -> BufReader<File> {
    BufReader::new(File::open(sandbox.path(name)).unwrap())
}

#[test]
fn an_apng_holds_every_frame_exactly() {
    let sandbox = Sandbox::new();
    let truth = truth(&sandbox, "");
    for name in ["film.apng", "film.PNG"] {
        sandbox.run(&format!("{FILM} -o {name}"));
        let film = PngDecoder::new(open(&sandbox, name)).unwrap().apng().unwrap();
        assert_eq!(decoded(film), (truth.clone(), 200));
    }
}

#[test]
fn a_gif_loops_with_one_palette_that_keeps_the_background_exact() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{FILM} --background #123456 -o film.gif"));
    let (frames, milliseconds) = decoded(GifDecoder::new(open(&sandbox, "film.gif")).unwrap());
    assert_eq!((frames.len(), milliseconds), (6, 200));
    for (frame, truth) in frames.iter().zip(truth(&sandbox, "--background #123456")) {
        assert!(difference(frame, &truth) < 1.5, "{}", difference(frame, &truth));
        assert_eq!(frame.rgba8(0, 0), [0x12, 0x34, 0x56, 255]);
    }
    let mut gif = gif::Decoder::new(open(&sandbox, "film.gif")).unwrap();
    assert_eq!(gif.repeat(), gif::Repeat::Infinite);
    while let Some(frame) = gif.read_next_frame().unwrap() {
        assert!(frame.palette.is_none());
    }
}

#[test]
fn a_gif_keeps_a_transparent_background() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{FILM} --background transparent -o film.gif"));
    let (frames, _) = decoded(GifDecoder::new(open(&sandbox, "film.gif")).unwrap());
    for (frame, truth) in frames.iter().zip(truth(&sandbox, "--background transparent")) {
        assert!(pixels(frame).zip(pixels(&truth)).all(|(a, b)| (a[3] == 0) == (b[3] < 128)));
    }
}

#[test]
fn numbered_frames_follow_their_pattern_from_the_first_that_is_asked_for() {
    let sandbox = Sandbox::new();
    for pattern in ["a%03d.png", "b-##.JPG", "c/"] {
        sandbox.run(&format!("{FILM} --frames 4..6 -o {pattern}"));
    }
    assert_eq!(listing(&sandbox.path("")), ["a004.png", "a005.png", "b-04.JPG", "b-05.JPG", "c"]);
    assert_eq!(listing(&sandbox.path("c")), ["0004.png", "0005.png"]);
    sandbox.refuses(&format!("{FILM} -o film.avi"), 2, &[".gif", "%04d"]);
}

#[test]
fn an_mp4_of_odd_size_plays_in_the_right_colours() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{FILM} --background #c04020 -o film.mp4"));
    std::fs::create_dir(sandbox.path("played")).unwrap();
    let filters = "scale=flags=accurate_rnd+full_chroma_int,format=rgb24,crop=75:61:0:0";
    let arguments = ["-i", "film.mp4", "-vf", filters, "played/%d.png"];
    let run = Run::of(Command::new("ffmpeg").args(arguments).current_dir(sandbox.path("")));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    let (played, truth) = (read_all(&sandbox, "played"), truth(&sandbox, "--background #c04020"));
    assert_eq!(played.len(), 6);
    // Compression and halved chroma blur the detail, but not a flat colour or the frames' order.
    for (frame, own) in played.iter().zip(&truth) {
        let mut corner = frame.rgba8(0, 0).into_iter().zip([0xc0, 0x40, 0x20]);
        assert!(corner.all(|(a, b)| a.abs_diff(b) <= 2), "{:?}", frame.rgba8(0, 0));
        assert!(truth.iter().all(|other| difference(frame, own) <= difference(frame, other)));
    }
}

#[test]
fn without_ffmpeg_an_mp4_is_refused_and_the_earlier_film_is_intact() {
    let sandbox = Sandbox::new();
    sandbox.write("film.mp4", "earlier");
    let run =
        Run::of(sandbox.command(&format!("{FILM} -o film.mp4")).env("PATH", sandbox.path("")));
    assert!(
        run.code == Some(1) && run.stderr.contains("ffmpeg, which is not installed"),
        "{run:?}"
    );
    assert_eq!(listing(&sandbox.path("")), ["film.mp4"]);
    assert_eq!(sandbox.read("film.mp4"), "earlier");
}
