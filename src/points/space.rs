//! What a file's coordinates mean, and how they become positions in two or three dimensions.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::principal::Axes;
use super::{CHUNK, Layout};
use crate::{Error, Progress, Result};

/// How far a norm may be from 1 and still be a rounded 1, as when a file keeps three decimals.
const ROUNDING: f64 = 1e-3;

/// The largest coordinate whose square is still far from overflow.
const LARGEST: f64 = 1e150;

/// The space that coordinates are given in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Space {
    /// The unit Poincaré disk or ball
    Poincare,
    /// The hyperboloid, with the time coordinate first or last
    #[value(alias = "hyperboloid")]
    Lorentz,
    /// Flat space
    Euclidean,
    /// Directions: only the sign and ratios of the coordinates count
    Sphere,
}

impl Space {
    pub(crate) const ALL: [Self; 4] =
        [Self::Poincare, Self::Lorentz, Self::Euclidean, Self::Sphere];

    /// As `--space` takes it, and as the names of coordinate columns begin.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Poincare => "poincare",
            Self::Lorentz => "lorentz",
            Self::Euclidean => "euclidean",
            Self::Sphere => "sphere",
        }
    }
}

/// Columns of coordinates, and the rows in which all of them are finite.
pub(super) struct Coordinates<'a> {
    pub(super) columns: Vec<&'a [f64]>,
    pub(super) rows: &'a [u32],
    /// Where a row is in its file, for a message.
    pub(super) layout: &'a Layout,
}

/// The range of the rows' norms, and how many are 1 or more.
struct Norms {
    least: f64,
    most: f64,
    reaching_one: usize,
}

/// The sheet t² - |x|² = radius², with t in the column `time`.
#[derive(Clone, Copy)]
struct Hyperboloid {
    time: usize,
    radius: f64,
}

