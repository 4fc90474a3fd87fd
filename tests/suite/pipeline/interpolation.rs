//! What a fragment shader is given.

use quadrille_runtime::{ComponentType, Components, PixelFormat};
use quadrille_types::{Format, ImageKind, Topology};

use super::rig::{PLAIN_FRAGMENT, PLAIN_VERTEX, Rig, digit};

const SIDE: u32 = 256;
const UNTOUCHED: [f32; 4] = [-7.0; 4];

fn float_rigs(side: u32) -> impl Iterator<Item = Rig> {
    Rig::each([side; 2], 1).map(|mut rig| {
        rig.targets.colors[0] = Some(rig.image(ImageKind::D2, Format::Rgba32Float, 1).into());
        rig
    })
}

/// Each pixel that a draw wrote: its centre in normalised device coordinates, and its value.
fn written(rig: &mut Rig, topology: Topology, positions: &[[f32; 4]]) -> Vec<([f32; 2], [f32; 4])> {
    rig.clear(UNTOUCHED);
    rig.draw(topology, &positions.iter().map(|&position| [position; 2]).collect::<Vec<_>>());
    let side = rig.size[0];
    let pixels = rig.read::<[f32; 4]>(PixelFormat::Plain(Components::Rgba, ComponentType::Float));
    let centre = |i: u32| [i % side, i / side].map(|at| (2 * at + 1) as f32 / side as f32 - 1.0);
    let written: Vec<_> = (0..).map(centre).zip(pixels).filter(|&(_, value)| value != UNTOUCHED).collect();
    assert!(written.len() >= 9, "only {} pixels were drawn", written.len());
    written
}

/// Small, large, and reaching behind the eye.
const TRIANGLES: [[[f32; 4]; 3]; 3] = [
    [[0.1, 0.1, 0.0, 1.0], [0.9, 0.2, 1.0, 3.0], [0.3, 0.8, -1.0, 2.0]],
    [[-0.9, -0.9, 0.5, 1.0], [3.5, -2.0, 1.0, 4.0], [0.0, 1.8, -1.0, 2.0]],
    [[-2.0, 1.0, 1.5, 2.0], [3.0, 2.0, 2.5, 3.0], [0.2, -1.0, -1.5, -1.0]],
];

#[track_caller]
fn assert_near(found: f32, expected: f32) {
    assert!((found - expected).abs() < 2e-4 * expected.abs().max(1.0), "{found} is not {expected}");
}

#[test]
fn an_interpolated_position_projects_to_its_own_pixel() {
    for mut rig in float_rigs(SIDE) {
        for triangle in TRIANGLES {
            for ([x, y], value) in written(&mut rig, Topology::Triangles, &triangle) {
                assert_near(value[0] / value[3], x);
                assert_near(value[1] / value[3], y);
            }
        }
    }
}

#[test]
fn frag_coord_has_the_pixel_its_depth_and_one_over_w() {
    let fragment = "in vec4 value; out vec4 color;
        void main() { color = vec4(gl_FragCoord.xy / 128.0 - 1.0, gl_FragCoord.z - value.z / value.w * 0.25, gl_FragCoord.w * value.w); }";
    for mut rig in float_rigs(SIDE) {
        rig.use_shaders(PLAIN_VERTEX, fragment);
        rig.state.depth_range = [0.125, 0.625];
        for triangle in TRIANGLES {
            for (centre, value) in written(&mut rig, Topology::Triangles, &triangle) {
                assert_eq!(value[..2], centre);
                assert_near(value[2], 0.375);
                assert_near(value[3], 1.0);
            }
        }
    }
}

#[test]
fn noperspective_varyings_are_linear_on_the_screen() {
    let vertex = "#version 330\nlayout(location = 0) in vec4 position; noperspective out vec4 value;
        void main() { gl_Position = position; value = position / position.w; }";
    for mut rig in float_rigs(SIDE) {
        rig.use_shaders(vertex, &format!("#version 330\nnoperspective {PLAIN_FRAGMENT}"));
        for triangle in TRIANGLES {
            for ([x, y], value) in written(&mut rig, Topology::Triangles, &triangle) {
                assert_near(value[0], x);
                assert_near(value[1], y);
            }
        }
    }
}

