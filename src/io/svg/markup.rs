//! Values as SVG writes them.

use std::fmt::{self, Display, Formatter, Write};

use crate::geometry::{EuclideanArc, Pixel, Step, Tracer};
use crate::scene::Colour;

/// A length in pixels, to four decimals.
#[derive(Clone, Copy)]
pub(super) struct Number(pub(super) f64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        ((self.0 * 1e4).round() / 1e4 + 0.0).fmt(f)
    }
}

/// The attributes that give `fill` or `stroke` a colour, each after a space.
pub(super) struct Paint(pub(super) &'static str, pub(super) Colour);

impl Display for Paint {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(name, Colour([red, green, blue, alpha])) = *self;
        let opaque = Colour::rgb(red, green, blue);
        match alpha {
            0 => write!(f, r#" {name}="none""#),
            255 => write!(f, r#" {name}="{opaque}""#),
            _ => write!(
                f,
                r#" {name}="{opaque}" {name}-opacity="{}""#,
                Number(f64::from(alpha) / 255.0)
            ),
        }
    }
}

/// Text that stays text. Characters that XML forbids become spaces.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

/// The `d` of a path along a chain of arcs.
pub(super) struct PathData<'a>(pub(super) Tracer<'a>, pub(super) &'a [EuclideanArc]);

impl Display for PathData<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (Self(tracer, chain), mut last, mut written) = (self, None, Ok(()));
        tracer.trace(chain.iter().copied(), |step| {
            written = written.and_then(|()| write_step(f, last.replace(step.to), step));
        });
        written?;
        let is_closed =
            chain.first().zip(chain.last()).is_some_and(|(first, last)| first.from == last.to);
        f.write_str(if is_closed { "Z" } else { "" })
    }
}

fn write_step(f: &mut Formatter<'_>, from: Option<Pixel>, Step { to, bulge }: Step) -> fmt::Result {
    /// Flatter arcs have radii that viewers cannot draw with in f32.
    const LEAST_BULGE: f64 = 2e-5;
    let (x, y) = (Number(to.x), Number(to.y));
    match from {
        None => write!(f, "M{x} {y}"),
        Some(_) if bulge.abs() < LEAST_BULGE => write!(f, "L{x} {y}"),
        Some(from) => {
            let radius = Number(from.distance(to) * (bulge.abs() + bulge.abs().recip()) / 4.0);
            write!(f, "A{radius} {radius} 0 0 {} {x} {y}", u8::from(bulge < 0.0))
        }
    }
}
