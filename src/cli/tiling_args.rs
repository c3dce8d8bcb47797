//! The picture options that shape the tiling.

use clap::{Args, ValueEnum};

use super::values::{choice, number, numbers, pair};
use crate::Result;
use crate::render::photo_of;
use crate::scene::{Colour, Fill, Lines, Scene, Tiling};
use crate::tiling::{Centring, Order};

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Tiling")]
pub(super) struct TilingArgs {
    /// Sides of a cell, or inf [default: 7]
    #[arg(short, long = "p", value_name = "P")]
    pub(super) p: Option<Order>,

    /// Cells at a vertex, or inf [default: 3]
    #[arg(short, long = "q", value_name = "Q")]
    pub(super) q: Option<Order>,

    /// Third corner of the triangle group (p,q,r), or inf [default: 2]
    #[arg(short, long = "r", value_name = "R")]
    r: Option<Order>,

    /// What lies at the origin [default: cell]
    #[arg(long, alias = "centre-on", value_name = "WHAT", ignore_case = true)]
    #[arg(value_parser = choice::<Centring>(&["cell", "vertex", "edge"]))]
    pub(super) center_on: Option<Centring>,

    /// What fills the tiles; whole-photo needs an even q [default: triangle]
    #[arg(long, ignore_case = true, value_parser = choice::<Fill>(&["triangle", "whole-photo", "flat"]))]
    fill: Option<Fill>,

    /// Draw the tiling as a faint grid, as it is behind points when no photo is given
    #[arg(long)]
    pub(super) grid: bool,

    /// Corners P and R of the triangle, in the photo's pixels [default: fitted over the middle]
    #[arg(long, value_name = "PX,PY,RX,RY", allow_hyphen_values = true, value_parser = numbers::<4>)]
    region: Option<[f64; 4]>,

    /// The corner of the photo that --region is measured from [default: top-left]
    #[arg(long, ignore_case = true, requires = "region")]
    origin: Option<Origin>,

    /// Show mirrored copies of the photo as negatives
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true", value_name = "BOOL", hide_possible_values = true)]
    negate: Option<bool>,

    /// The two colours of a flat fill, which this implies
    #[arg(long, alias = "colours", value_name = "COLOUR,COLOUR", value_parser = pair::<Colour>)]
    colors: Option<[Colour; 2]>,

    /// Lines over the tiling [default: none]
    #[arg(long, ignore_case = true, value_parser = choice::<Lines>(&["none", "edges", "mirrors"]))]
    lines: Option<Lines>,

    /// Their hyperbolic width [default: 0.02]
    #[arg(long, value_name = "W", allow_hyphen_values = true, value_parser = number)]
    line_width: Option<f64>,

    /// Their colour
    #[arg(long, alias = "line-colour", value_name = "COLOUR")]
    line_color: Option<Colour>,

    /// Fade the tiling into the background, from 0 to 1 [default: 1]
    #[arg(long, value_name = "A", allow_hyphen_values = true, value_parser = number)]
    tiling_opacity: Option<f64>,

    /// Stop a fold after this many circle inversions [default: no limit]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u32>,

    /// The colour of what is not folded within --max-iterations [default: black]
    #[arg(long, alias = "unreachable-colour", value_name = "COLOUR")]
    unreachable_color: Option<Colour>,

    /// The colour where the triangle leaves the photo [default: grey]
    #[arg(long, alias = "non-source-colour", value_name = "COLOUR")]
    non_source_color: Option<Colour>,

    /// Accepted, like the parameter file's key, and unused
    #[arg(long, hide = true, allow_hyphen_values = true, value_parser = number)]
    perturbation_factor: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Origin {
    TopLeft,
    BottomLeft,
}

impl TilingArgs {
    /// Whether any of these flags was given.
    pub(super) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// Whether these flags call for a tiling layer. With cells, `-p`, `-q` and `--center-on` don't.
    pub(super) fn asks_for_tiling(&self, scene: &Scene) -> bool {
        match scene.cells {
            Some(_) => Self { p: None, q: None, center_on: None, ..self.clone() }.is_given(),
            None => self.is_given(),
        }
    }

    /// Overrides what the flags name, and keeps the rest.
    pub(super) fn apply(&self, tiling: &mut Tiling) -> Result<()> {
        if self.grid {
            *tiling = Tiling {
                p: tiling.p,
                q: tiling.q,
                r: tiling.r,
                center_on: tiling.center_on,
                ..Tiling::grid()
            };
        }
        if self.colors.is_some() {
            tiling.fill = Fill::Flat;
        }
        if tiling.lines == Lines::None && (self.line_width.is_some() || self.line_color.is_some()) {
            tiling.lines = Lines::Edges;
        }
        override_fields!(tiling from self: p, q, r, center_on, fill, negate, colors, lines, line_width, line_color, unreachable_color, non_source_color);
        tiling.opacity = self.tiling_opacity.unwrap_or(tiling.opacity);
        tiling.max_iterations = self.max_iterations.or(tiling.max_iterations);
        if let Some([px, mut py, rx, mut ry]) = self.region {
            if self.origin == Some(Origin::BottomLeft) {
                let height = f64::from(photo_of(tiling)?.size()[1]);
                (py, ry) = (height - py, height - ry);
            }
            tiling.region = Some([px, py, rx, ry].into());
        }
        Ok(())
    }
}
