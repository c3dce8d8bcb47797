//! `hyperfold cells`, and cells in pictures.

use std::sync::Arc;

use hyperfold::geometry::{Isometry, Pixel, Point};
use hyperfold::render::{Backend, Renderer};
use hyperfold::scene::{CellLayer, Colour, Raster, Scene};
use hyperfold::tiling::Lattice;
use serde_json::{Value, json};

use crate::support::Sandbox;

fn colour_at(picture: &Raster, scene: &Scene, point: Point) -> Colour {
    let Pixel { x, y } = scene.view().pixel(point);
    Colour(picture.rgba8(x as u32, y as u32))
}

/// The value of an attribute in the SVG's element for a cell.
fn attribute<'a>(svg: &'a str, id: usize, name: &str) -> &'a str {
    let element = svg.split_once(&format!("id=\"cell-{id}\"")).unwrap().1;
    element.split_once(&format!(" {name}=\"")).unwrap().1.split_once('"').unwrap().0
}

#[test]
fn csv_json_and_the_edge_list_hold_the_cells_exactly() {
    let (sandbox, cells) = (Sandbox::new(), Lattice::new(4, 5, 4).build(&()).unwrap());
    let report = sandbox
        .report("cells -p 4 -q 5 --levels 4 -o cells.csv --edges edges.txt --check --find -0.5,0");
    assert_eq!((&report["cells"], &report["found"]), (&json!(45), &json!(3)));
    sandbox.run("cells -p 4 -q 5 --levels 4 -o cells.json --edges edges.csv");

    let (csv, json) = (sandbox.read("cells.csv"), sandbox.read("cells.json"));
    let json: Value = serde_json::from_str(&json).unwrap();
    assert!(csv.starts_with("id,level,layer,x,y,") && csv.lines().count() == 46);
    for (cell, line) in cells.iter().zip(csv.lines().skip(1)) {
        let fields: Vec<f64> = line.split([',', ' ']).map(|field| field.parse().unwrap()).collect();
        let center = cell.center();
        assert_eq!(
            fields[..5],
            [cell.id() as f64, cell.level().into(), cell.layer().into(), center.x, center.y]
        );
        assert!(fields[6..].iter().map(|&id| id as usize).eq(cell.neighbors()));
        let (rebuilt, probe) =
            (Isometry::translation(center) * Isometry::rotation(fields[5]), Point::new(0.1, 0.2));
        assert!((rebuilt * probe).distance(cell.isometry() * probe) < 1e-12);

        let row = &json["cells"][cell.id()];
        assert_eq!(row["vertices"], json!(cell.vertices().collect::<Vec<_>>()));
        assert_eq!(row["neighbors"], json!([0, 1, 2, 3].map(|edge| cell.neighbor(edge))));
    }
    let pairs: String = cells.edges().map(|[a, b]| format!("{a}\t{b}\n")).collect();
    assert_eq!(sandbox.read("edges.txt"), pairs);
    assert_eq!(sandbox.read("edges.csv"), format!("source,target\n{}", pairs.replace('\t', ",")));
    assert_eq!(report["edges"], pairs.lines().count());
}

#[test]
fn the_svg_has_a_path_of_true_arcs_for_each_cell() {
    let sandbox = Sandbox::new();
    sandbox.run("cells -p 7 -q 3 --levels 4 --palette red,blue --cell-labels -o cells.svg");
    let svg = sandbox.read("cells.svg");
    assert_eq!(svg.matches("id=\"cell-").count(), 85);
    assert_eq!([0, 1, 8].map(|id| attribute(&svg, id, "fill")), ["#ff0000", "#0000ff", "#ff0000"]);
    assert!(svg.contains(">7</text>"));

    let (sin, cos) = ((std::f64::consts::PI / 7.0).sin(), 0.5f64);
    let radius_px = 508.0 * sin / (cos * cos - sin * sin).sqrt();
    let arcs: Vec<_> = attribute(&svg, 0, "d").split('A').skip(1).collect();
    assert_eq!(arcs.len(), 7);
    for arc in arcs {
        let words: Vec<_> = arc.split(' ').collect();
        assert!((words[0].parse::<f64>().unwrap() - radius_px).abs() < 1e-3);
        assert_eq!(words[3..5], ["0", "1"], "the edges bend towards the centre");
    }
}

