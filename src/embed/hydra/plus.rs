//! hydra-plus: hydra's embedding, refined by minimising stress.

use super::{Curvature, HydraOptions, solve};
use crate::Result;
use crate::embed::embedding::check_not_negative;
use crate::embed::stress::Pairs;
use crate::embed::targets::{Limits, minimise};
use crate::embed::{Data, Embedding, Matrix, Observer, Space, Stress, random};

/// A free curvature stops where √κ times the largest distance is this. Trees would go on for
/// ever, and take their leaves nearer to the rim than f64 can follow.
const SHARPEST: f64 = 40.0;

/// Options for [`hydra_plus`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HydraPlusOptions {
    /// How the start is made. With [`Curvature::Auto`], the curvature is refined too.
    pub hydra: HydraOptions,
    /// The most iterations: 1,000.
    pub max_iterations: usize,
    /// Stop once iterations lower the squared stress by less than this share of it: 10⁻⁶.
    pub eps: f64,
}

impl Default for HydraPlusOptions {
    fn default() -> Self {
        Self { hydra: HydraOptions::default(), max_iterations: 1000, eps: 1e-6 }
    }
}

/// What [`hydra_plus`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HydraPlus {
    /// Points of the unit ball, and the curvature they stand for.
    pub embedding: Embedding,
    /// How well they keep the distances.
    pub stress: Stress,
    /// How well the start did.
    pub start_stress: Stress,
    /// How many iterations were made.
    pub iterations: usize,
    /// Whether they ended before the limit.
    pub converged: bool,
}

/// Embeds items in hyperbolic space at a local minimum of stress, starting from [`hydra`](super::hydra()).
pub fn hydra_plus(
    data: &Data,
    options: &HydraPlusOptions,
    observer: &dyn Observer,
) -> Result<HydraPlus> {
    check_not_negative("--eps", options.eps)?;
    let targets = options.hydra.targets(data, observer)?;
    let first = solve(&targets, &options.hydra, observer)?;
    let mut coordinates = targets.leading(&first.embedding.coordinates);
    nudge(&mut coordinates, options.hydra.seed);
    let start = Embedding { coordinates, ..first.embedding };

    let pairs = targets.pairs(Space::Poincare);
    let is_free = options.hydra.curvature == Curvature::Auto && targets.max > 1e-100;
    let least_unit = (targets.max / SHARPEST).min(start.unit());
    let unit_at =
        |x: &Matrix| if is_free { best_unit(&pairs, x, least_unit) } else { start.unit() };
    let mut objective = |x: &Matrix, gradient: &mut Matrix| pairs.errors(x, unit_at(x), gradient);
    let limits = Limits { max_iterations: options.max_iterations, tolerance: options.eps };
    // A snapshot has a row for every item, which the landmarks alone cannot give.
    let follower = if targets.landmarks.is_some() { &() } else { observer };
    let solution = minimise("stress", &start, &mut objective, limits, follower)?;

    let curvature = if is_free { unit_at(&solution.points).powi(-2) } else { start.curvature };
    let mut embedding =
        targets.place_rest(Embedding::hyperbolic(solution.points, curvature), observer)?;
    let mut stress = targets.stress(&embedding);
    if first.stress.value < stress.value {
        (embedding, stress) = (first.embedding, first.stress);
    }
    let (iterations, converged) = (solution.iterations, solution.converged);
    Ok(HydraPlus { embedding, stress, start_stress: first.stress, iterations, converged })
}

/// The 1/√κ of least stress for these points, which is a linear fit. The stress is level in it,
/// so the gradient needs no term for its change (Golub and Pereyra's variable projection).
fn best_unit(pairs: &Pairs, points: &Matrix, least: f64) -> f64 {
    let sums = pairs.sums(points, 1.0);
    (sums.products / sums.squares).max(least)
}

/// Moves each point a hair. Items with the same distances start as one, and no gradient parts them.
fn nudge(points: &mut Matrix, seed: u64) {
    let mut rng = random::stream(seed, 3);
    for point in points.iter_rows_mut() {
        let margin = 1.0 - point.iter().map(|x| x * x).sum::<f64>();
        point.iter_mut().for_each(|x| *x += 1e-6 * margin * (rng.f64() - 0.5));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::embed::optimise::assert_gradient;

    #[test]
    fn the_gradient_with_free_curvature_matches_finite_differences() {
        let rng = &mut random::stream(1, 0);
        let points = random::normal_matrix(12, 2, 0.25, rng);
        let targets = Matrix::from_fn(12, 12, |_, _| 3.0 * rng.f64());
        let pairs = Pairs { space: Space::Poincare, targets: &targets, sources: None };
        assert_gradient(&points, |x, gradient| {
            pairs.errors(x, best_unit(&pairs, x, 0.0), gradient)
        });
    }
}
