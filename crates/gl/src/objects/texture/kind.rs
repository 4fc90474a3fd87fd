//! The kinds of texture, and how their sizes and names differ.

use quadrille_glsl::hir::{Dimension, SamplerType};
use quadrille_runtime::CompressedFormat;
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_LAYERS};
use quadrille_types::{Extent, ImageKind};

use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::translate::format::Internal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
    D1Array,
    D2Array,
    CubeArray,
    Buffer,
    Multisample,
    MultisampleArray,
}

/// In the order of [`Kind`]: its target, its proxy and the query of its binding.
const NAMES: [(Kind, u32, u32, u32); Kind::COUNT] = [
    (Kind::D1, TEXTURE_1D, PROXY_TEXTURE_1D, TEXTURE_BINDING_1D),
    (Kind::D2, TEXTURE_2D, PROXY_TEXTURE_2D, TEXTURE_BINDING_2D),
    (Kind::D3, TEXTURE_3D, PROXY_TEXTURE_3D, TEXTURE_BINDING_3D),
    (Kind::Cube, TEXTURE_CUBE_MAP, PROXY_TEXTURE_CUBE_MAP, TEXTURE_BINDING_CUBE_MAP),
    (Kind::Rectangle, TEXTURE_RECTANGLE, PROXY_TEXTURE_RECTANGLE, TEXTURE_BINDING_RECTANGLE),
    (Kind::D1Array, TEXTURE_1D_ARRAY, PROXY_TEXTURE_1D_ARRAY, TEXTURE_BINDING_1D_ARRAY),
    (Kind::D2Array, TEXTURE_2D_ARRAY, PROXY_TEXTURE_2D_ARRAY, TEXTURE_BINDING_2D_ARRAY),
    (Kind::CubeArray, TEXTURE_CUBE_MAP_ARRAY, PROXY_TEXTURE_CUBE_MAP_ARRAY, TEXTURE_BINDING_CUBE_MAP_ARRAY),
    (Kind::Buffer, TEXTURE_BUFFER, NONE, TEXTURE_BINDING_BUFFER),
    (Kind::Multisample, TEXTURE_2D_MULTISAMPLE, PROXY_TEXTURE_2D_MULTISAMPLE, TEXTURE_BINDING_2D_MULTISAMPLE),
    (
        Kind::MultisampleArray,
        TEXTURE_2D_MULTISAMPLE_ARRAY,
        PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY,
        TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY,
    ),
];

impl Kind {
    pub const COUNT: usize = 11;

    pub fn all() -> [Kind; Kind::COUNT] {
        NAMES.map(|row| row.0)
    }

    pub fn parse(target: u32) -> Result<Kind> {
        NAMES
            .iter()
            .find(|row| row.1 == target)
            .map_or_else(|| unknown(target, "a texture target"), |row| Ok(row.0))
    }

    pub fn target(self) -> u32 {
        NAMES[self as usize].1
    }

    pub fn of_proxy(target: u32) -> Option<Kind> {
        NAMES.iter().find(|row| row.2 == target && target != NONE).map(|row| row.0)
    }

    pub fn of_binding(name: u32) -> Option<Kind> {
        NAMES.iter().find(|row| row.3 == name).map(|row| row.0)
    }

    pub fn of_sampler(sampler: SamplerType) -> Kind {
        match (sampler.dimension, sampler.arrayed) {
            (Dimension::D1, false) => Kind::D1,
            (Dimension::D1, true) => Kind::D1Array,
            (Dimension::D2, false) => Kind::D2,
            (Dimension::D2, true) => Kind::D2Array,
            (Dimension::D3, _) => Kind::D3,
            (Dimension::Cube, false) => Kind::Cube,
            (Dimension::Cube, true) => Kind::CubeArray,
            (Dimension::Rect, _) => Kind::Rectangle,
            (Dimension::Buffer, _) => Kind::Buffer,
            (Dimension::Multisample, false) => Kind::Multisample,
            (Dimension::Multisample, true) => Kind::MultisampleArray,
        }
    }

