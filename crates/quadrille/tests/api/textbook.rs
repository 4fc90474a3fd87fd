//! The programs that OpenGL's textbooks start with.

use quadrille::*;

use crate::{assert_picture, renderer};

const CORNERS: [[f32; 3]; 3] = [[0.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, -1.0, 0.0]];
const RED_TRIANGLE: [&str; 4] = ["........", "...rr...", "..rrrr..", ".rrrrrr."];

#[test]
fn a_triangle_from_client_memory_with_a_constant_colour() -> Result<()> {
    let mut renderer = renderer();
    let vertex = "attribute vec4 a_color; attribute vec4 a_position; varying vec4 v_color;
        void main() { v_color = a_color; gl_Position = a_position; }";
    let fragment = "precision mediump float; varying vec4 v_color; void main() { gl_FragColor = v_color; }";
    let program = Program::new(&renderer, vertex, fragment)?;
    let frame = Frame::new(&renderer, 8, 4)?;
    let corners = CORNERS.map(|[x, y, z]| [0.9 * x, y, z]);
    let draw = Draw::new(&program).constant("a_color", [1.0, 0.0, 0.0]).attribute("a_position", &corners);
    renderer.draw(&frame, &draw)?;
    assert_picture(&mut renderer, &frame, &RED_TRIANGLE);
    assert_eq!(renderer.read(&frame)?[4 * 11..][..4], [255, 0, 0, 255], "alpha is filled with 1");
    Ok(())
}

