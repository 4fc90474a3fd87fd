//! The values of uniforms.

use bytemuck::Pod;
use quadrille_glsl::hir::Numeric;
use quadrille_glsl::hir::Scalar::{self, Float, Int, Uint};

use super::arguments::*;

fn one<T: Pod, const N: usize>(gl: &mut Gl, location: i32, scalar: Scalar, value: [T; N]) -> Result {
    gl.set_uniform(location, Numeric::vector(scalar, N as u8), false, bytemuck::cast_slice(&value))
}

unsafe fn vectors<T>(
    gl: &mut Gl,
    location: i32,
    scalar: Scalar,
    size: u8,
    count: i32,
    at: *const T,
) -> Result {
    many(gl, location, Numeric::vector(scalar, size), 0, count, at)
}

unsafe fn many<T>(
    gl: &mut Gl,
    location: i32,
    shape: Numeric,
    transpose: u8,
    count: i32,
    at: *const T,
) -> Result {
    // Location -1 ignores its data, which may then be null.
    let words = if location == -1 { count.min(0) } else { count.saturating_mul(shape.components() as i32) };
    gl.set_uniform(location, shape, transpose != 0, input(at.cast(), words)?)
}

entry_points! {
    uniforms, export_uniforms, gl;

    glUniform1f(location: i32, x: f32) => one(gl, location, Float, [x]);
    glUniform2f(location: i32, x: f32, y: f32) => one(gl, location, Float, [x, y]);
    glUniform3f(location: i32, x: f32, y: f32, z: f32) => one(gl, location, Float, [x, y, z]);
    glUniform4f(location: i32, x: f32, y: f32, z: f32, w: f32) => one(gl, location, Float, [x, y, z, w]);
    glUniform1fv(location: i32, count: i32, at: *const f32) => vectors(gl, location, Float, 1, count, at);
    glUniform2fv(location: i32, count: i32, at: *const f32) => vectors(gl, location, Float, 2, count, at);
    glUniform3fv(location: i32, count: i32, at: *const f32) => vectors(gl, location, Float, 3, count, at);
    glUniform4fv(location: i32, count: i32, at: *const f32) => vectors(gl, location, Float, 4, count, at);

    glUniform1i(location: i32, x: i32) => one(gl, location, Int, [x]);
    glUniform2i(location: i32, x: i32, y: i32) => one(gl, location, Int, [x, y]);
    glUniform3i(location: i32, x: i32, y: i32, z: i32) => one(gl, location, Int, [x, y, z]);
    glUniform4i(location: i32, x: i32, y: i32, z: i32, w: i32) => one(gl, location, Int, [x, y, z, w]);
    glUniform1iv(location: i32, count: i32, at: *const i32) => vectors(gl, location, Int, 1, count, at);
    glUniform2iv(location: i32, count: i32, at: *const i32) => vectors(gl, location, Int, 2, count, at);
    glUniform3iv(location: i32, count: i32, at: *const i32) => vectors(gl, location, Int, 3, count, at);
    glUniform4iv(location: i32, count: i32, at: *const i32) => vectors(gl, location, Int, 4, count, at);

    glUniform1ui(location: i32, x: u32) => one(gl, location, Uint, [x]);
    glUniform2ui(location: i32, x: u32, y: u32) => one(gl, location, Uint, [x, y]);
    glUniform3ui(location: i32, x: u32, y: u32, z: u32) => one(gl, location, Uint, [x, y, z]);
    glUniform4ui(location: i32, x: u32, y: u32, z: u32, w: u32) => one(gl, location, Uint, [x, y, z, w]);
    glUniform1uiv(location: i32, count: i32, at: *const u32) => vectors(gl, location, Uint, 1, count, at);
    glUniform2uiv(location: i32, count: i32, at: *const u32) => vectors(gl, location, Uint, 2, count, at);
    glUniform3uiv(location: i32, count: i32, at: *const u32) => vectors(gl, location, Uint, 3, count, at);
    glUniform4uiv(location: i32, count: i32, at: *const u32) => vectors(gl, location, Uint, 4, count, at);

    glUniformMatrix2fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(2, 2), transpose, count, at);
    glUniformMatrix2x3fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(2, 3), transpose, count, at);
    glUniformMatrix2x4fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(2, 4), transpose, count, at);
    glUniformMatrix3x2fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(3, 2), transpose, count, at);
    glUniformMatrix3fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(3, 3), transpose, count, at);
    glUniformMatrix3x4fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(3, 4), transpose, count, at);
    glUniformMatrix4x2fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(4, 2), transpose, count, at);
    glUniformMatrix4x3fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(4, 3), transpose, count, at);
    glUniformMatrix4fv(location: i32, count: i32, transpose: u8, at: *const f32) =>
        many(gl, location, Numeric::matrix(4, 4), transpose, count, at);

    glGetUniformfv(program: u32, location: i32, out: *mut f32) =>
        put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformfv | glGetnUniformfvKHR | glGetnUniformfvEXT(
        program: u32, location: i32, bytes: i32, out: *mut f32
    ) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
    glGetUniformiv(program: u32, location: i32, out: *mut i32) =>
        put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformiv | glGetnUniformivKHR | glGetnUniformivEXT(
        program: u32, location: i32, bytes: i32, out: *mut i32
    ) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
    glGetUniformuiv(program: u32, location: i32, out: *mut u32) =>
        put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformuiv | glGetnUniformuivKHR(
        program: u32, location: i32, bytes: i32, out: *mut u32
    ) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
}
