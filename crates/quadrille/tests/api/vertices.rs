//! Attributes, indices and instances, seen through a vertex shader that runs alone.

use quadrille::*;

use crate::{es3, renderer};

/// A program whose output `seen` is its attribute `given`.
fn echo(renderer: &Renderer, ty: &str) -> Program {
    Program::vertex_only(
        renderer,
        es3(&format!("in {ty} given; flat out {ty} seen; void main() {{ seen = given; }}")),
    )
    .unwrap()
}

fn seen<T: VertexElement>(renderer: &mut Renderer, draw: Draw<'_>) -> Result<Vec<T>> {
    renderer.run_vertex_shader(&draw)?.get("seen")
}

#[test]
fn a_layout_may_be_unaligned_and_normalised() -> Result<()> {
    let mut renderer = renderer();
    let program = echo(&renderer, "vec4");
    let bytes = [9, 0xff, 0x7f, 0x00, 0x80, 9, 0x00, 0x00, 0xff, 0x7f];
    let layout = Layout::new(5).attribute("given", 1, VertexFormat::of::<[i16; 2]>().normalized());
    let values: Vec<[f32; 4]> = seen(&mut renderer, Draw::new(&program).vertices::<u8>(&bytes, &layout))?;
    assert_eq!(values, [[1.0, -1.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0]]);
    Ok(())
}

#[test]
fn integers_stay_integers_for_an_integer_attribute() -> Result<()> {
    let mut renderer = renderer();
    let program = echo(&renderer, "ivec4");
    let values: Vec<[i32; 4]> =
        seen(&mut renderer, Draw::new(&program).attribute("given", &[[i32::MIN + 1, 7]]))?;
    assert_eq!(values, [[i32::MIN + 1, 7, 0, 1]]);
    assert_eq!(
        seen::<[i32; 4]>(&mut renderer, Draw::new(&program).constant("given", -3).range(0..1))?,
        [[-3, 0, 0, 1]]
    );
    Ok(())
}

#[test]
fn a_matrix_takes_its_columns_from_an_array_or_a_constant() -> Result<()> {
    let mut renderer = renderer();
    let program = echo(&renderer, "mat3x2");
    let matrices = [[[1.0f32, 2.0], [3.0, 4.0], [5.0, 6.0]], [[7.0; 2]; 3]];
    assert_eq!(
        seen::<[[f32; 2]; 3]>(&mut renderer, Draw::new(&program).attribute("given", &matrices))?,
        matrices
    );
    let constant = Draw::new(&program).constant("given", matrices[0]).range(0..1);
    assert_eq!(seen::<[[f32; 2]; 3]>(&mut renderer, constant)?, matrices[..1]);
    Ok(())
}

#[test]
fn ranges_pick_vertices_or_indices() -> Result<()> {
    let mut renderer = renderer();
    let program = echo(&renderer, "float");
    let draw = Draw::new(&program).attribute("given", &[10u8, 11, 12, 13]);
    assert_eq!(seen::<f32>(&mut renderer, draw.clone().range(1..3))?, [11.0, 12.0]);
    assert_eq!(seen::<f32>(&mut renderer, draw.clone().range(2..2))?, []);
    let indexed = draw.indices(&[0u8, 3, 255, 1, 4]).range(1..5);
    assert_eq!(seen::<f32>(&mut renderer, indexed.clone())?, [13.0, 0.0, 11.0, 0.0], "outside reads zero");
    assert_eq!(seen::<f32>(&mut renderer, indexed.primitive_restart(true))?, [13.0, 11.0, 0.0]);
    Ok(())
}

