use super::*;

fn bound_pipeline(vertex: u32, fragment: u32) -> u32 {
    let pipeline = generate(glGenProgramPipelines);
    unsafe {
        glBindProgramPipeline(pipeline);
        glUseProgramStages(pipeline, VERTEX_SHADER_BIT, vertex);
        glUseProgramStages(pipeline, FRAGMENT_SHADER_BIT, fragment);
    }
    pipeline
}

fn is_valid(pipeline: u32) -> bool {
    let mut status = -1;
    unsafe {
        glValidateProgramPipeline(pipeline);
        glGetProgramPipelineiv(pipeline, VALIDATE_STATUS, &mut status);
    }
    status == 1
}

fn vertex(outputs: &str, body: &str) -> u32 {
    separable(
        VERTEX_SHADER,
        &format!("#version 450\n{outputs} void main() {{ gl_Position = {COVER_450}; {body} }}"),
    )
}

fn fragment(inputs: &str, value: &str) -> u32 {
    separable(
        FRAGMENT_SHADER,
        &format!("#version 450\n{inputs} out vec4 color; void main() {{ color = {value}; }}"),
    )
}

#[test]
fn uniforms_of_one_name_stay_in_their_own_programs() {
    let _context = open_core();
    let first = vertex("uniform float level; out float given;", "given = level;");
    let second = fragment("uniform float level; in float given;", "vec4(given, level, 0, 1)");
    let pipeline = bound_pipeline(first, second);
    unsafe {
        glProgramUniform1f(first, location(first, c"level"), 0.2);
        glActiveShaderProgram(pipeline, second);
        glUniform1f(location(second, c"level"), 0.6);
        assert_eq!(cover(), [51, 153, 0, 255]);
        glProgramUniform1f(first, location(first, c"level"), 1.0);
    }
    assert_eq!(cover(), [255, 153, 0, 255]);
    assert_eq!(integer(CURRENT_PROGRAM), 0);
}

#[test]
fn separate_stages_meet_by_location_and_component() {
    let _context = open_core();
    let outputs = "layout(location = 2) out vec3 a; layout(location = 2, component = 3) out float b;";
    let first = vertex(outputs, "a = vec3(0.2, 0.4, 0.6); b = 0.8;");
    let inputs =
        "layout(location = 2) in vec2 b; layout(location = 2, component = 3) in float a; in float lost;";
    bound_pipeline(first, fragment(inputs, "vec4(b, lost, a)"));
    assert_eq!(cover(), [51, 102, 0, 204]);
}

#[test]
fn separate_stages_with_other_names_meet_in_order() {
    let _context = open_core();
    let first = vertex("out float a, b, same;", "a = 0.2; b = 0.4; same = 0.6;");
    bound_pipeline(first, fragment("in float x, same, z;", "vec4(x, same, z, 1)"));
    assert_eq!(cover(), [51, 153, 0, 255]);
}

#[test]
fn a_program_in_use_overrides_the_pipeline_which_keeps_deleted_programs() {
    let _context = open_core();
    let green = fragment("", "vec4(0, 1, 0, 1)");
    let pipeline = bound_pipeline(vertex("", ""), green);
    unsafe {
        glDeleteProgram(green);
        program(COVER, "void main() { color = vec4(1.0); }");
        assert_eq!(cover(), [255; 4]);
        glUseProgram(0);
        assert_eq!((cover(), glIsProgram(green)), ([0, 255, 0, 255], 1));
        glDeleteProgramPipelines(1, &pipeline);
        assert_eq!((glIsProgram(green), integer(PROGRAM_PIPELINE_BINDING)), (0, 0));
    }
}

#[test]
fn linking_again_reaches_the_pipeline() {
    let _context = open_core();
    let second = fragment("", "vec4(0)");
    let pipeline = bound_pipeline(vertex("", ""), second);
    assert_eq!(cover(), [0; 4]);
    attach(second, FRAGMENT_SHADER, "#version 450\nout vec4 color; void main() { color = vec4(1); }");
    assert!(link(second));
    assert_eq!(cover(), [255; 4]);
    unsafe { glProgramParameteri(second, PROGRAM_SEPARABLE, 0) };
    assert!(link(second) && !is_valid(pipeline));
}

#[test]
fn the_stages_of_opengl_es_must_match_exactly() {
    let _context = open();
    let first = separable(VERTEX_SHADER, "#version 310 es\nout highp float v; void main() { v = 1.0; }");
    for (inputs, fits) in
        [("in highp float v;", true), ("in lowp float v;", false), ("in highp vec2 v;", false), ("", false)]
    {
        let second = separable(FRAGMENT_SHADER, &format!("#version 310 es\n{inputs} void main() {{}}"));
        assert_eq!(is_valid(bound_pipeline(first, second)), fits, "{inputs}");
        unsafe { glDrawArrays(TRIANGLES, 0, 3) };
        assert_eq!(error(), if fits { NO_ERROR } else { INVALID_OPERATION });
    }
}

#[test]
fn a_choice_of_subroutines_lasts_until_the_stage_gets_a_program() {
    let _context = open_core();
    let declarations = "subroutine float Level(); subroutine vec2 Other();
        subroutine(Level) float low() { return 0.2; }
        subroutine(Level) float high() { return 0.8; }
        subroutine(Other) vec2 other() { return vec2(0); }
        subroutine uniform Level levels[2];";
    let second = fragment(declarations, "vec4(levels[0](), levels[1](), 0, 1)");
    let pipeline = bound_pipeline(vertex("", ""), second);
    unsafe {
        let [low, high, other] = [c"low", c"high", c"other"]
            .map(|name| glGetSubroutineIndex(second, FRAGMENT_SHADER, name.as_ptr()));
        glUniformSubroutinesuiv(FRAGMENT_SHADER, 2, [high, low].as_ptr());
        assert_eq!(cover(), [204, 51, 0, 255]);
        glUniformSubroutinesuiv(FRAGMENT_SHADER, 2, [low, other].as_ptr());
        assert_eq!((error(), cover()), (INVALID_OPERATION, [204, 51, 0, 255]));
        glUseProgramStages(pipeline, FRAGMENT_SHADER_BIT, second);
    }
    assert_eq!(cover(), [51, 51, 0, 255]);
}

#[test]
fn a_matrix_of_doubles_keeps_every_bit_and_can_be_given_in_rows() {
    let _context = open_core();
    let program = fragment("uniform dmat2x3 m;", "vec4(m[1].z)");
    let (rows, mut columns) = ([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], [0.0; 6]);
    unsafe {
        glProgramUniformMatrix2x3dv(program, location(program, c"m"), 1, 1, rows.as_ptr());
        glGetUniformdv(program, location(program, c"m"), columns.as_mut_ptr());
    }
    assert_eq!(columns, [0.1, 0.3, 0.5, 0.2, 0.4, 0.6]);
}
