//! The fixed limits of the renderer.

pub const MAX_ATTRIBUTES: usize = 32;
pub const MAX_COLOR_TARGETS: usize = 8;
/// Clip and cull distances together.
pub const MAX_CLIP_DISTANCES: usize = 8;
pub const MAX_VIEWPORTS: usize = 16;
/// Where a viewport may start.
pub const VIEWPORT_BOUNDS: [f32; 2] = [-32768.0, 32767.0];
/// For each stage.
pub const MAX_TEXTURE_UNITS: usize = 16;
/// The longest side of a flat, array or cube image, of a target and of the viewport.
pub const MAX_IMAGE_SIZE: u32 = 16384;
/// The most layers of an array, and the longest side of a volume.
pub const MAX_LAYERS: u32 = 2048;
pub const MAX_LEVELS: usize = 15;
/// Samplers address an image with signed 32-bit offsets.
pub const MAX_IMAGE_BYTES: usize = i32::MAX as usize;
pub const MAX_SAMPLES: u32 = 4;
pub const MAX_ANISOTROPY: u32 = 16;
pub const MAX_LOD_BIAS: f32 = 16.0;
pub const MIN_TEXEL_OFFSET: i32 = -8;
pub const MAX_TEXEL_OFFSET: i32 = 7;
pub const MIN_GATHER_OFFSET: i32 = -32;
pub const MAX_GATHER_OFFSET: i32 = 31;
/// `interpolateAtOffset` keeps at least this many bits below a pixel.
pub const INTERPOLATION_OFFSET_BITS: u32 = 4;
pub const MAX_POINT_SIZE: f32 = 1024.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
/// The distance of a pixel from a smooth line's side, times the line's length, must fit 32 bits.
pub const MAX_SMOOTH_LINE_WIDTH: f32 = 64.0;
/// Window positions are snapped to this many bits below a pixel.
pub const SUBPIXEL_BITS: u32 = 8;