#[test]
fn instances_default_to_what_the_attributes_cover() -> Result<()> {
    let mut renderer = renderer();
    let source =
        "in float a, b; out float seen; void main() { seen = a + b + 100.0 * float(gl_InstanceID); }";
    let program = Program::vertex_only(&renderer, es3(source))?;
    let layout = Layout::of::<f32>().attribute("b", 0, VertexFormat::FLOAT).per_instance(2);
    let draw = Draw::new(&program).attribute("a", &[1.0f32]).vertices(&[10.0f32, 20.0], &layout);
    assert_eq!(seen::<f32>(&mut renderer, draw.clone())?, [11.0, 111.0, 221.0, 321.0]);
    assert_eq!(seen::<f32>(&mut renderer, draw.clone().instances(1))?, [11.0]);
    let error = seen::<f32>(&mut renderer, draw.instances(5)).unwrap_err();
    assert_eq!(error.to_string(), "the draw needs 3 elements of the attribute `b`, which has 2");
    Ok(())
}

#[test]
fn the_last_input_of_a_name_supplies_it() -> Result<()> {
    let mut renderer = renderer();
    let program = echo(&renderer, "float");
    let draw = Draw::new(&program)
        .attribute("given", &[1.0f32; 5])
        .attribute("unused", &[0u8])
        .attribute("given", &[2u8; 2]);
    assert_eq!(seen::<f32>(&mut renderer, draw)?, [2.0, 2.0]);
    Ok(())
}

#[test]
fn outputs_can_go_to_separate_buffers() -> Result<()> {
    let mut renderer = renderer();
    let source = "flat out int id; out vec2 pair; void main() { id = gl_VertexID; pair = vec2(id, -id); }";
    let shader = Shader::vertex(&renderer, es3(source))?;
    let program = Program::builder(&shader).capture(["pair", "id"]).separate_buffers().build(&renderer)?;
    let outputs = renderer.run_vertex_shader(&Draw::new(&program).range(4..6))?;
    assert_eq!(outputs.get::<i32>("id")?, [4, 5]);
    assert_eq!(outputs.get::<[f32; 2]>("pair")?, [[4.0, -4.0], [5.0, -5.0]]);
    assert!(matches!(outputs.get::<f32>("id"), Err(Error::OutputType { .. })));
    assert!(matches!(outputs.get::<f32>("gl_Position"), Err(Error::UnknownOutput { .. })));
    Ok(())
}

#[test]
fn a_faulty_input_is_named() {
    let mut renderer = renderer();
    let (floats, uints, matrix) = (echo(&renderer, "vec2"), echo(&renderer, "uint"), echo(&renderer, "mat2"));
    let far = Layout::new(usize::MAX).attribute("given", usize::MAX, VertexFormat::VEC2);
    let cases = [
        (Draw::new(&floats).attribute("giben", &[1u8]), "nothing supplies the attribute `given`"),
        (Draw::new(&floats).attribute("given", &[[1u8; 5]]), "`given` has type vec2, but was given 5 x U8"),
        (Draw::new(&floats).attribute("given", &[[1u8; 0]]), "`given` has type vec2, but was given 0 x U8"),
        (Draw::new(&floats).constant("given", [1, 2]), "`given` has type vec2, but was given ivec2"),
        (Draw::new(&uints).attribute("given", &[1.0f32]), "`given` has type uint, but was given 1 x F32"),
        (Draw::new(&uints).attribute("given", &[1i8]), "`given` has type uint, but was given 1 x I8"),
        (
            Draw::new(&matrix).attribute("given", &[[1u8; 2]; 4]),
            "`given` has type mat2, but was given elements of only 2 bytes",
        ),
        (
            Draw::new(&floats).attribute("given", &[1u8]).range(0..2),
            "2 elements of the attribute `given`, which has 1",
        ),
        (
            Draw::new(&floats).vertices(&[0u8; 9], &far).range(0..1),
            "1 elements of the attribute `given`, which has 0",
        ),
        (
            Draw::new(&floats).attribute("given", &[1u8]).indices(&[0u8]).range(0..2),
            "needs 2 indices, but has 1",
        ),
        (Draw::new(&floats).constant("given", 1.0), "use `Draw::range`"),
    ];
    for (draw, expected) in cases {
        let message = renderer.run_vertex_shader(&draw).unwrap_err().to_string();
        assert!(message.ends_with(expected), "{message}");
    }
}
