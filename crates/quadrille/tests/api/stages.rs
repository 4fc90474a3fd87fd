//! Tessellation and geometry shaders.

use quadrille::{Buffer, Draw, Error, Frame, Program, Shader, Source, Topology};

use crate::{assert_picture, renderer};

fn gl4(text: &str) -> Source<'_> {
    Source::from(text).preamble("#version 400")
}

const VERTEX: &str = "in vec4 at; void main() { gl_Position = at; }";
const GREEN: &str = "out vec4 color; void main() { color = vec4(0, 1, 0, 1); }";

#[test]
fn a_geometry_shader_turns_a_point_into_a_square() -> Result<(), Error> {
    let mut renderer = renderer();
    let square = "layout(points) in; layout(triangle_strip, max_vertices = 4) out;
        void main() {
            for (int i = 0; i < 4; i++) { gl_Position = gl_in[0].gl_Position + vec4(i & 1, i >> 1, 0, 0); EmitVertex(); }
        }";
    let program = Program::builder(&Shader::vertex(&renderer, gl4(VERTEX))?)
        .geometry(&Shader::geometry(&renderer, gl4(square))?)
        .fragment(&Shader::fragment(&renderer, gl4(GREEN))?)
        .build(&renderer)?;
    let frame = Frame::new(&renderer, 4, 4)?;
    let draw = Draw::new(&program).attribute("at", &[[-0.5f32, 0.0]]);
    let refusal = renderer.draw(&frame, &draw).unwrap_err().to_string();
    assert!(refusal.contains("geometry shader"), "{refusal}");
    renderer.draw(&frame, &draw.topology(Topology::Points))?;
    assert_picture(&mut renderer, &frame, &[".gg.", ".gg.", "....", "...."]);
    Ok(())
}

#[test]
fn patches_are_cut_as_the_control_shader_or_the_draw_says() -> Result<(), Error> {
    let mut renderer = renderer();
    let vertex = Shader::vertex(&renderer, gl4(VERTEX))?;
    let control = "layout(vertices = 2) out;
        void main() {
            gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
            gl_TessLevelOuter[0] = 1; gl_TessLevelOuter[1] = 4;
        }";
    let control = Shader::tess_control(&renderer, gl4(control))?;
    let evaluation = "layout(isolines, point_mode) in; out float x;
        void main() { x = mix(gl_in[0].gl_Position.x, gl_in[1].gl_Position.x, gl_TessCoord.x); }";
    let evaluation = Shader::tess_evaluation(&renderer, gl4(evaluation))?;
    let builder = Program::builder(&vertex).tess_evaluation(&evaluation).capture(["x"]);

    for (builder, expected) in [
        (builder.clone(), &[8.0, 12.0, 16.0][..]),
        (builder.tess_control(&control), &[8.0, 10.0, 12.0, 14.0, 16.0]),
    ] {
        let (program, buffer) = (builder.build(&renderer)?, Buffer::zeroed(&renderer, 4 * expected.len())?);
        let draw = Draw::new(&program).attribute("at", &[8.0f32, 16.0]);
        let refusal = renderer.capture(None, &draw, &[&buffer]).unwrap_err().to_string();
        assert!(refusal.contains("patches"), "{refusal}");
        let draw = draw.patches(2).tess_levels([1.0, 2.0, 0.0, 0.0], [0.0; 2]);
        assert_eq!(renderer.capture(None, &draw, &[&buffer])?, expected.len() as u64);
        let mut points = renderer.read_buffer::<f32>(&buffer)?;
        points.sort_by(f32::total_cmp);
        assert_eq!(points, expected);

        let (sender, warnings) = std::sync::mpsc::channel();
        renderer.on_warning(move |warning| _ = sender.send(warning.to_string()));
        assert_eq!(renderer.capture(None, &draw, &[&Buffer::zeroed(&renderer, 8)?])?, 2);
        assert!(warnings.try_recv().unwrap().contains(&format!("2 of {}", expected.len())));
    }
    Ok(())
}

#[test]
fn errors_name_the_shader_at_fault() -> Result<(), Error> {
    let renderer = renderer();
    let vertex = Shader::vertex(&renderer, gl4(VERTEX))?;
    let wrong = Program::builder(&vertex).geometry(&vertex).build(&renderer).unwrap_err();
    assert_eq!(wrong.to_string(), "`vertex shader` is not a geometry shader");

    let text = "layout(points) in; layout(points, max_vertices = 1) out; in float absent[];
        void main() { gl_Position = vec4(absent[0]); }";
    let geometry = Shader::geometry(&renderer, gl4(text).named("spark.geom"))?;
    let unlinked = Program::builder(&vertex).geometry(&geometry).build(&renderer).unwrap_err();
    assert!(unlinked.to_string().contains("spark.geom:1:"), "{unlinked}");
    Ok(())
}
