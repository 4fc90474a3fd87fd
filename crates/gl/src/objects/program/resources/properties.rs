//! `glGetProgramResourceiv`: the properties of an entry, and the lists that have each (OpenGL 4.5, table 7.2).

use quadrille_glsl::Stage;

use super::{Interface, Resource, Resources, or_minus_one};
use crate::dispatch::Api;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::value::Values;

impl Resource<'_> {
    pub(super) fn property(&self, interface: Interface, name: u32) -> Result<Values> {
        use Interface::*;
        let is_varying = matches!(interface, Input | Output);
        let is_laid_out = matches!(interface, Uniform | BufferVariable);
        let is_typed = is_varying || is_laid_out || interface == FeedbackVarying;
        let is_choice = matches!(interface, SubroutineUniform(_));
        let is_buffer = interface.has_members() && interface != FeedbackBuffer;
        let optional = |value| Values::from(or_minus_one(value));
        let (is_offered, values) = match name {
            NAME_LENGTH => (interface.has_names(), self.name_length().into()),
            TYPE => (is_typed, self.type_name.into()),
            ARRAY_SIZE => (is_typed || is_choice, self.elements.into()),
            OFFSET => (is_laid_out || interface == FeedbackVarying, optional(self.offset)),
            BLOCK_INDEX => (is_laid_out, optional(self.block)),
            ARRAY_STRIDE => (is_laid_out, optional(self.array_stride)),
            MATRIX_STRIDE => (is_laid_out, optional(self.matrix_stride)),
            IS_ROW_MAJOR => (is_laid_out, self.row_major.into()),
            ATOMIC_COUNTER_BUFFER_INDEX => (interface == Uniform, optional(self.buffer)),
            BUFFER_BINDING => (interface.has_members(), self.binding.into()),
            BUFFER_DATA_SIZE => (is_buffer, self.bytes.into()),
            NUM_ACTIVE_VARIABLES => (interface.has_members(), self.members.len().into()),
            ACTIVE_VARIABLES => (interface.has_members(), Values::of(self.members.iter().copied())),
            NUM_COMPATIBLE_SUBROUTINES => (is_choice, self.members.len().into()),
            COMPATIBLE_SUBROUTINES => (is_choice, Values::of(self.members.iter().copied())),
            REFERENCED_BY_VERTEX_SHADER..=REFERENCED_BY_COMPUTE_SHADER => {
                let stage = Stage::ALL[(name - REFERENCED_BY_VERTEX_SHADER) as usize];
                (is_varying || is_laid_out || is_buffer, self.stages.has(stage).into())
            }
            TOP_LEVEL_ARRAY_SIZE => (interface == BufferVariable, self.top_level_length.into()),
            TOP_LEVEL_ARRAY_STRIDE => (interface == BufferVariable, self.top_level_stride.into()),
            LOCATION => (is_varying || is_choice || interface == Uniform, optional(self.location)),
            LOCATION_INDEX => (interface == Output, optional(self.color_index)),
            LOCATION_COMPONENT => (is_varying, self.component.into()),
            IS_PER_PATCH => (is_varying, self.is_patch.into()),
            TRANSFORM_FEEDBACK_BUFFER_INDEX => (interface == FeedbackVarying, optional(self.buffer)),
            TRANSFORM_FEEDBACK_BUFFER_STRIDE => (interface == FeedbackBuffer, self.bytes.into()),
            _ => return unknown(name, "a property of a resource"),
        };
        ensure!(is_offered, INVALID_OPERATION, "the interface does not have the property {name:#06x}");
        Ok(values)
    }
}

impl Resources {
    pub fn properties(&self, api: Api, index: u32, names: &[u32]) -> Result<Values> {
        ensure!(!names.is_empty(), INVALID_VALUE, "no property is asked for");
        let (resource, mut all) = (self.get(index)?, Values::default());
        for &name in names {
            api.check(name)?;
            all.0.extend(resource.property(self.interface, name)?.0);
        }
        Ok(all)
    }
}
