//! The vertex kernel: shades a batch of fetched vertices, for the window or for the next stage.

use quadrille_ir::{Builder, I32, Memory, Ptr};
use quadrille_shader::hir::BuiltinVariable;
use quadrille_shader::{Program, Stage};
use quadrille_types::second_slot;

use super::VertexKey;
use super::abi::{BATCH, VertexArgs, VertexInputs};
use super::access::{bindings, field, fixed, for_each_step};
use super::output::store_outputs;
use crate::lower::{self, Input, Limits, LowerError};

pub fn build(b: &Builder, program: &Program, key: &VertexKey, limits: Limits) -> Result<(), LowerError> {
    let args = b.args();
    let bindings = bindings(field!(args, VertexArgs, shader), &key.samplers, limits);
    let mut result = Ok(());
    for_each_step(fixed(field!(args, VertexArgs, count)), |first, live| {
        let inputs = fixed::<Ptr>(field!(args, VertexArgs, inputs));
        let shaded =
            lower::lower(b, program, Stage::Vertex, &bindings, live, &|input| read(inputs, first, input));
        let args = field!(args, VertexArgs, output);
        result = shaded
            .map(|outputs| store_outputs(program, Stage::Vertex, key.output, args, first, live, &outputs));
    });
    result
}

/// The lanes of the step that begins at vertex `first` of the batch.
fn read<'b>(inputs: Ptr<'b>, first: I32<'b>, input: Input) -> I32<'b> {
    let rows = inputs + (first << 2);
    let row = match input {
        Input::Attribute { location, component } => {
            let (location, word) = (location as usize, component as usize);
            let slot = if word < 4 { location } else { second_slot(location) };
            field!(rows, VertexInputs, attributes) + (slot * 4 + word % 4) * BATCH * 4
        }
        Input::VertexId => field!(rows, VertexInputs, vertex_ids),
        Input::InstanceId => field!(rows, VertexInputs, instance_ids),
        Input::Builtin(BuiltinVariable::BaseVertex, _) => {
            return fixed(field!(inputs, VertexInputs, draw.base_vertex));
        }
        Input::Builtin(BuiltinVariable::BaseInstance, _) => {
            return fixed(field!(inputs, VertexInputs, draw.base_instance));
        }
        Input::Builtin(BuiltinVariable::DrawId, _) => return fixed(field!(inputs, VertexInputs, draw.id)),
        _ => return inputs.builder().i32(0),
    };
    row.load_lanes(Memory::Fixed)
}
