//! The fixed-function state: capabilities, viewport, tests, blending, masks, clear values and hints.

use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_LINE_WIDTH};
use quadrille_types::{
    Blend, BlendEquation, BlendFactor, BlendOp, Compare, Cull, DepthBias, DepthTest, Rect, SampleCoverage,
    State, StencilFace, StencilOp, StencilTest, Winding,
};

use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::{Value, Values};
use crate::translate::draw::Dirty;
use crate::translate::enums::Named;

/// A capability's bit is its position here.
const CAPABILITIES: [u32; 11] = [
    BLEND,
    DEPTH_TEST,
    SCISSOR_TEST,
    CULL_FACE,
    STENCIL_TEST,
    POLYGON_OFFSET_FILL,
    DITHER,
    PRIMITIVE_RESTART_FIXED_INDEX,
    RASTERIZER_DISCARD,
    SAMPLE_ALPHA_TO_COVERAGE,
    SAMPLE_COVERAGE,
];

#[inline]
fn capability_bit(name: u32) -> Option<u16> {
    CAPABILITIES.iter().position(|&capability| capability == name).map(|index| 1 << index)
}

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

pub struct Raster {
    enabled: u16,
    pub viewport: Rect,
    pub scissor: Rect,
    pub depth_range: [f32; 2],
    pub cull: Cull,
    pub front_face: Winding,
    pub depth_bias: DepthBias,
    line_width: f32,
    pub coverage: SampleCoverage,
    /// Front, then back.
    pub stencil: [Stencil; 2],
    pub depth: DepthTest,
    blend: Blend,
    pub blend_color: [f32; 4],
    pub color_mask: [bool; 4],
    pub clear_color: [f32; 4],
    pub clear_depth: f32,
    pub clear_stencil: i32,
    mipmap_hint: u32,
    derivative_hint: u32,
}

impl Default for Raster {
    fn default() -> Self {
        let operations = [StencilOp::Keep; 3];
        let stencil =
            Stencil { compare: Compare::Always, reference: 0, read_mask: !0, write_mask: !0, operations };
        let replace =
            BlendEquation { op: BlendOp::Add, source: BlendFactor::One, destination: BlendFactor::Zero };
        Self {
            enabled: capability_bit(DITHER).unwrap_or(0),
            viewport: Rect::default(),
            scissor: Rect::default(),
            depth_range: [0.0, 1.0],
            cull: Cull::Back,
            front_face: Winding::CounterClockwise,
            depth_bias: DepthBias::default(),
            line_width: 1.0,
            coverage: SampleCoverage { share: 1.0, invert: false },
            stencil: [stencil; 2],
            depth: DepthTest { compare: Compare::Less, write: true },
            blend: Blend { color: replace, alpha: replace },
            blend_color: [0.0; 4],
            color_mask: [true; 4],
            clear_color: [0.0; 4],
            clear_depth: 1.0,
            clear_stencil: 0,
            mipmap_hint: DONT_CARE,
            derivative_hint: DONT_CARE,
        }
    }
}

