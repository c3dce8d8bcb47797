//! Pixels in memory: photos on the way in, pictures on the way out.

use std::fmt;

use crate::{Error, Result};

/// Bits for each channel of a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// 256 levels.
    #[default]
    Eight,
    /// 65,536 levels.
    Sixteen,
}

/// Rows of sRGB pixels with straight alpha, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Raster {
    pub(crate) size: [u32; 2],
    pub(crate) pixels: Pixels,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Pixels {
    Eight(Vec<[u8; 4]>),
    Sixteen(Vec<[u16; 4]>),
}

impl Raster {
    /// Wraps RGBA pixels of 8 bits a channel. Fails unless there are width × height of them.
    pub fn from_rgba8(size: [u32; 2], pixels: Vec<[u8; 4]>) -> Result<Self> {
        Self::checked(size, pixels.len(), Pixels::Eight(pixels))
    }

    /// Wraps RGBA pixels of 16 bits a channel. Fails unless there are width × height of them.
    pub fn from_rgba16(size: [u32; 2], pixels: Vec<[u16; 4]>) -> Result<Self> {
        Self::checked(size, pixels.len(), Pixels::Sixteen(pixels))
    }

    fn checked(size: [u32; 2], count: usize, pixels: Pixels) -> Result<Self> {
        let [width, height] = size;
        if count == 0 || count as u64 != u64::from(width) * u64::from(height) {
            return Err(Error::Data(format!("{count} pixels make no {width}×{height} picture")));
        }
        Ok(Self { size, pixels })
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The bits that each channel is stored in.
    pub fn depth(&self) -> Depth {
        match self.pixels {
            Pixels::Eight(_) => Depth::Eight,
            Pixels::Sixteen(_) => Depth::Sixteen,
        }
    }

    /// One pixel, rounded to 8 bits a channel. Panics outside the picture.
    pub fn rgba8(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba16(x, y).map(|value| ((u32::from(value) + 128) / 257) as u8)
    }

    /// One pixel, at 16 bits a channel. Panics outside the picture.
    pub fn rgba16(&self, x: u32, y: u32) -> [u16; 4] {
        assert!(x < self.size[0], "column {x} is outside {self:?}");
        let index = y as usize * self.size[0] as usize + x as usize;
        match &self.pixels {
            Pixels::Eight(pixels) => pixels[index].map(|value| u16::from(value) * 257),
            Pixels::Sixteen(pixels) => pixels[index],
        }
    }
}

impl fmt::Debug for Raster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Raster({}×{}, {:?})", self.size[0], self.size[1], self.depth())
    }
}
