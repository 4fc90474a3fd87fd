//! Framebuffers and renderbuffers, and the calls that work on whole buffers.

use quadrille_types::Color;

use crate::dispatch::arguments::*;
use crate::state::format_query::format_parameter;
use crate::translate::format::ClientFormat;

unsafe fn clear_floats(gl: &mut Gl, buffer: u32, index: i32, at: *const f32) -> Result {
    match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Float(array(at)?)),
        DEPTH => gl.clear_depth_stencil(index, Some(first(at)?), None),
        _ => unknown(buffer, "a buffer of floats"),
    }
}

unsafe fn clear_signed(gl: &mut Gl, buffer: u32, index: i32, at: *const i32) -> Result {
    match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Sint(array(at)?)),
        STENCIL => gl.clear_depth_stencil(index, None, Some(first(at)?)),
        _ => unknown(buffer, "a buffer of signed integers"),
    }
}

unsafe fn clear_unsigned(gl: &mut Gl, buffer: u32, index: i32, at: *const u32) -> Result {
    match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Uint(array(at)?)),
        _ => unknown(buffer, "a buffer of unsigned integers"),
    }
}

fn clear_both(gl: &mut Gl, buffer: u32, index: i32, depth: f32, stencil: i32) -> Result {
    match buffer {
        DEPTH_STENCIL => gl.clear_depth_stencil(index, Some(depth), Some(stencil)),
        _ => unknown(buffer, "GL_DEPTH_STENCIL"),
    }
}

