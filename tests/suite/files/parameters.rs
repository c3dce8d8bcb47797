//! Parameter files.

use hyperfold::io::{self, Action, Parameters};
use hyperfold::scene::{Colour, Samples};

use super::{assert_refused, listing, photo, reading};
use crate::support::{Sandbox, fixture};

fn read(text: &str) -> hyperfold::Result<Parameters> {
    reading(text, |path| io::read_parameters(path, &()))
}

fn sandbox() -> Sandbox {
    Sandbox::with(["params_clean.txt", "params_notepad.txt", "photo_clean.png"].map(fixture))
}

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(name)).unwrap()
}

#[test]
fn notepads_file_the_clean_one_and_the_same_flags_give_one_picture() {
    let sandbox = sandbox();
    sandbox.run(
        "render photo_clean.png -p 7 -q 3 --region 10.5,55,85,55 --size 250 --border 5 --samples 2 \
         --background black --unreachable-color red --non-source-color green --max-iterations 100 \
         --jpeg-quality 90 -o flags.jpg",
    );
    for line in ["run params_clean.txt", "params_notepad.txt", "--json params_clean.txt"] {
        sandbox.run(line);
        assert!(bytes(&sandbox, "out.jpg") == bytes(&sandbox, "flags.jpg"), "{line}");
        std::fs::remove_file(sandbox.path("out.jpg")).unwrap();
    }
}

#[test]
fn a_parameter_file_is_an_input_like_any_scene_and_flags_override_it() {
    let sandbox = sandbox();
    sandbox.run("render params_clean.txt --size 40 --backend cpu -o a.png");
    sandbox.run("params_clean.txt --size 40 --backend cpu -o b.png");
    assert_eq!(bytes(&sandbox, "a.png"), bytes(&sandbox, "b.png"));
    assert_eq!(photo(bytes(&sandbox, "a.png")).unwrap().size(), [40, 40]);
}

#[test]
fn paths_start_from_the_files_folder_only_if_the_photo_is_found_only_there() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("job")).unwrap();
    sandbox
        .write("job/p.txt", "action=mask\nmaskColor=#ff00ff # hex\ninfile=cat.png\noutfile=m.png");
    std::fs::copy(fixture("photo_clean.png"), sandbox.path("job/cat.png")).unwrap();
    sandbox.run("job/p.txt");
    assert_eq!(listing(&sandbox.path("")), ["job"]);
    assert_eq!(photo(bytes(&sandbox, "job/m.png")).unwrap().rgba8(0, 0), [255, 0, 255, 255]);
    std::fs::copy(fixture("formats/small.png"), sandbox.path("cat.png")).unwrap();
    sandbox.run("job/p.txt");
    assert_eq!(photo(bytes(&sandbox, "m.png")).unwrap().size(), [24, 16]);
}

#[test]
fn every_key_has_a_default_and_values_may_be_quoted_or_commented() {
    let bare = read("p=5\nq=4#four\noutfile=").unwrap();
    assert_eq!((bare.action, bare.scene.samples), (Action::Render, Samples::Auto));
    assert_eq!(bare.outfile.to_str(), Some("tiling.png"));
    let quoted = read("OUTFILE = \"my #1.png\" # note\nmask_colour='#00f'\nnegate=TRUE").unwrap();
    assert_eq!(quoted.outfile.to_str(), Some("my #1.png"));
    assert_eq!(quoted.mask_color, Colour::rgb(0, 0, 255));
    assert!(quoted.scene.tiling.unwrap().negate);
    assert_eq!(read("outfile=a #2.png # note").unwrap().outfile.to_str(), Some("a #2.png"));
}

#[test]
fn an_origin_at_the_bottom_left_counts_y_upwards() {
    let file = read("px=10\npy=20\nrx=200\nry=30\norigin=bottom-left").unwrap();
    assert_eq!(file.scene.tiling.unwrap().region, Some([10.0, 280.0, 200.0, 270.0].into()));
}

#[test]
fn a_fault_is_named_with_its_line_and_its_fix() {
    assert_refused(read("p=7\nrenderSize=9"), &["line 2", "`renderedSize`"]);
    assert_refused(read("\n\njpegQuality=101"), &["line 3", "0 to 100"]);
    assert_refused(read("renderedSize=1,000"), &["line 1", "whole number"]);
    assert_refused(read("renderedSize=10\nborderSize=5"), &["line 2", "less than 5"]);
    assert_refused(read("negate=maybe"), &["line 1", "true or false"]);
    assert_refused(read("maskColor=mauve"), &["line 1", "magenta"]);
    assert_refused(read("px=nan"), &["line 1", "a number"]);
    assert_refused(read("p 7"), &["line 1", "key=value"]);
    assert_refused(read("infile=lost.jpg"), &["line 1", "lost.jpg", "no such file"]);
    assert_refused(read("p=4\nq=4"), &["line 1", "line 2", "Euclidean", "{"]);
    assert_refused(read("p=3\nq=5"), &["spher", "{"]);
}

#[test]
fn an_outfile_that_is_the_infile_is_refused_and_the_photo_is_untouched() {
    let sandbox = sandbox();
    for action in ["render", "mask"] {
        let text = format!("action={action}\ninfile=photo_clean.png\noutfile=.\\photo_clean.png");
        sandbox.write("same.txt", text);
        sandbox.refuses("same.txt", 2, &["overwrite", "photo_clean.png"]);
    }
    assert_eq!(
        bytes(&sandbox, "photo_clean.png"),
        std::fs::read(fixture("photo_clean.png")).unwrap()
    );
}

#[test]
fn the_examples_run() {
    let sandbox = Sandbox::new();
    for name in ["mask", "render"] {
        let file = format!("{}/examples/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        let status = sandbox.command("run --size 96 -o out.png").arg(file).output().unwrap().status;
        assert!(status.success(), "{name}");
    }
    sandbox.refuses("rendr", 2, &["render"]);
}
