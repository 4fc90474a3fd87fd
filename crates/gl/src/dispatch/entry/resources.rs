//! What is active in a program, and its subroutines.

use quadrille_glsl::Stage;

use crate::dispatch::arguments::*;
use crate::objects::program::Interface::{self, *};
use crate::objects::program::Variable;
use crate::translate::enums::Named;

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

fn subroutines(stage: u32) -> Result<Interface> {
    Stage::parse(stage).map(Subroutine)
}

fn subroutine_uniforms(stage: u32) -> Result<Interface> {
    Stage::parse(stage).map(SubroutineUniform)
}

entry_points! {
    gl;

    glGetProgramInterfaceiv(program, interface, name, out) =>
        put(out, gl.interface(program, interface)?.parameter(name)?);
    #[fails_with(INVALID_INDEX)] glGetProgramResourceIndex(program, interface, name) => {
        let resources = gl.interface(program, interface)?;
        if name.is_null() { Ok(INVALID_INDEX) } else { resources.index(&identifier(name)?) }
    };
    glGetProgramResourceName(program, interface, index, room, length, out) =>
        put_text(out, room, length, gl.interface(program, interface)?.name(index)?.as_bytes());
    glGetProgramResourceiv(program, interface, index, count, names, room, length, out) =>
        put_some(out, room, length, gl.interface(program, interface)?.properties(gl.api, index, input(names, count)?)?);
    #[fails_with(-1)] glGetProgramResourceLocation(program, interface, name) =>
        gl.interface(program, interface)?.location(&if name.is_null() { "".into() } else { identifier(name)? });
    #[fails_with(-1)] glGetProgramResourceLocationIndex(program, interface, name) =>
        gl.interface(program, interface)?.color_index(&if name.is_null() { "".into() } else { identifier(name)? });

    #[fails_with(-1)] glGetAttribLocation(program, name) =>
        gl.stage_location(program, Input, Stage::Vertex, &identifier(name)?);
    #[fails_with(-1)] glGetFragDataLocation(program, name) =>
        gl.stage_location(program, Output, Stage::Fragment, &identifier(name)?);
    #[fails_with(-1)] glGetFragDataIndex(program, name) =>
        gl.resources(program, Output)?.color_index(&identifier(name)?);
    glGetActiveAttrib(program, index, room, length, size, kind, name) =>
        put_variable(gl.resources(program, Attribute)?.variable(index)?, room, length, size, kind, name);
    glGetTransformFeedbackVarying(program, index, room, length, size, kind, name) =>
        put_variable(gl.resources(program, FeedbackVarying)?.variable(index)?, room, length, size, kind, name);

    #[fails_with(-1)] glGetUniformLocation(program, name) =>
        gl.resources(program, Uniform)?.location(&identifier(name)?);
    glGetActiveUniform(program, index, room, length, size, kind, name) =>
        put_variable(gl.resources(program, Uniform)?.variable(index)?, room, length, size, kind, name);
    glGetActiveUniformName(program, index, room, length, out) =>
        put_text(out, room, length, gl.resources(program, Uniform)?.name(index)?.as_bytes());
    glGetUniformIndices(program, count, names, out) => {
        let uniforms = gl.resources(program, Uniform)?;
        put(out, identifiers(names, count)?.iter().map(|name| uniforms.index(name)).collect::<Result<_>>()?)
    };
    glGetActiveUniformsiv(program, count, indices, name, out) =>
        put(out, gl.resources(program, Uniform)?.parameters(input(indices, count)?, name)?);
    #[fails_with(INVALID_INDEX)] glGetUniformBlockIndex(program, name) =>
        gl.resources(program, UniformBlock)?.index(&identifier(name)?);
    glGetActiveUniformBlockiv(program, block, name, out) =>
        put(out, gl.resources(program, UniformBlock)?.parameters(&[block], name)?);
    glGetActiveUniformBlockName(program, block, room, length, out) =>
        put_text(out, room, length, gl.resources(program, UniformBlock)?.name(block)?.as_bytes());
    glGetActiveAtomicCounterBufferiv(program, buffer, name, out) =>
        put(out, gl.resources(program, CounterBuffer)?.parameters(&[buffer], name)?);

    glGetProgramStageiv(program, stage, name, out) =>
        put(out, gl.stage_parameter(program, Stage::parse(stage)?, name)?);
    #[fails_with(INVALID_INDEX)] glGetSubroutineIndex(program, stage, name) =>
        gl.resources(program, subroutines(stage)?)?.index(&identifier(name)?);
    glGetActiveSubroutineName(program, stage, index, room, length, out) =>
        put_text(out, room, length, gl.resources(program, subroutines(stage)?)?.name(index)?.as_bytes());
    #[fails_with(-1)] glGetSubroutineUniformLocation(program, stage, name) =>
        gl.resources(program, subroutine_uniforms(stage)?)?.location(&identifier(name)?);
    glGetActiveSubroutineUniformName(program, stage, index, room, length, out) =>
        put_text(out, room, length, gl.resources(program, subroutine_uniforms(stage)?)?.name(index)?.as_bytes());
    glGetActiveSubroutineUniformiv(program, stage, index, name, out) =>
        put(out, gl.resources(program, subroutine_uniforms(stage)?)?.parameters(&[index], name)?);
    glUniformSubroutinesuiv(stage, count, indices) =>
        gl.shading.choose_subroutines(Stage::parse(stage)?, input(indices, count)?);
    glGetUniformSubroutineuiv(stage, location, out) =>
        put(out, gl.shading.chosen_subroutine(Stage::parse(stage)?, location)?.into());
}
