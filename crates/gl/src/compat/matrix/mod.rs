//! The matrix stacks, and the rest of what `GL_TRANSFORM_BIT` covers.

mod math;

pub use math::{Matrix, Vec3, Vec4, cross, dot, extend, normalize, xyz};
use quadrille_shader::Stage;
use quadrille_types::limits::MAX_CLIP_DISTANCES;

use super::{Changes, MAX_TEXTURE_COORDS};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::draw::Dirty;

const MAX_STACK_DEPTH: usize = 32;
/// Those that only assembly programs read.
const PROGRAM_MATRICES: usize = 8;

#[derive(Clone)]
pub struct Transform {
    pub matrix_mode: u32,
    /// In eye coordinates.
    pub clip_planes: [Vec4; MAX_CLIP_DISTANCES],
    pub normalize: bool,
    pub rescale_normal: bool,
}

impl Default for Transform {
    fn default() -> Self {
        let clip_planes = Default::default();
        Self { matrix_mode: MODELVIEW, clip_planes, normalize: false, rescale_normal: false }
    }
}

pub struct Stack {
    pub top: Matrix,
    below: Vec<Matrix>,
}

impl Default for Stack {
    fn default() -> Self {
        Self { top: Matrix::IDENTITY, below: Vec::new() }
    }
}

#[derive(Default)]
pub struct Matrices {
    pub modelview: Stack,
    pub projection: Stack,
    pub texture: [Stack; MAX_TEXTURE_COORDS],
    pub program: [Stack; PROGRAM_MATRICES],
}

fn clip_plane_index(name: u32) -> Result<usize> {
    let index = name.wrapping_sub(CLIP_PLANE0) as usize;
    if index < MAX_CLIP_DISTANCES { Ok(index) } else { unknown(name, "a clip plane") }
}

impl Gl {
    /// The stack that a matrix mode names, and what changes with its top.
    #[inline]
    fn stack(&mut self, mode: u32) -> Result<(&mut Stack, Changes)> {
        let unit = if mode == TEXTURE { self.active_coordinate_unit()? } else { 0 };
        let matrices = &mut self.compat.matrices;
        Ok(match mode {
            MODELVIEW => (&mut matrices.modelview, Changes::MODELVIEW),
            PROJECTION => (&mut matrices.projection, Changes::PROJECTION),
            TEXTURE => (&mut matrices.texture[unit], Changes::TEXTURING | Changes::KEY),
            _ => match matrices.program.get_mut(mode.wrapping_sub(MATRIX0_ARB) as usize) {
                Some(stack) => (stack, Changes::PROGRAM_MATRICES),
                None => return unknown(mode, "a matrix mode"),
            },
        })
    }

    #[inline]
    fn change_stack(&mut self, change: impl FnOnce(&mut Stack) -> Result) -> Result {
        let (stack, changes) = self.stack(self.compat.transform.matrix_mode)?;
        change(stack)?;
        self.compat.changes |= changes;
        if changes == Changes::PROJECTION && self.uses_assembly(Stage::Vertex) {
            // The runtime's state may hold the clip planes in clip space.
            self.dirty.mark(Dirty::RASTER);
        }
        Ok(())
    }

    pub fn set_matrix_mode(&mut self, mode: u32) -> Result {
        if mode != TEXTURE {
            self.stack(mode)?;
        }
        self.compat.transform.matrix_mode = mode;
        Ok(())
    }

    pub fn load_matrix(&mut self, matrix: &Matrix) -> Result {
        self.change_stack(|stack| {
            stack.top = *matrix;
            Ok(())
        })
    }

    pub fn multiply_matrix(&mut self, matrix: &Matrix) -> Result {
        self.change_stack(|stack| {
            stack.top = &stack.top * matrix;
            Ok(())
        })
    }

    pub fn frustum(&mut self, bounds @ [left, right, bottom, top, near, far]: [f64; 6]) -> Result {
        ensure!(
            near > 0.0 && far > 0.0,
            INVALID_VALUE,
            "the near and far planes must be in front of the eye"
        );
        ensure!(left != right && bottom != top && near != far, INVALID_VALUE, "the frustum is empty");
        self.multiply_matrix(&Matrix::frustum(bounds))
    }

