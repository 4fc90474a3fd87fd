//! The state of rasterisation and of the per-fragment operations, as the program gave it.

mod blend;
mod capabilities;
mod query;
mod restore;
mod set;
mod translate;
mod viewports;

use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_POINT_SIZE};
use quadrille_types::{
    AlphaTest, ClipDepth, Color, Compare, Cull, DepthBias, DepthTest, LogicOp, Origin, Patches, PolygonMode,
    PolygonStipple, ProvokingVertex, Rect, SampleCoverage, StencilOp, Winding,
};

use self::blend::Blending;
use self::capabilities::Enabled;
pub use self::viewports::Viewports;
use crate::dispatch::Api;
use crate::error::{Result, natural};
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::draw::Dirty;

/// A hint's place in [`Raster::hints`] is its position here.
const HINTS: [u32; 8] = [
    GENERATE_MIPMAP_HINT,
    FRAGMENT_SHADER_DERIVATIVE_HINT,
    PERSPECTIVE_CORRECTION_HINT,
    POINT_SMOOTH_HINT,
    LINE_SMOOTH_HINT,
    POLYGON_SMOOTH_HINT,
    FOG_HINT,
    TEXTURE_COMPRESSION_HINT,
];

/// One face's stencil state, with the full integers that queries give back.
#[derive(Clone, Copy)]
pub struct Stencil {
    compare: Compare,
    reference: i32,
    read_mask: u32,
    pub write_mask: u32,
    /// When the stencil test fails, when the depth test fails, and when both pass.
    operations: [StencilOp; 3],
}

#[derive(Clone, Copy)]
pub struct Point {
    pub size: f32,
    pub size_range: [f32; 2],
    /// Only reported: the specification lets a multisampled point shrink rather than fade.
    pub fade_threshold: f32,
    pub origin: Origin,
    /// How the fixed function shrinks a point with its distance: constant, linear and quadratic.
    pub attenuation: [f32; 3],
}

#[derive(Clone, Copy)]
pub struct Line {
    pub width: f32,
    pub stipple_pattern: u16,
    pub stipple_factor: u16,
}

#[derive(Clone)]
pub struct Raster {
    api: Api,
    enabled: Enabled,
    pub viewports: Viewports,
    pub patches: Patches,
    /// The least x, y, z and w, and the greatest. It is only reported: primitives are binned by their own bounds.
    pub bounding_box: [f32; 8],
    pub clip_origin: Origin,
    pub clip_depth: ClipDepth,
    pub restart_index: u32,
    pub provoking_vertex: ProvokingVertex,
    pub flat_shading: bool,
    pub point: Point,
    pub line: Line,
    pub cull: Cull,
    pub front_face: Winding,
    /// Front, then back.
    pub polygon_modes: [PolygonMode; 2],
    pub polygon_stipple: PolygonStipple,
    pub depth_bias: DepthBias,
    pub coverage: SampleCoverage,
    pub sample_mask: u32,
    /// The least share of a pixel's samples that are shaded apart, with `GL_SAMPLE_SHADING`.
    pub min_sample_shading: f32,
    pub alpha_test: AlphaTest,
    /// Front, then back.
    pub stencil: [Stencil; 2],
    pub depth: DepthTest,
    /// By draw buffer.
    blends: [bool; MAX_COLOR_TARGETS],
    /// By draw buffer.
    blend: [Blending; MAX_COLOR_TARGETS],
    pub blend_color: [f32; 4],
    pub logic_op: LogicOp,
    /// By draw buffer.
    pub color_mask: [[bool; 4]; MAX_COLOR_TARGETS],
    /// Each is `TRUE`, `FALSE` or `FIXED_ONLY`.
    pub clamp_vertex_color: u32,
    pub clamp_fragment_color: u32,
    pub clamp_read_color: u32,
    pub clear_color: Color,
    pub clear_depth: f32,
    pub clear_stencil: i32,
    /// These two are only reported, since no framebuffer holds colour indices.
    pub clear_index: f32,
    pub index_mask: u32,
    hints: [u32; HINTS.len()],
}

