//! How a drawable's pixels lie in an image: its visual's masks, and the server's byte order and padding.

use quadrille_runtime::{PixelFormat, PixelLayout};
use x11rb::protocol::xproto::{Format, ImageOrder, Setup, VisualClass};

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// Red, green, blue and alpha. Alpha is whatever the depth has beyond the colours.
    masks: [u32; 4],
    pixel_bytes: usize,
    row_alignment: usize,
    big_endian: bool,
}

impl Packing {
    /// A pixmap has no visual, and takes the first of its depth.
    pub fn new(setup: &Setup, depth: u8, visual: Option<u32>) -> Result<Self> {
        let depths = setup.roots.iter().flat_map(|screen| &screen.allowed_depths);
        let visual = depths
            .filter(|allowed| allowed.depth == depth)
            .flat_map(|allowed| &allowed.visuals)
            .filter(|found| matches!(found.class, VisualClass::TRUE_COLOR | VisualClass::DIRECT_COLOR))
            .find(|found| visual.is_none_or(|id| id == found.visual_id));
        let format = setup.pixmap_formats.iter().find(|format| format.depth == depth);
        let (Some(visual), Some(format @ Format { bits_per_pixel: 8..=32, .. })) = (visual, format) else {
            return Err(Error::Visual);
        };
        let [red, green, blue] = [visual.red_mask, visual.green_mask, visual.blue_mask];
        let alpha = if depth == 32 { !(red | green | blue) } else { 0 };
        Ok(Self {
            masks: [red, green, blue, alpha],
            pixel_bytes: usize::from(format.bits_per_pixel / 8),
            row_alignment: usize::from(format.scanline_pad / 8).max(1),
            big_endian: setup.image_byte_order == ImageOrder::MSB_FIRST,
        })
    }

    pub fn row_bytes(&self, width: u32) -> usize {
        (width as usize * self.pixel_bytes).next_multiple_of(self.row_alignment)
    }

    /// The layout of an image, if the renderer can write it without [`Packing::pack`].
    pub fn direct_layout(&self, width: u32) -> Option<PixelLayout> {
        let [red, green, blue, _] = self.masks;
        let format = match (self.pixel_bytes, self.big_endian, [red, green, blue]) {
            (4, false, [0xff_0000, 0xff00, 0xff]) => PixelFormat::BGRA8,
            (4, false, [0xff, 0xff00, 0xff_0000]) => PixelFormat::RGBA8,
            (2, false, [0xf800, 0x7e0, 0x1f]) if cfg!(target_endian = "little") => PixelFormat::Rgb565,
            _ => return None,
        };
        Some(PixelLayout { format, row_stride: self.row_bytes(width), layer_stride: 0, flipped: true })
    }

    /// The layout of the other side of [`Packing::pack`] and [`Packing::unpack`].
    pub fn rgba_layout(width: u32) -> PixelLayout {
        PixelLayout { flipped: true, ..PixelLayout::packed(PixelFormat::RGBA8, width, 1) }
    }

    pub fn pack(&self, width: u32, rgba: &[u8], image: &mut [u8]) {
        let rows = rgba.chunks_exact(4 * width as usize).zip(image.chunks_exact_mut(self.row_bytes(width)));
        for (rgba, row) in rows {
            for (color, pixel) in rgba.chunks_exact(4).zip(row.chunks_exact_mut(self.pixel_bytes)) {
                let fields = self.masks.iter().zip(color).filter(|(mask, _)| **mask != 0);
                let word = fields.fold(0, |word, (&mask, &value)| {
                    let shift = mask.trailing_zeros();
                    word | rescale(value.into(), 255, mask >> shift) << shift
                });
                pixel.copy_from_slice(&word.to_le_bytes()[..self.pixel_bytes]);
                if self.big_endian {
                    pixel.reverse();
                }
            }
        }
    }

    /// A drawable without alpha is opaque.
    pub fn unpack(&self, width: u32, image: &[u8]) -> Vec<u8> {
        let rows = image.chunks_exact(self.row_bytes(width));
        let pixels = rows.flat_map(|row| row.chunks_exact(self.pixel_bytes).take(width as usize));
        let color = |pixel: &[u8]| {
            let append = |word: u32, &byte: &u8| word << 8 | u32::from(byte);
            let word = match self.big_endian {
                true => pixel.iter().fold(0, append),
                false => pixel.iter().rev().fold(0, append),
            };
            self.masks.map(|mask| match mask.trailing_zeros() {
                32 => 255,
                shift => rescale((word & mask) >> shift, mask >> shift, 255) as u8,
            })
        };
        pixels.flat_map(color).collect()
    }
}

/// `value` out of `from`, as the nearest value out of `to`.
fn rescale(value: u32, from: u32, to: u32) -> u32 {
    ((u64::from(value) * u64::from(to) + u64::from(from / 2)) / u64::from(from)) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORANGE: [u8; 4] = [255, 102, 0, 255];

    fn packed(masks: [u32; 4], pixel_bytes: usize, big_endian: bool) -> Vec<u8> {
        let packing = Packing { masks, pixel_bytes, row_alignment: 4, big_endian };
        assert!(packing.direct_layout(1).is_none());
        let mut image = vec![0; 8];
        packing.pack(1, &[ORANGE, [0, 0, 255, 255]].concat(), &mut image);
        assert_eq!(packing.unpack(1, &image)[4..], [0, 0, 255, 255]);
        image
    }

    #[test]
    fn pixels_follow_the_servers_byte_order() {
        assert_eq!(packed([0xff_0000, 0xff00, 0xff, 0], 4, true), [0, 255, 102, 0, 0, 0, 0, 255]);
        assert_eq!(packed([0xff_0000, 0xff00, 0xff, 0], 3, false), [0, 102, 255, 0, 255, 0, 0, 0]);
    }

    #[test]
    fn pixels_follow_the_visuals_masks() {
        // 102 / 255 is 409 / 1023, and 12 / 31.
        let deep = packed([0x3ff << 20, 0x3ff << 10, 0x3ff, 3 << 30], 4, false);
        assert_eq!(deep[..4], (3_u32 << 30 | 1023 << 20 | 409 << 10).to_le_bytes());
        let shallow = packed([0x1f, 0x3e0, 0x7c00, 0], 2, false);
        assert_eq!(shallow[..2], (12_u16 << 5 | 31).to_le_bytes());
    }
}
