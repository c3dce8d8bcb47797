//! Cells through the library: counts, neighbours, layers and `find`.

use std::collections::{HashMap, VecDeque};
use std::f64::consts::PI;

use hyperfold::geometry::{Point, Polygon};
use hyperfold::tiling::{Cell, Cells, Centring, Lattice, TriangleGroup};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::fixture;

const CENTRINGS: [Centring; 3] = [Centring::Cell, Centring::Vertex, Centring::Edge];

/// The most trusted levels of {p,q} that make at most `most` cells.
fn deepest(p: u32, q: u32, center_on: Centring, most: usize) -> Cells {
    let mut lattice = Lattice::new(p, q, 1);
    lattice.center_on = center_on;
    while lattice.count().unwrap() <= most && lattice.levels <= lattice.trusted_levels().max(1) {
        lattice.levels += 1;
    }
    lattice.levels = (lattice.levels - 1).max(1);
    lattice.build(&()).unwrap()
}

/// Every hyperbolic {p,q} up to {9,13}, in each centring.
fn small_lattices(most: usize) -> impl Iterator<Item = Cells> {
    let pairs = (3..=9).flat_map(|p| (3..=13).map(move |q| (p, q)));
    let hyperbolic = pairs.filter(|(p, q)| (p - 2) * (q - 2) > 4);
    hyperbolic.flat_map(move |(p, q)| CENTRINGS.map(|centring| deepest(p, q, centring, most)))
}

fn expected(key: &str) -> Vec<(u32, u32, Vec<usize>)> {
    let all: Value =
        serde_json::from_slice(&std::fs::read(fixture("cell_counts.json")).unwrap()).unwrap();
    let entry = |(pair, counts): (&String, &Value)| {
        let (p, q) = pair.split_once(',').unwrap();
        (p.parse().unwrap(), q.parse().unwrap(), serde_json::from_value(counts.clone()).unwrap())
    };
    all[key].as_object().unwrap().iter().map(entry).collect()
}

/// The fewest steps from level 0 to each cell, where `next` gives the cells one step from a cell.
fn steps_from_level_0(cells: &Cells, next: impl Fn(Cell) -> Vec<usize>) -> Vec<u32> {
    let mut steps = vec![u32::MAX; cells.len()];
    steps[cells.level(0)].fill(0);
    let mut queue: VecDeque<_> = cells.level(0).collect();
    while let Some(id) = queue.pop_front() {
        for other in next(cells.get(id).unwrap()) {
            if steps[other] == u32::MAX {
                steps[other] = steps[id] + 1;
                queue.push_back(other);
            }
        }
    }
    steps
}

#[test]
fn levels_and_layers_have_the_published_sizes() {
    for (p, q, sizes) in expected("cells_per_level") {
        let cells = Lattice::new(p, q, 8).build(&()).unwrap();
        assert_eq!((0..8).map(|level| cells.level(level).len()).collect::<Vec<_>>(), sizes);
    }
    for (p, q, sizes) in expected("cells_per_complete_layer") {
        let cells = Lattice::new(p, q, 10).build(&()).unwrap();
        for (layer, size) in (0..).zip(sizes) {
            assert_eq!(
                cells.iter().filter(|cell| cell.layer() == layer).count(),
                size,
                "{{{p},{q}}}"
            );
        }
    }
    assert_eq!(Lattice::new(7, 3, 11).build(&()).unwrap().len(), 76_616);
    assert_eq!(Lattice::new(7, 3, 15).count().unwrap(), 3_599_597);
}

