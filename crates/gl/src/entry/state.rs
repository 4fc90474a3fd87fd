//! Fixed-function state, queries of any state, query objects, fences and debugging.

use std::ptr::null;

use quadrille_types::{DepthBias, SampleCoverage};

use super::arguments::*;
use crate::client::DebugCallback;
use crate::objects::label::Labelled;
use crate::state::get::get_indexed_string;
use crate::state::raster::saturate;
use crate::translate::enums::Named;

unsafe fn set_label(gl: &mut Gl, object: Labelled, length: i32, label: *const c_char) -> Result {
    gl.set_label(object, if label.is_null() { &[] } else { text(label, length)? })
}

/// With nowhere to write the label, its whole length is given.
unsafe fn get_label(gl: &mut Gl, object: Labelled, room: i32, length: *mut i32, out: *mut c_char) -> Result {
    let room = if out.is_null() && room >= 0 { i32::MAX } else { room };
    put_text(out, room, length, &gl.label(object)?)
}

/// `fields` receive the sources, types, ids and severities.
unsafe fn take_messages(
    gl: &mut Gl,
    most: u32,
    room: i32,
    fields: [*mut u32; 4],
    lengths: *mut i32,
    out: *mut c_char,
) -> Result<u32> {
    let room = if out.is_null() { usize::MAX } else { natural(room, "the buffer's size")? };
    let mut used = 0;
    for index in 0..most {
        let Some(message) = gl.debug.take_message(room - used) else { return Ok(index) };
        for (field, value) in fields.into_iter().zip(message.fields()) {
            put_at(field, index as usize, value);
        }
        let text = message.text.as_bytes_with_nul();
        put_at(lengths, index as usize, text.len() as i32);
        text.iter().enumerate().for_each(|(offset, &byte)| put_at(out.cast(), used + offset, byte));
        used += text.len();
    }
    Ok(most)
}

