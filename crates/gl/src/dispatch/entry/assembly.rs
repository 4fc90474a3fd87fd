//! `ARB_vertex_program`, `ARB_fragment_program` and `EXT_gpu_program_parameters`.

use crate::compat::ParameterArray::{self, Environment, Local};
use crate::dispatch::arguments::*;

fn set(gl: &mut Gl, target: u32, array: ParameterArray, index: u32, vector: [impl Into<f64>; 4]) -> Result {
    gl.set_program_parameters(target, array, index, &[vector.map(|component| component.into() as f32)])
}

entry_points! {
    gl;

    glGenProgramsARB(count, names) => done!(lock(&gl.group.assembly_programs).generate(new_names(names, count)?));
    glDeleteProgramsARB(count, names) => each_name(names, count, |name| gl.delete_assembly_program(name));
    glIsProgramARB(name) => Ok(lock(&gl.group.assembly_programs).exists(name).into());
    glBindProgramARB(target, name) => gl.bind_assembly_program(target, name);
    glProgramStringARB(target, format, length, text) => gl.load_assembly_program(target, format, input(text.cast(), length)?);

    glProgramEnvParameter4fARB | glProgramEnvParameter4dARB(target, index, x, y, z, w) =>
        set(gl, target, Environment, index, [x, y, z, w]);
    glProgramEnvParameter4fvARB | glProgramEnvParameter4dvARB(target, index, at) => set(gl, target, Environment, index, array(at)?);
    glProgramEnvParameters4fvEXT(target, first, count, at) =>
        gl.set_program_parameters(target, Environment, first, input(at.cast(), count)?);
    glProgramLocalParameter4fARB | glProgramLocalParameter4dARB(target, index, x, y, z, w) =>
        set(gl, target, Local, index, [x, y, z, w]);
    glProgramLocalParameter4fvARB | glProgramLocalParameter4dvARB(target, index, at) => set(gl, target, Local, index, array(at)?);
    glProgramLocalParameters4fvEXT(target, first, count, at) =>
        gl.set_program_parameters(target, Local, first, input(at.cast(), count)?);

    glGetProgramEnvParameterfvARB | glGetProgramEnvParameterdvARB(target, index, out) =>
        put(out, gl.compat.assembly.program_parameter(target, Environment, index)?);
    glGetProgramLocalParameterfvARB | glGetProgramLocalParameterdvARB(target, index, out) =>
        put(out, gl.compat.assembly.program_parameter(target, Local, index)?);
    glGetProgramivARB(target, name, out) => put(out, gl.compat.assembly.program_state(target, name)?);
    glGetProgramStringARB(target, name, out) => {
        let text = gl.compat.assembly.program_text(target, name)?;
        done!(text.iter().enumerate().for_each(|(index, &byte)| put_at(out.cast(), index, byte)))
    };
}
