//! Capabilities, errors, and queries of any state.

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glEnable(capability) => gl.set_capability(capability, true);
    glDisable(capability) => gl.set_capability(capability, false);
    glIsEnabled(name) =>
        gl.capability(name).map_or_else(|| unknown(name, "a capability"), |on| Ok(on.into()));

    glGetError() => Ok(gl.take_error());
    glGetGraphicsResetStatus() => Ok(gl.take_reset_status());
    glGetBooleanv | glGetIntegerv | glGetInteger64v | glGetFloatv | glGetDoublev(name, out) =>
        put(out, gl.get(name)?);
    glGetBooleani_v | glGetIntegeri_v | glGetInteger64i_v | glGetFloati_v | glGetDoublei_v(name, index, out) =>
        put(out, gl.get_indexed(name, index)?);
    glGetPointerv(name, out) => put_address(out, gl.get_pointer(name)?);
    glGetString(name) => Ok(gl.get_string(name)?.as_ptr());
    glGetStringi(name, index) => Ok(gl.get_indexed_string(name, index)?.as_ptr());
}