impl Coordinates<'_> {
    /// The `given` space, or else a guess. Refuses coordinates that are not of that space.
    pub(super) fn space(&self, given: Option<Space>, progress: &dyn Progress) -> Result<Space> {
        let norms = self.norms();
        let space = given.unwrap_or_else(|| {
            let (space, reason) = self.guess(&norms);
            progress.note(&format!("guessed --space {}, because {reason}", space.name()));
            space
        });
        self.check(space, &norms)?;
        if space == Space::Poincare && norms.reaching_one > 0 {
            let have = counted(norms.reaching_one, "point has", "points have");
            progress.note(&format!("{have} a norm of 1, to rounding; kept at the rim"));
        }
        Ok(space)
    }

    fn norms(&self) -> Norms {
        let none = (f64::INFINITY, 0.0, 0);
        let join =
            |a: (f64, f64, usize), b: (f64, f64, usize)| (a.0.min(b.0), a.1.max(b.1), a.2 + b.2);
        let of_rows = |rows: &[u32]| {
            let squares = rows.iter().map(|&row| self.square(row as usize));
            squares.map(|square| (square, square, usize::from(square >= 1.0))).fold(none, join)
        };
        let (least, most, reaching_one) =
            self.rows.par_chunks(CHUNK).map(of_rows).reduce(|| none, join);
        Norms { least: least.sqrt(), most: most.sqrt(), reaching_one }
    }

    /// The space that the coordinates look like, and why.
    fn guess(&self, norms: &Norms) -> (Space, &'static str) {
        let solid = self.columns.len() >= 3;
        // Norms that all stay below 1 may be a ball's, crowded at its rim.
        let slack = if norms.reaching_one > 0 { ROUNDING } else { 1e-7 };
        if solid && norms.least >= 1.0 - slack && norms.most <= 1.0 + slack {
            (Space::Sphere, "every norm is 1")
        } else if solid && self.hyperboloid(|_| 1.0).is_some() {
            (Space::Lorentz, "every row is on the hyperboloid")
        } else if norms.most <= 1.0 + ROUNDING {
            (Space::Poincare, "no norm is above 1")
        } else {
            (Space::Euclidean, "some norms are above 1")
        }
    }

    fn check(&self, space: Space, norms: &Norms) -> Result<()> {
        let (norm, problem) = match space {
            _ if norms.most > LARGEST => {
                (norms.most, "the norm is above 1e150; scale the data down")
            }
            Space::Poincare if norms.most > 1.0 + ROUNDING => (
                norms.most,
                "the norm is above 1, so the point is outside the Poincaré ball; try --space \
                 euclidean or --space lorentz",
            ),
            Space::Sphere if self.columns.len() < 3 => {
                let message = "the sphere needs three coordinates; try --space euclidean";
                return Err(Error::Data(message.into()));
            }
            Space::Sphere if norms.least == 0.0 => {
                (0.0, "the zero vector has no direction; remove the row")
            }
            _ => return Ok(()),
        };
        let mut rows = self.rows.iter().map(|&row| row as usize);
        let row = rows.find(|&row| self.square(row).sqrt() == norm).unwrap_or_default();
        Err(Error::Data(format!("{}: {problem}", self.layout.place(row))))
    }

    /// The Poincaré coordinates of hyperboloid ones, of any radius.
    ///
    /// The time coordinate is worked out afresh, because once rounded it can put a far point
    /// outside the ball.
    pub(super) fn ball_from_hyperboloid(&self) -> Result<Vec<Vec<f64>>> {
        let sheet =
            self.hyperboloid(|_| 1.0).or_else(|| self.hyperboloid(|time| self.radius(time)));
        let Hyperboloid { time, radius } = sheet.ok_or_else(|| {
            Error::Data(
                "the rows are not on one hyperboloid t² - |x|² = constant, with t first or last; \
                 choose the coordinates with --columns, or another --space"
                    .into(),
            )
        })?;
        let below = |row| radius + (radius * radius + self.square_without(time, row)).sqrt();
        let below: Vec<f64> = (0..self.len()).into_par_iter().map(below).collect();
        let space = (0..self.columns.len()).filter(|&column| column != time);
        let divide =
            |column: usize| self.columns[column].iter().zip(&below).map(|(x, by)| x / by).collect();
        Ok(space.map(divide).collect())
    }

    /// The coordinates along the `dim` principal axes.
    ///
    /// In the ball, each point goes to its nearest in the totally geodesic subspace that the axes
    /// span through the origin. That is the plain orthogonal projection in Klein's model.
    pub(super) fn reduced(&self, space: Space, dim: usize) -> Vec<Vec<f64>> {
        let axes = Axes::of(&self.columns, self.rows, dim, space == Space::Euclidean);
        let mut along = axes.project(&self.columns);
        if space == Space::Poincare {
            for row in 0..self.len() {
                let whole = self.square(row);
                let across =
                    (whole - along.iter().map(|axis| axis[row].powi(2)).sum::<f64>()).max(0.0);
                let scale = 2.0 / (1.0 + whole + ((1.0 - whole).powi(2) + 4.0 * across).sqrt());
                along.iter_mut().for_each(|axis| axis[row] *= scale);
            }
        }
        along
    }

    fn hyperboloid(&self, radius_for: impl Fn(usize) -> f64) -> Option<Hyperboloid> {
        let sheets =
            [0, self.columns.len() - 1].map(|time| Hyperboloid { time, radius: radius_for(time) });
        let holds = |&Hyperboloid { time, radius }: &Hyperboloid| {
            let on_sheet = |&row: &u32| {
                let expected = (radius * radius + self.square_without(time, row as usize)).sqrt();
                (self.columns[time][row as usize] - expected).abs() <= 2.0 * ROUNDING * expected
            };
            radius > 0.0 && self.rows.par_iter().all(on_sheet)
        };
        sheets.into_iter().find(holds).filter(|_| self.columns.len() > 1)
    }

    /// The hyperboloid's radius, from the row nearest its apex, where least cancels.
    fn radius(&self, time: usize) -> f64 {
        let times = self.columns[time];
        let rows = self.rows.iter().map(|&row| row as usize);
        let lowest = rows.min_by(|&a, &b| times[a].total_cmp(&times[b]));
        lowest.map_or(0.0, |row| (times[row].powi(2) - self.square_without(time, row)).sqrt())
    }

    fn len(&self) -> usize {
        self.columns[0].len()
    }

    #[inline]
    fn square(&self, row: usize) -> f64 {
        self.columns.iter().map(|column| column[row].powi(2)).sum()
    }

    fn square_without(&self, time: usize, row: usize) -> f64 {
        let others = self.columns.iter().enumerate().filter(|&(column, _)| column != time);
        others.map(|(_, column)| column[row].powi(2)).sum()
    }
}

/// A count and what it counts: "1 row has", "2 rows have".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
