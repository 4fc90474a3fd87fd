//! The raster position, selection and feedback.

use crate::compat::floats;
use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glRasterPos2s | glRasterPos2i | glRasterPos2f | glRasterPos2d(x, y) =>
        gl.set_raster_position(floats([x, y]));
    glRasterPos2sv | glRasterPos2iv | glRasterPos2fv | glRasterPos2dv(at) =>
        gl.set_raster_position(floats(array::<_, 2>(at)?));
    glRasterPos3s | glRasterPos3i | glRasterPos3f | glRasterPos3d(x, y, z) =>
        gl.set_raster_position(floats([x, y, z]));
    glRasterPos3sv | glRasterPos3iv | glRasterPos3fv | glRasterPos3dv(at) =>
        gl.set_raster_position(floats(array::<_, 3>(at)?));
    glRasterPos4s | glRasterPos4i | glRasterPos4f | glRasterPos4d(x, y, z, w) =>
        gl.set_raster_position(floats([x, y, z, w]));
    glRasterPos4sv | glRasterPos4iv | glRasterPos4fv | glRasterPos4dv(at) =>
        gl.set_raster_position(floats(array::<_, 4>(at)?));
    glWindowPos2s | glWindowPos2i | glWindowPos2f | glWindowPos2d(x, y) =>
        done!(gl.set_window_position(floats([x, y])));
    glWindowPos2sv | glWindowPos2iv | glWindowPos2fv | glWindowPos2dv(at) =>
        done!(gl.set_window_position(floats(array::<_, 2>(at)?)));
    glWindowPos3s | glWindowPos3i | glWindowPos3f | glWindowPos3d(x, y, z) =>
        done!(gl.set_window_position(floats([x, y, z])));
    glWindowPos3sv | glWindowPos3iv | glWindowPos3fv | glWindowPos3dv(at) =>
        done!(gl.set_window_position(floats(array::<_, 3>(at)?)));

    #[unlisted] glRenderMode(mode) => gl.compat.select.set_mode(mode);
    #[unlisted] glSelectBuffer(size, out) =>
        gl.compat.select.set_selection_buffer(size, PointerMut::new(out.cast(), usize::MAX));
    #[unlisted] glFeedbackBuffer(size, kind, out) =>
        gl.compat.select.set_feedback_buffer(size, kind, PointerMut::new(out.cast(), usize::MAX));
    glInitNames() => done!(gl.compat.select.clear_names());
    glPushName(name) => gl.compat.select.push_name(name);
    glPopName() => gl.compat.select.pop_name();
    glLoadName(name) => gl.compat.select.load_name(name);
    glPassThrough(marker) => done!(gl.compat.select.pass_through(marker));
}
