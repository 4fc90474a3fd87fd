//! Debug messages and labels.

use crate::client::DebugCallback;
use crate::dispatch::arguments::*;
use crate::objects::label::Labelled;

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
    gl;

    #[unlisted] glDebugMessageCallback(function, user) =>
        done!(gl.debug.callback = function.map(|function| DebugCallback::new(function, user)));
    #[unlisted]
    glDebugMessageControl(source, kind, severity, count, ids, enabled) => gl.debug.control(source, kind, severity, input(ids, count)?, enabled != 0);
    #[unlisted]
    glDebugMessageInsert(source, kind, id, severity, length, message) => gl.debug.insert([source, kind, id, severity], text(message, length)?);
    glGetDebugMessageLog(most, room, sources, kinds, ids, severities, lengths, out) => take_messages(gl, most, room, [sources, kinds, ids, severities], lengths, out);
    #[unlisted] glPushDebugGroup(source, id, length, message) =>
        gl.debug.push_group(source, id, text(message, length)?);
    #[unlisted] glPopDebugGroup() => gl.debug.pop_group();
    #[unlisted] glObjectLabel(kind, name, length, label) =>
        set_label(gl, Labelled::Named { kind, name }, length, label);
    #[unlisted] glObjectPtrLabel(fence, length, label) =>
        set_label(gl, Labelled::Fence(fence.addr()), length, label);
    glGetObjectLabel(kind, name, room, length, out) =>
        get_label(gl, Labelled::Named { kind, name }, room, length, out);
    glGetObjectPtrLabel(fence, room, length, out) => get_label(gl, Labelled::Fence(fence.addr()), room, length, out);
}
