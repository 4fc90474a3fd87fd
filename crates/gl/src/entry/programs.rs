//! Shaders and programs.

use super::arguments::*;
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

entry_points! {
    programs, export_programs, gl;

    glCreateShader(stage: u32) -> u32 = 0 => gl.programs().create_shader(stage);
    glDeleteShader(shader: u32) => gl.programs().delete(shader, false);
    glIsShader(name: u32) -> u8 = 0 => Ok(gl.programs().exists(name, false).into());
    glShaderSource(shader: u32, count: i32, strings: *const *const c_char, lengths: *const i32) => {
        let mut programs = gl.programs();
        natural::<usize, _>(count, "the count")?;
        let shader = programs.shader(shader)?;
        done!(shader.source = Some(joined_source(count, strings, lengths)?.into()))
    };
    glCompileShader(shader: u32) => gl.compile_shader(shader);
    glReleaseShaderCompiler() => Ok(());
    glShaderBinary(count: i32, _shaders: *const u32, format: u32, _binary: *const c_void, length: i32) =>
        natural::<usize, _>(count.min(length), "a length").and_then(|_| unknown(format, "a shader binary format"));
    glGetShaderiv(shader: u32, name: u32, out: *mut i32) =>
        put(out, gl.programs().shader_parameter(shader, name)?);
    glGetShaderInfoLog(shader: u32, room: i32, length: *mut i32, out: *mut c_char) =>
        put_text(out, room, length, gl.programs().shader(shader)?.log.as_bytes());
    glGetShaderSource(shader: u32, room: i32, length: *mut i32, out: *mut c_char) =>
        put_text(out, room, length, gl.programs().shader(shader)?.source.as_deref().unwrap_or_default());
    glGetShaderPrecisionFormat(stage: u32, precision: u32, range: *mut i32, bits: *mut i32) => {
        let format = precision_format(stage, precision)?;
        put(range, Values::of(format.0)).and(put(bits, format.1.into()))
    };

    glCreateProgram() -> u32 = 0 => Ok(gl.programs().create_program());
    glDeleteProgram(program: u32) => gl.programs().delete(program, true);
    glIsProgram(name: u32) -> u8 = 0 => Ok(gl.programs().exists(name, true).into());
    glAttachShader(program: u32, shader: u32) => gl.programs().attach(program, shader);
    glDetachShader(program: u32, shader: u32) => gl.programs().detach(program, shader);
    glBindAttribLocation(program: u32, index: u32, name: *const c_char) =>
        gl.programs().program(program)?.bind_attribute(index, &identifier(name)?);
    glTransformFeedbackVaryings(program: u32, count: i32, names: *const *const c_char, mode: u32) =>
        gl.programs().program(program)?.set_feedback(count, mode, || identifiers(names, count));
    glProgramParameteri(program: u32, name: u32, value: i32) =>
        gl.programs().program(program)?.set_parameter(name, value);
    glLinkProgram(program: u32) => gl.link_program(program);
    glUseProgram(program: u32) => gl.use_program(program);
    glValidateProgram(program: u32) => done!(gl.programs().program(program)?.validate());
    glProgramBinary(program: u32, format: u32, _binary: *const c_void, _length: i32) =>
        gl.programs().program(program).and_then(|_| unknown(format, "a program binary format"));
    glGetProgramBinary(program: u32, _room: i32, _length: *mut i32, _format: *mut u32, _out: *mut c_void) =>
        gl.executable(program).and(Err(error!(INVALID_OPERATION, "there is no program binary format")));
    glUniformBlockBinding(program: u32, block: u32, binding: u32) => gl.set_block_binding(program, block, binding);

    glGetProgramiv(program: u32, name: u32, out: *mut i32) => put(out, gl.program_parameter(program, name)?);
    glGetProgramInfoLog(program: u32, room: i32, length: *mut i32, out: *mut c_char) =>
        put_text(out, room, length, gl.programs().program(program)?.log.as_bytes());
    glGetAttachedShaders(program: u32, room: i32, count: *mut i32, out: *mut u32) =>
        put_some(out, room, count, gl.programs().program(program)?.attached().collect());
    glGetAttribLocation(program: u32, name: *const c_char) -> i32 = -1 =>
        gl.attribute_location(program, &identifier(name)?);
    glGetFragDataLocation(program: u32, name: *const c_char) -> i32 = -1 =>
        gl.output_location(program, &identifier(name)?);
    glGetUniformLocation(program: u32, name: *const c_char) -> i32 = -1 =>
        Ok(gl.executable(program)?.uniform_location(&identifier(name)?));
    glGetActiveAttrib(
        program: u32, index: u32, room: i32, length: *mut i32, size: *mut i32, kind: *mut u32, name: *mut c_char
    ) => put_variable(gl.active_attribute(program, index)?, room, length, size, kind, name);
    glGetActiveUniform(
        program: u32, index: u32, room: i32, length: *mut i32, size: *mut i32, kind: *mut u32, name: *mut c_char
    ) => put_variable(gl.active_uniform(program, index)?, room, length, size, kind, name);
    glGetTransformFeedbackVarying(
        program: u32, index: u32, room: i32, length: *mut i32, size: *mut i32, kind: *mut u32, name: *mut c_char
    ) => put_variable(gl.captured_varying(program, index)?, room, length, size, kind, name);
    glGetUniformIndices(program: u32, count: i32, names: *const *const c_char, out: *mut u32) =>
        put(out, Values::of(gl.uniform_indices(program, &identifiers(names, count)?)?));
    glGetActiveUniformsiv(program: u32, count: i32, indices: *const u32, name: u32, out: *mut i32) =>
        put(out, gl.uniform_parameters(program, input(indices, count)?, name)?);
    glGetUniformBlockIndex(program: u32, name: *const c_char) -> u32 = INVALID_INDEX =>
        gl.block_index(program, &identifier(name)?);
    glGetActiveUniformBlockiv(program: u32, block: u32, name: u32, out: *mut i32) =>
        put(out, gl.block_parameter(program, block, name)?);
    glGetActiveUniformBlockName(program: u32, block: u32, room: i32, length: *mut i32, out: *mut c_char) =>
        put_text(out, room, length, gl.block_name(program, block)?.as_bytes());
}
