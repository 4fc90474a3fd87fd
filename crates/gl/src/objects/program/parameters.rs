//! `glGetProgramiv`.

use quadrille_glsl::Program as Linked;
use quadrille_glsl::hir::{Domain, Spacing, Winding};

use super::resources::{Interface, Resources};
use super::shader::buffer_length;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::state::Gl;
use crate::state::value::Values;
use crate::translate::enums::{Named, named};

named! {
    Domain, "a tessellation mode": TRIANGLES Triangles, QUADS Quads, ISOLINES Isolines;
    Spacing, "a spacing": EQUAL Equal, FRACTIONAL_EVEN FractionalEven, FRACTIONAL_ODD FractionalOdd;
    Winding, "a vertex order": CCW CounterClockwise, CW Clockwise;
}

/// What a stage's layout qualifiers say.
fn layout(linked: Option<&Linked>, name: u32) -> Result<Values> {
    let geometry = linked.and_then(Linked::geometry);
    let tessellation = linked.and_then(Linked::tessellation);
    let values = match name {
        GEOMETRY_VERTICES_OUT => geometry.map(|layout| layout.max_vertices.into()),
        GEOMETRY_INPUT_TYPE => geometry.map(|layout| layout.input.name().into()),
        GEOMETRY_OUTPUT_TYPE => geometry.map(|layout| layout.output.name().into()),
        GEOMETRY_SHADER_INVOCATIONS => geometry.map(|layout| layout.invocations.into()),
        TESS_CONTROL_OUTPUT_VERTICES => linked.and_then(Linked::patch_vertices).map(Values::from),
        TESS_GEN_MODE => tessellation.map(|layout| layout.domain.name().into()),
        TESS_GEN_SPACING => tessellation.map(|layout| layout.spacing.name().into()),
        TESS_GEN_VERTEX_ORDER => tessellation.map(|layout| layout.winding.name().into()),
        TESS_GEN_POINT_MODE => tessellation.map(|layout| layout.point_mode.into()),
        COMPUTE_WORK_GROUP_SIZE => linked.and_then(Linked::workgroup_size).map(Values::of),
        _ => return unknown(name, "a program parameter"),
    };
    values.ok_or_else(|| error!(INVALID_OPERATION, "no shader that has the parameter {name:#06x} is linked"))
}

impl Gl {
    pub fn program_parameter(&self, name: u32, parameter: u32) -> Result<Values> {
        let mut programs = self.programs();
        let deleted = programs.object(name)?.deleted;
        let program = programs.program(name)?;
        let linked = program.executable.as_ref().map(|executable| executable.linked());
        let list = |interface| Resources::new(program.executable.clone(), interface);
        let (count, longest) =
            (|interface| Ok(list(interface)?.count()), |interface| Ok(list(interface)?.longest_name()));
        let number: Result<usize> = match parameter {
            DELETE_STATUS => Ok(deleted.into()),
            LINK_STATUS => Ok(linked.is_some().into()),
            COMPLETION_STATUS_KHR => Ok(1),
            VALIDATE_STATUS => Ok(program.validated.into()),
            INFO_LOG_LENGTH => Ok(buffer_length(&program.log)),
            ATTACHED_SHADERS => Ok(program.attached().len()),
            PROGRAM_SEPARABLE => Ok((linked.is_some() && program.options.separable).into()),
            PROGRAM_BINARY_RETRIEVABLE_HINT => Ok(program.linked_binary_hint.into()),
            PROGRAM_BINARY_LENGTH => Ok(program.binary().map_or(0, |binary| binary.len())),
            ACTIVE_ATTRIBUTES => count(Interface::Attribute),
            ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(Interface::Attribute),
            ACTIVE_UNIFORMS => count(Interface::Uniform),
            ACTIVE_UNIFORM_MAX_LENGTH => longest(Interface::Uniform),
            ACTIVE_UNIFORM_BLOCKS => count(Interface::UniformBlock),
            ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => longest(Interface::UniformBlock),
            ACTIVE_ATOMIC_COUNTER_BUFFERS => count(Interface::CounterBuffer),
            TRANSFORM_FEEDBACK_VARYINGS => count(Interface::FeedbackVarying),
            TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => longest(Interface::FeedbackVarying),
            TRANSFORM_FEEDBACK_BUFFER_MODE => {
                Ok(linked.map(|linked| linked.feedback_mode).unwrap_or_default().name() as usize)
            }
            _ => return layout(linked, parameter),
        };
        number.map(Values::from)
    }
}
