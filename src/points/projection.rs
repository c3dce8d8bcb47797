//! From a position in any geometry to a pixel, and from a ball to a circle that holds its image.
//!
//! One formula serves every geometry. With δ = (position - origin) × unit, the point is seen at
//!
//! ```text
//! turn × (δ - |δ|² a) / |â - |a| δ|²
//! ```
//!
//! In the disk and the ball the origin is the camera's centre a, â is its direction, and the unit
//! is 1/(1 - |a|²): this is the Möbius translation that takes a to the middle, written in the small
//! difference from a so that it keeps its digits at the rim. Elsewhere a is 0 and the map is
//! linear. The third coordinate points at the viewer and is dropped.

use std::f64::consts::FRAC_2_PI;

use glam::{DMat3, DQuat, DVec2, DVec3, EulerRot};

use super::geometry::{Geometry, rim_gap};
use crate::geometry::{Camera, Model, Pixel, Point, View};

/// A view of a geometry, prepared for mapping many points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    pub(crate) geometry: Geometry,
    /// Its model is Poincaré's, which changes nothing, unless the geometry is the disk.
    pub(crate) view: View,
    origin: DVec3,
    unit: f64,
    /// â.
    pub(crate) heading: DVec3,
    /// |a|.
    pub(crate) remoteness: f64,
    pub(crate) turn: DMat3,
    /// How strongly a point is drawn at depth 0, and how that grows towards the viewer.
    pub(crate) depth_cue: [f64; 2],
    middle: DVec2,
    /// Pixels to a unit of the page, along x and y.
    scale: DVec2,
}

/// A circle on the picture that holds the image of a ball.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    /// Where the ball's centre is drawn. Not finite if the model sends it to infinity.
    pub(crate) pixel: DVec2,
    /// Infinite if the image has no bound.
    pub(crate) radius_px: f64,
}

impl Projection {
    /// The least strength of a far point.
    pub(crate) const FAINTEST: f64 = 0.2;

    pub(crate) fn new(geometry: Geometry, view: &View) -> Self {
        let mut view = *view;
        if geometry != Geometry::Disk {
            view.model = Model::Poincare;
        }
        let centre = centre_of(&view.camera, geometry);
        let (origin, unit, a) = match geometry {
            Geometry::Disk | Geometry::Ball => (centre, rim_gap(centre).recip(), centre),
            Geometry::Plane(fit) | Geometry::Volume(fit) => {
                (fit.middle + centre * fit.radius, fit.radius.recip(), DVec3::ZERO)
            }
            Geometry::Globe => (DVec3::ZERO, 1.0, DVec3::ZERO),
        };
        let depth_cue = match geometry {
            Geometry::Disk | Geometry::Plane(_) => [1.0, 0.0],
            Geometry::Ball | Geometry::Volume(_) => [0.8, 0.6],
            Geometry::Globe => [0.6, 4.0],
        };
        Self {
            geometry,
            view,
            origin,
            unit,
            heading: a.normalize_or(DVec3::X),
            remoteness: a.length(),
            turn: DMat3::from_quat(attitude_of(&view.camera, geometry)),
            depth_cue,
            middle: vector(view.middle()),
            scale: DVec2::new(1.0, -1.0) * view.scale_px(),
        }
    }

    /// δ, which is small near the camera wherever that stands.
    #[inline]
    pub(crate) fn offset(&self, position: DVec3) -> DVec3 {
        (position - self.origin) * self.unit
    }

    /// Where `position` lies in the camera's own unit ball.
    #[inline]
    pub(crate) fn seen(&self, position: DVec3) -> DVec3 {
        self.seen_and_shrink(position).0
    }

    /// Also gives the reciprocal of the formula's denominator.
    #[inline]
    fn seen_and_shrink(&self, position: DVec3) -> (DVec3, f64) {
        let offset = self.offset(position);
        let shrink = (self.heading - offset * self.remoteness).length_squared().recip();
        let moved = offset - self.heading * (self.remoteness * offset.length_squared());
        (self.turn * moved * shrink, shrink)
    }

    /// The position that is seen at `seen`.
    pub(crate) fn source(&self, seen: DVec3) -> DVec3 {
        let moved = self.turn.transpose() * seen;
        let below = (self.heading + moved * self.remoteness).length_squared();
        let offset = (moved + self.heading * (self.remoteness * moved.length_squared())) / below;
        self.origin + offset / self.unit
    }

