//! Shaders and programs.

use crate::dispatch::arguments::*;
use crate::objects::program::{Variable, precision_format};
use crate::state::value::Values;

unsafe fn joined_source(count: i32, strings: *const *const c_char, lengths: *const i32) -> Result<Vec<u8>> {
    let lengths = if lengths.is_null() { &[] } else { input(lengths, count)? };
    let mut source = Vec::new();
    for (index, &string) in input(strings, count)?.iter().enumerate() {
        let part = text(string, lengths.get(index).copied().unwrap_or(-1))?;
        source.try_reserve(part.len()).map_err(|error| error!(OUT_OF_MEMORY, "{error}"))?;
        source.extend_from_slice(part);
    }
    // Many programs count the terminator in a length.
    let end = source.iter().position(|&byte| byte == 0).unwrap_or(source.len());
    source.truncate(end);
    Ok(source)
}

unsafe fn put_variable(
    variable: Variable,
    room: i32,
    length: *mut i32,
    size: *mut i32,
    kind: *mut u32,
    name: *mut c_char,
) -> Result {
    put_text(name, room, length, variable.name.as_bytes())?;
    put_at(size, 0, variable.size as i32);
    put_at(kind, 0, variable.type_name);
    Ok(())
}

fn is_program(gl: &Gl, name: u32) -> bool {
    gl.programs().exists(name, true)
}

fn object_parameter(gl: &Gl, object: u32, name: u32) -> Result<Values> {
    match (is_program(gl, object), name) {
        (true, OBJECT_TYPE_ARB) => Ok(PROGRAM_OBJECT_ARB.into()),
        (true, _) => gl.program_parameter(object, name),
        (false, OBJECT_TYPE_ARB) => gl.programs().shader(object).and(Ok(SHADER_OBJECT_ARB.into())),
        (false, _) => gl.programs().shader_parameter(object, name),
    }
}

