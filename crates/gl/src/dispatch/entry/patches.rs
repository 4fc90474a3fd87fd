//! The state of tessellation.

use quadrille_glsl::resources::MAX_PATCH_VERTICES as MAX_VERTICES;

use crate::dispatch::arguments::*;

fn set_patch_vertices(gl: &mut Gl, name: u32, vertices: i32) -> Result {
    ensure!(name == PATCH_VERTICES, INVALID_ENUM, "{name:#06x} is not GL_PATCH_VERTICES");
    let is_allowed = (1..=MAX_VERTICES as i32).contains(&vertices);
    ensure!(is_allowed, INVALID_VALUE, "a patch has from 1 to {MAX_VERTICES} vertices, not {vertices}");
    done!(gl.raster_mut().patches.vertices = vertices as u32)
}

entry_points! {
    gl;

    glPatchParameteri(name, value) => set_patch_vertices(gl, name, value);
    glPatchParameterfv(name, levels) => match name {
        PATCH_DEFAULT_OUTER_LEVEL => done!(gl.raster_mut().patches.outer = array(levels)?),
        PATCH_DEFAULT_INNER_LEVEL => done!(gl.raster_mut().patches.inner = array(levels)?),
        _ => unknown(name, "a default level of tessellation"),
    };
    glPrimitiveBoundingBox | glPrimitiveBoundingBoxEXT | glPrimitiveBoundingBoxOES(x0, y0, z0, w0, x1, y1, z1, w1) =>
        done!(gl.raster.bounding_box = [x0, y0, z0, w0, x1, y1, z1, w1]);
}