    /// Where `position` is drawn.
    #[inline]
    pub(crate) fn pixel(&self, position: DVec3) -> DVec2 {
        self.pixel_from_seen(self.seen(position))
    }

    #[inline]
    pub(crate) fn pixel_from_seen(&self, seen: DVec3) -> DVec2 {
        let page = match self.view.model {
            Model::Poincare => seen.truncate(),
            model => model.project(Point::new(seen.x, seen.y)).into(),
        };
        self.middle + (page - DVec2::from(self.view.camera.look_at)) * self.scale
    }

    /// How strongly a point at this depth is drawn, from [`Self::FAINTEST`] to 1.
    #[inline]
    pub(crate) fn strength(&self, depth: f64) -> f64 {
        (self.depth_cue[0] + self.depth_cue[1] * depth).clamp(Self::FAINTEST, 1.0)
    }

    /// A circle that holds [`Self::pixel`] of every position within `radius` of `centre`.
    ///
    /// A Möbius map with denominator D moves z and c apart by |z - c| / (|D(z)| |D(c)|), and |D|
    /// changes no faster than |a|. The slack covers the rounding of both this and that pixel.
    #[inline]
    pub(crate) fn spot(&self, centre: DVec3, radius: f64) -> Spot {
        const SLACK: f64 = 1e-14;
        let (seen, shrink) = self.seen_and_shrink(centre);
        let radius = radius * self.unit * (1.0 + 1e-9);
        let room = 1.0 - self.remoteness * radius * shrink.sqrt();
        let seen_radius = bounded(radius * shrink, room) + SLACK;
        let page_radius = self.page_radius(seen.truncate(), seen_radius);
        let radius_px = page_radius * self.scale.x + 1e-9;
        Spot { pixel: self.pixel_from_seen(seen), radius_px }
    }

    /// Bounds the model's image of a circle by the model's greatest stretch within it.
    #[inline]
    fn page_radius(&self, seen: DVec2, radius: f64) -> f64 {
        match self.view.model {
            Model::Poincare => radius,
            Model::Klein => 2.0 * radius / (1.0 + (seen.length() - radius).max(0.0).powi(2)),
            Model::HalfPlane => {
                let to_pole = seen.distance(DVec2::Y);
                bounded(2.0 * radius, to_pole * (to_pole - radius))
            }
            Model::Band => {
                let [left, right] = [-DVec2::X, DVec2::X].map(|pole| seen.distance(pole) - radius);
                bounded(2.0 * FRAC_2_PI * radius, left.max(0.0) * right.max(0.0))
            }
        }
    }
}

impl Spot {
    /// No point within the spot is drawn nearer to `pixel` than this.
    pub(crate) fn clearance(&self, pixel: DVec2) -> f64 {
        // `max` drops the NaN of a spot that has no place.
        (self.pixel.distance(pixel) - self.radius_px).max(0.0)
    }

    /// Whether it is certainly outside the box with these corners.
    #[inline]
    pub(crate) fn misses(&self, low: DVec2, high: DVec2) -> bool {
        (self.pixel + self.radius_px).cmplt(low).any()
            || (self.pixel - self.radius_px).cmpgt(high).any()
    }
}

/// A quotient that is a bound only whilst its divisor is positive.
#[inline]
fn bounded(above: f64, below: f64) -> f64 {
    if below > 0.0 { above / below } else { f64::INFINITY }
}

pub(crate) fn vector(pixel: Pixel) -> DVec2 {
    DVec2::new(pixel.x, pixel.y)
}

/// A size, or a corner, in whole pixels.
pub(crate) fn pixels(whole: [u32; 2]) -> DVec2 {
    whole.map(f64::from).into()
}

/// The camera's centre, with the third coordinate where there is one.
pub(super) fn centre_of(camera: &Camera, geometry: Geometry) -> DVec3 {
    let z = if geometry.is_solid() { camera.center_z } else { 0.0 };
    DVec3::new(camera.center.x, camera.center.y, z)
}

/// The camera's turn: about the vertical, then the horizontal, then the line of sight.
pub(super) fn attitude_of(camera: &Camera, geometry: Geometry) -> DQuat {
    let [yaw, pitch] = if geometry.is_solid() { camera.orbit } else { [0.0; 2] };
    let [roll, pitch, yaw] = [camera.rotate, pitch, yaw].map(f64::to_radians);
    DQuat::from_euler(EulerRot::ZXY, roll, pitch, yaw)
}