    pub fn orthographic(&mut self, bounds @ [left, right, bottom, top, near, far]: [f64; 6]) -> Result {
        ensure!(left != right && bottom != top && near != far, INVALID_VALUE, "the box is empty");
        self.multiply_matrix(&Matrix::orthographic(bounds))
    }

    pub fn push_matrix(&mut self) -> Result {
        let (stack, _) = self.stack(self.compat.transform.matrix_mode)?;
        let has_room = stack.below.len() + 1 < MAX_STACK_DEPTH;
        ensure!(has_room, STACK_OVERFLOW, "a matrix stack holds {MAX_STACK_DEPTH} matrices");
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> Result {
        self.change_stack(|stack| {
            stack.top = stack.below.pop().ok_or_else(|| error!(STACK_UNDERFLOW, "no matrix was pushed"))?;
            Ok(())
        })
    }

    pub fn set_clip_plane(&mut self, name: u32, plane: Vec4) -> Result {
        let compat = &mut *self.compat;
        compat.transform.clip_planes[clip_plane_index(name)?] =
            compat.matrices.modelview.top.transform_plane(plane);
        compat.changes |= Changes::CLIP_PLANES;
        self.dirty.mark(Dirty::RASTER);
        Ok(())
    }

    pub fn clip_plane(&self, name: u32) -> Result<Values> {
        Ok(Values::of(self.compat.transform.clip_planes[clip_plane_index(name)?]))
    }

    pub(super) fn matrix_state(&mut self, name: u32) -> Result<Option<Values>> {
        let current = self.compat.transform.matrix_mode;
        let matrix = |stack: &Stack| Values::of(stack.top.elements());
        let transpose = |stack: &Stack| Values::of(stack.top.transpose().elements());
        let bits =
            |stack: &Stack| Values::of(stack.top.elements().map(|element| element.to_bits().cast_signed()));
        let depth = |stack: &Stack| Values::from(stack.below.len() + 1);
        Ok(Some(match name {
            MATRIX_MODE => current.into(),
            MODELVIEW_MATRIX => matrix(self.stack(MODELVIEW)?.0),
            PROJECTION_MATRIX => matrix(self.stack(PROJECTION)?.0),
            TEXTURE_MATRIX => matrix(self.stack(TEXTURE)?.0),
            MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES => bits(self.stack(MODELVIEW)?.0),
            PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES => bits(self.stack(PROJECTION)?.0),
            TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES => bits(self.stack(TEXTURE)?.0),
            CURRENT_MATRIX_ARB => matrix(self.stack(current)?.0),
            TRANSPOSE_MODELVIEW_MATRIX => transpose(self.stack(MODELVIEW)?.0),
            TRANSPOSE_PROJECTION_MATRIX => transpose(self.stack(PROJECTION)?.0),
            TRANSPOSE_TEXTURE_MATRIX => transpose(self.stack(TEXTURE)?.0),
            TRANSPOSE_CURRENT_MATRIX_ARB => transpose(self.stack(current)?.0),
            MODELVIEW_STACK_DEPTH => depth(self.stack(MODELVIEW)?.0),
            PROJECTION_STACK_DEPTH => depth(self.stack(PROJECTION)?.0),
            TEXTURE_STACK_DEPTH => depth(self.stack(TEXTURE)?.0),
            CURRENT_MATRIX_STACK_DEPTH_ARB => depth(self.stack(current)?.0),
            MAX_MODELVIEW_STACK_DEPTH
            | MAX_PROJECTION_STACK_DEPTH
            | MAX_TEXTURE_STACK_DEPTH
            | MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB => MAX_STACK_DEPTH.into(),
            MAX_PROGRAM_MATRICES_ARB => PROGRAM_MATRICES.into(),
            _ => return Ok(None),
        }))
    }
}
