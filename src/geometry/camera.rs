//! Where the viewer stands in the plane.

use serde::{Deserialize, Serialize};

use super::{Complex, Isometry, Point};

/// A whole isometry, and a magnifying glass over the result.
///
/// The point z is seen at w = e^{iθ} (z - a)/(1 - āz), where a is `center` and θ is `rotate`. The
/// [`Model`](super::Model) lays w on the page, and the picture shows `zoom` × (that - `look_at`).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Camera {
    /// The point brought to the middle of the disk.
    pub center: Point,
    /// The turn about it, in degrees anticlockwise.
    pub rotate: f64,
    /// Flat magnification.
    pub zoom: f64,
    /// The place on the page that is in the middle of the picture.
    pub look_at: [f64; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self { center: Point::ORIGIN, rotate: 0.0, zoom: 1.0, look_at: [0.0; 2] }
    }
}

impl Camera {
    /// The map from the plane to the disk as it is seen.
    pub fn isometry(&self) -> Isometry {
        Isometry::rotation(self.rotate.to_radians()) * Isometry::translation(self.center).inverse()
    }

    /// Where `point` is seen. Unlike [`Self::isometry`], this loses no digits far from the origin,
    /// because it works with the small difference z - a.
    pub fn seen(&self, point: Point) -> Point {
        let (a, offset) = (self.center.z(), point.z() - self.center.z());
        (self.turn() * offset / (self.center.rim_gap() - a.conj() * offset)).into()
    }

    /// The point of the plane that is seen at `seen`.
    pub fn source(&self, seen: Point) -> Point {
        let (a, w) = (self.center.z(), seen.z() * self.turn().conj());
        (a + self.center.rim_gap() * w / (1.0 + a.conj() * w)).into()
    }

    /// The camera whose disk shows what this one's does, moved by `motion`, which must not mirror.
    pub fn moved(&self, motion: Isometry) -> Self {
        let middle = motion.inverse() * Point::ORIGIN;
        let own_turn = 1.0 + self.center.z().conj() * middle.z() * self.turn().conj();
        let turn = motion.turn_at(middle) + 2.0 * own_turn.arg();
        Self { center: self.source(middle), rotate: self.turned_by(turn), ..*self }
    }

    /// The camera that sees `symmetry * z` where this one sees z. The symmetry must not mirror.
    pub(crate) fn carried(&self, symmetry: Isometry) -> Self {
        let rotate = self.turned_by(-symmetry.turn_at(self.center));
        Self { center: symmetry * self.center, rotate, ..*self }
    }

    fn turn(&self) -> Complex {
        Complex::cis(self.rotate.to_radians())
    }

    /// `rotate` plus `radians`, in degrees from -180 to 180.
    fn turned_by(&self, radians: f64) -> f64 {
        let degrees = self.rotate + radians.to_degrees();
        degrees - 360.0 * (degrees / 360.0).round()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn camera() -> Camera {
        Camera { center: Point::new(0.5, -0.3), rotate: 40.0, ..Camera::default() }
    }

    #[test]
    fn a_point_is_seen_where_the_formula_says() {
        let (camera, z) = (camera(), Point::new(-0.1, 0.6));
        let a = camera.center.z();
        let w = Complex::cis(40f64.to_radians()) * (z.z() - a) / (1.0 - a.conj() * z.z());
        assert!(camera.seen(z).distance(w.into()) < 1e-14);
        assert!((camera.isometry() * z).distance(w.into()) < 1e-14);
        assert!(camera.source(w.into()).distance(z) < 1e-14);
    }

    #[test]
    fn moving_and_carrying_compose_on_either_side() {
        let (camera, z) = (camera(), Point::new(-0.1, 0.6));
        let motion = Isometry::rotation(2.0) * Isometry::translation(Point::new(0.2, 0.7));
        assert!(camera.moved(motion).seen(z).distance(motion * camera.seen(z)) < 1e-13);
        assert!(camera.carried(motion).seen(motion * z).distance(camera.seen(z)) < 1e-13);
    }
}
