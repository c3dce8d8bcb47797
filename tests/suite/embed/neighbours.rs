//! The neighbour search, the measures of quality, PCA and alignment.

use hyperfold::embed::{
    Data, Embedding, Graph, Matrix, Metric, QualityOptions, Search, SearchOptions, Space,
    nearest_neighbours, pca, quality,
};

use super::{data, largest_difference, matrix, options, swiss_roll, table};

fn noise(rows: usize, cols: usize) -> Matrix {
    let mut rng = fastrand::Rng::with_seed(1);
    Matrix::from_fn(rows, cols, |_, _| rng.f64() - 0.5)
}

fn distance(metric: Metric, a: &[f64], b: &[f64]) -> f64 {
    let sum = |term: fn(f64, f64) -> f64| a.iter().zip(b).map(|(&a, &b)| term(a, b)).sum::<f64>();
    match metric {
        Metric::Cosine => 1.0 - sum(|a, b| a * b) / (sum(|a, _| a * a) * sum(|_, b| b * b)).sqrt(),
        Metric::Manhattan => sum(|a, b| (a - b).abs()),
        _ => sum(|a, b| (a - b) * (a - b)).sqrt(),
    }
}

/// Checks the neighbours of every seventh item against all its distances.
#[track_caller]
fn assert_exact(data: &Data, metric: Metric, distance: impl Fn(usize, usize) -> f64) {
    let search = options(|o: &mut SearchOptions| (o.metric, o.search) = (metric, Search::Exact));
    let found = nearest_neighbours(data, 9, &search, &()).unwrap();
    assert_eq!(found.recall(), None);
    for item in (0..data.items()).step_by(7) {
        let others = (0..data.items()).filter(|&other| other != item);
        let mut all: Vec<f64> = others.map(|other| distance(item, other)).collect();
        all.sort_by(f64::total_cmp);
        let mut seen = vec![item];
        for ((other, claimed), wanted) in found.of(item).zip(all) {
            assert!(!seen.contains(&other), "{other} is repeated around {item}");
            seen.push(other);
            for found in [claimed, distance(item, other)] {
                assert!((found - wanted).abs() <= 1e-4 * wanted, "{metric:?}: {found} {wanted}");
            }
        }
    }
}

#[test]
fn the_exact_search_agrees_with_brute_force_in_every_metric() {
    for metric in [Metric::Euclidean, Metric::Cosine, Metric::Manhattan] {
        for rows in [noise(700, 3), noise(203, 37)] {
            let data = Data::Features(rows.clone());
            assert_exact(&data, metric, |i, j| distance(metric, rows.row(i), rows.row(j)));
        }
    }
}

#[test]
fn the_search_is_not_upset_by_scale_offset_outliers_or_repeats() {
    let plain = noise(200, 4);
    let changes: [fn(usize, f64) -> f64; 6] = [
        |_, x| x * 1e90,
        |_, x| x * 1e-90,
        |_, x| x + 1e9,
        |row, x| if row == 1 { 1e15 } else { x },
        |_, x| x.signum(),
        |_, _| 3.0,
    ];
    for change in changes {
        let rows = Matrix::from_fn(200, 4, |i, j| change(i, plain[(i, j)]));
        let between = |i, j| distance(Metric::Euclidean, rows.row(i), rows.row(j));
        assert_exact(&Data::Features(rows.clone()), Metric::Euclidean, between);
    }
}

#[test]
fn neighbours_in_a_graph_or_a_matrix_are_the_nearest_by_its_distances() {
    let lengths = noise(100, 3);
    let edges = (0..300_u32).map(|at| hyperfold::embed::Edge {
        from: at / 3,
        to: [at / 3 + 1, 0, at * 7][at as usize % 3] % 100,
        length: lengths.values()[at as usize] + 0.6,
    });
    for graph in [data("karate_edges.csv"), Data::Graph(Graph::new(100, edges).unwrap())] {
        let distances = graph.distances(&()).unwrap().into_owned();
        let between = |i, j| distances.matrix()[(i, j)];
        assert_exact(&graph, Metric::Euclidean, between);
        assert_exact(&Data::Distances(distances.clone()), Metric::Euclidean, between);
    }
}

