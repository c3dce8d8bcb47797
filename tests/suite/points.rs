//! Drawing, picking and selecting points, through the library.

use hyperfold::geometry::{Pixel, Point, View};
use hyperfold::points::{Column, PointSet, Space, Table};
use hyperfold::render::{Backend, Renderer};
use hyperfold::scene::{Category, Colour, Palette, PointLayer, Raster, Scene, Source};

use crate::support::Sandbox;

fn layer(coordinates: &[f64], dim: usize, space: Space, columns: Vec<Column>) -> PointLayer {
    let table = Some(Table::new(columns).unwrap());
    let points = PointSet::from_rows(coordinates, dim, Some(space), table, &()).unwrap();
    let mut layer = PointLayer::new(Source::in_memory(points));
    (layer.legend, layer.outline) = (false, false);
    layer
}

fn labelled(points: &[([f64; 2], &str)]) -> PointLayer {
    let coordinates: Vec<f64> = points.iter().flat_map(|point| point.0).collect();
    let labels = Column::texts("label", points.iter().map(|point| point.1).collect());
    layer(&coordinates, 2, Space::Poincare, vec![labels])
}

fn scene(layer: &PointLayer, size: [u32; 2]) -> Scene {
    let mut scene = Scene::from(layer.clone());
    scene.size = size;
    scene
}

fn gpu() -> Renderer {
    Renderer::new(Backend::Gpu, &()).unwrap()
}

fn square(random: &mut fastrand::Rng, [x, y]: [f64; 2], side: f64) -> [f64; 2] {
    [x + side * (random.f64() - 0.5), y + side * (random.f64() - 0.5)]
}

/// The largest difference in any channel of any pixel.
fn worst_difference(a: &Raster, b: &Raster) -> u8 {
    let [width, height] = a.size();
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| (a.rgba8(x, y), b.rgba8(x, y))));
    pixels.flat_map(|(a, b)| [0, 1, 2, 3].map(|at| a[at].abs_diff(b[at]))).max().unwrap()
}

#[test]
fn every_space_agrees_with_the_reference_at_home_and_far_from_it() {
    let report = Sandbox::new().report("accuracy points");
    assert_eq!(report["passed"], true);
    assert!(report["checks"].as_array().unwrap().len() > 100);
}

#[test]
fn a_lone_outlier_in_the_last_row_shows_and_zooming_in_parts_a_tight_pair() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut points: Vec<_> =
        (0..500_000).map(|_| (square(&mut random, [0.0; 2], 0.5), "a")).collect();
    points.extend([([0.805, 0.005], "b"), ([0.805 + 2e-10, 0.005], "b"), ([-0.795, 0.005], "b")]);
    let (mut scene, mut gpu) = (scene(&labelled(&points), [200; 2]), gpu());
    assert!(gpu.render(&scene, &()).unwrap().rgba8(20, 99)[2] < 170);

    (scene.camera.look_at, scene.camera.zoom) = ([0.805, 0.005], 1e9);
    let picture = gpu.render(&scene, &()).unwrap();
    assert_eq!([100, 110, 120].map(|x| picture.rgba8(x, 100)[2] < 170), [true, false, true]);
}

#[test]
fn dense_places_show_their_mix_and_density_whatever_the_row_order() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut points = Vec::new();
    for (count, x, label) in
        [(20_000, -0.5, "a"), (20_000, -0.5, "b"), (40_000, 0.0, "a"), (2000, 0.5, "a")]
    {
        points.extend((0..count).map(|_| (square(&mut random, [x, 0.0], 0.2), label)));
    }
    let mut gpu = gpu();
    let mut draw = |points: &[([f64; 2], &str)]| {
        let mut layer = labelled(points);
        layer.palette = "red,blue".parse().unwrap();
        gpu.render(&scene(&layer, [200; 2]), &()).unwrap()
    };
    let sorted = draw(&points);
    random.shuffle(&mut points);
    assert!(worst_difference(&sorted, &draw(&points)) <= 1);

    let [mixed, dense, thin] = [50, 100, 150].map(|x| sorted.rgba8(x, 100));
    assert!(mixed[0].abs_diff(mixed[2]) < 20 && mixed[0] > 170 && mixed[1] < 90, "{mixed:?}");
    assert!(dense[0] == 255 && dense[1] + 20 < thin[1], "{dense:?} {thin:?}");
}

