//! The numbers that a lookup reads at run time.

use bytemuck::{Pod, Zeroable};
use quadrille_types::limits::MAX_ANISOTROPY;
use quadrille_types::{ImageDesc, ImageKind, RowLayout, TextureView};

use super::key;
use super::place::{STEPS, ZERO};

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
    /// Of the atlas, in texels.
    pub(super) pitch: u32,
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
}

impl Descriptor {
    /// Goes with [`super::SamplerKey::UNBOUND`].
    pub const UNBOUND: Descriptor = bytemuck::zeroed();

    /// `base` is the address of the image's memory.
    pub fn new(desc: &ImageDesc, layout: &RowLayout, view: &TextureView, base: usize) -> Descriptor {
        let levels = key::levels(desc, view);
        let last_level = levels.len() as u32 - 1;
        let extent = desc.level_extent(levels.start);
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
            ..Descriptor::UNBOUND
        };
        // Each level also fills the next entry, which the next level overwrites.
        for (index, level) in levels.enumerate() {
            let extent = desc.level_extent(level);
            let [x, y] = layout.position(level, desc.format);
            let row = if desc.kind == ImageKind::D2 { y } else { 1 };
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

/// Loads a field of a sampler's descriptor, or an element of one.
macro_rules! field {
    ($sampler:expr, $name:ident $([$index:expr])?) => {
        ($sampler.descriptor + (std::mem::offset_of!($crate::sampler::Descriptor, $name) $(+ 4 * $index)?))
            .load(quadrille_ir::Memory::Fixed)
    };
}
pub(super) use field;