#[test]
fn the_approximate_search_reports_the_recall_that_it_has() {
    let data = Data::Features(noise(4000, 12));
    let [exact, rough] = [Search::Exact, Search::Approximate].map(|search| {
        let search = options(|o: &mut SearchOptions| o.search = search);
        nearest_neighbours(&data, 15, &search, &()).unwrap()
    });
    let found = |item| rough.of(item).filter(|a| exact.of(item).any(|b| a.0 == b.0)).count();
    let recall = (0..4000).map(found).sum::<usize>() as f64 / 60_000.0;
    assert!((0.97..1.0).contains(&recall), "{recall}");
    assert!((rough.recall().unwrap() - recall).abs() < 0.01);
}

#[test]
fn trustworthiness_is_that_of_scikit_learn() {
    let (roll, expected) = swiss_roll();
    let points = table(&expected["points"]);
    let flat = Embedding::new(Matrix::from_fn(500, 2, |i, j| points[(i, j)]), Space::Euclidean);
    let found = quality(&roll, &flat, &QualityOptions::default(), &()).unwrap();
    let wanted = expected["trustworthiness_of_first_two_columns"].as_f64().unwrap();
    assert!((found.trustworthiness - wanted).abs() < 1e-6, "{found:?}");
    assert!(found.neighbors_kept < 0.6);
}

#[test]
fn quality_goes_by_the_distance_of_the_space() {
    let square = noise(200, 2);
    let points = Matrix::from_fn(200, 2, |i, j| 1.4 * square[(i, j)]);
    let hyperbolic = Embedding::new(points.clone(), Space::Poincare);
    let distances = hyperfold::embed::Distances::new(hyperbolic.distance_matrix().unwrap());
    let data = Data::Distances(distances.unwrap());
    let judge = |embedding| quality(&data, embedding, &QualityOptions::default(), &()).unwrap();
    assert_eq!((judge(&hyperbolic).trustworthiness, judge(&hyperbolic).neighbors_kept), (1.0, 1.0));
    assert!(judge(&Embedding::new(points, Space::Euclidean)).neighbors_kept < 0.99);
}

#[test]
fn principal_components_are_those_of_scikit_learn() {
    let (roll, expected) = swiss_roll();
    let found = pca(&roll, 2, &()).unwrap();
    assert!(largest_difference(&found.components, &table(&expected["pca"]["components"])) < 1e-9);
    for (axis, share) in found.explained_variance.iter().enumerate() {
        assert!(
            (share - expected["pca"]["explained_variance"][axis].as_f64().unwrap()).abs() < 1e-9
        );
    }
}

#[test]
fn principal_components_keep_the_distances_of_wide_flat_data() {
    let (flat, basis) = (noise(20, 2), noise(2, 1200));
    let wide = Matrix::from_fn(20, 1200, |i, j| (0..2).map(|k| flat[(i, k)] * basis[(k, j)]).sum());
    let data = Data::Features(wide);
    let found = pca(&data, 2, &()).unwrap().embedding.distance_matrix().unwrap();
    assert!(largest_difference(&found, data.distances(&()).unwrap().matrix()) < 1e-9);
}

#[test]
fn alignment_undoes_a_mirror_a_turn_and_a_shift_in_either_space() {
    for space in [Space::Euclidean, Space::Poincare] {
        let square = noise(30, 2);
        let target = Embedding::new(Matrix::from_fn(30, 2, |i, j| square[(i, j)] + 0.2), space);
        let mirrored = Matrix::from_fn(30, 2, |i, j| target.coordinates[(i, 1 - j)]);
        let mut moved = Embedding::new(mirrored, space);
        moved.centre().unwrap();
        moved.rotate(1.0).unwrap();
        assert!((moved.distance(3, 4) - target.distance(3, 4)).abs() < 1e-12);
        assert!(largest_difference(&moved.coordinates, &target.coordinates) > 0.1);
        assert!(moved.align_to(&target).unwrap() < 1e-10);
        assert!(largest_difference(&moved.coordinates, &target.coordinates) < 1e-10);
    }
}

#[test]
fn centring_puts_the_midpoint_of_two_hyperbolic_points_at_the_origin() {
    let mut pair = Embedding::new(matrix(&[vec![0.0, 0.0], vec![0.8, 0.0]]), Space::Poincare);
    pair.centre().unwrap();
    pair.rotate(std::f64::consts::FRAC_PI_2).unwrap();
    let expected = matrix(&[vec![0.0, -0.5], vec![0.0, 0.5]]);
    assert!(largest_difference(&pair.coordinates, &expected) < 1e-12);
}