#[test]
fn every_small_lattice_is_sound_and_its_levels_and_layers_are_shortest_paths() {
    let key = |point: Point| [point.x, point.y].map(|value| (value * 1e9 + 0.3).floor() as i64);
    for cells in small_lattices(3000) {
        assert!(cells.check(&()).unwrap().worst_error < Lattice::TRUSTED_ERROR, "{cells:?}");
        let levels = steps_from_level_0(&cells, |cell| cell.neighbors().collect());
        assert!(cells.iter().map(Cell::level).eq(levels), "{cells:?}");

        let mut around: HashMap<_, Vec<usize>> = HashMap::new();
        for cell in cells.iter() {
            cell.vertices()
                .for_each(|vertex| around.entry(key(vertex)).or_default().push(cell.id()));
        }
        assert!(around.values().all(|ids| ids.len() <= cells.lattice().q as usize), "{cells:?}");
        let layers = steps_from_level_0(&cells, |cell| {
            cell.vertices().flat_map(|vertex| around[&key(vertex)].clone()).collect()
        });
        assert!(cells.iter().map(Cell::layer).eq(layers), "{cells:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_lattice_is_sound(
        (p, q) in prop_oneof![(3..4u32, 7..200u32), (7..120u32, 3..4u32), (4..40u32, 5..40u32)],
        centring in 0..3usize,
    ) {
        let cells = deepest(p, q, CENTRINGS[centring], 20_000);
        prop_assert!(cells.check(&()).unwrap().worst_error < Lattice::TRUSTED_ERROR);
        let inner = 0..cells.level(cells.lattice().levels - 1).start;
        prop_assert!(inner.into_iter().all(|id| cells.get(id).unwrap().neighbors().count() == p as usize));
    }
}

#[test]
fn a_cell_is_a_regular_polygon_that_the_fold_takes_to_the_middle() {
    let (cells, group) =
        (deepest(4, 7, Centring::Cell, 500), TriangleGroup::regular(4, 7).unwrap());
    for cell in cells.iter() {
        let angles = Polygon::new(cell.vertices()).unwrap().angles();
        assert!(angles.iter().all(|angle| (angle - 2.0 * PI / 7.0).abs() < 1e-9));
        assert!(group.fold(cell.center()).0.distance(Point::ORIGIN) < 1e-9);
    }
}

#[test]
fn find_never_misses_on_an_edge_or_a_vertex_even_at_the_boundary() {
    for cells in small_lattices(600) {
        for cell in cells.iter() {
            let vertices: Vec<_> = cell.vertices().collect();
            for (&vertex, &next) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
                let middle = vertex.midpoint(next);
                for point in [vertex, middle, vertex.midpoint(middle)] {
                    let found = cells.find(point).unwrap_or_else(|| panic!("{cell} of {cells:?}"));
                    assert!(
                        (found.center().distance(point) - cell.center().distance(point)).abs()
                            < 1e-6
                    );
                }
                let inside = vertex.step(vertex.heading(cell.center()), 1e-3);
                assert_eq!(cells.find(inside).map(Cell::id), Some(cell.id()), "{cells:?}");
            }
        }
    }
}

#[test]
fn find_gives_nothing_beyond_the_last_level_or_the_disk() {
    let (few, many) =
        (Lattice::new(7, 3, 3).build(&()).unwrap(), Lattice::new(7, 3, 6).build(&()).unwrap());
    for cell in many.iter() {
        assert_eq!(few.find(cell.center()).map(Cell::id), few.get(cell.id()).map(Cell::id));
    }
    for point in [[1.0, 0.0], [3.0, 4.0], [f64::NAN, 0.0], [0.0, 1.0 - 1e-16]] {
        assert!(many.find(point.into()).is_none());
    }
}

#[test]
fn trusted_levels_are_neither_bold_nor_timid() {
    let mut lattice = Lattice::new(12, 40, 1);
    lattice.levels = lattice.trusted_levels();
    let error = |cells: &Cells| {
        let apothem = ((PI / 40.0).cos() / (PI / 12.0).sin()).acosh();
        let radius = ((PI / 40.0).tan() * (PI / 12.0).tan()).recip().acosh();
        let errors = cells.iter().flat_map(|cell| {
            let across = cell.neighbors().map(move |id| {
                cells.get(id).unwrap().center().distance(cell.center()) - 2.0 * apothem
            });
            across.chain(cell.vertices().map(move |vertex| vertex.distance(cell.center()) - radius))
        });
        errors.map(f64::abs).fold(0.0, f64::max)
    };
    assert!(error(&lattice.build(&()).unwrap()) < Lattice::TRUSTED_ERROR);
    lattice.levels += 2;
    assert!(error(&lattice.build(&()).unwrap()) > Lattice::TRUSTED_ERROR);
}

#[test]
fn neighbours_stay_exact_where_coordinates_have_no_digits_left() {
    let cells = Lattice::new(6, 10_000, 8).build(&()).unwrap();
    assert_eq!(cells.check(&()).unwrap().trusted_levels, cells.lattice().trusted_levels());
    assert_eq!(cells.edges().count(), cells.len() - 1);
    assert!(
        cells.iter().flat_map(Cell::vertices).all(|vertex| vertex.x.hypot(vertex.y) < 1.0 + 1e-12)
    );
}

#[test]
fn the_check_passes_for_the_largest_cells() {
    for (p, q) in [(10_000, 10_000), (10_000, 3), (3, 10_000), (300, 301)] {
        for centring in CENTRINGS {
            let mut lattice = Lattice::new(p, q, 2);
            lattice.center_on = centring;
            lattice.levels = if lattice.count().unwrap() > 30_000 { 1 } else { 2 };
            let checked = lattice.build(&()).unwrap().check(&());
            assert!(checked.unwrap().worst_error < Lattice::TRUSTED_ERROR, "{lattice:?}");
        }
    }
}
