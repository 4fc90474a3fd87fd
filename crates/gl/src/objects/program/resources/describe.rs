//! Makes the entries of each list from a linked program.

use quadrille_glsl::Program;
use quadrille_glsl::program::{BasicType, FeedbackGap, StageVariable, Uniform, UniformPlace};

use super::types::type_name;
use super::{Interface, Resource, Resources};
use crate::names::gl::NONE;

impl<'a> Resource<'a> {
    fn variable(name: &'a str, ty: BasicType, array_length: Option<u32>) -> Self {
        Self {
            name,
            is_array: array_length.is_some(),
            type_name: type_name(ty),
            elements: array_length.unwrap_or(1),
            locations_each: 1,
            ..Self::default()
        }
    }

    fn uniform(uniform: &'a Uniform, location: Option<u32>) -> Self {
        let location = location.filter(|_| !uniform.name.starts_with("gl_"));
        let plain = Self {
            location,
            stages: uniform.stages,
            ..Self::variable(&uniform.name, uniform.ty, uniform.array_length)
        };
        match uniform.place {
            UniformPlace::Block { block, offset, array_stride, matrix_stride, row_major } => Self {
                block: Some(block),
                offset: Some(offset),
                array_stride: Some(array_stride),
                matrix_stride: Some(matrix_stride),
                row_major,
                ..plain
            },
            UniformPlace::Counter { buffer, offset } => Self {
                buffer: Some(buffer),
                offset: Some(offset),
                array_stride: Some(uniform.array_length.map_or(0, |_| 4)),
                matrix_stride: Some(0),
                ..plain
            },
            UniformPlace::Words(_) | UniformPlace::Sampler(_) | UniformPlace::Image(_) => plain,
        }
    }

    fn of_stage(own: &'a StageVariable) -> Self {
        Self {
            location: own.location,
            locations_each: own.locations_each,
            component: own.component,
            color_index: own.index,
            is_patch: own.is_patch,
            ..Self::variable(&own.name, BasicType::Numeric(own.ty), own.array_length)
        }
    }

    /// Whether it is one of the names that leave a gap among the captured varyings.
    pub(super) fn is_gap(&self, interface: Interface) -> bool {
        interface == Interface::FeedbackVarying && FeedbackGap::components_of(self.name).is_some()
    }
}

/// The binding points that a program captures into.
fn feedback_buffers(linked: &Program) -> impl Iterator<Item = u32> {
    (0..).zip(&linked.feedback_buffers).filter(|(_, buffer)| buffer.stride > 0).map(|(binding, _)| binding)
}

/// The list has the names as they were given, with the gaps among them.
fn captured(linked: &Program, index: u32) -> Option<Resource<'_>> {
    let gaps_before = linked.feedback_gaps.partition_point(|gap| gap.position < index);
    if let Some(gap) = linked.feedback_gaps.get(gaps_before).filter(|gap| gap.position == index) {
        let offset = (gap.components > 0).then_some(gap.offset);
        return Some(Resource {
            name: gap.name(),
            type_name: NONE,
            elements: gap.components,
            offset,
            ..Resource::default()
        });
    }
    let own = linked.feedback.get(index as usize - gaps_before)?;
    Some(Resource {
        elements: own.elements,
        offset: Some(own.offset),
        buffer: Some(feedback_buffers(linked).take_while(|&binding| binding < own.buffer).count() as u32),
        ..Resource::variable(&own.name, BasicType::Numeric(own.ty), None)
    })
}

impl Resources {
    pub(super) fn describe(&self, index: u32) -> Option<Resource<'_>> {
        let (executable, at) = (self.executable.as_deref()?, index as usize);
        let (linked, blank) = (executable.linked(), Resource::default());
        Some(match self.interface {
            Interface::Uniform => Resource::uniform(linked.uniforms.get(at)?, executable.first_locations[at]),
            Interface::Input | Interface::Output => {
                let stages = executable.stages().members();
                let stage = if self.interface == Interface::Input { stages.min() } else { stages.max() };
                Resource { stages: stage?.into(), ..Resource::of_stage(self.variables.get(at)?) }
            }
            Interface::Attribute => {
                Resource { is_array: false, ..Resource::of_stage(self.variables.get(at)?) }
            }
            Interface::UniformBlock => {
                let (own, binding) = (linked.blocks.get(at)?, executable.values().block_bindings[at].into());
                let members = own.uniforms.clone().collect();
                Resource { name: &own.name, binding, bytes: own.size, members, stages: own.named_by, ..blank }
            }
            Interface::StorageBlock => {
                let (own, binding) =
                    (linked.storage_blocks.get(at)?, executable.values().storage_bindings[at].into());
                let members = own.variables.clone().collect();
                Resource { name: &own.name, binding, bytes: own.size, members, stages: own.named_by, ..blank }
            }
            Interface::CounterBuffer => {
                let own = linked.counter_buffers.get(at)?;
                let members = own.uniforms.clone();
                Resource { binding: own.binding, bytes: own.size, members, stages: own.stages, ..blank }
            }
            Interface::BufferVariable => {
                let own = linked.buffer_variables.get(at)?;
                Resource {
                    block: Some(own.block),
                    offset: Some(own.offset),
                    array_stride: Some(own.array_stride),
                    matrix_stride: Some(own.matrix_stride),
                    row_major: own.row_major,
                    top_level_length: own.top_level_length,
                    top_level_stride: own.top_level_stride,
                    stages: own.stages,
                    ..Resource::variable(&own.name, BasicType::Numeric(own.ty), own.array_length)
                }
            }
            Interface::FeedbackVarying => captured(linked, index)?,
            Interface::FeedbackBuffer => {
                let binding = feedback_buffers(linked).nth(at)?;
                let varyings = (0..).map_while(|position| Some((position, captured(linked, position)?)));
                let members = varyings
                    .filter(|(_, own)| own.buffer == Some(index))
                    .map(|(position, _)| position)
                    .collect();
                Resource {
                    binding,
                    bytes: linked.feedback_buffers[binding as usize].stride,
                    members,
                    ..blank
                }
            }
            Interface::Subroutine(stage) => Resource {
                name: &linked.stage(stage)?.subroutines.iter().find(|own| own.index == index)?.name,
                ..blank
            },
            Interface::SubroutineUniform(stage) => {
                let own = linked.stage(stage)?.subroutine_uniforms.get(at)?;
                Resource {
                    name: &own.name,
                    is_array: own.array_length.is_some(),
                    elements: own.array_length.unwrap_or(1),
                    location: Some(own.location),
                    locations_each: 1,
                    members: own.compatible.clone(),
                    ..blank
                }
            }
        })
    }
}
