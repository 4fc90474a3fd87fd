//! Which samples a primitive covers.

use quadrille_types::tile::SAMPLE_OFFSETS;
use quadrille_types::{BlendFactor, Cull, Rect, Topology, Winding};

use super::rig::{PLAIN_FRAGMENT, Random, Rig, Vertex, blend, digit};

/// Rigs in which each primitive adds its colour.
fn counting(size: [u32; 2], samples: u32) -> impl Iterator<Item = Rig> {
    Rig::each(size, samples).map(|mut rig| {
        rig.state.blend[0] = blend(BlendFactor::One, BlendFactor::One);
        rig
    })
}

fn draw(rig: &mut Rig, topology: Topology, value: u8, corners: &[[f32; 2]]) {
    let vertices: Vec<_> = corners.iter().map(|&[x, y]| rig.at([x, y, 0.5], digit(value))).collect();
    rig.draw(topology, &vertices);
}

#[test]
fn a_centre_on_an_edge_belongs_to_the_triangle_on_its_right_or_above() {
    for mut rig in counting([8, 4], 1) {
        draw(&mut rig, Topology::Triangles, 1, &[[0.5, 0.5], [3.5, 0.5], [0.5, 3.5]]);
        draw(&mut rig, Topology::Triangles, 2, &[[3.5, 3.5], [3.5, 0.5], [0.5, 3.5]]);
        rig.assert_picture(&["........", "122.....", "112.....", "111....."]);
    }
}

#[test]
fn random_triangles_cover_what_exact_arithmetic_says() {
    const SIDE: i64 = 256;
    for samples in [1, 4] {
        let (mut random, mut triangles) = (Random(samples.into()), Vec::new());
        for (extent, count) in [(2, 3000), (12, 400), (110, 16), (600, 4), (9000, 4)] {
            for _ in 0..count {
                // Coarse steps put many samples exactly on edges.
                let step = [1, 32, 128][random.below(3) as usize];
                let centre = [0; 2].map(|_| i64::from(random.below(SIDE as u32 * 256)));
                triangles.push([0; 3].map(|_| {
                    centre.map(|c| {
                        (c + i64::from(random.below(extent * 256)) - i64::from(extent) * 128) / step * step
                    })
                }));
            }
        }
        let offsets = if samples == 1 { &[[0, 0]][..] } else { &SAMPLE_OFFSETS };
        let mut expected = vec![0u32; (SIDE * SIDE) as usize];
        for corners in &triangles {
            let span = |i: usize| {
                let at = corners.map(|corner| corner[i] / 256);
                (at.iter().min().unwrap() - 1).max(0)..(at.iter().max().unwrap() + 2).min(SIDE)
            };
            for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
                let at = |[dx, dy]: [i32; 2]| {
                    [x * 256 + 128 + i64::from(dx) * 32, y * 256 + 128 + i64::from(dy) * 32]
                };
                expected[(y * SIDE + x) as usize] +=
                    offsets.iter().filter(|&&offset| holds(corners, at(offset))).count() as u32;
            }
        }
        for mut rig in counting([SIDE as u32; 2], samples) {
            let corners: Vec<_> =
                triangles.as_flattened().iter().map(|corner| corner.map(|at| at as f32 / 256.0)).collect();
            draw(&mut rig, Topology::Triangles, samples as u8, &corners);
            let wrong =
                rig.pixels().iter().zip(&expected).position(|(pixel, &count)| u32::from(pixel[0]) != count);
            assert_eq!(wrong, None, "with {samples} samples");
        }
    }
}

fn holds([p, q, r]: &[[i64; 2]; 3], [x, y]: [i64; 2]) -> bool {
    let sign = ((q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])).signum();
    sign != 0
        && [(p, q), (q, r), (r, p)].iter().all(|(from, to)| {
            let (a, b) = (sign * (from[1] - to[1]), sign * (to[0] - from[0]));
            (a * (x - from[0]) + b * (y - from[1]), a, b) > (0, 0, 0)
        })
}

/// A sheet of `cells` by `cells` jittered squares from `-reach` to `reach`, placed by `place`.
fn sheet(cells: u32, reach: f32, random: &mut Random, place: impl Fn(f32, f32) -> [f32; 4]) -> Vec<Vertex> {
    let mut coordinate =
        |i: u32| ((i as f32 + random.between(-0.24, 0.24)) / cells as f32 * 2.0 - 1.0) * reach;
    let points: Vec<_> = (0..(cells + 1).pow(2))
        .map(|i| place(coordinate(i % (cells + 1)), coordinate(i / (cells + 1))))
        .collect();
    let first_corners = (0..cells).flat_map(|y| (0..cells).map(move |x| y * (cells + 1) + x));
    first_corners
        .flat_map(|i| [i, i + 1, i + cells + 1, i + 1, i + cells + 1, i + cells + 2])
        .map(|i| [points[i as usize], digit(4)])
        .collect()
}

#[test]
fn triangles_that_share_edges_cover_each_pixel_once() {
    for samples in [1, 4] {
        for mut rig in counting([333, 217], samples) {
            let random = &mut Random(7);
            let flat = |x, y| [x, y, 0.0, 1.0];
            // This one passes behind the eye, and is cut by the near plane outside the view.
            let tilted = |x: f32, y: f32| [x, y, 0.4 * y - 0.2, 1.0 + 0.5 * y];
            let sheets = [
                sheet(200, 1.1, random, flat),
                sheet(17, 1.3, random, flat),
                sheet(4, 1.5, random, flat),
                sheet(3, 900.0, random, flat),
                sheet(9, 12.0, random, tilted),
                sheet(2, 4000.0, random, tilted),
            ];
            for (i, sheet) in sheets.iter().enumerate() {
                rig.clear([0.0; 4]);
                rig.draw(Topology::Triangles, sheet);
                assert_eq!(
                    rig.pixels().iter().position(|pixel| pixel[0] != 4),
                    None,
                    "sheet {i}, {samples} samples"
                );
            }
        }
    }
}

