//! The values of uniforms, in the active program (`None`) or in a named one.

use bytemuck::Pod;
use quadrille_glsl::hir::Numeric;
use quadrille_glsl::hir::Scalar::{self, Double, Float, Int, Uint};

use crate::dispatch::arguments::*;

const fn vector(scalar: Scalar, size: u8) -> Numeric {
    Numeric::vector(scalar, size)
}

const fn matrix(scalar: Scalar, columns: u8, rows: u8) -> Numeric {
    Numeric { scalar, columns, rows }
}

fn one<T: Pod, const N: usize>(
    gl: &Gl,
    program: Option<u32>,
    location: i32,
    scalar: Scalar,
    value: [T; N],
) -> Result {
    gl.set_uniform(program, location, vector(scalar, N as u8), false, bytemuck::cast_slice(&value))
}

unsafe fn many<T>(
    gl: &Gl,
    program: Option<u32>,
    location: i32,
    shape: Numeric,
    transpose: u8,
    count: i32,
    at: *const T,
) -> Result {
    // Location -1 ignores its data, which may then be null.
    let words = if location == -1 { count.min(0) } else { count.saturating_mul(shape.words() as i32) };
    gl.set_uniform(program, location, shape, transpose != 0, input(at.cast(), words)?)
}

entry_points! {
    gl;

    glUniform1f(location, x) => one(gl, None, location, Float, [x]);
    glUniform2f(location, x, y) => one(gl, None, location, Float, [x, y]);
    glUniform3f(location, x, y, z) => one(gl, None, location, Float, [x, y, z]);
    glUniform4f(location, x, y, z, w) => one(gl, None, location, Float, [x, y, z, w]);
    glUniform1fv(location, count, at) => many(gl, None, location, vector(Float, 1), 0, count, at);
    glUniform2fv(location, count, at) => many(gl, None, location, vector(Float, 2), 0, count, at);
    glUniform3fv(location, count, at) => many(gl, None, location, vector(Float, 3), 0, count, at);
    glUniform4fv(location, count, at) => many(gl, None, location, vector(Float, 4), 0, count, at);

    glUniform1d(location, x) => one(gl, None, location, Double, [x]);
    glUniform2d(location, x, y) => one(gl, None, location, Double, [x, y]);
    glUniform3d(location, x, y, z) => one(gl, None, location, Double, [x, y, z]);
    glUniform4d(location, x, y, z, w) => one(gl, None, location, Double, [x, y, z, w]);
    glUniform1dv(location, count, at) => many(gl, None, location, vector(Double, 1), 0, count, at);
    glUniform2dv(location, count, at) => many(gl, None, location, vector(Double, 2), 0, count, at);
    glUniform3dv(location, count, at) => many(gl, None, location, vector(Double, 3), 0, count, at);
    glUniform4dv(location, count, at) => many(gl, None, location, vector(Double, 4), 0, count, at);

    glUniform1i(location, x) => one(gl, None, location, Int, [x]);
    glUniform2i(location, x, y) => one(gl, None, location, Int, [x, y]);
    glUniform3i(location, x, y, z) => one(gl, None, location, Int, [x, y, z]);
    glUniform4i(location, x, y, z, w) => one(gl, None, location, Int, [x, y, z, w]);
    glUniform1iv(location, count, at) => many(gl, None, location, vector(Int, 1), 0, count, at);
    glUniform2iv(location, count, at) => many(gl, None, location, vector(Int, 2), 0, count, at);
    glUniform3iv(location, count, at) => many(gl, None, location, vector(Int, 3), 0, count, at);
    glUniform4iv(location, count, at) => many(gl, None, location, vector(Int, 4), 0, count, at);

    glUniform1ui(location, x) => one(gl, None, location, Uint, [x]);
    glUniform2ui(location, x, y) => one(gl, None, location, Uint, [x, y]);
    glUniform3ui(location, x, y, z) => one(gl, None, location, Uint, [x, y, z]);
    glUniform4ui(location, x, y, z, w) => one(gl, None, location, Uint, [x, y, z, w]);
    glUniform1uiv(location, count, at) => many(gl, None, location, vector(Uint, 1), 0, count, at);
    glUniform2uiv(location, count, at) => many(gl, None, location, vector(Uint, 2), 0, count, at);
    glUniform3uiv(location, count, at) => many(gl, None, location, vector(Uint, 3), 0, count, at);
    glUniform4uiv(location, count, at) => many(gl, None, location, vector(Uint, 4), 0, count, at);

    glUniformMatrix2fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 2, 2), transpose, count, at);
    glUniformMatrix2x3fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 2, 3), transpose, count, at);
    glUniformMatrix2x4fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 2, 4), transpose, count, at);
    glUniformMatrix3x2fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 3, 2), transpose, count, at);
    glUniformMatrix3fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 3, 3), transpose, count, at);
    glUniformMatrix3x4fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 3, 4), transpose, count, at);
    glUniformMatrix4x2fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 4, 2), transpose, count, at);
    glUniformMatrix4x3fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 4, 3), transpose, count, at);
    glUniformMatrix4fv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Float, 4, 4), transpose, count, at);

    glUniformMatrix2dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 2, 2), transpose, count, at);
    glUniformMatrix2x3dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 2, 3), transpose, count, at);
    glUniformMatrix2x4dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 2, 4), transpose, count, at);
    glUniformMatrix3x2dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 3, 2), transpose, count, at);
    glUniformMatrix3dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 3, 3), transpose, count, at);
    glUniformMatrix3x4dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 3, 4), transpose, count, at);
    glUniformMatrix4x2dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 4, 2), transpose, count, at);
    glUniformMatrix4x3dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 4, 3), transpose, count, at);
    glUniformMatrix4dv(location, count, transpose, at) =>
        many(gl, None, location, matrix(Double, 4, 4), transpose, count, at);

    glProgramUniform1f(program, location, x) => one(gl, Some(program), location, Float, [x]);
    glProgramUniform2f(program, location, x, y) => one(gl, Some(program), location, Float, [x, y]);
    glProgramUniform3f(program, location, x, y, z) => one(gl, Some(program), location, Float, [x, y, z]);
    glProgramUniform4f(program, location, x, y, z, w) =>
        one(gl, Some(program), location, Float, [x, y, z, w]);
    glProgramUniform1fv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Float, 1), 0, count, at);
    glProgramUniform2fv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Float, 2), 0, count, at);
    glProgramUniform3fv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Float, 3), 0, count, at);
    glProgramUniform4fv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Float, 4), 0, count, at);

    glProgramUniform1d(program, location, x) => one(gl, Some(program), location, Double, [x]);
    glProgramUniform2d(program, location, x, y) => one(gl, Some(program), location, Double, [x, y]);
    glProgramUniform3d(program, location, x, y, z) => one(gl, Some(program), location, Double, [x, y, z]);
    glProgramUniform4d(program, location, x, y, z, w) =>
        one(gl, Some(program), location, Double, [x, y, z, w]);
    glProgramUniform1dv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Double, 1), 0, count, at);
    glProgramUniform2dv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Double, 2), 0, count, at);
    glProgramUniform3dv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Double, 3), 0, count, at);
    glProgramUniform4dv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Double, 4), 0, count, at);

    glProgramUniform1i(program, location, x) => one(gl, Some(program), location, Int, [x]);
    glProgramUniform2i(program, location, x, y) => one(gl, Some(program), location, Int, [x, y]);
    glProgramUniform3i(program, location, x, y, z) => one(gl, Some(program), location, Int, [x, y, z]);
    glProgramUniform4i(program, location, x, y, z, w) => one(gl, Some(program), location, Int, [x, y, z, w]);
    glProgramUniform1iv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Int, 1), 0, count, at);
    glProgramUniform2iv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Int, 2), 0, count, at);
    glProgramUniform3iv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Int, 3), 0, count, at);
    glProgramUniform4iv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Int, 4), 0, count, at);

    glProgramUniform1ui(program, location, x) => one(gl, Some(program), location, Uint, [x]);
    glProgramUniform2ui(program, location, x, y) => one(gl, Some(program), location, Uint, [x, y]);
    glProgramUniform3ui(program, location, x, y, z) => one(gl, Some(program), location, Uint, [x, y, z]);
    glProgramUniform4ui(program, location, x, y, z, w) =>
        one(gl, Some(program), location, Uint, [x, y, z, w]);
    glProgramUniform1uiv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Uint, 1), 0, count, at);
    glProgramUniform2uiv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Uint, 2), 0, count, at);
    glProgramUniform3uiv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Uint, 3), 0, count, at);
    glProgramUniform4uiv(program, location, count, at) =>
        many(gl, Some(program), location, vector(Uint, 4), 0, count, at);

    glProgramUniformMatrix2fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 2, 2), transpose, count, at);
    glProgramUniformMatrix2x3fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 2, 3), transpose, count, at);
    glProgramUniformMatrix2x4fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 2, 4), transpose, count, at);
    glProgramUniformMatrix3x2fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 3, 2), transpose, count, at);
    glProgramUniformMatrix3fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 3, 3), transpose, count, at);
    glProgramUniformMatrix3x4fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 3, 4), transpose, count, at);
    glProgramUniformMatrix4x2fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 4, 2), transpose, count, at);
    glProgramUniformMatrix4x3fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 4, 3), transpose, count, at);
    glProgramUniformMatrix4fv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Float, 4, 4), transpose, count, at);

    glProgramUniformMatrix2dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 2, 2), transpose, count, at);
    glProgramUniformMatrix2x3dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 2, 3), transpose, count, at);
    glProgramUniformMatrix2x4dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 2, 4), transpose, count, at);
    glProgramUniformMatrix3x2dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 3, 2), transpose, count, at);
    glProgramUniformMatrix3dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 3, 3), transpose, count, at);
    glProgramUniformMatrix3x4dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 3, 4), transpose, count, at);
    glProgramUniformMatrix4x2dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 4, 2), transpose, count, at);
    glProgramUniformMatrix4x3dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 4, 3), transpose, count, at);
    glProgramUniformMatrix4dv(program, location, count, transpose, at) =>
        many(gl, Some(program), location, matrix(Double, 4, 4), transpose, count, at);

    glGetUniformfv | glGetUniformdv | glGetUniformiv | glGetUniformuiv(program, location, out) =>
        put(out, gl.executable(program)?.uniform_value(location)?);
    glGetnUniformfv | glGetnUniformdv | glGetnUniformiv | glGetnUniformuiv(program, location, bytes, out) =>
        put_within(out, bytes, gl.executable(program)?.uniform_value(location)?);
}