impl Raster {
    pub fn new(api: Api) -> Self {
        let operations = [StencilOp::Keep; 3];
        let stencil =
            Stencil { compare: Compare::Always, reference: 0, read_mask: !0, write_mask: !0, operations };
        let origin = Origin::UpperLeft;
        Self {
            api,
            enabled: Enabled::initial(api),
            viewports: Viewports::default(),
            patches: Patches::default(),
            bounding_box: [-1.0, -1.0, -1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
            clip_origin: Origin::LowerLeft,
            clip_depth: ClipDepth::NegativeOneToOne,
            restart_index: 0,
            provoking_vertex: ProvokingVertex::Last,
            flat_shading: false,
            point: Point {
                size: 1.0,
                size_range: [0.0, MAX_POINT_SIZE],
                fade_threshold: 1.0,
                origin,
                attenuation: [1.0, 0.0, 0.0],
            },
            line: Line { width: 1.0, stipple_pattern: u16::MAX, stipple_factor: 1 },
            cull: Cull::Back,
            front_face: Winding::CounterClockwise,
            polygon_modes: [PolygonMode::Fill; 2],
            polygon_stipple: [u32::MAX; 32],
            depth_bias: DepthBias::default(),
            coverage: SampleCoverage { share: 1.0, invert: false },
            sample_mask: u32::MAX,
            min_sample_shading: 0.0,
            alpha_test: AlphaTest { compare: Compare::Always, reference: 0.0 },
            stencil: [stencil; 2],
            depth: DepthTest { compare: Compare::Less, write: true },
            blends: [false; MAX_COLOR_TARGETS],
            blend: [Blending::default(); MAX_COLOR_TARGETS],
            blend_color: [0.0; 4],
            logic_op: LogicOp::Copy,
            color_mask: [[true; 4]; MAX_COLOR_TARGETS],
            clamp_vertex_color: if api.has_fixed_function() { TRUE } else { FALSE },
            clamp_fragment_color: if api.has_fixed_function() { FIXED_ONLY } else { FALSE },
            clamp_read_color: FIXED_ONLY,
            clear_color: Color::Float([0.0; 4]),
            clear_depth: 1.0,
            clear_stencil: 0,
            clear_index: 0.0,
            index_mask: u32::MAX,
            hints: [DONT_CARE; HINTS.len()],
        }
    }

    pub fn active_scissor(&self) -> Option<Rect> {
        self.viewports.scissor(0)
    }

    /// Whether colours are encoded on their way to an sRGB buffer, as in OpenGL ES they always are.
    pub fn writes_srgb(&self) -> bool {
        self.has(FRAMEBUFFER_SRGB)
    }
}

/// Clamps to 0..=1; NaN becomes 0.
pub fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

pub fn rectangle(x: i32, y: i32, width: i32, height: i32) -> Result<Rect> {
    Ok(Rect { x, y, width: natural(width, "the width")?, height: natural(height, "the height")? })
}

impl Gl {
    /// The raster state, for a change that draws must see.
    pub fn raster_mut(&mut self) -> &mut Raster {
        self.dirty.mark(Dirty::RASTER);
        &mut self.raster
    }

    /// Whether fragments' colours are clamped, and with them the colours of state as they are used or queried.
    pub fn clamps_fragment_colors(&mut self) -> bool {
        self.clamps(self.raster.clamp_fragment_color)
    }

    pub fn clamps_vertex_colors(&mut self) -> bool {
        self.clamps(self.raster.clamp_vertex_color)
    }

    fn clamps(&mut self, mode: u32) -> bool {
        match mode {
            FIXED_ONLY => self.translate_for_clear().is_err() || !self.translated.has_float_target(),
            _ => mode == TRUE,
        }
    }
}
