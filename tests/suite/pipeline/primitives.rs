//! Desktop OpenGL's primitives: quadrilaterals, outlines, stipples, smoothing and clipping.

use quadrille_runtime::{Attribute, Draw, Elements, IndexSource, Indices};
use quadrille_types::{
    BlendFactor, ClipDepth, Compare, Cull, DepthBias, DepthTest, IndexType, LineStipple, Origin, PointShape,
    PolygonMode, ProvokingVertex, Topology,
};

use super::rig::{Rig, Vertex, blend, digit, floats};

const FLAT_VERTEX: &str = "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given;
    flat out vec4 value; void main() { gl_Position = position; value = given; }";
const FLAT_FRAGMENT: &str = "flat in vec4 value; out vec4 color; void main() { color = value; }";

/// Vertices whose digits count from 1.
fn numbered<const N: usize>(rig: &Rig, places: [[f32; 2]; N]) -> [Vertex; N] {
    std::array::from_fn(|i| rig.at([places[i][0], places[i][1], 0.5], digit(i as u8 + 1)))
}

fn plain<const N: usize>(rig: &Rig, places: [[f32; 2]; N]) -> [Vertex; N] {
    places.map(|[x, y]| rig.at([x, y, 0.5], digit(1)))
}

fn restarting(indices: &[u8], restart: u32) -> Elements<'_> {
    let (source, count) = (IndexSource::Client(indices), indices.len() as u32);
    Elements::Indexed(Indices {
        source,
        index_type: IndexType::U8,
        count,
        restart: Some(restart),
        base_vertex: 0,
    })
}

/// The sum of the alphas, as an area in pixels.
fn area(rig: &mut Rig) -> f32 {
    rig.pixels().iter().map(|pixel| f32::from(pixel[3]) / 255.0).sum()
}

#[test]
fn each_convention_takes_flat_values_from_its_vertex() {
    use ProvokingVertex::{First, Last};
    for mut rig in Rig::each([4, 1], 1) {
        rig.use_shaders(FLAT_VERTEX, FLAT_FRAGMENT);
        let round = numbered(&rig, [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [0.0, 1.0]]);
        let strip = numbered(&rig, [[0.0, 0.0], [0.0, 1.0], [2.0, 0.0], [2.0, 1.0], [4.0, 0.0], [4.0, 1.0]]);
        let line = numbered(&rig, [[0.5, 0.5], [2.5, 0.5], [4.5, 0.5]]);
        let cases: [(_, &[Vertex], _); 4] = [
            (Topology::Quads, &round, ["1111", "4444"]),
            (Topology::Polygon, &round, ["1111", "1111"]),
            (Topology::QuadStrip, &strip, ["1133", "4466"]),
            (Topology::LineStrip, &line, ["1122", "2233"]),
        ];
        for (topology, vertices, pictures) in cases {
            for (provoking, picture) in [First, Last].into_iter().zip(pictures) {
                rig.state.provoking_vertex = provoking;
                rig.draw(topology, vertices);
                rig.assert_picture(&[picture]);
            }
        }
    }
}

#[test]
fn an_outline_has_no_diagonal_and_obeys_edge_flags_across_restarts() {
    for mut rig in Rig::each([9, 4], 1) {
        rig.state.polygons.modes = [PolygonMode::Line; 2];
        rig.state.blend[0] = blend(BlendFactor::One, BlendFactor::One);
        let square = [[0.5, 0.5], [3.5, 0.5], [3.5, 3.5], [0.5, 3.5]];
        let vertices = [square, square.map(|[x, y]| [x + 5.0, y])].map(|places| plain(&rig, places)).concat();
        rig.draw(Topology::Quads, &vertices);
        rig.assert_picture(&["1111.1111", "1..1.1..1", "1..1.1..1", "1111.1111"]);

        rig.clear([0.0; 4]);
        rig.state.polygons.edge_flags = Some(2);
        let flags = [1f32, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0];
        let attributes = &[floats(None, 4, 0, 32), floats(None, 4, 16, 32), floats(None, 1, 0, 4)];
        let bytes = bytemuck::cast_slice(&vertices);
        let client_arrays = &[bytes, bytes, bytemuck::cast_slice(&flags)];
        let (topology, elements) = (Topology::Polygon, restarting(&[0, 1, 2, 3, 9, 4, 5, 6, 7], 9));
        rig.with_draw(|queue, draw| {
            queue.draw(&Draw { attributes, client_arrays, topology, elements, ..draw })
        })
        .unwrap();
        rig.assert_picture(&["1111..111", "1.......1", "1.......1", "111..1111"]);
    }
}