#[test]
fn flat_varyings_come_from_the_last_vertex_and_equal_ones_are_exact() {
    let vertex = "layout(location = 0) in vec4 position; flat out int id; flat out float w; out vec2 same;
        void main() { gl_Position = position; id = gl_VertexID; w = position.w; same = vec2(0.1, 3e7); }";
    let fragment = "flat in int id; flat in float w; in vec2 same; out vec4 color; void main() { color = vec4(id, w, same); }";
    for mut rig in float_rigs(SIDE) {
        rig.use_shaders(vertex, fragment);
        for corners in TRIANGLES {
            for (topology, last) in
                [(Topology::Triangles, 2), (Topology::TriangleFan, 2), (Topology::Lines, 1)]
            {
                for (_, value) in written(&mut rig, topology, &corners) {
                    assert_eq!(value, [last as f32, corners[last][3], 0.1, 3e7]);
                }
            }
        }
    }
}

#[test]
fn derivatives_are_right_up_to_a_triangles_edge() {
    let fragment = "in vec4 value; out vec4 color;
        void main() { vec2 p = value.xy / value.w * 128.0; color = vec4(dFdx(p), dFdy(p)); }";
    for mut rig in float_rigs(SIDE) {
        rig.use_shaders(PLAIN_VERTEX, fragment);
        for (_, value) in written(&mut rig, Topology::Triangles, &TRIANGLES[0]) {
            assert_eq!(value.map(|slope| (slope * 100.0).round()), [100.0, 0.0, 0.0, 100.0]);
        }
    }
}

#[test]
fn point_coordinates_run_from_the_top_left() {
    for mut rig in float_rigs(8) {
        rig.use_shaders(PLAIN_VERTEX, "out vec4 color; void main() { color = gl_PointCoord.xyxy; }");
        rig.state.points.size = 4.0;
        for ([x, y], value) in written(&mut rig, Topology::Points, &[[0.0, 0.0, 0.0, 2.0]]) {
            assert_eq!(value[..2], [0.5 + x, 0.5 - y]);
        }
    }
}

#[test]
fn a_fragment_knows_its_facing_and_its_primitive() {
    let fragment = "#version 330\nout vec4 color; void main() { color = vec4(gl_PrimitiveID + (gl_FrontFacing ? 1 : 5)) / 255.0; }";
    for mut rig in Rig::each([4, 1], 1) {
        rig.use_shaders(&format!("#version 330\n{PLAIN_VERTEX}"), fragment);
        let corners = [
            [0.0, 0.0],
            [1.0, 0.0],
            [0.5, 9.0],
            [1.0, 0.0],
            [1.5, 9.0],
            [2.0, 0.0],
            [2.0, 0.0],
            [3.0, 0.0],
            [2.5, 900.0],
        ];
        rig.draw(Topology::Triangles, &corners.map(|[x, y]| rig.at([x, y, 0.5], digit(0))));
        rig.assert_picture(&["163."]);
    }
}

#[test]
fn centroid_varyings_are_never_extrapolated() {
    let vertex = "layout(location = 0) in vec4 position; centroid out float inner; out float outer;
        void main() { gl_Position = position; inner = outer = float(gl_VertexID == 0); }";
    let fragment = "centroid in float inner; in float outer; out vec4 color;
        void main() { color = vec4(inner < -1e-4, outer < -1e-4, 0, 1); }";
    for mut rig in Rig::each([32, 32], 4) {
        rig.use_shaders(vertex, fragment);
        rig.draw(
            Topology::Triangles,
            &[[1.0, 1.0], [30.0, 3.3], [2.2, 27.0]].map(|[x, y]| rig.at([x, y, 0.5], digit(0))),
        );
        let pixels = rig.pixels();
        assert!(pixels.iter().all(|pixel| pixel[0] == 0) && pixels.iter().any(|pixel| pixel[1] != 0));
    }
}
