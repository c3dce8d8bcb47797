//! Loops and flights.

use hyperfold::geometry::Point;
use hyperfold::scene::{Fill, Motion, Scene, Tiling};
use hyperfold::tiling::Centring;

use crate::pictures::{assert_alike, draw, gpu, open, psnr};
use crate::support::Sandbox;

#[test]
fn every_loop_moves_and_closes() {
    let mut renderer = gpu();
    for (p, q, r, fill, center_on) in [
        ("7", "3", "2", Fill::Triangle, Centring::Cell),
        ("3", "7", "2", Fill::Triangle, Centring::Vertex),
        ("4", "5", "3", Fill::Flat, Centring::Edge),
        ("3", "inf", "2", Fill::Triangle, Centring::Cell),
        ("inf", "inf", "inf", Fill::Flat, Centring::Cell),
        ("5", "4", "2", Fill::WholePhoto, Centring::Cell),
        ("3", "8", "2", Fill::WholePhoto, Centring::Vertex),
    ] {
        let mut tiling = Tiling::default();
        [tiling.p, tiling.q, tiling.r] = [p, q, r].map(|order| order.parse().unwrap());
        (tiling.fill, tiling.center_on, tiling.negate) = (fill, center_on, true);
        let mut scene = Scene::from(tiling);
        (scene.size, scene.camera.center, scene.camera.rotate) =
            ([96; 2], Point::new(0.1, -0.2), 20.0);
        let start = draw(&mut renderer, &scene);
        for motion in [Motion::Translate, Motion::Rotate] {
            let (camera_at, mut later) = (motion.path(&scene).unwrap(), scene.clone());
            later.camera = camera_at(0.37);
            assert!(
                psnr(&draw(&mut renderer, &later), &start) < 30.0,
                "({p},{q},{r}) {motion:?} is still"
            );
            later.camera = camera_at(1.0);
            assert_alike(&draw(&mut renderer, &later), &start, 50.0);
        }
    }
}

#[test]
fn a_loop_s_last_frame_leads_into_its_first_like_any_other() {
    let sandbox = Sandbox::new();
    sandbox.run("animate --motion rotate --size 64 --length 4 -o frame%d.png");
    sandbox.run(&format!("render --size 64 --rotate {} -o before.png", -360.0 / 7.0 / 4.0));
    assert_alike(&open(sandbox.path("frame3.png")), &open(sandbox.path("before.png")), 50.0);
}

#[test]
fn a_part_of_a_film_has_the_frames_and_numbers_of_the_whole() {
    let sandbox = Sandbox::new();
    sandbox.run("animate --size 48 --length 6 -o whole%02d.png");
    assert_eq!(
        sandbox.report("animate --size 48 --length 6 --frames 2..4 -o part%02d.png")["frames"],
        2
    );
    assert_eq!(open(sandbox.path("part03.png")), open(sandbox.path("whole03.png")));
    assert!(!sandbox.path("part01.png").exists() && !sandbox.path("part04.png").exists());
    sandbox.refuses("animate --length 6 --frames 4..9 -o part%02d.png", 2, &["0..6"]);
}

#[test]
fn no_numbered_frame_replaces_the_photo() {
    let sandbox = Sandbox::new();
    sandbox.run("render --size 16 -o f1.png");
    sandbox.refuses("animate f1.png --size 16 --length 2 -o f%d.png", 2, &["overwrite"]);
}

#[test]
fn a_flight_starts_and_ends_at_its_cameras() {
    let sandbox = Sandbox::new();
    for (camera, name) in [
        ("--center 0.1,0.2", "start"),
        ("--center -0.9,0.3 --rotate 40 --zoom 5 --look-at 0.5,0", "end"),
    ] {
        sandbox.run(&format!("render --size 64 {camera} -o {name}.toml"));
        sandbox.run(&format!("render {name}.toml -o {name}.png"));
    }
    sandbox.run("animate start.toml --to end.toml --length 3 -o flight%d.png");
    assert_alike(&open(sandbox.path("flight0.png")), &open(sandbox.path("start.png")), 60.0);
    assert_alike(&open(sandbox.path("flight2.png")), &open(sandbox.path("end.png")), 60.0);
}
