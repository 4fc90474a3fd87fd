//! Which of the window's pixels a zoomed rectangle covers.

use std::ops::Range;

use quadrille_types::limits::MAX_IMAGE_SIZE;
use quadrille_types::{Extent, Rect};

use crate::state::Gl;

pub struct Placement {
    /// Where the corner of the first pixel is, in window coordinates.
    pub corner: [f64; 2],
    pub zoom: [f64; 2],
    pub extent: Extent,
}

impl Placement {
    /// The window's columns or rows whose centres lie within `pixels` of the rectangle.
    pub fn cover(&self, axis: usize, pixels: Range<u32>) -> Range<u32> {
        let edge = |pixel: u32| {
            let edge = self.corner[axis] + self.zoom[axis] * f64::from(pixel);
            ((edge - 0.5).ceil() as u32).min(MAX_IMAGE_SIZE)
        };
        let (first, second) = (edge(pixels.start), edge(pixels.end));
        first.min(second)..first.max(second)
    }

    pub fn area(&self) -> Rect {
        let (x, y) = (self.cover(0, 0..self.extent.width), self.cover(1, 0..self.extent.height));
        Rect { x: x.start as i32, y: y.start as i32, width: x.len() as u32, height: y.len() as u32 }
    }
}

impl Gl {
    /// For a rectangle at the raster position, less the columns and rows that are `skipped`.
    pub(super) fn placement(&self, skipped: [u32; 2], extent: Extent) -> Placement {
        let (window, zoom) =
            (self.compat.raster_position.window, self.compat.pixels.transfer.zoom.map(f64::from));
        let corner = [0, 1].map(|axis| f64::from(window[axis]) + zoom[axis] * f64::from(skipped[axis]));
        Placement { corner, zoom, extent }
    }
}
