//! MDS, against scikit-learn.

use hyperfold::embed::{Data, Matrix, MdsOptions, MdsStart, MdsVariant, mds};
use hyperfold::geometry::manifold::{Euclidean, Manifold};
use serde_json::Value;

use super::{data, expected, largest_difference, matrix, options, stress_of};

fn digits(rows: usize) -> Data {
    let Data::Features(all) = data("digits.csv") else { panic!("digits are features") };
    Data::Features(Matrix::from_fn(rows, all.cols(), |i, j| all[(i, j)]))
}

fn points(rows: &Value) -> Matrix {
    matrix(&serde_json::from_value::<Vec<Vec<f64>>>(rows.clone()).unwrap())
}

#[test]
fn classical_scaling_agrees_with_scikit_learn() {
    let classical = options(|o: &mut MdsOptions| (o.variant, o.dim) = (MdsVariant::Classical, 3));
    let found = mds(&digits(30), &classical, &()).unwrap().embedding.coordinates;
    assert!(largest_difference(&found, &points(&expected("embed/mds.json")["classical"])) < 1e-7);
}

#[test]
fn from_the_same_start_smacof_agrees_with_scikit_learn() {
    let expected = expected("embed/mds.json");
    for (variant, name) in [(MdsVariant::Metric, "metric"), (MdsVariant::NonMetric, "non-metric")] {
        let start = MdsStart::Given(points(&expected["start"]));
        let found = mds(
            &digits(30),
            &options(|o: &mut MdsOptions| (o.variant, o.start) = (variant, start)),
            &(),
        )
        .unwrap();
        let case = &expected[name];
        assert_eq!(case["iterations"], found.iterations(), "{name}");
        assert!(largest_difference(&found.embedding.coordinates, &points(&case["points"])) < 1e-6);
        // scikit-learn's non-metric stress is against the disparities of one step earlier.
        let (stress, tolerance) = match variant {
            MdsVariant::Metric => (found.stress.raw, 1e-9),
            _ => (found.stress.normalised, 1e-4),
        };
        assert!(
            (stress / case["stress"].as_f64().unwrap() - 1.0).abs() < tolerance,
            "{name}: {stress}"
        );
        assert!(found.history.is_sorted_by(|a, b| a >= b));
    }
}

#[test]
fn the_stress_reported_is_that_of_the_coordinates_returned() {
    let data = digits(700);
    for max_iterations in [0, 1, 7] {
        let found =
            mds(&data, &options(|o: &mut MdsOptions| o.max_iterations = max_iterations), &())
                .unwrap();
        assert_eq!(found.iterations(), max_iterations);
        assert!((stress_of(&found.embedding, &data) / found.stress.value - 1.0).abs() < 1e-11);
    }
}

#[test]
fn more_starts_keep_the_best() {
    let stresses = [1, 2, 8].map(|n_init| {
        let random = options(|o: &mut MdsOptions| (o.start, o.n_init) = (MdsStart::Random, n_init));
        mds(&digits(40), &random, &()).unwrap().stress.raw
    });
    assert!(stresses.is_sorted_by(|a, b| a >= b) && stresses[2] < stresses[0], "{stresses:?}");
}

#[test]
fn flat_data_comes_back_exactly_even_from_landmarks() {
    let flat = Data::Features(matrix(&Euclidean::new(2).random_points(200, 5.0, 1)));
    for variant in [MdsVariant::Classical, MdsVariant::Metric] {
        for landmarks in [None, Some(20)] {
            let found = mds(
                &flat,
                &options(|o: &mut MdsOptions| (o.variant, o.landmarks) = (variant, landmarks)),
                &(),
            );
            let stress = stress_of(&found.unwrap().embedding, &flat);
            assert!(stress < 1e-6, "{variant:?} {landmarks:?}: {stress}");
        }
    }
}

#[test]
fn non_metric_scaling_sees_through_a_monotone_distortion() {
    let flat = Data::Features(matrix(&Euclidean::new(2).random_points(40, 1.0, 1)));
    let mut warped = flat.distances(&()).unwrap().into_owned().into_matrix();
    warped.values_mut().iter_mut().for_each(|distance| *distance = distance.powi(3));
    let warped = Data::Distances(hyperfold::embed::Distances::new(warped).unwrap());
    let [metric, ordinal] = [MdsVariant::Metric, MdsVariant::NonMetric].map(|variant| {
        mds(&warped, &options(|o: &mut MdsOptions| o.variant = variant), &())
            .unwrap()
            .stress
            .normalised
    });
    assert!(metric > 0.2 && ordinal < 0.02, "{metric} {ordinal}");
}