#[test]
fn each_face_has_its_own_mode_and_each_mode_its_own_bias() {
    for mut rig in Rig::each([4, 4], 1) {
        rig.use_shaders(FLAT_VERTEX, FLAT_FRAGMENT);
        let mut square = numbered(&rig, [[0.5, 0.5], [3.5, 0.5], [3.5, 3.5], [0.5, 3.5]]);
        rig.state.depth = Some(DepthTest { compare: Compare::Less, write: true });
        rig.state.depth_bias = DepthBias { factor: 0.0, units: -2.0, clamp: 0.0 };
        rig.state.polygons.biased = [true, false, false];
        rig.fill(0.5, digit(7));
        rig.state.polygons.modes = [PolygonMode::Line, PolygonMode::Point];
        rig.draw(Topology::Quads, &square);
        rig.assert_picture(&["7777"; 4]);
        square.reverse();
        rig.draw(Topology::Quads, &square);
        rig.assert_picture(&["1771", "7777", "7777", "1771"]);
    }
}

#[test]
fn a_level_line_between_pixel_edges_covers_the_pixels_between_them_on_the_desktop() {
    for mut rig in Rig::each([6, 2], 1) {
        let lines = plain(&rig, [[2.0, 1.5], [5.0, 1.5], [5.0, 0.5], [2.0, 0.5]]);
        for (ends_between_pixels, picture) in [(false, [".111..", "..111."]), (true, ["..111."; 2])] {
            rig.state.lines.ends_between_pixels = ends_between_pixels;
            rig.clear([0.0; 4]);
            rig.draw(Topology::Lines, &lines);
            rig.assert_picture(&picture);
        }
    }
}

#[test]
fn a_line_stipple_runs_on_along_a_strip_and_starts_again_with_each_line() {
    for samples in [1, 4] {
        for mut rig in Rig::each([70, 1], samples) {
            rig.state.lines.stipple = Some(LineStipple { pattern: 0x0f05, factor: 2 });
            let start = if samples == 1 { 0.5 } else { 0.0 };
            let [a, b, c] = plain(&rig, [0.0, 3.0, 70.0].map(|x| [start + x, 0.5]));
            let period = "11..11..........11111111........".repeat(3);
            rig.draw(Topology::LineStrip, &[a, b, c]);
            rig.assert_picture(&[&period[..70]]);
            rig.clear([0.0; 4]);
            rig.draw(Topology::Lines, &[a, b, b, c]);
            rig.assert_picture(&[&format!("11.{}", &period[..67])]);
        }
    }
}

#[test]
fn a_polygon_stipple_is_fixed_to_the_window_and_spares_lines() {
    for mut rig in Rig::each([100, 70], 1) {
        let rows: [u32; 32] = std::array::from_fn(|y| (y as u32 + 1).wrapping_mul(0x9e37_79b9));
        rig.state.polygons.stipple = Some(rows);
        rig.fill(0.5, digit(1));
        rig.draw(Topology::Lines, &plain(&rig, [[0.5, 0.5], [100.5, 0.5]]));
        for (i, pixel) in rig.pixels().into_iter().enumerate() {
            let (x, y) = (i % 100, i / 100);
            assert_eq!(
                u32::from(pixel[0]),
                if y == 0 { 1 } else { rows[y % 32] >> (x % 32) & 1 },
                "at {x}, {y}"
            );
        }
    }
}

#[test]
fn the_coverage_of_smooth_primitives_adds_up_to_their_area() {
    for mut rig in Rig::each([150, 100], 1) {
        rig.state.blend[0] = blend(BlendFactor::One, BlendFactor::One);
        (rig.state.points.shape, rig.state.points.size) = (PointShape::Smooth, 20.0);
        (rig.state.lines.smooth, rig.state.lines.width) = (true, 2.5);
        rig.state.polygons.smooth = true;
        let shapes: [(_, &[Vertex], _); 3] = [
            (Topology::Points, &plain(&rig, [[63.3, 60.8]]), std::f32::consts::PI * 100.0),
            (Topology::Lines, &plain(&rig, [[10.2, 20.4], [130.2, 70.4]]), 130.0 * 2.5),
            (
                Topology::Quads,
                &plain(&rig, [[20.3, 5.1], [140.3, 35.1], [130.3, 75.1], [10.3, 45.1]]),
                5100.0,
            ),
        ];
        for (topology, vertices, expected) in shapes {
            rig.clear([0.0; 4]);
            rig.draw(topology, vertices);
            let drawn = area(&mut rig);
            assert!((drawn - expected).abs() < 1.5, "{topology:?} covers {drawn}, not {expected}");
            let partial = rig.pixels().iter().filter(|pixel| (1..255).contains(&pixel[3])).count();
            assert!(partial > 40, "{topology:?} has {partial} pixels that are partly covered");
        }
    }
}

