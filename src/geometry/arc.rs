//! Arcs of Euclidean circles, of which every construction is drawn.

use super::{Complex, Point};

/// At most half of a Euclidean circle, or a straight segment.
///
/// It has no centre or radius, which run off to infinity as an arc straightens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EuclideanArc {
    pub(crate) from: Point,
    pub(crate) to: Point,
    /// The tangent of a quarter of the arc's turn to the left: its height over half its chord.
    pub(crate) bulge: f64,
}

impl EuclideanArc {
    /// The geodesic between two points of the closed disk.
    pub(crate) fn geodesic(from: Point, to: Point) -> Self {
        Self::turning(from, to, from.bend(to))
    }

    /// The arc from the first point through the second to the third.
    pub(crate) fn through([from, via, to]: [Point; 3]) -> Self {
        Self::turning(from, to, (to.z() - via.z()) * (via.z() - from.z()).conj())
    }

    /// The arc that turns by twice the argument of `half_turn`.
    fn turning(from: Point, to: Point, half_turn: Complex) -> Self {
        let bulge = half_turn.im / (half_turn.norm_sqr().sqrt() + half_turn.re.abs());
        Self { from, to, bulge: if bulge.is_finite() { bulge } else { 0.0 } }
    }

    pub(super) fn chord(self) -> Complex {
        self.to.z() - self.from.z()
    }

    pub(crate) fn middle(self) -> Point {
        (self.from.z() + self.chord() * Complex::new(0.5, -0.5 * self.bulge)).into()
    }

    pub(super) fn halves(self) -> [Self; 2] {
        let middle = self.middle();
        let bulge = self.bulge / (1.0 + (1.0 + self.bulge * self.bulge).sqrt());
        [Self { to: middle, bulge, ..self }, Self { from: middle, bulge, ..self }]
    }
}

#[cfg(test)]
mod tests {
    use super::super::measure::random_points;
    use super::*;

    #[test]
    fn halving_a_geodesic_stays_on_it() {
        for [a, b] in random_points(3) {
            let quarter = EuclideanArc::geodesic(a, b).halves()[1].middle();
            assert!(a.distance(quarter) + quarter.distance(b) - a.distance(b) < 1e-12);
        }
    }
}
