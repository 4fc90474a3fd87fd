//! The shape of an image, and where the texels of a sampled one lie in its memory.

use crate::Format;
use crate::limits::MAX_LEVELS;

/// How an image's layers are addressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageKind {
    /// One layer. One-dimensional and rectangle samplers read these too.
    Flat,
    /// Layers whose count is the same at every level.
    Array,
    /// Six square layers: +x, -x, +y, -y, +z, -z.
    Cube,
    /// Layers whose count halves with each level.
    Volume,
    /// One layer and one level that is drawn to and copied, but never sampled; stored in tiles.
    Target,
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
    /// 1, or 4 for an [`ImageKind::Target`].
    pub samples: u32,
}

impl ImageDesc {
    pub fn level_extent(&self, level: u32) -> Extent {
        let halved = |size: u32| size.checked_shr(level).unwrap_or(0).max(1);
        let Extent { width, height, layers } = self.extent;
        let layers = if self.kind == ImageKind::Volume { halved(layers) } else { layers };
        Extent { width: halved(width), height: halved(height), layers }
    }

    /// The levels of a chain that ends at one texel.
    pub fn full_levels(&self) -> u32 {
        let depth = if self.kind == ImageKind::Volume { self.extent.layers } else { 1 };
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

/// The memory of an image that is stored row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowLayout {
    pub levels: [LevelLayout; MAX_LEVELS],
    /// Includes room after the last texel for the sampler's wide loads.
    pub bytes: usize,
}

impl RowLayout {
    /// `desc` is within the limits on sizes and levels.
    pub fn new(desc: &ImageDesc) -> RowLayout {
        let mut layout = RowLayout { levels: Default::default(), bytes: 0 };
        for level in 0..desc.levels {
            let extent = desc.level_extent(level);
            let mut row_pitch = extent.width as usize * desc.format.bytes();
            // Rows a large power of two apart would compete for the same few cache sets.
            if row_pitch.is_multiple_of(1024) {
                row_pitch += 64;
            }
            let layer_pitch = row_pitch * extent.height as usize;
            layout.levels[level as usize] = LevelLayout { offset: layout.bytes, row_pitch, layer_pitch };
            layout.bytes += (layer_pitch * extent.layers as usize).next_multiple_of(64);
        }
        layout.bytes += 64;
        layout
    }
}