entry_points! {
    state, export_state, gl;

    glEnable(capability: u32) => gl.set_capability(capability, true);
    glDisable(capability: u32) => gl.set_capability(capability, false);
    glIsEnabled(name: u32) -> u8 = 0 =>
        gl.capability(name).map_or_else(|| unknown(name, "a capability"), |on| Ok(on.into()));
    glViewport(x: i32, y: i32, width: i32, height: i32) =>
        done!(gl.raster_mut().set_viewport(rectangle(x, y, width, height)?));
    glScissor(x: i32, y: i32, width: i32, height: i32) =>
        done!(gl.raster_mut().scissor = rectangle(x, y, width, height)?);
    glDepthRangef(near: f32, far: f32) => done!(gl.raster_mut().depth_range = [near, far].map(saturate));
    glCullFace(face: u32) => done!(gl.raster_mut().cull = Named::parse(face)?);
    glFrontFace(winding: u32) => done!(gl.raster_mut().front_face = Named::parse(winding)?);
    glLineWidth(width: f32) => gl.raster_mut().set_line_width(width);
    glPolygonOffset(factor: f32, units: f32) => done!(gl.raster_mut().depth_bias = DepthBias { factor, units });
    glSampleCoverage(share: f32, invert: u8) =>
        done!(gl.raster_mut().coverage = SampleCoverage { share: saturate(share), invert: invert != 0 });
    glDepthFunc(compare: u32) => done!(gl.raster_mut().depth.compare = Named::parse(compare)?);
    glDepthMask(write: u8) => done!(gl.raster_mut().depth.write = write != 0);
    glStencilFunc(compare: u32, reference: i32, mask: u32) =>
        gl.raster_mut().set_stencil_test(FRONT_AND_BACK, compare, reference, mask);
    glStencilFuncSeparate(face: u32, compare: u32, reference: i32, mask: u32) =>
        gl.raster_mut().set_stencil_test(face, compare, reference, mask);
    glStencilOp(fail: u32, depth_fail: u32, pass: u32) =>
        gl.raster_mut().set_stencil_operations(FRONT_AND_BACK, [fail, depth_fail, pass]);
    glStencilOpSeparate(face: u32, fail: u32, depth_fail: u32, pass: u32) =>
        gl.raster_mut().set_stencil_operations(face, [fail, depth_fail, pass]);
    glStencilMask(mask: u32) => gl.raster_mut().set_stencil_mask(FRONT_AND_BACK, mask);
    glStencilMaskSeparate(face: u32, mask: u32) => gl.raster_mut().set_stencil_mask(face, mask);
    glBlendEquation(both: u32) => gl.raster_mut().set_blend_equations(both, both);
    glBlendEquationSeparate(color: u32, alpha: u32) => gl.raster_mut().set_blend_equations(color, alpha);
    glBlendFunc(source: u32, destination: u32) =>
        gl.raster_mut().set_blend_factors([source, destination], [source, destination]);
    glBlendFuncSeparate(source: u32, destination: u32, source_alpha: u32, destination_alpha: u32) =>
        gl.raster_mut().set_blend_factors([source, destination], [source_alpha, destination_alpha]);
    glBlendColor(red: f32, green: f32, blue: f32, alpha: f32) =>
        done!(gl.raster_mut().blend_color = [red, green, blue, alpha]);
    glColorMask(red: u8, green: u8, blue: u8, alpha: u8) =>
        done!(gl.raster_mut().color_mask = [red, green, blue, alpha].map(|write| write != 0));
    glClearColor(red: f32, green: f32, blue: f32, alpha: f32) =>
        done!(gl.raster.clear_color = [red, green, blue, alpha]);
    glClearDepthf(depth: f32) => done!(gl.raster.clear_depth = saturate(depth));
    glClearStencil(stencil: i32) => done!(gl.raster.clear_stencil = stencil);
    glHint(target: u32, mode: u32) => gl.raster.set_hint(target, mode);

    glGetError() -> u32 = NO_ERROR => Ok(gl.take_error());
    glGetGraphicsResetStatus | glGetGraphicsResetStatusKHR | glGetGraphicsResetStatusEXT() -> u32 = NO_ERROR =>
        Ok(gl.take_reset_status());
    glGetBooleanv(name: u32, out: *mut u8) => put(out, gl.get(name)?);
    glGetIntegerv(name: u32, out: *mut i32) => put(out, gl.get(name)?);
    glGetInteger64v(name: u32, out: *mut i64) => put(out, gl.get(name)?);
    glGetFloatv(name: u32, out: *mut f32) => put(out, gl.get(name)?);
    glGetIntegeri_v(name: u32, index: u32, out: *mut i32) => put(out, gl.get_indexed(name, index)?);
    glGetInteger64i_v(name: u32, index: u32, out: *mut i64) => put(out, gl.get_indexed(name, index)?);
    glGetPointerv | glGetPointervKHR(name: u32, out: *mut *mut c_void) => put_address(out, gl.get_pointer(name)?);
    glGetString(name: u32) -> *const c_char = null() => Ok(gl.get_string(name)?.as_ptr());
    glGetStringi(name: u32, index: u32) -> *const c_char = null() => Ok(get_indexed_string(name, index)?.as_ptr());

    glGenQueries | glGenQueriesEXT(count: i32, names: *mut u32) =>
        done!(gl.queries.names.generate(new_names(names, count)?));
    glDeleteQueries | glDeleteQueriesEXT(count: i32, names: *const u32) =>
        each_name(names, count, |name| _ = gl.queries.names.remove(name));
    glIsQuery | glIsQueryEXT(name: u32) -> u8 = 0 => Ok(gl.queries.names.exists(name).into());
    glBeginQuery | glBeginQueryEXT(target: u32, name: u32) => gl.begin_query(target, name);
    glEndQuery | glEndQueryEXT(target: u32) => gl.end_query(target);
    glGetQueryiv | glGetQueryivEXT(target: u32, name: u32, out: *mut i32) =>
        put(out, gl.queries.current(target, name)?);
    glGetQueryObjectuiv | glGetQueryObjectuivEXT(query: u32, name: u32, out: *mut u32) => match name {
        QUERY_RESULT_AVAILABLE if gl.is_lost() => put(out, true.into()),
        _ => put(out, gl.queries.result(query, name)?),
    };

    glFlush() => done!(gl.queue.finish());
    glFinish() => done!(gl.queue.finish());
    glFenceSync(condition: u32, flags: u32) -> usize = 0 => gl.create_fence(condition, flags);
    glDeleteSync(fence: usize) => gl.delete_fence(fence);
    glIsSync(fence: usize) -> u8 = 0 => Ok(gl.is_fence(fence).into());
    glClientWaitSync(fence: usize, flags: u32, _timeout: u64) -> u32 = WAIT_FAILED => gl.client_wait(fence, flags);
    glWaitSync(fence: usize, flags: u32, timeout: u64) => gl.server_wait(fence, flags, timeout);
    glGetSynciv(fence: usize, name: u32, room: i32, count: *mut i32, out: *mut i32) => match name {
        SYNC_STATUS if gl.is_lost() => put_some(out, room, count, SIGNALED.into()),
        _ => put_some(out, room, count, gl.fence_parameter(fence, name)?),
    };

    glDebugMessageCallback | glDebugMessageCallbackKHR(function: Option<DebugFunction>, user: *const c_void) =>
        done!(gl.debug.callback = function.map(|function| DebugCallback::new(function, user)));
    glDebugMessageControl | glDebugMessageControlKHR(
        source: u32, kind: u32, severity: u32, count: i32, ids: *const u32, enabled: u8
    ) => gl.debug.control(source, kind, severity, input(ids, count)?, enabled != 0);
    glDebugMessageInsert | glDebugMessageInsertKHR(
        source: u32, kind: u32, id: u32, severity: u32, length: i32, message: *const c_char
    ) => gl.debug.insert([source, kind, id, severity], text(message, length)?);
    glGetDebugMessageLog | glGetDebugMessageLogKHR(
        most: u32, room: i32, sources: *mut u32, kinds: *mut u32, ids: *mut u32, severities: *mut u32,
        lengths: *mut i32, out: *mut c_char
    ) -> u32 = 0 => take_messages(gl, most, room, [sources, kinds, ids, severities], lengths, out);
    glPushDebugGroup | glPushDebugGroupKHR(source: u32, id: u32, length: i32, message: *const c_char) =>
        gl.debug.push_group(source, id, text(message, length)?);
    glPopDebugGroup | glPopDebugGroupKHR() => gl.debug.pop_group();
    glObjectLabel | glObjectLabelKHR(kind: u32, name: u32, length: i32, label: *const c_char) =>
        set_label(gl, Labelled::Named { kind, name }, length, label);
    glObjectPtrLabel | glObjectPtrLabelKHR(fence: usize, length: i32, label: *const c_char) =>
        set_label(gl, Labelled::Fence(fence), length, label);
    glGetObjectLabel | glGetObjectLabelKHR(kind: u32, name: u32, room: i32, length: *mut i32, out: *mut c_char) =>
        get_label(gl, Labelled::Named { kind, name }, room, length, out);
    glGetObjectPtrLabel | glGetObjectPtrLabelKHR(fence: usize, room: i32, length: *mut i32, out: *mut c_char) =>
        get_label(gl, Labelled::Fence(fence), room, length, out);
}
