//! How arrays, indices and instances reach the vertex shader.

use quadrille_runtime::{Attribute, AttributeArray, Draw, Elements, Error, IndexSource, Indices};
use quadrille_types::{BlendFactor, ComponentType, Conversion, IndexType, Topology, VertexFormat};

use super::rig::{PLAIN_FRAGMENT, Rig, blend, digit, floats};

/// Draws vertex `i` of instance `j` at pixel `(i, j)`, in the colour of attribute 15 over 255.
const GRID: &str = "layout(location = 15) in vec4 given; uniform vec2 size; out vec4 value; void main() {
    gl_Position = vec4((vec2(gl_VertexID, gl_InstanceID) + 0.5) / size * 2.0 - 1.0, 0, 1); value = given / 255.0; }";

fn grids(size: [u32; 2]) -> impl Iterator<Item = Rig> {
    Rig::each(size, 1).map(move |mut rig| {
        rig.use_shaders(GRID, PLAIN_FRAGMENT);
        rig.set("size", &size.map(|side| side as f32));
        rig
    })
}

fn draw(rig: &mut Rig, attribute: Attribute, client: &[u8], elements: Elements<'_>) -> Result<(), Error> {
    let (mut attributes, instances) = (vec![Attribute::default(); 15], rig.size[1]);
    attributes.push(attribute);
    rig.clear([0.0; 4]);
    rig.with_draw(|queue, draw| {
        queue.draw(&Draw {
            attributes: &attributes,
            client_arrays: &[client; 16],
            topology: Topology::Points,
            elements,
            instances,
            ..draw
        })
    })
}

fn bytes(size: u8, offset: usize, stride: usize, divisor: u32) -> AttributeArray {
    let format = VertexFormat { component: ComponentType::U8, size, conversion: Conversion::Float };
    AttributeArray { buffer: None, offset, stride, format, divisor }
}

const DIGITS: [u8; 9] = [1, 2, 3, 4, 5, 6, 7, 8, 9];

#[test]
fn arrays_follow_their_offset_stride_and_divisor_in_buffers_and_in_client_memory() {
    let cases = [
        (bytes(1, 0, 1, 0), [".234"; 4]),
        (bytes(2, 1, 2, 0), [".468"; 4]),
        (bytes(1, 2, 0, 0), [".333"; 4]),
        (bytes(1, 2, 3, 0), [".69."; 4]),
        (bytes(1, 0, 2, 1), [".777", ".555", ".333", ".111"]),
        (bytes(1, 4, 1, 3), [".666", ".555", ".555", ".555"]),
        (bytes(1, usize::MAX, usize::MAX, 0), ["...."; 4]),
    ];
    for mut rig in grids([4, 4]) {
        for buffer in [None, Some(rig.buffer(&DIGITS))] {
            for (array, picture) in cases.clone() {
                let attribute = Attribute::Array(AttributeArray { buffer: buffer.clone(), ..array });
                draw(&mut rig, attribute, &DIGITS, Elements::Range { first: 1, count: 3 }).unwrap();
                rig.assert_picture(&picture);
            }
        }
    }
}

#[test]
fn missing_components_are_filled_in_and_constants_reach_every_vertex() {
    let elements = Elements::Range { first: 0, count: 2 };
    for mut rig in grids([2, 1]) {
        draw(&mut rig, Attribute::Array(bytes(2, 0, 2, 0)), &DIGITS, elements).unwrap();
        assert_eq!(rig.pixels(), [[1, 2, 0, 1], [3, 4, 0, 1]]);
        draw(&mut rig, Attribute::Constant([5.0, 6.0, 7.0, 8.0].map(f32::to_bits)), &[], elements).unwrap();
        assert_eq!(rig.pixels(), [[5, 6, 7, 8]; 2]);
    }
}

#[test]
fn indices_of_each_size_choose_vertices_and_those_past_the_array_read_zeros() {
    for mut rig in grids([12, 2]) {
        for index_type in [IndexType::U8, IndexType::U16, IndexType::U32] {
            let indices = [8, 3, 11, 3, index_type.restart_index(), 5].map(u32::to_le_bytes);
            let unaligned: Vec<u8> = [0]
                .into_iter()
                .chain(indices.iter().flat_map(|index| index[..index_type.bytes()].to_vec()))
                .collect();
            let buffer = rig.buffer(&unaligned);
            for source in [IndexSource::Client(&unaligned[1..]), IndexSource::Buffer(&buffer, 1)] {
                let indices = Indices { source, index_type, count: 6, restart: None, base_vertex: 0 };
                draw(&mut rig, Attribute::Array(bytes(1, 0, 1, 0)), &DIGITS, Elements::Indexed(indices))
                    .unwrap();
                rig.assert_picture(&["...4.6..9..."; 2]);
                let too_many = Elements::Indexed(Indices { count: 7, ..indices });
                assert!(matches!(
                    draw(&mut rig, Attribute::default(), &[], too_many),
                    Err(Error::Invalid(_))
                ));
            }
        }
    }
}

#[test]
fn the_restart_index_begins_a_new_strip_fan_or_loop() {
    let cases: [(_, &[u8], _); 3] = [
        (
            Topology::TriangleStrip,
            &[255, 0, 1, 2, 3, 255, 255, 1, 255, 4, 5, 6, 7],
            ["........", "11..11..", "11..11.."],
        ),
        (Topology::TriangleFan, &[0, 1, 3, 2, 255, 4, 5, 7, 6, 255], ["........", "11..11..", "11..11.."]),
        (Topology::LineLoop, &[0, 1, 3, 2, 255, 4, 5, 7, 6], ["111.111.", "1.1.1.1.", "111.111."]),
    ];
    for mut rig in Rig::each([8, 3], 1) {
        rig.state.blend[0] = blend(BlendFactor::One, BlendFactor::One);
        let vertices: Vec<_> =
            (0..8).map(|i| rig.at([(i & 6) as f32 + 0.5, (i % 2 * 2) as f32 + 0.5, 0.5], digit(1))).collect();
        for (topology, indices, picture) in cases {
            rig.clear([0.0; 4]);
            let indices = Indices {
                source: IndexSource::Client(indices),
                index_type: IndexType::U8,
                count: indices.len() as u32,
                restart: Some(255),
                base_vertex: 0,
            };
            rig.draw_elements(topology, &vertices, Elements::Indexed(indices));
            rig.assert_picture(&picture);
        }
    }
}

#[test]
fn a_vertex_that_many_triangles_share_is_shaded_once() {
    for mut rig in Rig::each([8, 8], 1) {
        let indices: Vec<u16> = (0..240).map(|i| i * 7 % 20 * 1000).collect();
        let indices = Indices {
            source: IndexSource::Client(bytemuck::cast_slice(&indices)),
            index_type: IndexType::U16,
            count: 240,
            restart: None,
            base_vertex: 0,
        };
        let (attributes, elements) = (&[floats(None, 4, 0, 16)], Elements::Indexed(indices));
        rig.with_draw(|queue, draw| queue.draw(&Draw { attributes, elements, ..draw })).unwrap();
        rig.queue.finish();
        let statistics = rig.queue.take_statistics();
        assert_eq!((statistics.vertices, statistics.primitives), (20, 80));
    }
}
