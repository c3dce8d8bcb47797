//! What a picture of points is, for both back ends.
//!
//! Each point adds its ink to the pixels under a round, anti-aliased dot. Sums do not depend on the
//! order of the rows. A pixel then takes the mean colour of its ink, and an opacity that rises with
//! the amount of it: in proportion up to one point's worth, and by a power law beyond, which never
//! saturates, so density shows from two points to millions.

use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{CategoryStyle, PointLayer};
use crate::Result;
use crate::geometry::View;
use crate::points::{Classes, Meaning, PointSet, Selection};
use crate::scene::{Category, Colour, Key, Palette};

/// The size and strength of the dots in one picture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dots {
    pub(crate) radius_px: f64,
    /// The opacity of one point's worth of ink.
    pub(crate) lone_opacity: f64,
}

impl Dots {
    /// The light that gets through n points' worth of ink falls as n to this power.
    pub(crate) const FALL: f64 = -0.36;
}

/// What each point adds: linear colour times weight, and the weight.
pub(crate) struct Inks {
    /// With none, every point is of class 0.
    classes: Option<Arc<Classes>>,
    /// For each class: as it is, and faded for a point outside the selection.
    of_class: Vec<[DVec4; 2]>,
    selection: Selection,
}

impl Inks {
    #[inline]
    pub(crate) fn of(&self, points: &PointSet, slot: usize) -> DVec4 {
        let class = self.classes.as_ref().map_or(0, |classes| classes.of_slot[slot] as usize);
        let selection = &self.selection;
        let faded = !selection.is_empty() && !selection.contains(points.tree.rows()[slot] as usize);
        self.of_class[class][usize::from(faded)]
    }
}

impl PointLayer {
    /// The legend's or colour bar's contents, unless the points are all of one colour.
    pub fn key(&self) -> Result<Option<Key>> {
        let (Some(title), Some(classes)) = (self.color_by.clone(), self.classes()?) else {
            return Ok(None);
        };
        let category = |class: usize| {
            let name = name_of(&classes, class).filter(|_| classes.counts[class] > 0)?.to_owned();
            let (count, color) = (classes.counts[class], self.colour_of(&classes, class));
            Some(Category { name, count, color, hidden: self.style_of(&classes, class).hides() })
        };
        let range = match classes.meaning {
            Meaning::Levels { low, high } => Some((low, high, self.palette.clone())),
            Meaning::Categories(_) => None,
        };
        let categories = (0..classes.counts.len()).filter_map(category).collect();
        Ok(Some(Key { title, categories, range }))
    }

    /// Dots shrink and fade as points multiply, and grow again as the camera zooms in.
    pub(crate) fn dots(&self, view: &View) -> Result<Dots> {
        let count = self.points()?.drawn() as f64;
        let (least, most) =
            ((view.radius_px() / 900.0).max(1.0), (view.radius_px() / 110.0).max(3.0));
        let fitting = (0.35 * view.scale_px() / count.sqrt()).clamp(least, most);
        let radius_px = self.size.map_or(fitting, |size| size / 2.0).min(Self::SIZES.end() / 2.0);
        Ok(Dots { radius_px, lone_opacity: (1.3 - 0.1 * count.log10()).clamp(0.65, 0.97) })
    }

    pub(crate) fn inks(&self, background: Colour) -> Result<Inks> {
        let backdrop = DVec3::splat(if background.is_dark() { 0.03 } else { 0.7 });
        let ink = |colour: Colour, style: CategoryStyle| {
            let full =
                colour.linear() * if style.hides() { 0.0 } else { style.opacity * self.opacity };
            [full, 0.5 * full.lerp(backdrop.extend(1.0) * full.w, 0.8)]
        };
        let classes = self.classes()?;
        let of_class = match &classes {
            None => vec![ink(self.palette.category(0, 1), CategoryStyle::default())],
            Some(classes) => (0..classes.counts.len())
                .map(|class| ink(self.colour_of(classes, class), self.style_of(classes, class)))
                .collect(),
        };
        Ok(Inks { classes, of_class, selection: self.selection.clone() })
    }

    /// The colour of the point in a slot, with its opacity, unless the selection fades it.
    pub(crate) fn colour_at(&self, slot: usize) -> Result<Option<Colour>> {
        let (colour, style) = match self.classes()? {
            Some(classes) => {
                let class = classes.of_slot[slot] as usize;
                (self.colour_of(&classes, class), self.style_of(&classes, class))
            }
            None => (self.palette.category(0, 1), CategoryStyle::default()),
        };
        let row = self.points()?.tree.rows()[slot] as usize;
        let colour = colour.with_alpha(colour.linear().w * style.opacity * self.opacity);
        Ok((self.selection.is_empty() || self.selection.contains(row)).then_some(colour))
    }

    /// Whether [`Self::inks`] would give the same for `other`.
    pub(crate) fn has_inks_of(&self, other: &Self) -> bool {
        (&self.source, &self.color_by, self.color_as, &self.palette)
            == (&other.source, &other.color_by, other.color_as, &other.palette)
            && (self.opacity, &self.categories, &self.selection)
                == (other.opacity, &other.categories, &other.selection)
    }

    /// Says whether the point in a slot is shown. `None` if every point is.
    pub(crate) fn filter(&self) -> Result<Option<impl Fn(usize) -> bool + Sync + Send + use<>>> {
        let classes =
            self.classes()?.filter(|_| self.categories.values().any(CategoryStyle::hides));
        Ok(classes.map(|classes| {
            let is_shown = |class| !self.style_of(&classes, class).hides();
            let shown: Vec<bool> = (0..classes.counts.len()).map(is_shown).collect();
            move |slot: usize| shown[classes.of_slot[slot] as usize]
        }))
    }

    /// Says whether the point in a slot is shown.
    pub(crate) fn shows(&self) -> Result<impl Fn(usize) -> bool + Sync + Send + use<>> {
        let filter = self.filter()?;
        Ok(move |slot| filter.as_ref().is_none_or(|is_shown| is_shown(slot)))
    }

    pub(super) fn classes(&self) -> Result<Option<Arc<Classes>>> {
        let Some(column) = &self.color_by else { return Ok(None) };
        let classes = self.points()?.classes(column, self.color_as).map(Some);
        match self.source.path() {
            Some(path) => classes.map_err(|error| error.in_file(path)),
            None => classes,
        }
    }

    fn style_of(&self, classes: &Classes, class: usize) -> CategoryStyle {
        name_of(classes, class)
            .and_then(|name| self.categories.get(name))
            .copied()
            .unwrap_or_default()
    }

    fn colour_of(&self, classes: &Classes, class: usize) -> Colour {
        self.style_of(classes, class).color.unwrap_or_else(|| match &classes.meaning {
            _ if class == classes.missing() => Palette::MISSING,
            Meaning::Categories(names) => self.palette.category(class, names.len()),
            Meaning::Levels { .. } => {
                self.palette.level(class as f64 / (Classes::LEVELS - 1) as f64)
            }
        })
    }
}

/// The levels of an amount have no names.
fn name_of(classes: &Classes, class: usize) -> Option<&str> {
    match &classes.meaning {
        _ if class == classes.missing() => Some(Category::MISSING),
        Meaning::Categories(names) => Some(&names[class]),
        Meaning::Levels { .. } => None,
    }
}
