//! The kernels on either side of the tessellator.
//!
//! In the control kernel the invocations of a patch are neighbouring lanes of one step. They move together, so a
//! barrier has nothing to do. The lanes of the evaluation kernel are vertices, of any patches.

use quadrille_ir::{Builder, F32, I32, Memory, Ptr};
use quadrille_shader::hir::{BuiltinVariable, Domain};
use quadrille_shader::{Program, Stage};

use super::VertexKey;
use super::abi::{ControlArgs, EvaluationArgs, PatchHeader};
use super::access::{bindings, field, fixed, for_each_step};
use super::output::store_outputs;
use crate::lower::{self, Bindings, Input, Limits, LowerError, PatchBindings, PatchLayout, Patches};

pub fn control(b: &Builder, program: &Program, key: &VertexKey, limits: Limits) -> Result<(), LowerError> {
    let (args, vertices) = (b.args(), program.patch_vertices().unwrap_or(1));
    let bindings = bindings(field!(args, ControlArgs, shader), &key.samplers, limits);
    let (count, input_vertices) = (
        fixed::<I32>(field!(args, ControlArgs, count)),
        fixed::<I32>(field!(args, ControlArgs, input_vertices)),
    );
    let (given, made) =
        (PatchLayout::before(program, Stage::TessControl), PatchLayout::after(program, Stage::TessControl));
    let in_step = b.lanes() / vertices;
    let (first, mut result) = (b.var(0), Ok(()));
    b.repeat(|| {
        let left = count - first.get();
        b.keep_going(left.gt(0));
        let nth = b.lanes_i32(|lane| (lane / vertices) as i32);
        let live = nth.lt(left.min(in_step as i32));
        let patch = first.get() + nth.min(left - 1);
        let inputs = Patches {
            start: fixed(field!(args, ControlArgs, inputs)),
            offsets: patch * ((input_vertices * given.vertex as i32 + given.head as i32) << 2),
            vertices: input_vertices,
        };
        let outputs = Patches {
            start: fixed(field!(args, ControlArgs, outputs)),
            offsets: patch * (4 * made.words(vertices) as i32),
            vertices: b.u32(vertices),
        };
        let input = |input| match input {
            Input::Builtin(BuiltinVariable::InvocationId, _) => b.lanes_i32(|lane| (lane % vertices) as i32),
            input => of_patch(inputs, input),
        };
        let bindings = Bindings { patches: Some(PatchBindings { inputs, outputs }), ..bindings };
        result = lower::lower(b, program, Stage::TessControl, &bindings, live, &input).map(drop);
        first.set(first.get() + in_step as i32);
    });
    result
}

pub fn evaluation(b: &Builder, program: &Program, key: &VertexKey, limits: Limits) -> Result<(), LowerError> {
    let (args, stage) = (b.args(), Stage::TessEvaluation);
    let bindings = bindings(field!(args, EvaluationArgs, shader), &key.samplers, limits);
    let has_third = program.tessellation().is_some_and(|layout| layout.domain == Domain::Triangles);
    let mut result = Ok(());
    for_each_step(fixed(field!(args, EvaluationArgs, count)), |first, live| {
        let row = |list| (fixed::<Ptr>(list) + (first << 2)).load_lanes::<I32>(Memory::Fixed);
        let inputs = Patches {
            start: fixed(field!(args, EvaluationArgs, patches)),
            offsets: row(field!(args, EvaluationArgs, patch_offsets)),
            vertices: match program.patch_vertices() {
                Some(vertices) => b.u32(vertices),
                None => fixed(field!(args, EvaluationArgs, patch_vertices)),
            },
        };
        let [u, v] = [field!(args, EvaluationArgs, u), field!(args, EvaluationArgs, v)]
            .map(|list| row(list).as_float());
        let coordinates: [F32; 3] = [u, v, if has_third { 1.0 - u - v } else { b.f32(0.0) }];
        let input = |input| match input {
            Input::Builtin(BuiltinVariable::TessCoord, axis) => coordinates[axis as usize].to_bits(),
            input => of_patch(inputs, input),
        };
        let bindings = Bindings { patches: Some(PatchBindings { inputs, outputs: inputs }), ..bindings };
        result = lower::lower(b, program, stage, &bindings, live, &input).map(|outputs| {
            store_outputs(
                program,
                stage,
                key.output,
                field!(args, EvaluationArgs, output),
                first,
                live,
                &outputs,
            )
        });
    });
    result
}

/// The built-in inputs that both stages have.
fn of_patch(patches: Patches<'_>, input: Input) -> I32<'_> {
    match input {
        Input::PrimitiveId => {
            field!(patches.start, PatchHeader, primitive_id).gather(patches.offsets, Memory::Fixed)
        }
        Input::Builtin(BuiltinVariable::PatchVerticesIn, _) => patches.vertices,
        _ => patches.start.builder().i32(0),
    }
}
