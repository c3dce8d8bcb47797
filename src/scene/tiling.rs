//! The layer that fills the plane by reflections.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Colour, Placement, Raster, Region, Source, require};
use crate::geometry::{Camera, Complex, Model, Point};
use crate::limits::MAX_SAMPLES;
use crate::tiling::{Centring, Fold, Order, Pose, TriangleGroup};
use crate::{Error, Result};

/// What fills the tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fill {
    /// One triangle of the photo, mirrored across every side.
    #[default]
    Triangle,
    /// The photo over the whole central cell, mirrored across its edges. Needs an even q.
    WholePhoto,
    /// No photo: one colour for the triangles, and another for their mirror images.
    Flat,
}

/// Which lines are drawn over a tiling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Lines {
    /// No lines.
    #[default]
    None,
    /// The edges of the cells.
    Edges,
    /// All three sides of every triangle.
    Mirrors,
}

/// A photo or flat colours, repeated by a triangle group.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tiling {
    /// The sides of a cell.
    pub p: Order,
    /// The cells at a vertex.
    pub q: Order,
    /// The order of the triangle's third corner: 2 for a regular tiling.
    pub r: Order,
    /// What lies at the origin.
    pub center_on: Centring,
    /// What fills the tiles.
    pub fill: Fill,
    /// The photo. With none, the built-in one is shown.
    pub photo: Option<Source<Raster>>,
    /// Where the triangle lies on the photo. With none, it is fitted over the middle.
    pub region: Option<Region>,
    /// Whether mirrored copies of the photo are negatives.
    pub negate: bool,
    /// The flat fill's colours: of unmirrored triangles, and of mirrored ones.
    pub colors: [Colour; 2],
    /// Which lines are drawn.
    pub lines: Lines,
    /// Their hyperbolic width.
    pub line_width: f64,
    /// Their colour.
    pub line_color: Colour,
    /// From 0, which leaves only the background, to 1.
    pub opacity: f64,
    /// The most circle inversions that a fold may take, counted from the cell at the middle of
    /// the view. With none, with more than 2,000, or in the band model, every sample is folded.
    pub max_iterations: Option<u32>,
    /// The colour of what is not folded within `max_iterations`.
    pub unreachable_color: Colour,
    /// The colour where the triangle leaves the photo.
    pub non_source_color: Colour,
}

/// The built-in photo on {7,3}.
impl Default for Tiling {
    fn default() -> Self {
        Self {
            p: Order::Finite(7),
            q: Order::Finite(3),
            r: Order::Finite(2),
            center_on: Centring::Cell,
            fill: Fill::Triangle,
            photo: None,
            region: None,
            negate: false,
            colors: [Colour::rgb(0xf3, 0xe9, 0xd2), Colour::rgb(0x1f, 0x5f, 0x7a)],
            lines: Lines::None,
            line_width: 0.02,
            line_color: Colour::rgb(0x14, 0x21, 0x2b),
            opacity: 1.0,
            max_iterations: None,
            unreachable_color: Colour::BLACK,
            non_source_color: Colour::rgb(128, 128, 128),
        }
    }
}

impl Tiling {
    /// The longest fold that is counted. Longer ones would overrun a shader's loops.
    const MAX_COUNTED_PASSES: u32 = 2000;

    /// A faint grid of cell edges, to go behind points.
    pub fn grid() -> Self {
        Self {
            fill: Fill::Flat,
            colors: [Colour::TRANSPARENT; 2],
            lines: Lines::Edges,
            line_width: 0.008,
            line_color: Colour([0x80, 0x88, 0x90, 0x70]),
            ..Self::default()
        }
    }

    /// The group (p,q,r). Fails if it is not hyperbolic.
    pub fn group(&self) -> Result<TriangleGroup> {
        TriangleGroup::new(self.p, self.q, self.r)
    }

    /// The region in use on a photo of this size: the one that was set, or else the fitted one.
    pub fn region_on(&self, photo_size: [u32; 2]) -> Result<Region> {
        let group = self.group()?;
        Ok(self.region.unwrap_or_else(|| match self.fill {
            Fill::WholePhoto => Region::fit_upright(&group, &self.corners(&group), photo_size),
            _ => Region::fit_triangle(&group, photo_size),
        }))
    }

    /// The map between the triangle and a photo of this size.
    pub(crate) fn placement(&self, photo_size: [u32; 2]) -> Result<Placement> {
        Ok(Placement::new(&self.group()?, self.region_on(photo_size)?))
    }

