//! Query objects, fences and flushes.

use bytemuck::Pod;

use crate::dispatch::arguments::*;
use crate::state::value::FromValue;

/// While a query buffer is bound, `out` is an offset in it.
unsafe fn get_query_object<T: FromValue + Pod>(gl: &mut Gl, query: u32, name: u32, out: *mut T) -> Result {
    match gl.buffers.query.clone() {
        Some(buffer) => gl.store_query_parameter::<T>(query, name, &buffer, out.addr().cast_signed()),
        None if name == QUERY_RESULT_AVAILABLE && gl.is_lost() => put(out, true.into()),
        None => put(out, gl.query_parameter(query, name, false)?.into_iter().collect()),
    }
}

fn store_query_object<T: FromValue + Pod>(
    gl: &mut Gl,
    query: u32,
    name: u32,
    buffer: u32,
    offset: isize,
) -> Result {
    let buffer = gl.buffer(ByName(buffer))?;
    gl.store_query_parameter::<T>(query, name, &buffer, offset)
}

entry_points! {
    gl;

    glGenQueries(count, names) => done!(gl.queries.names.generate(new_names(names, count)?));
    glDeleteQueries(count, names) => each_name(names, count, |name| gl.delete_query(name));
    glIsQuery(name) => Ok(gl.queries.names.exists(name).into());
    #[unlisted] glCreateQueries(target, count, names) => gl.queries.create(target, new_names(names, count)?);
    glBeginQuery(target, name) => gl.begin_query(target, 0, name);
    glBeginQueryIndexed(target, index, name) => gl.begin_query(target, index, name);
    glEndQuery(target) => gl.end_query(target, 0);
    glEndQueryIndexed(target, index) => gl.end_query(target, index);
    glQueryCounter(name, target) => gl.query_counter(name, target);
    glGetQueryiv(target, name, out) => put(out, gl.queries.target_parameter(target, 0, name)?);
    glGetQueryIndexediv(target, index, name, out) => put(out, gl.queries.target_parameter(target, index, name)?);
    glGetQueryObjectiv | glGetQueryObjectuiv | glGetQueryObjecti64v | glGetQueryObjectui64v(query, name, out) =>
        get_query_object(gl, query, name, out);
    #[unlisted] glGetQueryBufferObjectiv(query, buffer, name, offset) =>
        store_query_object::<i32>(gl, query, name, buffer, offset);
    #[unlisted] glGetQueryBufferObjectuiv(query, buffer, name, offset) =>
        store_query_object::<u32>(gl, query, name, buffer, offset);
    #[unlisted] glGetQueryBufferObjecti64v(query, buffer, name, offset) =>
        store_query_object::<i64>(gl, query, name, buffer, offset);
    #[unlisted] glGetQueryBufferObjectui64v(query, buffer, name, offset) =>
        store_query_object::<u64>(gl, query, name, buffer, offset);
    glBeginConditionalRender(query, mode) => gl.begin_conditional_render(query, mode);
    glEndConditionalRender() => gl.end_conditional_render();

    #[unlisted] glFlush() => done!({ gl.queue.flush(); gl.present_front() });
    #[unlisted] glFinish() => done!(gl.finish());
    glFenceSync(condition, flags) => gl.create_fence(condition, flags);
    glDeleteSync(fence) => gl.delete_fence(fence);
    glIsSync(fence) => Ok(gl.is_fence(fence).into());
    #[fails_with(WAIT_FAILED)] glClientWaitSync(fence, flags, timeout) =>
        gl.client_wait(fence, flags, timeout);
    #[unlisted] glWaitSync(fence, flags, timeout) => gl.server_wait(fence, flags, timeout);
    glGetSynciv(fence, name, room, count, out) => match name {
        SYNC_STATUS if gl.is_lost() => put_some(out, room, count, SIGNALED.into()),
        _ => put_some(out, room, count, gl.fence_parameter(fence, name)?),
    };
}
