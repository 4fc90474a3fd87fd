//! Shaders, programs and program pipelines.

use crate::dispatch::arguments::*;
use crate::objects::program::{BINARY_FORMAT, Interface, precision_format};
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
    glCreateShaderProgramv(stage, count, strings) =>
        gl.create_shader_program(stage, || joined_source(count, strings, std::ptr::null()));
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
        gl.programs().program(program)?.set_feedback(gl.api, count, mode, || identifiers(names, count));
    #[unlisted] glProgramParameteri(program, name, value) =>
        gl.programs().program(program)?.set_parameter(name, value);
    #[unlisted] glLinkProgram(program) => gl.link_program(program);
    glUseProgram(program) => gl.use_program(program);
    #[unlisted] glValidateProgram(program) => done!(gl.programs().program(program)?.validate());
    #[unlisted] glProgramBinary(program, format, binary, length) => {
        let bytes = if binary.is_null() && length >= 0 { &[] } else { input(binary.cast(), length)? };
        gl.load_binary(program, format, bytes)
    };
    glGetProgramBinary(program, room, length, format, out) => {
        let room = natural(room, "the buffer's size")?;
        let binary = gl.program_binary(program, room).inspect_err(|_| put_at(length, 0, 0))?;
        binary.iter().enumerate().for_each(|(index, &byte)| put_at(out.cast(), index, byte));
        put_at(length, 0, binary.len() as i32);
        done!(put_at(format, 0, BINARY_FORMAT))
    };
    glUniformBlockBinding(program, block, binding) =>
        gl.set_block_binding(program, Interface::UniformBlock, block, binding);
    glShaderStorageBlockBinding(program, block, binding) =>
        gl.set_block_binding(program, Interface::StorageBlock, block, binding);

    glGetProgramiv(program, name, out) => put(out, gl.program_parameter(program, name)?);
    glGetProgramInfoLog(program, room, length, out) =>
        put_text(out, room, length, gl.programs().program(program)?.log.as_bytes());
    glGetAttachedShaders | glGetAttachedObjectsARB(program, room, count, out) =>
        put_some(out, room, count, gl.programs().program(program)?.attached().iter().copied().collect());

    #[unlisted] glMaxShaderCompilerThreadsKHR(count) => done!(gl.shading.compiler_threads = count);

    glGenProgramPipelines(count, names) => done!(gl.shading.pipelines.generate(new_names(names, count)?));
    glCreateProgramPipelines(count, names) =>
        done!(new_names(names, count)?.fill_with(|| gl.shading.pipelines.create(|_| Default::default())));
    glDeleteProgramPipelines(count, names) => each_name(names, count, |name| gl.delete_pipeline(name));
    glIsProgramPipeline(name) => Ok(gl.shading.pipelines.exists(name).into());
    #[unlisted] glBindProgramPipeline(pipeline) => gl.bind_pipeline(pipeline);
    glUseProgramStages(pipeline, stages, program) => gl.use_program_stages(pipeline, stages, program);
    #[unlisted] glActiveShaderProgram(pipeline, program) => gl.set_active_program(pipeline, program);
    #[unlisted] glValidateProgramPipeline(pipeline) => gl.validate_pipeline(pipeline);
    glGetProgramPipelineiv(pipeline, name, out) => put(out, gl.pipeline_parameter(pipeline, name)?);
    glGetProgramPipelineInfoLog(pipeline, room, length, out) => {
        ensure!(gl.shading.pipelines.is_generated(pipeline), INVALID_VALUE, "{pipeline} is not a program pipeline");
        put_text(out, room, length, gl.pipeline(pipeline)?.log.as_bytes())
    };

    // `ARB_shader_objects` has one set of commands for both kinds of object.
    glDeleteObjectARB(name) => {
        let is_program = is_program(gl, name);
        gl.programs().delete(name, is_program)
    };
    glGetHandleARB(kind) => match kind {
        PROGRAM_OBJECT_ARB => Ok(gl.shading.current_name()),
        _ => unknown(kind, "GL_PROGRAM_OBJECT_ARB"),
    };
    glGetObjectParameterivARB | glGetObjectParameterfvARB(object, name, out) =>
        put(out, object_parameter(gl, object, name)?);
    glGetInfoLogARB(name, room, length, out) => match is_program(gl, name) {
        true => put_text(out, room, length, gl.programs().program(name)?.log.as_bytes()),
        false => put_text(out, room, length, gl.programs().shader(name)?.log.as_bytes()),
    };
}