#[test]
fn strips_and_fans_keep_one_winding() {
    let strip = [[0.0, 2.0], [0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [4.0, 2.0], [4.0, 0.0]];
    let fan = [[5.0, 0.0], [8.0, 0.0], [8.0, 2.0], [6.0, 2.0], [5.0, 2.0]];
    for (cull, front_face, row) in [
        (Cull::Back, Winding::CounterClockwise, "1111.222"),
        (Cull::Front, Winding::Clockwise, "1111.222"),
        (Cull::Back, Winding::Clockwise, "........"),
        (Cull::Both, Winding::CounterClockwise, "........"),
    ] {
        for mut rig in counting([8, 2], 1) {
            (rig.state.cull, rig.state.front_face) = (cull, front_face);
            draw(&mut rig, Topology::TriangleStrip, 1, &strip);
            draw(&mut rig, Topology::TriangleFan, 2, &fan);
            rig.assert_picture(&[row; 2]);
        }
    }
}

#[test]
fn lines_leave_out_their_last_pixel_so_that_joints_are_drawn_once() {
    for mut rig in counting([16, 4], 1) {
        draw(&mut rig, Topology::LineLoop, 1, &[[0.5, 0.5], [4.5, 0.5], [4.5, 3.5], [0.5, 3.5]]);
        draw(&mut rig, Topology::LineStrip, 2, &[[6.5, 0.5], [9.5, 3.5], [9.5, 0.5]]);
        draw(
            &mut rig,
            Topology::Lines,
            3,
            &[[15.5, 3.5], [11.5, 3.5], [11.5, 0.5], [15.5, 1.75], [0.5, 0.5]],
        );
        rig.assert_picture(&["11111....2..3333", "1...1...22......", "1...1..2.2...33.", "11111.2....33..."]);
    }
}

#[test]
fn a_wide_line_has_its_width_in_each_column() {
    for mut rig in counting([8, 8], 1) {
        rig.state.lines.width = 3.0;
        draw(&mut rig, Topology::Lines, 1, &[[1.5, 2.5], [5.5, 6.5]]);
        rig.assert_picture(&[
            "........", "....1...", "...11...", "..111...", ".111....", ".11.....", ".1......", "........",
        ]);
    }
}

#[test]
fn a_wide_line_just_outside_the_viewport_draws_its_inner_part() {
    for mut rig in counting([4, 3], 1) {
        (rig.state.lines.width, rig.state.viewport.y) = (3.0, 1);
        draw(&mut rig, Topology::Lines, 1, &[[-90_000.0, -0.5], [3.5, -0.5]]);
        rig.assert_picture(&["....", "111.", "...."]);
    }
}

#[test]
fn points_are_squares_of_the_written_size_cut_to_the_viewport() {
    let vertex = "layout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 value;
        void main() { gl_Position = position; value = given; gl_PointSize = given.r * 255.0; }";
    for samples in [1, 4] {
        for mut rig in counting([8, 4], samples) {
            rig.use_shaders(vertex, PLAIN_FRAGMENT);
            for (size, centre) in [(1, [0.5, 3.5]), (2, [2.0, 1.0]), (3, [7.5, 1.5]), (4, [-1.0, -1.0])] {
                draw(&mut rig, Topology::Points, size, &[centre]);
            }
            rig.assert_picture(&["1.......", "......33", ".22...33", "422...33"]);
        }
    }
}

#[test]
fn the_viewport_and_the_scissor_bound_a_triangle() {
    for mut rig in counting([8, 4], 1) {
        rig.state.viewport = Rect { x: 1, y: -2, width: 5, height: 5 };
        rig.state.scissor = Some(Rect { x: -9, y: 1, width: 14, height: 99 });
        draw(&mut rig, Topology::Triangles, 1, &[[-50.0, -50.0], [200.0, -50.0], [-50.0, 200.0]]);
        rig.assert_picture(&["........", ".1111...", ".1111...", "........"]);
    }
}

#[test]
fn the_near_and_far_planes_and_clip_distances_cut_triangles() {
    let vertex = "#version 330\nlayout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 value;
        void main() { gl_Position = position; value = given; gl_ClipDistance[1] = 0.5 - position.y; gl_ClipDistance[0] = 1.0; }";
    for mut rig in counting([8, 4], 1) {
        rig.use_shaders(vertex, &format!("#version 330\n{PLAIN_FRAGMENT}"));
        let corners = [[0.0, 0.0, -0.5], [8.0, 0.0, 1.5], [0.0, 4.0, -0.5], [8.0, 4.0, 1.5]]
            .map(|at| rig.at(at, digit(1)));
        rig.draw(Topology::TriangleStrip, &corners);
        rig.assert_picture(&["........", "..1111..", "..1111..", "..1111.."]);
    }
}

#[test]
fn a_primitive_with_a_position_that_is_not_finite_draws_nothing() {
    for mut rig in counting([4, 2], 1) {
        for (component, bad) in (0..4).flat_map(|i| [f32::NAN, f32::NEG_INFINITY].map(|bad| (i, bad))) {
            let mut corners =
                [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0]].map(|[x, y]| rig.at([x, y, 0.5], digit(1)));
            corners[0][0][component] = bad;
            rig.draw(Topology::Triangles, &corners);
            rig.draw(Topology::Lines, &corners[..2]);
            rig.draw(Topology::Points, &corners[..1]);
        }
        rig.assert_picture(&["...."; 2]);
    }
}
