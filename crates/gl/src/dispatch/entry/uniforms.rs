//! The values of uniforms.

use bytemuck::Pod;
use quadrille_glsl::hir::Numeric;
use quadrille_glsl::hir::Scalar::{self, Float, Int, Uint};

use crate::dispatch::arguments::*;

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
    gl;

    glUniform1f(location, x) => one(gl, location, Float, [x]);
    glUniform2f(location, x, y) => one(gl, location, Float, [x, y]);
    glUniform3f(location, x, y, z) => one(gl, location, Float, [x, y, z]);
    glUniform4f(location, x, y, z, w) => one(gl, location, Float, [x, y, z, w]);
    glUniform1fv(location, count, at) => vectors(gl, location, Float, 1, count, at);
    glUniform2fv(location, count, at) => vectors(gl, location, Float, 2, count, at);
    glUniform3fv(location, count, at) => vectors(gl, location, Float, 3, count, at);
    glUniform4fv(location, count, at) => vectors(gl, location, Float, 4, count, at);

    glUniform1i(location, x) => one(gl, location, Int, [x]);
    glUniform2i(location, x, y) => one(gl, location, Int, [x, y]);
    glUniform3i(location, x, y, z) => one(gl, location, Int, [x, y, z]);
    glUniform4i(location, x, y, z, w) => one(gl, location, Int, [x, y, z, w]);
    glUniform1iv(location, count, at) => vectors(gl, location, Int, 1, count, at);
    glUniform2iv(location, count, at) => vectors(gl, location, Int, 2, count, at);
    glUniform3iv(location, count, at) => vectors(gl, location, Int, 3, count, at);
    glUniform4iv(location, count, at) => vectors(gl, location, Int, 4, count, at);

    glUniform1ui(location, x) => one(gl, location, Uint, [x]);
    glUniform2ui(location, x, y) => one(gl, location, Uint, [x, y]);
    glUniform3ui(location, x, y, z) => one(gl, location, Uint, [x, y, z]);
    glUniform4ui(location, x, y, z, w) => one(gl, location, Uint, [x, y, z, w]);
    glUniform1uiv(location, count, at) => vectors(gl, location, Uint, 1, count, at);
    glUniform2uiv(location, count, at) => vectors(gl, location, Uint, 2, count, at);
    glUniform3uiv(location, count, at) => vectors(gl, location, Uint, 3, count, at);
    glUniform4uiv(location, count, at) => vectors(gl, location, Uint, 4, count, at);

    glUniformMatrix2fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(2, 2), transpose, count, at);
    glUniformMatrix2x3fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(2, 3), transpose, count, at);
    glUniformMatrix2x4fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(2, 4), transpose, count, at);
    glUniformMatrix3x2fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(3, 2), transpose, count, at);
    glUniformMatrix3fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(3, 3), transpose, count, at);
    glUniformMatrix3x4fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(3, 4), transpose, count, at);
    glUniformMatrix4x2fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(4, 2), transpose, count, at);
    glUniformMatrix4x3fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(4, 3), transpose, count, at);
    glUniformMatrix4fv(location, count, transpose, at) =>
        many(gl, location, Numeric::matrix(4, 4), transpose, count, at);

    glGetUniformfv(program, location, out) => put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformfv(program, location, bytes, out) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
    glGetUniformiv(program, location, out) => put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformiv(program, location, bytes, out) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
    glGetUniformuiv(program, location, out) => put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformuiv(program, location, bytes, out) => put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
}