    /// The corners of the shape that is cut from the photo, anticlockwise. Its sides are
    /// geodesics, which bend inwards, so the corners' hull holds it.
    pub(crate) fn corners(&self, group: &TriangleGroup) -> Vec<Point> {
        let [p, q, r] = group.corners();
        let Some(sides) = self.p.finite().filter(|_| self.fill == Fill::WholePhoto) else {
            return vec![p, r, q];
        };
        let turn = |side| Complex::cis(2.0 * self.p.angle() * f64::from(side));
        (0..sides).flat_map(|side| [r, q].map(|corner| (corner.z() * turn(side)).into())).collect()
    }

    /// `max_iterations`, if it is short enough to count. A band has no one cell to count from.
    pub(crate) fn pass_limit(&self, model: Model) -> Option<u32> {
        self.max_iterations
            .filter(|&limit| limit <= Self::MAX_COUNTED_PASSES && model != Model::Band)
    }

    pub(super) fn validate(&self) -> Result<()> {
        let group = self.group()?;
        group.centre(self.center_on)?;
        require((0.0..=10.0).contains(&self.line_width), || {
            format!("a line width of {} is out of range; use 0 to 10", self.line_width)
        })?;
        require((0.0..=1.0).contains(&self.opacity), || {
            format!("a tiling opacity of {} is out of range; use 0 to 1", self.opacity)
        })?;
        if self.fill == Fill::WholePhoto {
            self.check_whole_cells(&group)?;
        }
        self.region.map_or(Ok(()), Region::validate)
    }

    /// Mirroring a cell across its edges, once round a vertex, must bring it back as it was.
    fn check_whole_cells(&self, group: &TriangleGroup) -> Result<()> {
        require(self.p != Order::Infinite, || {
            "a cell with p = inf has no middle for a whole photo; use a finite p".into()
        })?;
        require(self.r.is_even(), || {
            format!("whole photos do not meet consistently in {group}; use an even r and q")
        })?;
        require(self.q.is_even(), || {
            let q = self.q.finite().unwrap_or_default();
            let works = |q: u32| TriangleGroup::new(self.p, q.into(), self.r).ok();
            let near = [q - 1, q + 1].into_iter().filter_map(works).map(|near| near.to_string());
            format!(
                "whole photos do not meet consistently in {group}: mirrored round a vertex, a cell \
                 comes back reversed. Every hyperbolic pair with an even q works; try {}",
                near.collect::<Vec<_>>().join(" or ")
            )
        })
    }

    /// A camera near the origin that sees the same tiling as `camera`.
    pub(super) fn recentred(&self, camera: &Camera) -> Result<Camera> {
        let group = self.group()?;
        let centre = group.centre(self.center_on)?;
        let start = Pose::at(centre) * Pose::of_camera(camera);
        let (mut pose, within_cell) = Fold::quick(&group, start.point).apply(start);
        let [pr, _, qr] = group.sides;
        let whole = self.fill == Fill::WholePhoto;
        if whole {
            pose = Pose::from(within_cell.inverse()) * pose;
        }
        // One more symmetry undoes a mirroring, which a camera cannot hold and `negate` would show.
        if pose.turn.mirrored {
            pose = pose.reflected(if whole { qr } else { pr });
        }
        let pose = Pose::at((-centre.z()).into()) * pose;
        let nearer = pose.point.rim_gap() > camera.center.rim_gap() * 1.01;
        Ok(if nearer { pose.camera(camera) } else { *camera })
    }
}

/// How each pixel of a tiling is sampled. It parses from `auto` or a whole number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// Filtered samples, and more of them only where they help.
    #[default]
    Auto,
    /// A plain N×N grid of bilinear samples.
    Grid(u32),
}

impl Samples {
    pub(super) fn validate(self) -> Result<()> {
        match self {
            Self::Grid(side) if !(1..=MAX_SAMPLES).contains(&side) => Err(bad_samples(side)),
            _ => Ok(()),
        }
    }
}

fn bad_samples(given: impl fmt::Display) -> Error {
    Error::Usage(format!("samples must be auto or from 1 to {MAX_SAMPLES}, not `{given}`"))
}

impl FromStr for Samples {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let grid = Self::Grid(text.trim().parse().map_err(|_| bad_samples(text))?);
        grid.validate().map(|()| grid)
    }
}

impl Serialize for Samples {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Auto => serializer.serialize_str("auto"),
            Self::Grid(side) => serializer.serialize_u32(side),
        }
    }
}

impl<'de> Deserialize<'de> for Samples {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        crate::tiling::number_or_word(deserializer)
    }
}