/// Clamps to 0..=1; NaN becomes 0.
pub fn saturate(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

pub fn rectangle(x: i32, y: i32, width: i32, height: i32) -> Result<Rect> {
    Ok(Rect { x, y, width: natural(width, "the width")?, height: natural(height, "the height")? })
}

impl Stencil {
    fn translate(self) -> StencilFace {
        let [fail, depth_fail, pass] = self.operations;
        let (read_mask, write_mask) = (self.read_mask as u8, self.write_mask as u8);
        let reference = self.reference.clamp(0, 255) as u8;
        StencilFace { compare: self.compare, reference, read_mask, write_mask, fail, depth_fail, pass }
    }
}

impl Raster {
    #[inline]
    pub fn has(&self, capability: u32) -> bool {
        capability_bit(capability).is_some_and(|bit| self.enabled & bit != 0)
    }

    pub fn active_scissor(&self) -> Option<Rect> {
        self.has(SCISSOR_TEST).then_some(self.scissor)
    }

    pub fn translate(&self) -> State {
        let [front, back] = self.stencil.map(Stencil::translate);
        State {
            depth_range: self.depth_range,
            scissor: self.active_scissor(),
            cull: if self.has(CULL_FACE) { self.cull } else { Cull::None },
            front_face: self.front_face,
            depth_bias: if self.has(POLYGON_OFFSET_FILL) { self.depth_bias } else { DepthBias::default() },
            lines: quadrille_types::Lines {
                width: self.line_width.clamp(1.0, MAX_LINE_WIDTH),
                ..Default::default()
            },
            discard_primitives: self.has(RASTERIZER_DISCARD),
            alpha_to_coverage: self.has(SAMPLE_ALPHA_TO_COVERAGE),
            sample_coverage: self.has(SAMPLE_COVERAGE).then_some(self.coverage),
            stencil: self.has(STENCIL_TEST).then_some(StencilTest { front, back }),
            depth: self.has(DEPTH_TEST).then_some(self.depth),
            blend: [self.has(BLEND).then_some(self.blend); _],
            blend_color: self.blend_color,
            color_mask: [self.color_mask; _],
            ..State::new(self.viewport)
        }
    }

    pub fn set_viewport(&mut self, area: Rect) {
        self.viewport =
            Rect { width: area.width.min(MAX_IMAGE_SIZE), height: area.height.min(MAX_IMAGE_SIZE), ..area };
    }

    pub fn set_line_width(&mut self, width: f32) -> Result {
        ensure!(width > 0.0, INVALID_VALUE, "the line width is {width}, but must be positive");
        self.line_width = width;
        Ok(())
    }

    pub fn set_blend_equations(&mut self, color: u32, alpha: u32) -> Result {
        (self.blend.color.op, self.blend.alpha.op) = (BlendOp::parse(color)?, BlendOp::parse(alpha)?);
        Ok(())
    }

    /// Each pair is the factor of the source and that of the destination.
    pub fn set_blend_factors(&mut self, color: [u32; 2], alpha: [u32; 2]) -> Result {
        let with = |equation, [source, destination]: [u32; 2]| -> Result<_> {
            Ok(BlendEquation {
                source: Named::parse(source)?,
                destination: Named::parse(destination)?,
                ..equation
            })
        };
        self.blend = Blend { color: with(self.blend.color, color)?, alpha: with(self.blend.alpha, alpha)? };
        Ok(())
    }

    fn change_stencil(&mut self, face: u32, change: impl Fn(&mut Stencil)) -> Result {
        let faces = match Cull::parse(face)? {
            Cull::Front => 0..1,
            Cull::Back => 1..2,
            Cull::Both | Cull::None => 0..2,
        };
        self.stencil[faces].iter_mut().for_each(change);
        Ok(())
    }

    pub fn set_stencil_test(&mut self, face: u32, compare: u32, reference: i32, read_mask: u32) -> Result {
        let compare = Compare::parse(compare)?;
        self.change_stencil(face, |stencil| *stencil = Stencil { compare, reference, read_mask, ..*stencil })
    }

    pub fn set_stencil_operations(&mut self, face: u32, [fail, depth_fail, pass]: [u32; 3]) -> Result {
        let operations = [StencilOp::parse(fail)?, StencilOp::parse(depth_fail)?, StencilOp::parse(pass)?];
        self.change_stencil(face, |stencil| stencil.operations = operations)
    }

    pub fn set_stencil_mask(&mut self, face: u32, mask: u32) -> Result {
        self.change_stencil(face, |stencil| stencil.write_mask = mask)
    }

    pub fn set_hint(&mut self, target: u32, mode: u32) -> Result {
        ensure!(matches!(mode, FASTEST | NICEST | DONT_CARE), INVALID_ENUM, "{mode:#06x} is not a hint mode");
        match target {
            GENERATE_MIPMAP_HINT => self.mipmap_hint = mode,
            FRAGMENT_SHADER_DERIVATIVE_HINT => self.derivative_hint = mode,
            _ => return unknown(target, "a hint"),
        }
        Ok(())
    }

    pub fn get(&self, name: u32) -> Option<Values> {
        let area = |area: Rect| Values::of([area.x, area.y, area.width as i32, area.height as i32]);
        let [front, back] = &self.stencil;
        Some(match name {
            VIEWPORT => area(self.viewport),
            SCISSOR_BOX => area(self.scissor),
            DEPTH_RANGE => Values::of(self.depth_range.map(Value::Normalized)),
            CULL_FACE_MODE => self.cull.name().into(),
            FRONT_FACE => self.front_face.name().into(),
            POLYGON_OFFSET_FACTOR => self.depth_bias.factor.into(),
            POLYGON_OFFSET_UNITS => self.depth_bias.units.into(),
            LINE_WIDTH => self.line_width.into(),
            SAMPLE_COVERAGE_VALUE => self.coverage.share.into(),
            SAMPLE_COVERAGE_INVERT => self.coverage.invert.into(),
            STENCIL_FUNC => front.compare.name().into(),
            STENCIL_REF => front.reference.into(),
            STENCIL_VALUE_MASK => Value::Mask(front.read_mask).into(),
            STENCIL_WRITEMASK => Value::Mask(front.write_mask).into(),
            STENCIL_FAIL => front.operations[0].name().into(),
            STENCIL_PASS_DEPTH_FAIL => front.operations[1].name().into(),
            STENCIL_PASS_DEPTH_PASS => front.operations[2].name().into(),
            STENCIL_BACK_FUNC => back.compare.name().into(),
            STENCIL_BACK_REF => back.reference.into(),
            STENCIL_BACK_VALUE_MASK => Value::Mask(back.read_mask).into(),
            STENCIL_BACK_WRITEMASK => Value::Mask(back.write_mask).into(),
            STENCIL_BACK_FAIL => back.operations[0].name().into(),
            STENCIL_BACK_PASS_DEPTH_FAIL => back.operations[1].name().into(),
            STENCIL_BACK_PASS_DEPTH_PASS => back.operations[2].name().into(),
            DEPTH_FUNC => self.depth.compare.name().into(),
            DEPTH_WRITEMASK => self.depth.write.into(),
            BLEND_EQUATION_RGB => self.blend.color.op.name().into(),
            BLEND_EQUATION_ALPHA => self.blend.alpha.op.name().into(),
            BLEND_SRC_RGB => self.blend.color.source.name().into(),
            BLEND_SRC_ALPHA => self.blend.alpha.source.name().into(),
            BLEND_DST_RGB => self.blend.color.destination.name().into(),
            BLEND_DST_ALPHA => self.blend.alpha.destination.name().into(),
            BLEND_COLOR => Values::of(self.blend_color.map(Value::Normalized)),
            COLOR_WRITEMASK => Values::of(self.color_mask),
            COLOR_CLEAR_VALUE => Values::of(self.clear_color.map(Value::Normalized)),
            DEPTH_CLEAR_VALUE => Value::Normalized(self.clear_depth).into(),
            STENCIL_CLEAR_VALUE => self.clear_stencil.into(),
            GENERATE_MIPMAP_HINT => self.mipmap_hint.into(),
            FRAGMENT_SHADER_DERIVATIVE_HINT => self.derivative_hint.into(),
            _ => return None,
        })
    }
}

impl Gl {
    /// The fixed-function state, for a change that draws must see.
    pub fn raster_mut(&mut self) -> &mut Raster {
        self.dirty.mark(Dirty::RASTER);
        &mut self.raster
    }

    /// `None` if the capability is not one of the raster state's.
    pub fn set_raster_capability(&mut self, name: u32, on: bool) -> Option<()> {
        let bit = capability_bit(name)?;
        let enabled = &mut self.raster_mut().enabled;
        *enabled = if on { *enabled | bit } else { *enabled & !bit };
        Some(())
    }

    pub fn raster_capability(&self, name: u32) -> Option<bool> {
        capability_bit(name).map(|_| self.raster.has(name))
    }
}
