//! Locally linear embedding, against scikit-learn's.

use hyperfold::embed::{Data, LleOptions, LleSolver, LleVariant, Matrix, lle, lle_place};

use super::{largest_difference, options, swiss_roll, table};

const VARIANTS: [(&str, LleVariant); 4] = [
    ("standard", LleVariant::Standard),
    ("modified", LleVariant::Modified),
    ("hessian", LleVariant::Hessian),
    ("ltsa", LleVariant::Ltsa),
];

/// `points`, in the basis that takes the orthonormal columns of `from` nearest to those of `to`.
fn rebased(points: &Matrix, from: &Matrix, to: &Matrix) -> Matrix {
    let overlap =
        Matrix::from_fn(2, 2, |a, b| (0..to.rows()).map(|i| from[(i, a)] * to[(i, b)]).sum());
    let entry = |i, b| (0..2).map(|a| points[(i, a)] * overlap[(a, b)]).sum();
    Matrix::from_fn(points.rows(), 2, entry)
}

#[test]
fn each_variant_spans_the_subspace_of_scikit_learn_with_either_solver() {
    let (roll, expected) = swiss_roll();
    for (name, variant) in VARIANTS {
        for solver in [LleSolver::Dense, LleSolver::Sparse] {
            let settings = options(|o: &mut LleOptions| (o.variant, o.solver) = (variant, solver));
            let (found, theirs) = (lle(&roll, &settings, &()).unwrap(), &expected["lle"][name]);
            let (own, wanted) = (&found.embedding.coordinates, table(&theirs["embedding"]));
            let miss = largest_difference(&rebased(own, own, &wanted), &wanted);
            assert!(miss < 1e-6, "{name}, {solver:?}: {miss}");
            let ratio = found.reconstruction_error / theirs["error"].as_f64().unwrap();
            assert!((ratio - 1.0).abs() < 1e-5, "{name}, {solver:?}: {ratio}");

            let new = table(&expected["new"]);
            let placed = lle_place(&roll, &found.embedding, &new, &settings, &()).unwrap();
            let placed = rebased(&placed.coordinates, own, &wanted);
            assert!(largest_difference(&placed, &table(&theirs["placed"])) < 1e-6, "{name}");
        }
    }
}

#[test]
fn an_item_that_is_nobodys_neighbour_does_not_take_over_an_axis() {
    let points = table(&swiss_roll().1["points"]);
    let stray = [0.0, 60.0, 0.0];
    let rows = Matrix::from_fn(501, 3, |i, j| if i < 500 { points[(i, j)] } else { stray[j] });
    let settings = options(|o: &mut LleOptions| o.variant = LleVariant::Ltsa);
    let found = lle(&Data::Features(rows), &settings, &()).unwrap().embedding.coordinates;
    for axis in 0..2 {
        let share_of_the_rest: f64 = (0..500).map(|i| found[(i, axis)].powi(2)).sum();
        assert!((share_of_the_rest - 1.0).abs() < 1e-9 && found[(500, axis)] != 0.0);
    }
}