#[test]
fn values_join_by_row_or_by_id_and_missing_ones_are_grey() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.txt", "0\n1\n2\n4\n");
    sandbox.write("ids.csv", "kind;id;Höhe\r\nb;3;4,0\r\n<a>&;0;0,0\r\nb;1;\r\n");
    let fills = |flags: &str| {
        sandbox
            .run(&format!("cells -p 3 -q 7 --levels 2 --palette black,white -o cells.svg {flags}"));
        [0, 1, 2, 3]
            .map(|id| attribute(&sandbox.read("cells.svg"), id, "fill").to_owned())
            .join(" ")
    };
    assert_eq!(fills("--values rows.txt"), "#000000 #404040 #808080 #ffffff");
    assert_eq!(fills("--values rows.txt --value-range -2,2"), "#808080 #bfbfbf #ffffff #ffffff");
    assert_eq!(fills("--values ids.csv"), "#000000 #969696 #969696 #ffffff");
    assert_eq!(fills("--values ids.csv --color-by kind"), "#000000 #ffffff #969696 #ffffff");
    assert!(sandbox.read("cells.svg").contains(">&lt;a&gt;&amp;</text>"));
}

#[test]
fn values_that_do_not_fit_are_refused_by_place() {
    let sandbox = Sandbox::new();
    let refuses = |contents: &str, flags: &str, words: &[&str]| {
        sandbox.write("v.csv", contents);
        sandbox.refuses(
            &format!("cells -p 3 -q 7 --levels 2 --values v.csv -o cells.svg {flags}"),
            1,
            words,
        );
    };
    refuses("spin\n1\n2\n3\n", "", &["v.csv", "3 values", "4 cells"]);
    refuses("id,spin\n0,1\n4,1\n", "", &["v.csv", "line 3", "0 to 3"]);
    refuses("id,spin\n2,1\n2,1\n", "", &["line 3", "second time"]);
    refuses("id,spin\n0.5,1\n", "", &["line 2", "`0.5`"]);
    refuses("id,spin\n0,1\n", "--color-by spn", &["spin"]);
    assert!(!sandbox.path("cells.svg").exists());
}

#[test]
fn impossible_requests_are_refused_with_their_cause() {
    let sandbox = Sandbox::new();
    sandbox.refuses("cells -p 7 -q 3 --levels 30 -o cells.csv", 1, &["6697054182281 cells"]);
    sandbox.refuses("cells -p 7 -q 3 --levels 1000", 1, &["about 1.8e418 cells"]);
    sandbox.refuses(
        "cells -p 10000 -q 10000 --levels 4000000000",
        1,
        &["cells", "at most 3 levels"],
    );
    sandbox.refuses("cells -p 4 -q 4 --levels 3", 2, &["Euclidean", "{5,4}"]);
    sandbox.refuses("cells --levels 0", 2, &["--levels"]);
    sandbox.refuses("cells --levels 3 -o cells.png", 2, &[".svg", "render"]);
    sandbox.refuses("cells --levels 3 -o cells.csv --color-by layer", 2, &["svg"]);
    sandbox.refuses("cells --levels 3 -o cells.csv --edges ./cells.csv", 2, &["same file"]);
    sandbox.refuses("cells --levels 3 -o missing/cells.csv", 1, &["missing/cells.csv"]);
    sandbox.refuses("render --levels 3 -q inf -o cells.png", 2, &["finite"]);
    sandbox.refuses("render --cell-labels -o cells.png", 2, &["--levels"]);
    sandbox.refuses("render --levels 3 --color-by spin -o cells.png", 2, &["level or layer"]);
    sandbox.refuses("render -o tiling.svg", 2, &["PNG"]);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 0);
}

#[test]
fn values_change_from_frame_to_frame_without_rebuilding() {
    for backend in [Backend::Gpu, Backend::Cpu] {
        let mut renderer = Renderer::new(backend, &()).unwrap();
        let mut layer = CellLayer::from(Lattice::new(5, 4, 3));
        (layer.palette, layer.legend) = ("blue,red".parse().unwrap(), Some(false));
        let cells = layer.cells(&()).unwrap();
        for marked in [2, 9] {
            layer.set_values((0..cells.len()).map(|id| f64::from(id == marked)));
            let mut scene = Scene::from(layer.clone());
            (scene.size, scene.camera.center) = ([400; 2], Point::new(0.1, 0.2));
            let picture = renderer.render(&scene, &()).unwrap();
            for cell in cells.iter() {
                let expected = if cell.id() == marked { "red" } else { "blue" };
                assert_eq!(colour_at(&picture, &scene, cell.center()), expected.parse().unwrap());
            }
            assert!(Arc::ptr_eq(&cells, &scene.cells.unwrap().cells(&()).unwrap()));
        }
    }
}