    /// The runtime's images have no single dimension: such a texture's have a height of 1.
    pub fn image_kind(self) -> ImageKind {
        match self {
            Kind::D1 | Kind::D2 | Kind::Rectangle | Kind::Buffer => ImageKind::D2,
            Kind::D3 => ImageKind::D3,
            Kind::Cube | Kind::CubeArray => ImageKind::Cube,
            Kind::D1Array | Kind::D2Array => ImageKind::Array,
            Kind::Multisample | Kind::MultisampleArray => ImageKind::Multisample,
        }
    }

    /// The number of sizes that its calls take.
    pub fn dimensions(self) -> usize {
        match self {
            Kind::D1 | Kind::Buffer => 1,
            Kind::D2 | Kind::Cube | Kind::Rectangle | Kind::D1Array | Kind::Multisample => 2,
            Kind::D3 | Kind::D2Array | Kind::CubeArray | Kind::MultisampleArray => 3,
        }
    }

    /// The images in each level. The faces of a cube array are layers of one image.
    pub fn faces(self) -> u32 {
        if self == Kind::Cube { 6 } else { 1 }
    }

    pub fn is_array(self) -> bool {
        matches!(self, Kind::D1Array | Kind::D2Array | Kind::CubeArray | Kind::MultisampleArray)
    }

    pub fn is_cube(self) -> bool {
        self.image_kind() == ImageKind::Cube
    }

    /// Whether a level has layers, faces or slices.
    pub fn has_layers(self) -> bool {
        self.is_array() || matches!(self, Kind::D3 | Kind::Cube)
    }

    /// Whether its images can be given, and read back, as pixels.
    pub fn has_pixels(self) -> bool {
        self != Kind::Buffer && !self.is_multisample()
    }

    pub fn is_multisample(self) -> bool {
        self.image_kind() == ImageKind::Multisample
    }

    pub fn has_mipmaps(self) -> bool {
        !matches!(self, Kind::Rectangle | Kind::Buffer) && !self.is_multisample()
    }

    pub fn longest_side(self) -> u32 {
        if self == Kind::D3 { MAX_LAYERS } else { MAX_IMAGE_SIZE }
    }

    pub fn check_format(self, format: &Internal) -> Result {
        let is_flat = |blocks: CompressedFormat| !blocks.is_bptc() && !blocks.is_astc();
        let code = match self {
            Kind::D3 if !format.is_color() || format.compressed.is_some_and(is_flat) => INVALID_OPERATION,
            Kind::D2Array | Kind::CubeArray if format.name == ETC1_RGB8_OES => INVALID_OPERATION,
            Kind::D1 | Kind::D1Array | Kind::Rectangle if format.compressed.is_some() => INVALID_ENUM,
            _ => return Ok(()),
        };
        Err(error!(code, "this kind of texture cannot have the format {:#06x}", format.name))
    }

    pub fn level(self, level: i32) -> Result<u32> {
        let last = if self.has_mipmaps() { self.longest_side().ilog2() } else { 0 };
        ensure!(
            (0..=last as i32).contains(&level),
            INVALID_VALUE,
            "the level is {level}, but must be from 0 to {last}"
        );
        Ok(level as u32)
    }

    /// The width of a border along each of a call's axes. Layers have none.
    pub fn borders(self, border: u32) -> [u32; 3] {
        let axes = self.dimensions() - usize::from(self.is_array());
        std::array::from_fn(|axis| if axis < axes { border } else { 0 })
    }

    /// Between a call's axes and an image's, either way: the rows of a 1D array are its layers.
    pub fn fold<T>(self, [x, y, z]: [T; 3]) -> [T; 3] {
        if self == Kind::D1Array { [x, z, y] } else { [x, y, z] }
    }

    /// [`Kind::fold`] for a size.
    pub fn fold_extent(self, extent: Extent) -> Extent {
        extent_of(self.fold(sides_of(extent)))
    }
}

pub fn sides_of(extent: Extent) -> [u32; 3] {
    [extent.width, extent.height, extent.layers]
}

pub fn extent_of([width, height, layers]: [u32; 3]) -> Extent {
    Extent { width, height, layers }
}