#[test]
fn colours_size_and_visibility_change_between_frames_of_one_renderer() {
    let points = [([-0.5, 0.0], "a"), ([0.5, 0.0], "b"), ([0.5, 0.5], "b")];
    let (mut layer, mut gpu) = (labelled(&points), gpu());
    let changes: [fn(&mut PointLayer); 6] = [
        |layer| layer.palette = "okabe-ito".parse().unwrap(),
        |layer| layer.size = Some(20.0),
        |layer| layer.categories.entry("a".into()).or_default().opacity = 0.3,
        |layer| layer.selection = [1].into_iter().collect(),
        |layer| layer.categories.entry("b".into()).or_default().hidden = true,
        |layer| layer.set_color_by(Some("poincare_y".into())),
    ];
    let mut last = gpu.render(&scene(&layer, [100; 2]), &()).unwrap();
    for change in changes {
        change(&mut layer);
        let scene = scene(&layer, [100; 2]);
        let picture = gpu.render(&scene, &()).unwrap();
        let expected = Renderer::new(Backend::Cpu, &()).unwrap().render(&scene, &()).unwrap();
        assert!(
            worst_difference(&picture, &last) > 10 && worst_difference(&picture, &expected) <= 1
        );
        last = picture;
    }
}

#[test]
fn a_poster_has_no_seam_where_its_pieces_meet() {
    let mut random = fastrand::Rng::with_seed(3);
    let points: Vec<_> = (0..100_000).map(|_| (square(&mut random, [0.0; 2], 1.2), "a")).collect();
    let (layer, mut gpu) = (labelled(&points), gpu());
    let [whole, pieced] =
        [100, 4096].map(|width| gpu.render(&scene(&layer, [width, 100]), &()).unwrap());
    let middle =
        (0..100).flat_map(|y| (1998..2098).map(move |x| (x, y))).map(|(x, y)| pieced.rgba8(x, y));
    assert!(
        worst_difference(&whole, &Raster::from_rgba8([100; 2], middle.collect()).unwrap()) <= 1
    );
}

#[test]
fn three_hundred_categories_and_a_missing_one_are_drawn_as_the_key_says() {
    let names: Vec<String> = (0..300).map(|at| format!("c{at}")).chain([String::new()]).collect();
    let place = |at: usize| [(at % 20) as f64 * 0.06 - 0.6, (at / 20) as f64 * 0.06 - 0.5];
    // Stacked deep enough to be opaque.
    let points: Vec<_> =
        (0..301 * 500).map(|row| (place(row % 301), names[row % 301].as_str())).collect();
    let mut layer = labelled(&points);
    layer.size = Some(6.0);
    let scene = scene(&layer, [400; 2]);
    let (picture, key) = (gpu().render(&scene, &()).unwrap(), layer.key().unwrap().unwrap());
    assert_eq!(key.categories.len(), 301);
    let missing = &key.categories[300];
    assert_eq!((missing.name.as_str(), missing.color), (Category::MISSING, Palette::MISSING));
    for (row, category) in key.categories.iter().enumerate() {
        let at = layer.pixel(&scene.view(), row).unwrap();
        let drawn = picture.rgba8(at.x as u32, at.y as u32);
        let off = |Colour(colour)| {
            (0..3).map(|at| light(drawn[at]) - light(colour[at])).fold(0.0, |a, b| b.abs().max(a))
        };
        assert!(category.count == 500 && off(category.color) < 0.03, "{category:?} {drawn:?}");
    }
}

fn light(value: u8) -> f64 {
    (f64::from(value) / 255.0).powf(2.2)
}

#[test]
fn the_lowest_row_wins_a_tie_and_hidden_rows_are_neither_picked_nor_selected() {
    let mut points = vec![([0.03125, 0.0], "a"), ([0.9, 0.0], "a")];
    points.extend([([-0.03125, 0.0], "b"); 100]);
    let (mut layer, view) = (labelled(&points), View::new([256; 2]));
    let middle = Pixel::new(128.0, 128.0);
    let all = [Pixel::new(-900.0, -9.0), Pixel::new(900.0, -9.0), Pixel::new(128.0, 900.0)];
    assert_eq!(layer.pick(&view, middle, 4.0).unwrap(), Some(0));
    assert_eq!(layer.pick(&view, middle, 3.9).unwrap(), None);
    layer.categories.entry("a".into()).or_default().hidden = true;
    assert_eq!(layer.pick(&view, middle, 4.0).unwrap(), Some(2));
    assert_eq!(layer.count(&view, &all).unwrap(), 100);
    assert!(layer.lasso(&view, &all).unwrap().rows().eq(2..102));
}

#[test]
fn a_lasso_that_winds_twice_round_a_point_leaves_it_out() {
    let layer = labelled(&[([0.0, 0.0], "a"), ([0.7, 0.0], "a")]);
    let corner = |at: u32| {
        let (sin, cos) = (f64::from(at) * 0.8 * std::f64::consts::PI).sin_cos();
        Pixel::new(100.0 + 100.0 * cos, 100.0 + 100.0 * sin)
    };
    let star: Vec<Pixel> = (0..5).map(corner).collect();
    assert!(layer.lasso(&View::new([200; 2]), &star).unwrap().rows().eq([1]));
}