#[test]
fn a_legacy_point_is_whole_pixels_or_a_disc_and_is_clipped_by_its_centre() {
    for mut rig in Rig::each([7, 3], 1) {
        (rig.state.points.shape, rig.state.points.size) = (PointShape::Square, 2.6);
        (rig.state.points.clipped_by_centre, rig.state.viewport.width) = (true, 5);
        let at = |x: f32| [[x / 2.5 - 1.0, 0.0, 0.0, 1.0], digit(1)];
        rig.draw(Topology::Points, &[at(-0.1), at(4.0)]);
        rig.assert_picture(&["...111."; 3]);
    }
    for mut rig in Rig::each([40, 40], 4) {
        (rig.state.points.shape, rig.state.points.size) = (PointShape::Square, 30.0);
        rig.draw(Topology::Points, &plain(&rig, [[20.2, 19.7]]));
        assert!((area(&mut rig) - std::f32::consts::PI * 225.0).abs() < 3.0);
    }
}

#[test]
fn depth_clamping_keeps_what_the_near_and_far_planes_would_cut() {
    for mut rig in Rig::each([6, 1], 1) {
        let ramp = [[0.0, 0.0], [6.0, 0.0], [6.0, 1.0], [0.0, 1.0]]
            .map(|[x, y]| rig.at([x, y, x / 2.0 - 1.0], digit(1)));
        rig.state.depth = Some(DepthTest { compare: Compare::Always, write: true });
        rig.state.depth_range = [0.25, 0.75];
        rig.draw(Topology::Quads, &ramp);
        rig.assert_picture(&["..11.."]);
        rig.state.clipping.depth_clamp = true;
        rig.draw(Topology::Quads, &ramp);
        rig.state.depth = Some(DepthTest { compare: Compare::Equal, write: false });
        rig.fill(0.0, digit(2));
        rig.fill(1.0, digit(3));
        rig.assert_picture(&["221133"]);
    }
}

#[test]
fn clip_control_turns_the_picture_over_and_halves_the_depth_range() {
    for mut rig in Rig::each([4, 2], 1) {
        (rig.state.clipping.origin, rig.state.clipping.depth) = (Origin::UpperLeft, ClipDepth::ZeroToOne);
        rig.state.cull = Cull::Back;
        let lower =
            [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [0.0, 1.0]].map(|[x, y]| rig.at([x, y, x / 4.0], digit(1)));
        rig.draw(Topology::Quads, &lower);
        rig.assert_picture(&["..11", "...."]);
    }
}

#[test]
fn only_the_enabled_clip_planes_cut() {
    for mut rig in Rig::each([4, 2], 1) {
        let mut planes = [[0.0, 0.0, 0.0, -1.0]; 8];
        (planes[2], planes[7]) = ([1.0, 0.0, 0.0, 0.5], [0.0, -1.0, 0.0, 0.0]);
        (rig.state.clipping.planes, rig.state.clipping.distances) = (Some(planes), 1 << 2 | 1 << 7);
        rig.fill(0.5, digit(1));
        rig.assert_picture(&["....", ".111"]);
    }
}

#[test]
fn sparse_indices_and_a_base_vertex_read_the_elements_that_they_name() {
    for mut rig in Rig::each([4, 1], 1) {
        rig.use_shaders(
            "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 value;
            void main() { gl_Position = position; value = gl_VertexID % 1000 == 7 ? given : vec4(0); }",
            super::rig::PLAIN_FRAGMENT,
        );
        let mut vertices = vec![[[f32::NAN; 4]; 2]; 50_008];
        for (vertex, point) in
            [7, 50_007, 3007].into_iter().zip(numbered(&rig, [[0.5, 0.5], [1.5, 0.5], [3.5, 0.5]]))
        {
            vertices[vertex] = point;
        }
        let indices = [3010u16, 10, 5, 50_010, 60_010, 10];
        let source = IndexSource::Client(bytemuck::cast_slice(&indices));
        let indices =
            Indices { source, index_type: IndexType::U16, count: 6, restart: Some(5), base_vertex: -3 };
        let attributes: &[Attribute] = &[floats(None, 4, 0, 32), floats(None, 4, 16, 32)];
        let (client_arrays, elements) = (&[bytemuck::cast_slice(&vertices); 2], Elements::Indexed(indices));
        let topology = Topology::Points;
        rig.with_draw(|queue, draw| {
            queue.draw(&Draw { attributes, client_arrays, topology, elements, ..draw })
        })
        .unwrap();
        rig.assert_picture(&["12.3"]);
    }
}
