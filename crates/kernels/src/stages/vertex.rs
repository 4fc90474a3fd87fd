//! The vertex kernel: shades a batch of fetched vertices and puts them in the window.

use quadrille_ir::{Bool, Builder, F32, I32, Memory, Ptr};
use quadrille_shader::{Program, Stage};

use super::abi::{
    BATCH, GUARD_CENTRE, GUARD_RADIUS, NEEDS_CLIPPING, Positions, ROOM, VertexArgs, VertexInputs,
    WindowVertex,
};
use super::access::{bindings, field, fixed, fixed_words, for_each_step, store_structures};
use super::{VaryingLayout, VertexKey, VertexWord};
use crate::lower::{self, Input, Limits, LowerError, Outputs};

pub fn build(b: &Builder, program: &Program, key: &VertexKey, limits: Limits) -> Result<(), LowerError> {
    let args = b.args();
    let bindings = bindings(field!(args, VertexArgs, shader), &key.samplers, limits);
    let mut result = Ok(());
    for_each_step(fixed(field!(args, VertexArgs, count)), |first, live| {
        let inputs = fixed::<Ptr>(field!(args, VertexArgs, inputs)) + (first << 2);
        result = lower::lower(b, program, Stage::Vertex, &bindings, live, &|input| read(inputs, input)).map(
            |outputs| {
                store_position(args, first, live, program, &outputs);
                store_varyings(args, first, &VaryingLayout::new(program), &outputs);
            },
        );
    });
    result
}

fn read(inputs: Ptr<'_>, input: Input) -> I32<'_> {
    let row = match input {
        Input::Attribute { location, component } => {
            field!(inputs, VertexInputs, attributes)
                + (location as usize * 4 + component as usize) * BATCH * 4
        }
        Input::VertexId => field!(inputs, VertexInputs, vertex_ids),
        Input::InstanceId => field!(inputs, VertexInputs, instance_ids),
        _ => return inputs.builder().i32(0),
    };
    row.load_lanes(Memory::Fixed)
}

fn store_position<'b>(
    args: Ptr<'b>,
    first: I32<'b>,
    live: Bool<'b>,
    program: &Program,
    outputs: &Outputs<'b>,
) {
    let positions = fixed::<Ptr>(field!(args, VertexArgs, positions));
    let index = first + fixed::<I32>(field!(args, VertexArgs, first));
    let rows = positions + (index << 2);
    let clip = outputs.position.map(I32::as_float);
    let distances: Vec<_> = outputs.clip_distances.iter().map(|distance| distance.as_float()).collect();
    for (row, value) in clip.into_iter().enumerate() {
        (field!(rows, Positions, clip) + row * ROOM * 4).store_lanes(value, None);
    }
    for (row, &value) in distances.iter().enumerate() {
        (field!(rows, Positions, clip_distances) + row * ROOM * 4).store_lanes(value, None);
    }
    if program.flags.writes_point_size {
        field!(rows, Positions, point_size).store_lanes(outputs.point_size, None);
    }
    let window = field!(positions, Positions, window) + (index << 4);
    store_structures(window, size_of::<WindowVertex>(), &project(args, live, clip, &distances));
}

/// The words of a [`WindowVertex`].
fn project<'b>(args: Ptr<'b>, live: Bool<'b>, clip: [F32<'b>; 4], distances: &[F32<'b>]) -> [I32<'b>; 4] {
    let b = args.builder();
    let scale: [F32; 3] = fixed_words(field!(args, VertexArgs, viewport.scale));
    let offset: [F32; 3] = fixed_words(field!(args, VertexArgs, viewport.offset));
    let w = clip[3];
    let inverse_w = 1.0 / w;
    let [x, y, z] = std::array::from_fn(|i| (clip[i] * inverse_w).mul_add(scale[i], offset[i]));

    let guarded = |value: F32<'b>| (value - GUARD_CENTRE as f32).abs().lt(GUARD_RADIUS as f32);
    let inside = guarded(x) & guarded(y) & clip[2].abs().le(w);
    let inside = distances.iter().fold(inside, |inside, distance| inside & distance.ge(0.0));
    let (x, y) = (b.var(x.round_to_int()), b.var(y.round_to_int()));
    b.when(live.and_not(inside).any(), || {
        let outside = clip[..3].iter().flat_map(|value| [value.lt(-w), value.gt(w)]);
        let outside = outside.chain(distances.iter().map(|distance| distance.lt(0.0)));
        let planes =
            outside.zip(0..).fold(b.i32(0), |planes, (out, bit)| planes | out.select::<I32>(1 << bit, 0));
        x.set(inside.select::<I32>(x.get(), NEEDS_CLIPPING));
        y.set(inside.select::<I32>(y.get(), planes));
    });
    [x.get(), y.get(), z.to_bits(), inverse_w.to_bits()]
}

fn store_varyings<'b>(args: Ptr<'b>, first: I32<'b>, layout: &VaryingLayout, outputs: &Outputs<'b>) {
    let word = |&word: &VertexWord| match word {
        VertexWord::Slot(slot) => outputs.varyings[slot as usize],
        VertexWord::Position(component) => outputs.position[component as usize],
        VertexWord::PointSize => outputs.point_size,
        VertexWord::ClipVertex(component) => {
            outputs.clip_vertex.unwrap_or(outputs.position)[component as usize]
        }
        VertexWord::Layer => outputs.layer.unwrap_or(args.builder().i32(0)),
        VertexWord::PrimitiveId => outputs.primitive_id.unwrap_or(args.builder().i32(0)),
        VertexWord::ClipDistance(index) => outputs.clip_distances[index as usize],
    };
    let stride = layout.stride() * 4;
    let address = fixed::<Ptr>(field!(args, VertexArgs, varyings)) + first * stride as i32;
    store_structures(address, stride, &layout.words().iter().map(word).collect::<Vec<_>>());
}