#[test]
fn cells_of_one_colour_leave_no_seam_or_gap_under_any_camera() {
    let mut renderer = Renderer::new(Backend::Gpu, &()).unwrap();
    for (p, q, levels, distance) in [(7, 3, 14, 5.0), (3, 7, 22, 2.5), (5, 4, 13, 2.0)] {
        let mut layer = CellLayer::from(Lattice::new(p, q, levels));
        (layer.palette, layer.edge_width) = ("black".parse().unwrap(), 0.0);
        let mut scene = Scene::from(layer);
        (scene.size, scene.camera.center) = ([200; 2], Point::polar(distance, 1.0));
        let picture = renderer.render(&scene, &()).unwrap();
        for (x, y) in (0..200).flat_map(|x| (0..200).map(move |y| (x, y))) {
            if (f64::from(x) - 99.5).hypot(f64::from(y) - 99.5) < 95.0 {
                assert!(
                    picture.rgba8(x, y)[0] <= 6,
                    "{{{p},{q}}} at {x},{y}: {:?}",
                    picture.rgba8(x, y)
                );
            }
        }
    }
}

#[test]
fn hovering_names_the_cell_and_its_value() {
    let mut layer = CellLayer::from(Lattice::new(7, 3, 2));
    let view = Scene::default().view();
    let hover =
        |layer: &CellLayer, x| layer.describe(&view, view.pixel(Point::new(x, 0.0))).unwrap();
    assert_eq!(hover(&layer, 0.5).unwrap(), "cell 1 (level 1, layer 1)");
    assert_eq!((hover(&layer, 0.9), hover(&layer, 1.5)), (None, None));
    layer.set_values((0..8).map(|id| f64::from(id) - 2.5));
    assert_eq!(hover(&layer, 0.5).unwrap(), "cell 1 (level 1, layer 1)\nvalue: -1.5");
}

#[test]
fn flags_and_a_saved_scene_give_the_same_picture_of_cells_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("v.csv", "id,spin\n0,1\n5,-1\n");
    let flags = "-p 5 -q 4 --levels 4 --center-on vertex --values v.csv --color-by spin --palette magma --size 200";
    sandbox.run(&format!("render {flags} -o flags.png"));
    sandbox.run(&format!("render {flags} -o scene.toml"));
    sandbox.run("render scene.toml -o scene.png");
    let scene = sandbox.read("scene.toml");
    assert!(
        scene.contains("[cells]") && scene.contains("magma") && !scene.contains("[tiling]"),
        "{scene}"
    );
    let bytes = |name| std::fs::read(sandbox.path(name)).unwrap();
    assert!(bytes("flags.png") == bytes("scene.png"));
}

#[test]
fn the_cells_and_their_edge_list_can_be_drawn_as_points_over_the_cells() {
    let sandbox = Sandbox::new();
    sandbox.run("cells -p 5 -q 4 --levels 3 -o cells.csv --edges edges.tsv");
    sandbox.run("render cells.csv --edges edges.tsv -p 5 -q 4 --levels 3 --size 200 -o both.png");
    let picked = sandbox.run("select cells.csv --size 200 --at 100,100").stdout;
    assert!(picked.lines().nth(1).unwrap().starts_with("0,"), "{picked}");
    sandbox.refuses(
        "render cells.csv --space euclidean --levels 3 -o flat.png",
        2,
        &["cells", "Poincaré"],
    );
}

#[cfg(feature = "embed")]
#[test]
fn embed_reads_both_kinds_of_edge_list() {
    let sandbox = Sandbox::new();
    for edges in ["edges.tsv", "edges.csv"] {
        sandbox.run(&format!("cells -p 7 -q 3 --levels 3 --edges {edges}"));
        sandbox.run(&format!("embed {edges} --method hydra -o embedded.csv"));
        assert_eq!(sandbox.read("embedded.csv").lines().count(), 1 + 29);
    }
}
