//! Points stored axis by axis, for measuring one against many.

use super::{Matrix, Space};

/// Points, laid out so that a run of them can be loaded together.
pub(super) struct Columns {
    /// A row for each axis.
    pub axes: Matrix,
    /// 1/(1 - |x|²) for each point of the ball. Empty in flat space.
    pub stretches: Vec<f64>,
}

impl Columns {
    pub(super) fn new(points: &Matrix, space: Space) -> Self {
        let in_ball = points.iter_rows().filter(|_| space == Space::Poincare);
        Self { axes: points.transposed(), stretches: in_ball.map(stretch).collect() }
    }

    /// Squared Euclidean distances from `point` to the points from `start` on.
    #[inline(always)]
    pub(super) fn gaps(&self, point: &[f64], start: usize, gaps: &mut [f64]) {
        for (gap, y) in gaps.iter_mut().zip(&self.axes.row(0)[start..]) {
            *gap = (point[0] - y) * (point[0] - y);
        }
        for (axis, &x) in point.iter().enumerate().skip(1) {
            for (gap, y) in gaps.iter_mut().zip(&self.axes.row(axis)[start..]) {
                *gap += (x - y) * (x - y);
            }
        }
    }
}

/// 1/(1 - |x|²), for a point of the unit ball.
#[inline(always)]
pub(super) fn stretch(point: &[f64]) -> f64 {
    1.0 / (1.0 - point.iter().map(|x| x * x).sum::<f64>())
}
