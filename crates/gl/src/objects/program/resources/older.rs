//! The queries that came before `glGetProgramResourceiv`, each in terms of it.

use quadrille_glsl::Stage;

use super::{Interface, Resources};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;

/// What `glGetActive*` gives.
pub struct Variable {
    pub name: String,
    pub type_name: u32,
    pub size: u32,
}

/// The property that a parameter of one of those queries stands for.
fn property(interface: Interface, parameter: u32) -> Result<u32> {
    use Interface::{CounterBuffer, SubroutineUniform, Uniform, UniformBlock};
    Ok(match (interface, parameter) {
        (Uniform, UNIFORM_TYPE) => TYPE,
        (Uniform | SubroutineUniform(_), UNIFORM_SIZE) => ARRAY_SIZE,
        (Uniform | SubroutineUniform(_), UNIFORM_NAME_LENGTH) => NAME_LENGTH,
        (Uniform, UNIFORM_BLOCK_INDEX) => BLOCK_INDEX,
        (Uniform, UNIFORM_OFFSET) => OFFSET,
        (Uniform, UNIFORM_ARRAY_STRIDE) => ARRAY_STRIDE,
        (Uniform, UNIFORM_MATRIX_STRIDE) => MATRIX_STRIDE,
        (Uniform, UNIFORM_IS_ROW_MAJOR) => IS_ROW_MAJOR,
        (Uniform, UNIFORM_ATOMIC_COUNTER_BUFFER_INDEX) => ATOMIC_COUNTER_BUFFER_INDEX,
        (SubroutineUniform(_), NUM_COMPATIBLE_SUBROUTINES | COMPATIBLE_SUBROUTINES) => parameter,
        (UniformBlock, UNIFORM_BLOCK_NAME_LENGTH) => NAME_LENGTH,
        (UniformBlock, UNIFORM_BLOCK_BINDING) | (CounterBuffer, ATOMIC_COUNTER_BUFFER_BINDING) => {
            BUFFER_BINDING
        }
        (UniformBlock, UNIFORM_BLOCK_DATA_SIZE) | (CounterBuffer, ATOMIC_COUNTER_BUFFER_DATA_SIZE) => {
            BUFFER_DATA_SIZE
        }
        (UniformBlock, UNIFORM_BLOCK_ACTIVE_UNIFORMS)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS) => NUM_ACTIVE_VARIABLES,
        (UniformBlock, UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES) => ACTIVE_VARIABLES,
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_VERTEX_SHADER) => REFERENCED_BY_VERTEX_SHADER,
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_CONTROL_SHADER) => {
            REFERENCED_BY_TESS_CONTROL_SHADER
        }
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_EVALUATION_SHADER) => {
            REFERENCED_BY_TESS_EVALUATION_SHADER
        }
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_GEOMETRY_SHADER) => {
            REFERENCED_BY_GEOMETRY_SHADER
        }
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_FRAGMENT_SHADER) => {
            REFERENCED_BY_FRAGMENT_SHADER
        }
        (UniformBlock, UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER)
        | (CounterBuffer, ATOMIC_COUNTER_BUFFER_REFERENCED_BY_COMPUTE_SHADER) => REFERENCED_BY_COMPUTE_SHADER,
        _ => return unknown(parameter, "a parameter of such a resource"),
    })
}

impl Resources {
    pub fn variable(&self, index: u32) -> Result<Variable> {
        self.get(index).map(|own| Variable { name: own.name(), type_name: own.type_name, size: own.elements })
    }

    /// One parameter of each of the entries at `indices`.
    pub fn parameters(&self, indices: &[u32], parameter: u32) -> Result<Values> {
        let (name, mut all) = (property(self.interface, parameter)?, Values::default());
        for &index in indices {
            all.0.extend(self.get(index)?.property(self.interface, name)?.0);
        }
        Ok(all)
    }
}

impl Gl {
    /// The location of an input or an output, if that is one of `stage`.
    pub fn stage_location(
        &self,
        program: u32,
        interface: Interface,
        stage: Stage,
        name: &str,
    ) -> Result<i32> {
        let location = self.resources(program, interface)?.location(name)?;
        Ok(if self.executable(program)?.stages().has(stage) { location } else { -1 })
    }

    /// `glGetProgramStageiv`
    pub fn stage_parameter(&self, program: u32, stage: Stage, name: u32) -> Result<Values> {
        let subroutines = self.resources(program, Interface::Subroutine(stage))?;
        let uniforms = self.resources(program, Interface::SubroutineUniform(stage))?;
        Ok(Values::from(match name {
            ACTIVE_SUBROUTINES => subroutines.count(),
            ACTIVE_SUBROUTINE_MAX_LENGTH => subroutines.longest_name(),
            ACTIVE_SUBROUTINE_UNIFORMS => uniforms.count(),
            ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH => uniforms.longest_name(),
            ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS => {
                let code =
                    uniforms.executable.as_ref().and_then(|executable| executable.linked().stage(stage));
                code.map_or(0, |code| code.subroutine_locations as usize)
            }
            _ => return unknown(name, "a parameter of a stage"),
        }))
    }
}
