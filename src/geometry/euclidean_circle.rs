//! Circles as they look on the page.

use super::intersection::Cline;
use super::{Complex, EuclideanArc, Intersection, Point};

/// An ordinary circle in the disk's coordinates. It may reach outside the disk, and so may the
/// points that its methods take and give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EuclideanCircle {
    /// Its Euclidean centre.
    pub center: Point,
    /// Its Euclidean radius, above 0.
    pub radius: f64,
}

impl EuclideanCircle {
    /// The rim of the disk.
    pub const RIM: Self = Self { center: Point::ORIGIN, radius: 1.0 };

    /// The inverse of `point` in the circle. The centre has none.
    pub fn invert(self, point: Point) -> Option<Point> {
        let offset = point.z() - self.center.z();
        let inverse = self.center.z() + offset * (self.radius / offset.norm()).powi(2);
        inverse.is_finite().then(|| inverse.into())
    }

    /// Where the two circles meet. Those within 10⁻¹³ of touching are tangent.
    pub fn intersect(self, other: Self) -> Intersection {
        self.cline().intersect(other.cline())
    }

    pub(super) fn cline(self) -> Cline {
        let anchor = self.center.z() + self.radius;
        Cline { anchor, normal: -Complex::ONE, curvature: self.radius.recip() }
    }

    /// The circle, anticlockwise from its rightmost point.
    pub(crate) fn arcs(self) -> [EuclideanArc; 4] {
        let spokes = [Complex::ONE, Complex::I, -Complex::ONE, -Complex::I];
        let corner = |index: usize| Point::from(self.center.z() + spokes[index % 4] * self.radius);
        let bulge = std::f64::consts::SQRT_2 - 1.0;
        [0, 1, 2, 3].map(|index| EuclideanArc { from: corner(index), to: corner(index + 1), bulge })
    }
}

#[cfg(test)]
mod tests {
    use super::super::measure::random_points;
    use super::*;

    fn circle(x: f64, y: f64, radius: f64) -> EuclideanCircle {
        EuclideanCircle { center: Point::new(x, y), radius }
    }

    fn apart(a: Point, b: Point) -> f64 {
        (a.z() - b.z()).norm()
    }

    #[test]
    fn inversion_keeps_the_product_of_distances_from_the_centre() {
        let mirror = circle(1.0, 2.0, 2.0);
        assert_eq!(mirror.invert(Point::new(2.0, 2.0)), Some(Point::new(5.0, 2.0)));
        assert_eq!(mirror.invert(mirror.center), None);
    }

    #[test]
    fn circles_cross_at_the_corners_of_a_three_four_five_triangle() {
        let crossing = circle(0.0, 0.0, 5.0).intersect(circle(6.0, 0.0, 5.0));
        for corner in [Point::new(3.0, 4.0), Point::new(3.0, -4.0)] {
            assert!(crossing.points().iter().any(|&point| apart(point, corner) < 1e-14));
        }
    }

    #[test]
    fn circles_touch_from_outside_and_inside_in_every_direction() {
        let own = circle(0.1, -0.2, 0.3);
        for degrees in (0..360).step_by(15) {
            let along =
                |length| own.center.z() + Complex::cis(f64::from(degrees).to_radians()) * length;
            for (distance, radius) in [(0.5, 0.2), (0.2, 0.1), (-0.4, 0.7)] {
                let other = EuclideanCircle { center: along(distance).into(), radius };
                let Intersection::Tangent(point) = own.intersect(other) else {
                    panic!("{other:?} gives {:?}", own.intersect(other));
                };
                assert!(apart(point, along(0.3).into()) < 1e-14);
            }
        }
    }

    #[test]
    fn apart_nested_and_concentric_circles_are_disjoint() {
        let own = circle(0.0, 0.0, 0.5);
        for other in [(0.7 + 1e-9, 0.2), (0.1, 0.2), (0.0, 0.2), (0.0, 0.5 + 1e-9)] {
            assert_eq!(own.intersect(circle(other.0, 0.0, other.1)), Intersection::Disjoint);
        }
        assert_eq!(own.intersect(own), Intersection::Coincident);
    }

    #[test]
    fn circles_through_a_common_point_meet_there() {
        for [a, b, common] in random_points(4) {
            let through = |center| EuclideanCircle { center, radius: apart(center, common) };
            let meeting = through(a).intersect(through(b));
            assert!(meeting.points().iter().any(|&point| apart(point, common) < 1e-10));
        }
    }
}
