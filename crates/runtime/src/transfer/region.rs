//! A box of texels.

use quadrille_types::{Extent, ImageDesc, Rect};

use super::pixels::PixelLayout;
use crate::Error;

/// A box of texels in one level of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub level: u32,
    pub x: u32,
    pub y: u32,
    pub layer: u32,
    pub width: u32,
    pub height: u32,
    pub layers: u32,
}

impl Region {
    /// The whole of a level.
    pub fn level(desc: &ImageDesc, level: u32) -> Region {
        let extent = desc.level_extent(level);
        Region {
            level,
            x: 0,
            y: 0,
            layer: 0,
            width: extent.width,
            height: extent.height,
            layers: extent.layers,
        }
    }

    pub(crate) fn check(&self, desc: &ImageDesc) -> Result<(), Error> {
        let extent = desc.level_extent(self.level);
        let fits = |start: u32, size: u32, limit| start.checked_add(size).is_some_and(|end| end <= limit);
        if self.level >= desc.levels {
            Err(Error::Invalid("the image has no such level"))
        } else if fits(self.x, self.width, extent.width)
            && fits(self.y, self.height, extent.height)
            && fits(self.layer, self.layers, extent.layers)
        {
            Ok(())
        } else {
            Err(Error::Invalid("the region lies outside the image"))
        }
    }

    /// A box of pixels in memory.
    pub(super) fn sized(Extent { width, height, layers }: Extent) -> Region {
        Region { level: 0, x: 0, y: 0, layer: 0, width, height, layers }
    }

    pub(super) fn texels(&self) -> usize {
        self.width as usize * self.height as usize * self.layers as usize
    }

    pub(super) fn is_empty(&self) -> bool {
        self.width == 0 || self.height == 0 || self.layers == 0
    }

    pub(super) fn rect(&self) -> Rect {
        Rect { x: self.x as i32, y: self.y as i32, width: self.width, height: self.height }
    }

    /// Returns how much of the memory the pixels span.
    pub(super) fn check_memory(&self, layout: PixelLayout, length: usize) -> Result<usize, Error> {
        let needed = layout.bytes(self.width, self.height, self.layers);
        needed
            .filter(|&needed| needed <= length)
            .ok_or(Error::Invalid("the memory is too short for the region's pixels"))
    }
}