entry_points! {
    gl;

    glGenFramebuffers(count, names) => done!(gl.framebuffers.names.generate(new_names(names, count)?));
    glDeleteFramebuffers(count, names) => each_name(names, count, |name| gl.delete_framebuffer(name));
    glIsFramebuffer(name) => Ok(gl.framebuffers.names.exists(name).into());
    #[unlisted] glBindFramebuffer(target, name) => gl.bind_framebuffer(target, name);
    glCheckFramebufferStatus(target) => gl.framebuffers.status(target);
    #[unlisted] glFramebufferTexture(target, point, texture, level) => gl.attach_level(Bound(target), point, texture, level);
    #[unlisted] glFramebufferTexture1D(target, point, texture_target, texture, level) =>
        gl.attach_texture([target, point], 1, texture_target, texture, [level, 0]);
    #[unlisted] glFramebufferTexture2D(target, point, texture_target, texture, level) =>
        gl.attach_texture([target, point], 2, texture_target, texture, [level, 0]);
    #[unlisted] glFramebufferTextureLayer(target, point, texture, level, layer) =>
        gl.attach_layer(Bound(target), point, texture, level, layer);
    #[unlisted] glFramebufferTexture3D(target, point, texture_target, texture, level, layer) =>
        gl.attach_texture([target, point], 3, texture_target, texture, [level, layer]);
    #[unlisted] glFramebufferRenderbuffer(target, point, renderbuffer_target, renderbuffer) =>
        gl.attach_renderbuffer(Bound(target), point, renderbuffer_target, renderbuffer);
    glGetFramebufferAttachmentParameteriv(target, point, name, out) =>
        put(out, gl.framebuffers.attachment_parameter(Bound(target), point, name)?);
    #[unlisted] glFramebufferParameteri(target, name, value) => gl.set_framebuffer_parameter(Bound(target), name, value);
    glGetFramebufferParameteriv(target, name, out) => put(out, gl.framebuffer_parameter(Bound(target), name)?);
    glGetMultisamplefv(name, index, out) => put(out, gl.framebuffers.sample_position(name, index)?);
    glDrawBuffer(buffer) => gl.set_draw_buffer(buffer);
    glDrawBuffers(count, buffers) => gl.set_draw_buffers(input(buffers, count)?);
    glReadBuffer(buffer) => gl.framebuffers.set_read_buffer(buffer);
    #[unlisted] glInvalidateFramebuffer | glDiscardFramebufferEXT(target, count, points) =>
        gl.framebuffers.invalidate(Bound(target), input(points, count)?);
    #[unlisted]
    glInvalidateSubFramebuffer(target, count, points, x, y, width, height) =>
        gl.framebuffers.invalidate(Bound(target), input(points, count)?).and(rectangle(x, y, width, height).map(drop));

    glGenRenderbuffers(count, names) =>
        done!(lock(&gl.group.renderbuffers).generate(new_names(names, count)?));
    glDeleteRenderbuffers(count, names) => each_name(names, count, |name| gl.delete_renderbuffer(name));
    glIsRenderbuffer(name) => Ok(lock(&gl.group.renderbuffers).exists(name).into());
    #[unlisted] glBindRenderbuffer(target, name) => gl.bind_renderbuffer(target, name);
    #[unlisted] glRenderbufferStorage(target, internal, width, height) =>
        gl.renderbuffer_storage(Bound(target), 0, internal, width, height);
    #[unlisted] glRenderbufferStorageMultisample(target, samples, internal, width, height) =>
        gl.renderbuffer_storage(Bound(target), samples, internal, width, height);
    #[unlisted]
    glEGLImageTargetRenderbufferStorageOES(target, image) => gl.renderbuffer_from_image(target, image);
    glGetRenderbufferParameteriv(target, name, out) => put(out, gl.renderbuffer_parameter(Bound(target), name)?);
    glGetInternalformativ | glGetInternalformati64v(target, internal, name, room, out) =>
        put_some(out, room, std::ptr::null_mut(), format_parameter(gl.api, target, internal, name)?);

    glClear(mask) => gl.clear(mask);
    glClearBufferfv(buffer, index, at) => clear_floats(gl, buffer, index, at);
    glClearBufferiv(buffer, index, at) => clear_signed(gl, buffer, index, at);
    glClearBufferuiv(buffer, index, at) => clear_unsigned(gl, buffer, index, at);
    glClearBufferfi(buffer, index, depth, stencil) => clear_both(gl, buffer, index, depth, stencil);
    glBlitFramebuffer(x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter) =>
        gl.blit([[x0, y0], [x1, y1]], [[to_x0, to_y0], [to_x1, to_y1]], mask, filter);
    glReadPixels(x, y, width, height, format, kind, out) => {
        let out = PointerMut::new(out, usize::MAX);
        gl.read_pixels(rectangle(x, y, width, height)?, ClientFormat::new(gl.api, format, kind)?, out)
    };
    glReadnPixels(x, y, width, height, format, kind, room, out) => {
        let out = PointerMut::new(out, room.max(0) as usize);
        gl.read_pixels(rectangle(x, y, width, height)?, ClientFormat::new(gl.api, format, kind)?, out)
    };

    #[unlisted] glCreateFramebuffers(count, names) => done!(gl.framebuffers.create(new_names(names, count)?));
    glCheckNamedFramebufferStatus(name, target) => gl.framebuffers.named_status(name, target);
    #[unlisted] glNamedFramebufferTexture(name, point, texture, level) =>
        gl.attach_level(ByName(name), point, texture, level);
    #[unlisted] glNamedFramebufferTextureLayer(name, point, texture, level, layer) =>
        gl.attach_layer(ByName(name), point, texture, level, layer);
    #[unlisted] glNamedFramebufferRenderbuffer(name, point, renderbuffer_target, renderbuffer) =>
        gl.attach_renderbuffer(ByName(name), point, renderbuffer_target, renderbuffer);
    #[unlisted] glNamedFramebufferParameteri(framebuffer, name, value) =>
        gl.set_framebuffer_parameter(ByName(framebuffer), name, value);
    glGetNamedFramebufferParameteriv(framebuffer, name, out) =>
        put(out, gl.framebuffer_parameter(ByName(framebuffer), name)?);
    glGetNamedFramebufferAttachmentParameteriv(framebuffer, point, name, out) =>
        put(out, gl.framebuffers.attachment_parameter(ByName(framebuffer), point, name)?);
    #[unlisted] glNamedFramebufferDrawBuffer(name, buffer) =>
        gl.with_framebuffers([name; 2], |gl| gl.set_draw_buffer(buffer));
    #[unlisted] glNamedFramebufferDrawBuffers(name, count, buffers) =>
        gl.with_framebuffers([name; 2], |gl| gl.set_draw_buffers(input(buffers, count)?));
    #[unlisted] glNamedFramebufferReadBuffer(name, buffer) =>
        gl.with_framebuffers([name; 2], |gl| gl.framebuffers.set_read_buffer(buffer));
    #[unlisted] glInvalidateNamedFramebufferData(name, count, points) =>
        gl.framebuffers.invalidate(ByName(name), input(points, count)?);
    #[unlisted] glInvalidateNamedFramebufferSubData(name, count, points, x, y, width, height) =>
        gl.framebuffers.invalidate(ByName(name), input(points, count)?).and(rectangle(x, y, width, height).map(drop));
    #[unlisted] glClearNamedFramebufferfv(name, buffer, index, at) =>
        gl.with_framebuffers([name; 2], |gl| clear_floats(gl, buffer, index, at));
    #[unlisted] glClearNamedFramebufferiv(name, buffer, index, at) =>
        gl.with_framebuffers([name; 2], |gl| clear_signed(gl, buffer, index, at));
    #[unlisted] glClearNamedFramebufferuiv(name, buffer, index, at) =>
        gl.with_framebuffers([name; 2], |gl| clear_unsigned(gl, buffer, index, at));
    #[unlisted] glClearNamedFramebufferfi(name, buffer, index, depth, stencil) =>
        gl.with_framebuffers([name; 2], |gl| clear_both(gl, buffer, index, depth, stencil));
    #[unlisted] glBlitNamedFramebuffer(read, draw, x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter) =>
        gl.with_framebuffers([read, draw], |gl| {
            gl.blit([[x0, y0], [x1, y1]], [[to_x0, to_y0], [to_x1, to_y1]], mask, filter)
        });

    #[unlisted] glCreateRenderbuffers(count, names) =>
        done!(lock(&gl.group.renderbuffers).create_each(new_names(names, count)?));
    #[unlisted] glNamedRenderbufferStorage(name, internal, width, height) =>
        gl.renderbuffer_storage(ByName(name), 0, internal, width, height);
    #[unlisted] glNamedRenderbufferStorageMultisample(name, samples, internal, width, height) =>
        gl.renderbuffer_storage(ByName(name), samples, internal, width, height);
    glGetNamedRenderbufferParameteriv(renderbuffer, name, out) =>
        put(out, gl.renderbuffer_parameter(ByName(renderbuffer), name)?);
}
