//! Evaluating an objective along a direction, and choosing how far to go.

use rayon::prelude::*;

use super::{Constraint, ROWS_AT_ONCE};
use crate::embed::{Matrix, parallel, simd};
use crate::geometry::manifold::Manifold;

/// Entries of a long vector that are worth a thread.
pub(super) const CHUNK: usize = 16 * 1024;

/// Points, with the objective's value there and its gradient in frame coordinates.
pub(super) struct Sample {
    pub points: Matrix,
    pub value: f64,
    pub gradient: Matrix,
}

/// An objective, and where its points may lie.
pub(super) struct Landscape<'a> {
    pub manifold: &'a dyn Manifold,
    pub objective: &'a mut dyn FnMut(&Matrix, &mut Matrix) -> f64,
    pub constraint: Option<&'a dyn Constraint>,
    pub evaluations: usize,
}

impl Landscape<'_> {
    /// Evaluates at `points`, once they meet the constraint.
    pub(super) fn sample(&mut self, mut points: Matrix) -> Sample {
        if let Some(constraint) = self.constraint {
            constraint.project(&mut points);
        }
        let mut gradient = Matrix::zeros(points.rows(), points.cols());
        let value = (self.objective)(&points, &mut gradient);
        self.evaluations += 1;
        let manifold = self.manifold;
        let rows = gradient.par_rows_mut().zip(points.par_rows());
        rows.with_min_len(ROWS_AT_ONCE).for_each(|(gradient, x)| {
            manifold.riemannian_gradient(x, gradient);
            manifold.to_frame(x, gradient);
        });
        self.constrain(&points, &mut gradient);
        Sample { points, value, gradient }
    }

    pub(super) fn constrain(&self, points: &Matrix, direction: &mut Matrix) {
        if let Some(constraint) = self.constraint {
            constraint.project_tangent(points, direction);
        }
    }

    /// A multiple of `direction`, up to `longest`, that meets the weak Wolfe conditions, and the
    /// sample there. They suit objectives with kinks too (Lewis and Overton 2013). Failing that,
    /// any that lowers the value enough; `None` if none does.
    pub(super) fn search(
        &mut self,
        from: &Sample,
        direction: &Matrix,
        longest: f64,
    ) -> Option<(f64, Sample)> {
        const ENOUGH_DESCENT: f64 = 1e-4;
        const STILL_STEEP: f64 = 0.9;
        const MAX_TRIALS: usize = 40;
        let slope = dot(&from.gradient, direction);
        if slope >= 0.0 || !slope.is_finite() {
            return None;
        }
        let (mut stride, mut overshot, mut best) = (longest.min(1.0), false, None);
        for _ in 0..MAX_TRIALS {
            let trial = self.moved(&from.points, direction, stride).map(|to| self.sample(to));
            let end_slope = trial.as_ref().map_or(f64::NAN, |to| dot(&to.gradient, direction));
            let rise = trial.as_ref().map_or(f64::NAN, |to| to.value - from.value);
            if (rise + end_slope).is_finite() && rise <= ENOUGH_DESCENT * stride * slope {
                best = trial.map(|trial| (stride, trial));
                if overshot || stride >= longest || end_slope >= STILL_STEEP * slope {
                    break;
                }
                stride = longest.min(4.0 * stride);
            } else if best.is_some() || -slope * stride < f64::EPSILON * from.value.abs() {
                break;
            } else {
                // The lowest point of the parabola through what is known; `max` discards a NaN.
                let lowest = (-0.5 * slope * stride / (rise - slope * stride)).max(0.1);
                (stride, overshot) = (stride * lowest.min(0.5), true);
            }
        }
        best
    }

    /// The points after a step, or `None` if one would go further than f64 can hold.
    fn moved(&self, points: &Matrix, direction: &Matrix, stride: f64) -> Option<Matrix> {
        let (manifold, width) = (self.manifold, points.cols());
        let mut moved = Matrix::zeros(points.rows(), width);
        let rows = moved.par_rows_mut().zip(points.par_rows()).zip(direction.par_rows());
        let scratch = || vec![0.0; width];
        let rows = rows.with_min_len(ROWS_AT_ONCE);
        let held = rows.try_for_each_init(scratch, |step, ((moved, x), direction)| {
            step.iter_mut().zip(direction).for_each(|(step, d)| *step = stride * d);
            if step.iter().all(|&step| step == 0.0) {
                // Anchored points must not drift by rounding.
                moved.copy_from_slice(x);
                return Some(());
            }
            manifold.to_tangent(x, step);
            manifold.retract(x, step, moved);
            (!manifold.project(moved)).then_some(())
        });
        held.map(|()| moved)
    }
}

/// The dot product of two matrices taken as long vectors.
pub(super) fn dot(a: &Matrix, b: &Matrix) -> f64 {
    parallel::sum(a.values().len(), CHUNK, |range| {
        simd::vectorised(
            #[inline(always)]
            || simd::dot(&a.values()[range.clone()], &b.values()[range]),
        )
    })
}
