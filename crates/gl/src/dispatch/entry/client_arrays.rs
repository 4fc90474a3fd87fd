//! The arrays of the conventional attributes.

use crate::dispatch::arguments::*;

/// `GL_NV_primitive_restart` is enabled as if it were an array.
fn set_client_state(gl: &mut Gl, name: u32, enabled: bool) -> Result {
    match name {
        PRIMITIVE_RESTART_NV => gl.set_capability(PRIMITIVE_RESTART, enabled),
        _ => gl.enable_client_array(name, enabled),
    }
}

entry_points! {
    gl;

    #[unlisted] glEnableClientState(name) => set_client_state(gl, name, true);
    #[unlisted] glDisableClientState(name) => set_client_state(gl, name, false);
    #[unlisted] glClientActiveTexture(unit) => gl.activate_client_texture(unit);
    #[unlisted] glVertexPointer(size, kind, stride, at) =>
        gl.set_client_array(VERTEX_ARRAY, size, kind, stride, Pointer::new(at));
    #[unlisted] glNormalPointer(kind, stride, at) =>
        gl.set_client_array(NORMAL_ARRAY, 3, kind, stride, Pointer::new(at));
    #[unlisted] glColorPointer(size, kind, stride, at) =>
        gl.set_client_array(COLOR_ARRAY, size, kind, stride, Pointer::new(at));
    #[unlisted] glSecondaryColorPointer(size, kind, stride, at) =>
        gl.set_client_array(SECONDARY_COLOR_ARRAY, size, kind, stride, Pointer::new(at));
    #[unlisted] glTexCoordPointer(size, kind, stride, at) =>
        gl.set_client_array(TEXTURE_COORD_ARRAY, size, kind, stride, Pointer::new(at));
    #[unlisted] glFogCoordPointer(kind, stride, at) =>
        gl.set_client_array(FOG_COORD_ARRAY, 1, kind, stride, Pointer::new(at));
    #[unlisted] glIndexPointer(kind, stride, at) =>
        gl.set_client_array(INDEX_ARRAY, 1, kind, stride, Pointer::new(at));
    #[unlisted] glEdgeFlagPointer(stride, at) =>
        gl.set_client_array(EDGE_FLAG_ARRAY, 1, UNSIGNED_BYTE, stride, Pointer::new(at));
    #[unlisted] glPointSizePointerOES(kind, stride, at) =>
        gl.set_client_array(POINT_SIZE_ARRAY_OES, 1, kind, stride, Pointer::new(at));
    #[unlisted] glVertexPointerEXT(size, kind, stride, count, at) =>
        gl.set_counted_array(VERTEX_ARRAY, [size, stride, count], kind, Pointer::new(at));
    #[unlisted] glNormalPointerEXT(kind, stride, count, at) =>
        gl.set_counted_array(NORMAL_ARRAY, [3, stride, count], kind, Pointer::new(at));
    #[unlisted] glColorPointerEXT(size, kind, stride, count, at) =>
        gl.set_counted_array(COLOR_ARRAY, [size, stride, count], kind, Pointer::new(at));
    #[unlisted] glTexCoordPointerEXT(size, kind, stride, count, at) =>
        gl.set_counted_array(TEXTURE_COORD_ARRAY, [size, stride, count], kind, Pointer::new(at));
    #[unlisted] glIndexPointerEXT(kind, stride, count, at) =>
        gl.set_counted_array(INDEX_ARRAY, [1, stride, count], kind, Pointer::new(at));
    #[unlisted] glEdgeFlagPointerEXT(stride, count, at) =>
        gl.set_counted_array(EDGE_FLAG_ARRAY, [1, stride, count], UNSIGNED_BYTE, Pointer::new(at.cast()));
    #[unlisted] glInterleavedArrays(format, stride, at) =>
        gl.interleave_arrays(format, stride, |offset| Pointer::new(at.wrapping_byte_add(offset)));
}
