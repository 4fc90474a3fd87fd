//! The numbers that a lookup reads at run time.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use quadrille_types::limits::{MAX_ANISOTROPY, MAX_SAMPLES};
use quadrille_types::{Encoding, Extent, Format, ImageDesc, ImageKind, RowLayout, TextureView, tile};

use super::key;
use super::steps::{STEPS, ZERO};
use crate::texel::host::Packing;

/// One value for each level from the base level up. The entry after the last level repeats it.
pub(super) type Column<T> = [T; 16];

/// An image and the part of a view that is not in its [`super::SamplerKey`].
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Descriptor {
    /// The width and height in steps, then the place in the atlas that coordinate 0 filters from.
    /// In an image with layers, that row counts from the layer's border.
    pub(super) planes: [Column<f32>; 4],
    /// The atlas row where the first layer's border lies.
    pub(super) first_rows: Column<u32>,
    /// The number of layers, in steps.
    pub(super) depths: Column<f32>,
    pub(super) atlas: usize,
    /// Between rows: of texels, in texels; of a multisampled image's tiles, in tiles.
    pub(super) pitch: u32,
    /// Between layers, in the same unit. This and `extent` serve what is addressed by whole texels alone.
    pub(super) layer_pitch: u32,
    pub(super) extent: [u32; 3],
    pub(super) last_level: u32,
    /// Of the base level, in texels.
    pub(super) size: [f32; 3],
    /// The limits on the level of detail, in steps.
    pub(super) lod_range: [f32; 2],
    /// The same, within the levels that there are.
    pub(super) level_range: [f32; 2],
    /// Four to the power of those levels.
    pub(super) squared_scale_range: [f32; 2],
    pub(super) max_anisotropy: f32,
    pub(super) lod_bias: f32,
    /// The border colour in a texel's encoding, which is what a depth is compared with.
    pub(super) border_depth: u32,
    /// The border colour, within the range of the format.
    pub(super) border: [u32; 4],
}

impl Descriptor {
    /// Goes with [`super::SamplerKey::UNBOUND`].
    pub const UNBOUND: Descriptor = bytemuck::zeroed();

    /// Goes with either key of a buffer. Every word that one of the `texels` lies in can be read,
    /// and so can the first texel even if there is none.
    pub fn buffer(base: usize, texels: u32) -> Descriptor {
        Descriptor { atlas: base, extent: [texels, 1, 1], ..Descriptor::UNBOUND }
    }

    /// For a multisampled image whose tiles start at `base`.
    pub fn multisample(desc: &ImageDesc, view: &TextureView, base: usize) -> Descriptor {
        Descriptor::storage(desc, 0, super::seen_layers(desc, view), base)
    }

    /// Goes with [`super::SamplerKey::storage`], for one or more layers that the level has.
    pub fn storage(desc: &ImageDesc, level: u32, layers: Range<u32>, base: usize) -> Descriptor {
        let (Extent { width, height, .. }, bytes) = (desc.level_extent(level), desc.format.bytes());
        let (start, pitch, layer_pitch, unit) = if desc.kind.is_tiled() {
            let [across, down] = [width, height].map(|side| side.div_ceil(tile::SIZE) as usize);
            let words = tile::BLOCKS * tile::BLOCK_LANES * MAX_SAMPLES as usize * desc.format.words();
            (0, across, across * down, 4 * words)
        } else {
            let level = RowLayout::new(desc).levels[level as usize];
            (level.offset, level.row_pitch / bytes, level.layer_pitch / bytes, bytes)
        };
        Descriptor {
            atlas: base + start + layers.start as usize * layer_pitch * unit,
            pitch: pitch as u32,
            layer_pitch: layer_pitch as u32,
            extent: [width, height, layers.len() as u32],
            ..Descriptor::UNBOUND
        }
    }

    /// `base` is the address of the image's memory.
    pub fn new(desc: &ImageDesc, layout: &RowLayout, view: &TextureView, base: usize) -> Descriptor {
        let levels = key::levels(desc, view);
        let last_level = levels.len() as u32 - 1;
        let layers = key::layers(desc, view);
        let extent_of = |level| match desc.level_extent(level) {
            extent if desc.kind == ImageKind::D3 => extent,
            extent => Extent { layers: layers.count, ..extent },
        };
        let extent = extent_of(levels.start);
        let sampler = &view.sampler;
        let number = |lod: f32, otherwise| if lod.is_nan() { otherwise } else { lod * STEPS };
        let lod_range = [number(sampler.min_lod, f32::MIN), number(sampler.max_lod, f32::MAX)];
        let level_range = lod_range.map(|lod| lod.clamp(0.0, last_level as f32 * STEPS));
        let most = MAX_ANISOTROPY as f32;
        let mut descriptor = Descriptor {
            atlas: base + layout.atlas_offset,
            pitch: (layout.levels[0].row_pitch / desc.format.bytes()) as u32,
            last_level,
            size: [extent.width, extent.height, extent.layers].map(|side| side as f32),
            lod_range,
            level_range,
            squared_scale_range: level_range.map(|steps| libm::exp2f(steps * (2.0 / STEPS))),
            max_anisotropy: if sampler.max_anisotropy > 1.0 { sampler.max_anisotropy.min(most) } else { 1.0 },
            lod_bias: sampler.lod_bias,
            ..Descriptor::UNBOUND
        };
        if sampler.border != [0; 4] {
            let format = key::format(desc, view);
            descriptor.border = within_range(format, sampler.border);
            descriptor.border_depth = match format {
                Format::Depth32Float => sampler.border[0],
                _ => Packing::from(format).encode(sampler.border)[0],
            };
        }
        // Each level also fills the next entry, which the next level overwrites.
        for (index, level) in levels.enumerate() {
            let extent = extent_of(level);
            let [x, y] = layout.position(level, desc.format);
            let y = y + layers.first as usize * (extent.height as usize + 2);
            let row = if layers.kind == ImageKind::D2 && !key::is_tall(layout) { y } else { 1 };
            let start = |texel: usize| ZERO + (texel as f32 - 0.5) * STEPS;
            let plane = [extent.width as f32 * STEPS, extent.height as f32 * STEPS, start(x), start(row)];
            for (column, value) in descriptor.planes.iter_mut().zip(plane) {
                column[index..index + 2].fill(value);
            }
            descriptor.first_rows[index..index + 2].fill(y as u32 - 1);
            descriptor.depths[index..index + 2].fill(extent.layers as f32 * STEPS);
        }
        descriptor
    }
}

/// A colour clamped to what the channels of `format` can hold.
fn within_range(format: Format, color: [u32; 4]) -> [u32; 4] {
    let clamped = |low: f32, high: f32| color.map(|word| f32::from_bits(word).max(low).min(high).to_bits());
    match format.encoding() {
        Encoding::Unorm | Encoding::Srgb => clamped(0.0, 1.0),
        Encoding::Snorm => clamped(-1.0, 1.0),
        Encoding::Float if format.channels()[0].bits >= 16 => color,
        _ => Packing::from(format).decode(Packing::from(format).encode(color)),
    }
}

/// Loads a field of a sampler's descriptor, or an element of one.
macro_rules! field {
    ($sampler:expr, $name:ident $([$index:expr])?) => {
        ($sampler.descriptor + (std::mem::offset_of!($crate::sampler::descriptor::Descriptor, $name) $(+ 4 * $index)?))
            .load(quadrille_ir::Memory::Fixed)
    };
}
pub(super) use field;