#[test]
fn a_shaded_triangle_is_the_same_from_interleaved_and_separate_buffers() -> Result<()> {
    let mut renderer = renderer();
    let vertex = "#version 300 es
        layout(location = 3) in vec4 a_position; layout(location = 1) in vec4 a_color; out vec4 v_color;
        void main() { v_color = a_color; gl_Position = a_position; }";
    let fragment = "#version 300 es
        precision mediump float; in vec4 v_color; layout(location = 0) out vec4 o; void main() { o = v_color; }";
    let program = Program::new(&renderer, vertex, fragment)?;
    let colors = [[1.0f32, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let indices = Buffer::new(&mut renderer, &[0u16, 1, 2])?;
    let base = Draw::new(&program).index_buffer::<u16>(&indices);

    let both = Buffer::new(&mut renderer, &[0, 1, 2].map(|i| [CORNERS[i], colors[i]]))?;
    let interleaved = Layout::new(24).attribute("a_position", 0, VertexFormat::VEC3).attribute(
        "a_color",
        12,
        VertexFormat::VEC3,
    );
    let apart = [Buffer::new(&mut renderer, &CORNERS)?, Buffer::new(&mut renderer, &colors)?];
    let layouts = ["a_position", "a_color"].map(|name| Layout::new(0).attribute(name, 0, VertexFormat::VEC3));
    let draws = [
        base.clone().vertex_buffer(&both, &interleaved),
        base.vertex_buffer(&apart[0], &layouts[0]).vertex_buffer(&apart[1], &layouts[1]),
    ];
    for draw in draws {
        let frame = Frame::new(&renderer, 8, 4)?;
        renderer.draw(&frame, &draw)?;
        // The pixel at (3.5, 1.5) has the weights 3/8, 3/8 and 1/4.
        assert_eq!(renderer.read(&frame)?[4 * (2 * 8 + 3)..][..4], [96, 96, 64, 255]);
    }
    Ok(())
}

#[test]
fn a_base_map_and_a_light_map_through_an_array_of_samplers() -> Result<()> {
    let mut renderer = renderer();
    let vertex = "attribute vec4 a_position; attribute vec2 a_uv; varying vec2 v_uv;
        void main() { gl_Position = a_position; v_uv = a_uv; }";
    let fragment = "precision mediump float; varying vec2 v_uv; uniform sampler2D maps[2];
        void main() { gl_FragColor = texture2D(maps[0], v_uv) * texture2D(maps[1], v_uv); }";
    let mut program = Program::new(&renderer, vertex, fragment)?;
    let sharp = Sampler::new().filter(Filter::Nearest);
    let base = Texture::from_rgba8(&mut renderer, 2, 1, &[255, 255, 0, 255, 0, 255, 255, 255])?;
    let light = Texture::from_rgba8(&mut renderer, 1, 2, &[255, 255, 255, 255, 255, 0, 255, 255])?;
    program.set("maps", [base.with_sampler(sharp), light.with_sampler(sharp)])?;

    let vertices =
        [[-1.0f32, 1.0, 0.0, 1.0], [-1.0, -1.0, 0.0, 0.0], [1.0, -1.0, 1.0, 0.0], [1.0, 1.0, 1.0, 1.0]];
    let layout = Layout::new(16).attribute("a_position", 0, VertexFormat::VEC2).attribute(
        "a_uv",
        8,
        VertexFormat::VEC2,
    );
    let frame = Frame::new(&renderer, 4, 4)?;
    renderer
        .draw(&frame, &Draw::new(&program).vertices(&vertices, &layout).indices(&[0u16, 1, 2, 0, 2, 3]))?;
    assert_picture(&mut renderer, &frame, &["yycc", "yycc", "rrbb", "rrbb"]);
    Ok(())
}

#[test]
fn a_desktop_pair_draws_strips_fans_loops_and_points() -> Result<()> {
    let mut renderer = renderer();
    let vertex = "#version 400
        layout(location = 0) in vec2 position; layout(location = 1) in vec3 colour;
        uniform mat4 projection; uniform int shift; out vec3 tint;
        void main() { gl_Position = projection * vec4(position + vec2(shift, 0), 0, 1); tint = colour; }";
    let fragment = "#version 400
        in vec3 tint; uniform bool inverted; out vec4 result;
        void main() { result = vec4(inverted ? 1 - tint : tint, 1); }";
    let mut program = Program::new(&renderer, vertex, fragment)?;
    let to_clip =
        [[0.125, 0.0, 0.0, 0.0], [0.0, 0.5, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [-1.0, -1.0, 0.0, 1.0]];
    program.set("projection", to_clip)?;

    let corners = [[0.0f32, 0.0], [3.0, 0.0], [3.0, 4.0], [0.0, 4.0]];
    let planar = Buffer::new(&mut renderer, &[corners.as_flattened(), &[1.0, 0.0, 0.0].repeat(4)].concat())?;
    let planar_layout = Layout::new(0).attribute("position", 0, VertexFormat::VEC2).attribute(
        "colour",
        32,
        VertexFormat::VEC3,
    );
    let green =
        [[0.5f32, 0.5], [3.5, 0.5], [3.5, 3.5], [0.5, 3.5], [1.0, 2.0]].map(|[x, y]| [x, y, 0.0, 1.0, 0.0]);
    let interleaved = Buffer::new(&mut renderer, &green)?;
    let interleaved_layout = Layout::new(20).attribute("position", 0, VertexFormat::VEC2).attribute(
        "colour",
        8,
        VertexFormat::VEC3,
    );

    let frame = Frame::new(&renderer, 16, 4)?;
    let shapes: [(Topology, &[u8], i32, bool); 4] = [
        (Topology::TriangleStrip, &[0, 1, 3, 2], 0, false),
        (Topology::TriangleFan, &[0, 1, 2, 3], 4, true),
        (Topology::LineLoop, &[0, 1, 2, 3], 8, false),
        (Topology::Points, &[4], 13, true),
    ];
    for (topology, indices, shift, inverted) in shapes {
        program.set("shift", shift)?;
        program.set("inverted", inverted)?;
        let (buffer, layout) =
            if shift < 8 { (&planar, &planar_layout) } else { (&interleaved, &interleaved_layout) };
        let draw = Draw::new(&program).vertex_buffer(buffer, layout).indices(indices).topology(topology);
        renderer.draw(&frame, &draw.point_size(2.0))?;
    }
    let expected = ["rrr.ccc.gggg....", "rrr.ccc.g..g.mm.", "rrr.ccc.g..g.mm.", "rrr.ccc.gggg...."];
    assert_picture(&mut renderer, &frame, &expected);
    Ok(())
}