entry_points! {
    gl;

    glCreateShader(stage) => gl.programs().create_shader(stage);
    glDeleteShader(shader) => gl.programs().delete(shader, false);
    glIsShader(name) => Ok(gl.programs().exists(name, false).into());
    #[unlisted] glShaderSource(shader, count, strings, lengths) => {
        let mut programs = gl.programs();
        natural::<usize, _>(count, "the count")?;
        let shader = programs.shader(shader)?;
        done!(shader.source = Some(joined_source(count, strings, lengths)?.into()))
    };
    #[unlisted] glCompileShader(shader) => gl.compile_shader(shader);
    #[unlisted] glReleaseShaderCompiler() => Ok(());
    #[unlisted] glShaderBinary(count, _shaders, format, _binary, length) =>
        natural::<usize, _>(count.min(length), "a length").and_then(|_| unknown(format, "a shader binary format"));
    glGetShaderiv(shader, name, out) => put(out, gl.programs().shader_parameter(shader, name)?);
    glGetShaderInfoLog(shader, room, length, out) =>
        put_text(out, room, length, gl.programs().shader(shader)?.log.as_bytes());
    glGetShaderSource(shader, room, length, out) =>
        put_text(out, room, length, gl.programs().shader(shader)?.source.as_deref().unwrap_or_default());
    glGetShaderPrecisionFormat(stage, precision, range, bits) => {
        let format = precision_format(stage, precision)?;
        put(range, Values::of(format.0)).and(put(bits, format.1.into()))
    };

    glCreateProgram() => Ok(gl.programs().create_program());
    glDeleteProgram(program) => gl.programs().delete(program, true);
    glIsProgram(name) => Ok(gl.programs().exists(name, true).into());
    #[unlisted] glAttachShader(program, shader) => gl.programs().attach(gl.api, program, shader);
    #[unlisted] glDetachShader(program, shader) => gl.programs().detach(program, shader);
    #[unlisted] glBindAttribLocation(program, index, name) =>
        gl.programs().program(program)?.bind_attribute(gl.api, index, &identifier(name)?);
    #[unlisted] glBindFragDataLocation(program, location, name) =>
        gl.programs().program(program)?.bind_output(location, 0, &identifier(name)?);
    #[unlisted] glBindFragDataLocationIndexed(program, location, index, name) =>
        gl.programs().program(program)?.bind_output(location, index, &identifier(name)?);
    #[unlisted] glTransformFeedbackVaryings(program, count, names, mode) =>
        gl.programs().program(program)?.set_feedback(count, mode, || identifiers(names, count));
    #[unlisted] glProgramParameteri(program, name, value) =>
        gl.programs().program(program)?.set_parameter(name, value);
    #[unlisted] glLinkProgram(program) => gl.link_program(program);
    glUseProgram(program) => gl.use_program(program);
    #[unlisted] glValidateProgram(program) => done!(gl.programs().program(program)?.validate());
    #[unlisted] glProgramBinary(program, format, _binary, _length) =>
        gl.programs().program(program).and_then(|_| unknown(format, "a program binary format"));
    glGetProgramBinary(program, _room, _length, _format, _out) =>
        gl.executable(program).and(Err(error!(INVALID_OPERATION, "there is no program binary format")));
    glUniformBlockBinding(program, block, binding) => gl.set_block_binding(program, block, binding);

    glGetProgramiv(program, name, out) => put(out, gl.program_parameter(program, name)?);
    glGetProgramInfoLog(program, room, length, out) =>
        put_text(out, room, length, gl.programs().program(program)?.log.as_bytes());
    glGetAttachedShaders | glGetAttachedObjectsARB(program, room, count, out) =>
        put_some(out, room, count, gl.programs().program(program)?.attached().iter().copied().collect());
    #[fails_with(-1)] glGetAttribLocation(program, name) =>
        gl.attribute_location(program, &identifier(name)?);
    #[fails_with(-1)] glGetFragDataLocation(program, name) => Ok(gl.output_location(program, &identifier(name)?)?[0]);
    #[fails_with(-1)]
    glGetFragDataIndex(program, name) => Ok(gl.output_location(program, &identifier(name)?)?[1]);
    #[fails_with(-1)] glGetUniformLocation(program, name) =>
        gl.uniform_location(program, &identifier(name)?);
    glGetActiveAttrib(program, index, room, length, size, kind, name) => put_variable(gl.active_attribute(program, index)?, room, length, size, kind, name);
    glGetActiveUniform(program, index, room, length, size, kind, name) => put_variable(gl.active_uniform(program, index)?, room, length, size, kind, name);
    glGetTransformFeedbackVarying(program, index, room, length, size, kind, name) => put_variable(gl.captured_varying(program, index)?, room, length, size, kind, name);
    glGetActiveUniformName(program, index, room, length, out) =>
        put_text(out, room, length, gl.active_uniform(program, index)?.name.as_bytes());
    glGetUniformIndices(program, count, names, out) =>
        put(out, Values::of(gl.uniform_indices(program, &identifiers(names, count)?)?));
    glGetActiveUniformsiv(program, count, indices, name, out) =>
        put(out, gl.uniform_parameters(program, input(indices, count)?, name)?);
    #[fails_with(INVALID_INDEX)] glGetUniformBlockIndex(program, name) =>
        gl.block_index(program, &identifier(name)?);
    glGetActiveUniformBlockiv(program, block, name, out) =>
        put(out, gl.block_parameter(program, block, name)?);
    glGetActiveUniformBlockName(program, block, room, length, out) =>
        put_text(out, room, length, gl.block_name(program, block)?.as_bytes());

    // `ARB_shader_objects` has one set of commands for both kinds of object.
    glDeleteObjectARB(name) => {
        let is_program = is_program(gl, name);
        gl.programs().delete(name, is_program)
    };
    glGetHandleARB(kind) => match kind {
        PROGRAM_OBJECT_ARB => Ok(gl.program.as_ref().map_or(0, |program| program.name)),
        _ => unknown(kind, "GL_PROGRAM_OBJECT_ARB"),
    };
    glGetObjectParameterivARB | glGetObjectParameterfvARB(object, name, out) =>
        put(out, object_parameter(gl, object, name)?);
    glGetInfoLogARB(name, room, length, out) => match is_program(gl, name) {
        true => put_text(out, room, length, gl.programs().program(name)?.log.as_bytes()),
        false => put_text(out, room, length, gl.programs().shader(name)?.log.as_bytes()),
    };
}