#[test]
fn neighbours_at_distance_25_are_drawn_where_their_distances_say() {
    let centre = Point::polar(25.0, 0.7);
    let points = [centre, Point::polar(25.5, 0.7), Point::polar(25.0, 0.7 + 3e-11)];
    for dim in [2, 3] {
        let coordinates: Vec<f64> =
            points.iter().flat_map(|z| [z.x, z.y, 0.0].into_iter().take(dim)).collect();
        let (layer, mut view) =
            (layer(&coordinates, dim, Space::Poincare, Vec::new()), View::new([1000; 2]));
        view.camera = layer.glide(&view, 0, 1.0).unwrap();
        for (row, point) in points.into_iter().enumerate() {
            let from_middle = layer.pixel(&view, row).unwrap().distance(Pixel::new(500.0, 500.0));
            assert!((from_middle - 500.0 * (centre.distance(point) / 2.0).tanh()).abs() < 1e-6);
        }
    }
}

#[test]
fn a_glide_moves_its_point_straight_to_the_middle_without_twisting() {
    let coordinates = [0.3, -0.6, 0.2, -0.7, 0.1, 0.5];
    for (space, dim) in
        [(Space::Poincare, 2), (Space::Poincare, 3), (Space::Euclidean, 3), (Space::Sphere, 3)]
    {
        let (layer, mut start) = (layer(&coordinates, dim, space, Vec::new()), View::new([200; 2]));
        start.camera.rotate = 30.0;
        start.camera = layer.glide(&start, 1, 1.0).unwrap();
        let offsets = [0.0, 0.3, 0.6, 1.0].map(|fraction| {
            let mut view = start;
            view.camera = layer.glide(&start, 0, fraction).unwrap();
            layer.pixel(&view, 0).map(|at| [at.x - 100.0, at.y - 100.0]).unwrap()
        });
        let [x, y] = offsets[0];
        assert!(offsets.iter().all(|[a, b]| (a * y - b * x).abs() < 1e-6), "{space:?} {offsets:?}");
        assert!(offsets[2] != offsets[0] && offsets[3][0].hypot(offsets[3][1]) < 1e-9);
    }
}

#[test]
fn the_orbit_turns_about_the_vertical_and_then_the_horizontal() {
    let (layer, mut view) =
        (layer(&[0.0, 0.0, 2.0], 3, Space::Sphere, Vec::new()), View::new([200; 2]));
    for (orbit, x, y) in
        [([0.0, 0.0], 100.0, 100.0), ([30.0, 0.0], 150.0, 100.0), ([0.0, 30.0], 100.0, 150.0)]
    {
        view.camera.orbit = orbit;
        assert!(layer.pixel(&view, 0).unwrap().distance(Pixel::new(x, y)) < 1e-9);
    }
}

#[test]
fn a_search_prefers_the_exact_name_then_its_start_and_a_row_lists_its_cells() {
    let names =
        Column::texts("name", ["wildcat", "Cat", "cattle", "cat", "catfish"].into_iter().collect());
    let legs = Column::numbers("legs", vec![4.0, 4.0, 4.0, 4.0, f64::NAN]);
    let layer = layer(&[0.25; 10], 2, Space::Poincare, vec![names, legs]);
    let points = layer.points().unwrap();
    let found = ["cat", "CAT", "catt", "ldc", "dog", ""].map(|text| points.find(text));
    assert_eq!(found, [Some(3), Some(1), Some(2), Some(0), None, None]);
    assert_eq!(points.name(4).as_deref(), Some("catfish"));
    assert_eq!(points.fields(0)[0], ("legs".into(), "4".into()));
    assert_eq!((points.fields(4).len(), points.fields(5).len()), (2, 0));
}

#[test]
fn a_search_passes_over_hidden_categories() {
    let names = Column::texts("name", ["cat", "catfish"].into_iter().collect());
    let kinds = Column::texts("kind", ["mammal", "fish"].into_iter().collect());
    let mut layer = layer(&[0.5, 0.0, -0.5, 0.0], 2, Space::Poincare, vec![names, kinds]);
    layer.color_by = Some("kind".into());
    assert_eq!(layer.find("cat").unwrap(), Some(0));
    layer.categories.entry("mammal".into()).or_default().hidden = true;
    assert_eq!(layer.find("cat").unwrap(), Some(1));
    layer.categories.entry("fish".into()).or_default().hidden = true;
    assert_eq!(layer.find("cat").unwrap(), None);
}
