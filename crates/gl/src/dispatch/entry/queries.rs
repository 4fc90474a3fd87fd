//! Query objects, fences and flushes.

use crate::dispatch::arguments::*;

entry_points! {
    gl;

    glGenQueries(count, names) => done!(gl.queries.names.generate(new_names(names, count)?));
    glDeleteQueries(count, names) => each_name(names, count, |name| gl.delete_query(name));
    glIsQuery(name) => Ok(gl.queries.names.exists(name).into());
    glBeginQuery(target, name) => gl.begin_query(target, name);
    glEndQuery(target) => gl.end_query(target);
    glQueryCounter(name, target) => gl.query_counter(name, target);
    glGetQueryiv(target, name, out) => put(out, gl.queries.target_parameter(target, name)?);
    glGetQueryObjectiv | glGetQueryObjectuiv | glGetQueryObjecti64v | glGetQueryObjectui64v(query, name, out) =>
        match name {
            QUERY_RESULT_AVAILABLE if gl.is_lost() => put(out, true.into()),
            _ => put(out, gl.query_parameter(query, name)?),
        };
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
