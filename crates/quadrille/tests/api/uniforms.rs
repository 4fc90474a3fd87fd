//! Uniforms by name.

use quadrille::*;

use crate::{es3, renderer};

/// A program whose `gl_Position` is `expression`.
fn program(renderer: &Renderer, declarations: &str, expression: &str) -> Program {
    Program::vertex_only(
        renderer,
        es3(&format!("{declarations} void main() {{ gl_Position = {expression}; }}")),
    )
    .unwrap()
}

fn position(renderer: &mut Renderer, program: &Program) -> [f32; 4] {
    renderer.run_vertex_shader(&Draw::new(program).range(0..1)).unwrap().get("gl_Position").unwrap()[0]
}

#[test]
fn every_scalar_type_arrives() -> Result<()> {
    let mut renderer = renderer();
    let mut program = program(
        &renderer,
        "uniform float f; uniform ivec2 i; uniform uint u; uniform bvec3 b;",
        "vec4(f, i.y, u, b.z)",
    );
    program.set("f", 0.5)?;
    program.set("i", [1, -2])?;
    program.set("u", 3u32)?;
    program.set("b", [false, false, true])?;
    assert_eq!(position(&mut renderer, &program), [0.5, -2.0, 3.0, 1.0]);
    Ok(())
}

#[test]
fn a_matrix_is_the_same_however_it_is_given() -> Result<()> {
    let mut renderer = renderer();
    let blank = program(&renderer, "uniform mat2x3 m;", "vec4(m[1], m[0][1])");
    let columns = [[1.0f32, 2.0, 3.0], [4.0, 5.0, 6.0]];
    let mut programs = [(); 5].map(|()| blank.clone());
    programs[0].set("m", columns)?;
    programs[1].set("m", columns.as_flattened())?;
    programs[2].set("m", [1.0, 2.0, 3.0, 4.0, 5.0, 6.0])?;
    programs[3].set("m", mint::ColumnMatrix3x2::from(columns))?;
    programs[4].set("m", mint::RowMatrix3x2::from([[1.0f32, 4.0], [2.0, 5.0], [3.0, 6.0]]))?;
    for program in &programs {
        assert_eq!(position(&mut renderer, program), [4.0, 5.0, 6.0, 2.0]);
    }
    assert_eq!(position(&mut renderer, &blank), [0.0; 4], "a clone has values of its own");
    Ok(())
}

#[test]
fn arrays_and_structs_are_set_in_parts() -> Result<()> {
    let mut renderer = renderer();
    let declarations =
        "struct Light { vec2 at; float power[2]; }; uniform Light lights[2]; uniform vec2 path[3];";
    let mut program =
        program(&renderer, declarations, "vec4(lights[1].power[1], path[0].y, path[1].y, path[2].y)");
    program.set("lights[1].power[1]", 9.0)?;
    program.set("path", vec![[0.0, 1.0]])?;
    program.set("path[1]", [mint::Point2 { x: 0.0f32, y: 2.0 }, mint::Point2 { x: 0.0, y: 3.0 }])?;
    assert_eq!(position(&mut renderer, &program), [9.0, 1.0, 2.0, 3.0]);
    Ok(())
}

#[test]
fn members_of_blocks_are_laid_out_as_the_shader_reads_them() -> Result<()> {
    let mut renderer = renderer();
    let declarations = "uniform Look { float gain[2]; layout(row_major) mat2x3 turn; mat3 tilt; } look; uniform Flags { bool on; };";
    let mut program =
        program(&renderer, declarations, "vec4(look.gain[1], look.turn[1][2], look.tilt[2][1], on)");
    program.set("Look.gain[1]", 7.0)?;
    program.set("Look.turn", [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]])?;
    program.set("Look.tilt", [[0.0; 3], [0.0; 3], [0.0, 8.0, 0.0]])?;
    assert_eq!(program.unset_uniforms().map(|uniform| uniform.name).collect::<Vec<_>>(), ["on"]);
    assert_eq!(position(&mut renderer, &program), [7.0, 6.0, 8.0, 0.0]);
    program.set("on", true)?;
    program.set("Look.gain", [0.0, 1.0])?;
    assert_eq!(position(&mut renderer, &program), [1.0, 6.0, 8.0, 1.0]);
    Ok(())
}

#[test]
fn a_value_of_another_type_is_refused_and_changes_nothing() -> Result<()> {
    let mut renderer = renderer();
    let mut program =
        program(&renderer, "uniform vec4 v; uniform mat2 m; uniform int n[2];", "v + m[0].x + float(n[1])");
    program.set("v", [1.0; 4])?;
    let texture = Texture::flat(Format::R8, 1, 1).build(&renderer)?;
    let refusals = [
        (program.set("v", [2.0; 3]), "`v` has type vec4, but was given vec3"),
        (program.set("v", [2; 4]), "`v` has type vec4, but was given ivec4"),
        (program.set("v", [[2.0; 2]; 2]), "`v` has type vec4, but was given mat2"),
        (program.set("v", vec![2.0; 8]), "`v` has type vec4, but was given float[8]"),
        (program.set("v", &texture), "`v` has type vec4, but was given a flat texture of format R8"),
        (program.set("m", [2.0; 4]), "`m` has type mat2, but was given vec4"),
        (
            program.set("m", vec![vec![2.0; 2], vec![2.0; 9]]),
            "`m` has type mat2, but was given slices of different lengths",
        ),
        (program.set("n[1]", vec![2, 2]), "`n[1]` has type int[1], but was given int[2]"),
        (program.set("n[2]", 2), "no uniform `n[2]`"),
        (program.set("v[0]", 2.0), "no uniform `v[0]`"),
        (program.set("w", 2.0), "no uniform `w`"),
    ];
    for (result, expected) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.ends_with(expected), "{message}");
    }
    assert_eq!(position(&mut renderer, &program), [1.0; 4]);
    Ok(())
}

#[test]
fn a_uniform_that_is_declared_but_unused_can_be_set() {
    let mut program = program(&renderer(), "uniform float spare[2];", "vec4(0)");
    assert!(program.set("spare[1]", 1.0).is_ok());
    assert_eq!(program.uniforms().count(), 0);
}

#[test]
fn an_initialiser_counts_as_a_value() -> Result<()> {
    let mut renderer = renderer();
    let program = Program::vertex_only(
        &renderer,
        "#version 330\nuniform vec4 v = vec4(3); void main() { gl_Position = v; }",
    )?;
    assert_eq!(program.unset_uniforms().count(), 0);
    assert_eq!(position(&mut renderer, &program), [3.0; 4]);
    Ok(())
}
