//! t-SNE. Its gradients are checked beside the code.

use hyperfold::embed::{
    Data, Matrix, QualityOptions, Space, Start, TsneAlgorithm, TsneOptions, quality, tsne,
};

use super::{data, options, swiss_roll, table};

fn first_rows(data: &Data, rows: usize) -> Data {
    let Data::Features(all) = data else { panic!("these are not features") };
    Data::Features(Matrix::from_fn(rows, all.cols(), |i, j| all[(i, j)]))
}

#[test]
fn the_divergence_of_an_embedding_is_the_one_that_scikit_learn_reports() {
    let (roll, expected) = swiss_roll();
    let theirs = &expected["tsne_of_first_100"];
    let mut settings = options(|o: &mut TsneOptions| {
        (o.space, o.algorithm, o.perplexity) = (Space::Euclidean, TsneAlgorithm::Exact, Some(10.0));
    });
    let own = tsne(&first_rows(&roll, 100), &settings, &()).unwrap().kl_divergence;
    settings.start = Start::Given(table(&theirs["embedding"]));
    (settings.max_iterations, settings.learning_rate) = (1, Some(1e-9));
    let found = tsne(&first_rows(&roll, 100), &settings, &()).unwrap().kl_divergence;
    assert!((found - theirs["kl_divergence"].as_f64().unwrap()).abs() < 1e-3, "{found}");
    assert!(own < 1.1 * found, "{own} {found}");
}

#[test]
fn every_algorithm_and_dimension_keeps_the_neighbourhoods_of_digits() {
    use TsneAlgorithm::{BarnesHut, Exact, Fft};
    let digits = first_rows(&data("digits.csv"), 300);
    let flat = [(2, Exact), (2, Fft), (1, Fft), (1, BarnesHut), (3, BarnesHut)];
    let cases = flat.map(|(dim, algorithm)| (Space::Euclidean, dim, algorithm)).into_iter();
    for case in cases.chain([1, 2, 3].map(|dim| (Space::Poincare, dim, BarnesHut))) {
        let settings = options(|o: &mut TsneOptions| (o.space, o.dim, o.algorithm) = case);
        let found = tsne(&digits, &settings, &()).unwrap();
        assert_eq!(found.embedding.coordinates.cols(), case.1);
        let quality = quality(&digits, &found.embedding, &QualityOptions::default(), &()).unwrap();
        let bound = if case.1 == 1 { 0.96 } else { 0.985 };
        assert!(quality.trustworthiness > bound, "{case:?}: {quality:?}");
    }
}

#[test]
fn digits_fill_the_disk_without_crowding_its_rim() {
    let digits = data("digits.csv");
    let found = tsne(&digits, &TsneOptions::default(), &()).unwrap();
    let points = found.embedding.coordinates.iter_rows();
    let mut radii: Vec<f64> = points.map(|point| point[0].hypot(point[1])).collect();
    radii.sort_by(f64::total_cmp);
    let [inner, median, outer] = [0.1, 0.5, 0.99].map(|share| radii[(share * 1797.0) as usize]);
    assert!(
        inner < 0.6 && (0.6..0.85).contains(&median) && outer < 0.95,
        "{inner} {median} {outer}"
    );
    let quality = quality(&digits, &found.embedding, &QualityOptions::default(), &()).unwrap();
    assert!(quality.trustworthiness > 0.99, "{quality:?}");
}

#[test]
fn a_given_curvature_is_kept() {
    let settings = options(|o: &mut TsneOptions| o.curvature = Some(0.5));
    let found = tsne(&data("karate_edges.csv"), &settings, &()).unwrap();
    assert_eq!((found.embedding.curvature, found.perplexity), (0.5, 11.0));
}

#[test]
fn it_stops_early_on_a_small_gradient_or_when_out_of_patience() {
    let karate = data("karate_edges.csv");
    let iterations = |change: fn(&mut TsneOptions)| {
        let mut settings = options(change);
        (settings.max_iterations, settings.space) = (2000, Space::Euclidean);
        tsne(&karate, &settings, &()).unwrap().iterations
    };
    assert_eq!(iterations(|o| o.gradient_tolerance = 1.0), 300);
    assert_eq!(iterations(|o| (o.gradient_tolerance, o.patience) = (0.0, 2000)), 2000);
    assert!(iterations(|o| (o.gradient_tolerance, o.patience) = (0.0, 0)) < 2000);
}
