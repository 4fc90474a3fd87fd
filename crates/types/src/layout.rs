//! The shape of an image, and where the texels of a sampled one lie in its memory.

use crate::Format;
use crate::limits::MAX_LEVELS;

/// How an image's layers are addressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageKind {
    /// One layer. One-dimensional and rectangle samplers read these too.
    D2,
    /// Layers whose count is the same at every level.
    Array,
    /// Six square layers for each of one or more cubes: +x, -x, +y, -y, +z, -z.
    Cube,
    /// Layers whose count halves with each level.
    D3,
    /// One layer and one level that is drawn to and copied, but never sampled; stored in tiles.
    Renderbuffer,
    /// Layers of one level and four samples, which shaders can fetch; stored in tiles.
    Multisample,
}

impl ImageKind {
    /// Whether such an image is stored tile by tile, rather than as a [`RowLayout`].
    pub const fn is_tiled(self) -> bool {
        matches!(self, ImageKind::Renderbuffer | ImageKind::Multisample)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub layers: u32,
}

/// All that is fixed when an image is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageDesc {
    pub kind: ImageKind,
    pub format: Format,
    /// Of level 0; no side is zero.
    pub extent: Extent,
    pub levels: u32,
    /// 1, or 4 for a tiled kind.
    pub samples: u32,
}

impl ImageDesc {
    #[inline]
    pub fn level_extent(&self, level: u32) -> Extent {
        let halved = |size: u32| size.checked_shr(level).unwrap_or(0).max(1);
        let Extent { width, height, layers } = self.extent;
        let layers = if self.kind == ImageKind::D3 { halved(layers) } else { layers };
        Extent { width: halved(width), height: halved(height), layers }
    }

    /// The levels of a chain that ends at one texel.
    pub fn full_levels(&self) -> u32 {
        let depth = if self.kind == ImageKind::D3 { self.extent.layers } else { 1 };
        self.extent.width.max(self.extent.height).max(depth).max(1).ilog2() + 1
    }
}

/// Texel `(x, y)` of a layer starts at `offset + layer * layer_pitch + y * row_pitch + x * bytes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LevelLayout {
    pub offset: usize,
    pub row_pitch: usize,
    pub layer_pitch: usize,
}

/// The memory of an image that is stored row by row: one atlas, so that a sampler addresses every
/// level with the same pitch.
///
/// Each layer has a border of one texel, which repeats the opposite edge or, in a cube, the
/// adjacent face; so the four texels of a bilinear sample are always neighbours in memory. A
/// level's layers lie one above the other, and levels side by side as far as they fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowLayout {
    pub levels: [LevelLayout; MAX_LEVELS],
    /// Where the atlas starts. Samplers may load [`RowLayout::REACH`] beyond it at either end.
    pub atlas_offset: usize,
    /// The height of the atlas.
    pub rows: usize,
    pub bytes: usize,
}

impl RowLayout {
    /// The columns and rows on every side of a sample that a sampler's wide loads may touch.
    pub const REACH: [usize; 2] = [16, 8];

    /// `desc` is within the limits on sizes and levels.
    pub fn new(desc: &ImageDesc) -> RowLayout {
        let bytes = desc.format.bytes();
        let row_pitch = row_pitch(desc);
        let margin = Self::REACH[1] * row_pitch + Self::REACH[0] * bytes;
        // Level 0 starts on a cache line.
        let inset = row_pitch + bytes;
        let atlas_offset = (margin + inset).next_multiple_of(64) - inset;

        let mut levels = [LevelLayout::default(); MAX_LEVELS];
        let (mut left, mut shelf, mut rows) = (0, 0, 0);
        for (level, layout) in (0..desc.levels).zip(&mut levels) {
            let extent = desc.level_extent(level);
            let (width, height) = ((extent.width as usize + 2) * bytes, extent.height as usize + 2);
            if left + width > row_pitch {
                (left, shelf) = (0, rows);
            }
            let offset = atlas_offset + shelf * row_pitch + left + inset;
            *layout = LevelLayout { offset, row_pitch, layer_pitch: height * row_pitch };
            left += width;
            rows = rows.max(shelf + height * extent.layers as usize);
        }
        RowLayout { levels, atlas_offset, rows, bytes: atlas_offset + rows * row_pitch + margin }
    }

    /// The column and row of the atlas that hold a level's first texel.
    pub fn position(&self, level: u32, format: Format) -> [usize; 2] {
        let LevelLayout { offset, row_pitch, .. } = self.levels[level as usize];
        let offset = offset - self.atlas_offset;
        [offset % row_pitch / format.bytes(), offset / row_pitch]
    }
}

fn row_pitch(desc: &ImageDesc) -> usize {
    // Levels 1 and 2 always fit side by side, which keeps a flat image's rows below 2^15.
    let least = if desc.levels > 1 { 12 } else { 0 };
    let pitch = (desc.extent.width as usize + 2).max(least) * desc.format.bytes();
    match pitch.next_multiple_of(64) {
        _ if pitch < 256 => pitch,
        // Rows a large power of two apart would compete for the same few cache sets.
        aligned if aligned.is_multiple_of(1024) => aligned + 64,
        aligned => aligned,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chain(kind: ImageKind, width: u32, height: u32, layers: u32) -> ImageDesc {
        let extent = Extent { width, height, layers };
        let desc = ImageDesc { kind, format: Format::R8, extent, levels: 1, samples: 1 };
        ImageDesc { levels: desc.full_levels(), ..desc }
    }

    #[test]
    fn levels_and_their_borders_never_overlap() {
        for (width, height, layers) in [(1, 1, 1), (1, 40, 2), (37, 5, 9), (64, 64, 6), (300, 3, 1)] {
            for kind in [ImageKind::Array, ImageKind::D3] {
                let desc = chain(kind, width, height, layers);
                let layout = RowLayout::new(&desc);
                let mut taken = vec![false; layout.bytes];
                for level in 0..desc.levels {
                    let (extent, at) = (desc.level_extent(level), layout.levels[level as usize]);
                    for row in 0..extent.layers as usize * (extent.height as usize + 2) {
                        let start = at.offset + row * at.row_pitch - at.row_pitch - 1;
                        let texels = &mut taken[start..][..extent.width as usize + 2];
                        assert!(!texels.contains(&true), "{desc:?}, level {level}");
                        texels.fill(true);
                    }
                }
            }
        }
    }

    #[test]
    fn a_flat_atlas_has_16_bit_coordinates() {
        for width in (1..100).chain([8191, 16383, 16384]) {
            let layout = RowLayout::new(&chain(ImageKind::D2, width, 16384, 1));
            assert!(layout.rows < 1 << 15 && layout.levels[0].row_pitch < 1 << 15, "width {width}");
        }
    }
}
