//! Scene files.

use hyperfold::io::write_scene;
use hyperfold::scene::{Scene, Source, Tiling};

use crate::pictures::{open, painted};
use crate::support::{Sandbox, sample};

#[test]
fn a_saved_scene_renders_as_its_flags_did_after_moving_with_its_photo() {
    let sandbox = Sandbox::new();
    for folder in ["work/scenes", "work/photos"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    std::fs::copy(sample("chelsea.png"), sandbox.path("work/photos/cat.png")).unwrap();
    let line = "render work/photos/cat.png -p 5 -q inf --size 90x70 --center -0.3,0.6 --zoom 1e9 --look-at 0.6,0.8";
    sandbox.run(&format!("{line} -o flags.png"));
    sandbox.run(&format!("{line} -o work/scenes/cat.toml"));
    let text = sandbox.read("work/scenes/cat.toml");
    assert!(text.starts_with("version = 1\n") && text.contains("\"../photos/cat.png\""), "{text}");

    std::fs::rename(sandbox.path("work"), sandbox.path("moved")).unwrap();
    sandbox.run("render moved/scenes/cat.toml -o scene.png");
    assert_eq!(open(sandbox.path("scene.png")), open(sandbox.path("flags.png")));
    assert_eq!(sandbox.report("render moved/scenes/cat.toml --size 33 -o small.png")["width"], 33);
}

#[test]
fn a_faulty_scene_is_refused_by_name_and_place() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        ("version = 2\nholograms = true\n", &["version 2", "upgrade"][..]),
        ("size = [10, 10]\n", &["version = 1"]),
        ("version = 1\n[tiling]\nnegat = true\n", &["line 3", "negat", "negate"]),
        ("version = 1\n\n[tiling]\np = 1\n", &["line 4", "2 to"]),
        ("version = 1\n[tiling]\np = 4\nq = 4\n", &["Euclidean"]),
        ("version = 1\n[tiling]\nphoto = 'gone.png'\n", &["gone.png"]),
        ("version = 1\n[camera]\nzoom = nan\n", &["zoom"]),
        ("version = 1\nsize = [\n", &["line 2"]),
    ] {
        sandbox.write("bad.toml", text);
        sandbox.refuses("render bad.toml -o out.png", 1, &[&["bad.toml"], words].concat());
    }
}

#[test]
fn a_scene_whose_photo_has_no_file_leaves_the_earlier_scene_intact() {
    let (sandbox, mut tiling) = (Sandbox::new(), Tiling::default());
    tiling.photo = Some(Source::in_memory(painted([2, 2], |_, _| [255; 4])));
    sandbox.write("scene.toml", "earlier");
    assert!(write_scene(sandbox.path("scene.toml"), &Scene::from(tiling)).is_err());
    assert_eq!(sandbox.read("scene.toml"), "earlier");
}
