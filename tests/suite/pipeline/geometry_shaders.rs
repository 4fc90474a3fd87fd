//! Geometry shaders: their strips, inputs, order, layers and capture.

use quadrille_glsl::{LinkOptions, Stage};
use quadrille_runtime::{Attachment, BufferRange, Counter, Draw, Elements, Targets};
use quadrille_types::{Extent, Format, ImageDesc, ImageKind, Topology};

use super::rig::Rig;

const VERTEX: &str = "#version 330
    out int id; void main() { id = gl_VertexID + 1000 * gl_InstanceID; }";

fn use_geometry(rig: &mut Rig, geometry: &str, fragment: &str, captured: &[&str]) {
    let [geometry, fragment] = [geometry, fragment].map(|body| format!("#version 330\n{body}"));
    let feedback = captured.iter().map(|name| name.to_string()).collect();
    let stages = [(Stage::Vertex, VERTEX), (Stage::Geometry, &geometry), (Stage::Fragment, &fragment)];
    rig.use_stages(&stages, &LinkOptions { feedback, ..LinkOptions::default() });
}

fn draw(rig: &mut Rig, topology: Topology, count: u32) {
    let elements = Elements::Range { first: 0, count };
    rig.with_draw(|queue, draw| queue.draw(&Draw { topology, elements, ..draw })).unwrap();
}

/// The words that fitted in `room`, and the number of primitives generated.
fn capture(rig: &mut Rig, topology: Topology, count: u32, instances: u32, room: usize) -> (Vec<i32>, u64) {
    let buffer = rig.buffer(&vec![0xff; 4 * room]);
    let outputs = [Some(BufferRange { buffer: buffer.clone(), bytes: 0..4 * room })];
    let (query, elements) =
        (rig.queue.begin_query(Counter::PrimitivesGenerated(0)), Elements::Range { first: 0, count });
    rig.state.discard_primitives = true;
    rig.with_draw(|queue, draw| {
        queue.draw_and_capture(&Draw { topology, elements, instances, ..draw }, &outputs)
    })
    .unwrap();
    rig.queue.end_query(&query);
    let words = rig.queue.read_buffer(&buffer, 0..4 * room, bytemuck::pod_collect_to_vec).unwrap();
    (words, rig.queue.query_result(&query))
}

#[test]
fn lanes_that_emit_different_amounts_keep_their_order() {
    let geometry =
        "layout(points) in; layout(line_strip, max_vertices = 9) out; in int id[]; flat out int result;
        void main() {
            for (int i = 0; i < id[0] % 12; i++) {
                if (i == id[0] % 5) continue;
                result = 100 * id[0] + i; EmitVertex();
                if (i % 4 == 3) EndPrimitive();
            }
        }";
    let lines = |id: i32| {
        let emitted: Vec<_> = (0..id % 12).filter(|&i| i != id % 5).take(9).collect();
        let joined = emitted.windows(2).filter(|pair| pair[0] % 4 != 3);
        joined.flatten().map(|i| 100 * id + i).collect::<Vec<_>>()
    };
    let expected: Vec<_> =
        (0..3).flat_map(|instance| (0..700).flat_map(move |i| lines(i + 1000 * instance))).collect();
    for mut rig in Rig::each([1, 1], 1) {
        use_geometry(&mut rig, geometry, "void main() {}", &["result"]);
        let generated = expected.len() as u64 / 2;
        assert_eq!(
            capture(&mut rig, Topology::Points, 700, 3, expected.len()),
            (expected.clone(), generated)
        );
        assert_eq!(
            capture(&mut rig, Topology::Points, 700, 3, 5),
            ([&expected[..4], &[-1]].concat(), generated)
        );
    }
}

#[test]
fn a_shader_may_emit_as_many_vertices_as_the_limit_allows() {
    let geometry =
        "layout(points) in; layout(points, max_vertices = 1024) out; in int id[]; flat out int result;
        void main() { for (int i = 0; i < 2000; i++) { result = 1024 * id[0] + i; EmitVertex(); } }";
    for mut rig in Rig::each([1, 1], 1) {
        use_geometry(&mut rig, geometry, "void main() {}", &["result"]);
        assert_eq!(
            capture(&mut rig, Topology::Points, 21, 1, 21 * 1024),
            ((0..21 * 1024).collect(), 21 * 1024)
        );
    }
}

#[test]
fn a_shader_sees_the_neighbours_and_the_number_of_its_primitive() {
    let geometry =
        "layout(lines_adjacency) in; layout(points, max_vertices = 1) out; in int id[]; flat out int result;
        void main() {
            result = gl_PrimitiveIDIn;
            for (int i = 0; i < 4; i++) result = 10 * result + id[i];
            EmitVertex();
        }";
    for mut rig in Rig::each([1, 1], 1) {
        use_geometry(&mut rig, geometry, "void main() {}", &["result"]);
        assert_eq!(capture(&mut rig, Topology::LinesAdjacency, 9, 1, 2).0, [123, 14567]);
        assert_eq!(capture(&mut rig, Topology::LineStripAdjacency, 6, 1, 3).0, [123, 11234, 22345]);
        assert!(rig.with_draw(|queue, draw| queue.draw(&draw)).is_err());
    }
}

#[test]
fn each_primitive_is_drawn_to_its_layer_with_its_number() {
    let geometry = "layout(points) in; layout(triangle_strip, max_vertices = 4) out; in int id[];
        void main() {
            for (int i = 0; i < 4; i++) {
                gl_Position = vec4(i % 2 == 0 ? -1.0 : float(id[0]) - 0.5, i / 2 * 2 - 1, 0, 1);
                gl_Layer = 2 * id[0]; gl_PrimitiveID = id[0] + 2; EmitVertex();
            }
        }";
    for mut rig in Rig::each([80, 2], 1) {
        use_geometry(
            &mut rig,
            geometry,
            "out vec4 color; void main() { color = vec4(gl_PrimitiveID) / 255.0; }",
            &[],
        );
        let extent = Extent { width: 80, height: 2, layers: 4 };
        let desc = ImageDesc { kind: ImageKind::Array, format: Format::Rgba8, extent, levels: 1, samples: 1 };
        let image = rig.queue.device().image(desc).unwrap();
        rig.targets = Targets { layers: 3, ..Targets::default() };
        rig.targets.colors[0] = Some(Attachment { image, level: 0, layer: 1 });
        rig.clear(super::rig::digit(1));
        draw(&mut rig, Topology::Points, 2);
        let rows = [(0, 0, 0), (2, 20, 1), (1, 0, 1), (3, 60, 1)];
        let layers = rig.pixels();
        for (layer, (drawn, width, rest)) in layers.chunks(160).zip(rows) {
            let expected = (0..160).map(|i| if i % 80 < width { drawn } else { rest });
            assert_eq!(layer.iter().map(|pixel| pixel[0]).collect::<Vec<_>>(), expected.collect::<Vec<_>>());
        }
    }
}
