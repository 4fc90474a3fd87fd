//! Framebuffers and renderbuffers, and the calls that work on whole buffers.

use quadrille_types::Color;

use crate::dispatch::arguments::*;
use crate::translate::format::ClientFormat;

entry_points! {
    gl;

    glGenFramebuffers(count, names) => done!(gl.framebuffers.names.generate(new_names(names, count)?));
    glDeleteFramebuffers(count, names) => each_name(names, count, |name| gl.delete_framebuffer(name));
    glIsFramebuffer(name) => Ok(gl.framebuffers.names.exists(name).into());
    #[unlisted] glBindFramebuffer(target, name) => gl.bind_framebuffer(target, name);
    glCheckFramebufferStatus(target) => gl.framebuffers.status(target);
    #[unlisted] glFramebufferTexture(target, point, texture, level) => gl.attach_level(target, point, texture, level);
    #[unlisted] glFramebufferTexture1D(target, point, texture_target, texture, level) =>
        gl.attach_texture([target, point], 1, texture_target, texture, [level, 0]);
    #[unlisted] glFramebufferTexture2D(target, point, texture_target, texture, level) =>
        gl.attach_texture([target, point], 2, texture_target, texture, [level, 0]);
    #[unlisted] glFramebufferTextureLayer(target, point, texture, level, layer) =>
        gl.attach_layer(target, point, texture, level, layer);
    #[unlisted] glFramebufferTexture3D(target, point, texture_target, texture, level, layer) =>
        gl.attach_texture([target, point], 3, texture_target, texture, [level, layer]);
    #[unlisted] glFramebufferRenderbuffer(target, point, renderbuffer_target, renderbuffer) =>
        gl.attach_renderbuffer(target, point, renderbuffer_target, renderbuffer);
    glGetFramebufferAttachmentParameteriv(target, point, name, out) =>
        put(out, gl.framebuffers.attachment_parameter(target, point, name)?);
    glGetMultisamplefv(name, index, out) => put(out, gl.framebuffers.sample_position(name, index)?);
    glDrawBuffer(buffer) => gl.set_draw_buffer(buffer);
    glDrawBuffers(count, buffers) => gl.set_draw_buffers(input(buffers, count)?);
    glReadBuffer(buffer) => gl.framebuffers.set_read_buffer(buffer);
    #[unlisted] glInvalidateFramebuffer | glDiscardFramebufferEXT(target, count, points) =>
        gl.framebuffers.invalidate(target, input(points, count)?);
    #[unlisted]
    glInvalidateSubFramebuffer(target, count, points, x, y, width, height) =>
        gl.framebuffers.invalidate(target, input(points, count)?).and(rectangle(x, y, width, height).map(drop));

    glGenRenderbuffers(count, names) =>
        done!(lock(&gl.group.renderbuffers).generate(new_names(names, count)?));
    glDeleteRenderbuffers(count, names) => each_name(names, count, |name| gl.delete_renderbuffer(name));
    glIsRenderbuffer(name) => Ok(lock(&gl.group.renderbuffers).exists(name).into());
    #[unlisted] glBindRenderbuffer(target, name) => gl.bind_renderbuffer(target, name);
    #[unlisted] glRenderbufferStorage(target, internal, width, height) =>
        gl.renderbuffer_storage(target, 0, internal, width, height);
    #[unlisted] glRenderbufferStorageMultisample(target, samples, internal, width, height) =>
        gl.renderbuffer_storage(target, samples, internal, width, height);
    #[unlisted]
    glEGLImageTargetRenderbufferStorageOES(target, image) => gl.renderbuffer_from_image(target, image);
    glGetRenderbufferParameteriv(target, name, out) => put(out, gl.renderbuffer_parameter(target, name)?);
    glGetInternalformativ(target, internal, name, room, out) =>
        put_some(out, room, std::ptr::null_mut(), gl.sample_counts(target, internal, name)?);

    glClear(mask) => gl.clear(mask);
    glClearBufferfv(buffer, index, at) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Float(array(at)?)),
        DEPTH => gl.clear_depth_stencil(index, Some(first(at)?), None),
        _ => unknown(buffer, "a buffer of floats"),
    };
    glClearBufferiv(buffer, index, at) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Sint(array(at)?)),
        STENCIL => gl.clear_depth_stencil(index, None, Some(first(at)?)),
        _ => unknown(buffer, "a buffer of signed integers"),
    };
    glClearBufferuiv(buffer, index, at) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Uint(array(at)?)),
        _ => unknown(buffer, "a buffer of unsigned integers"),
    };
    glClearBufferfi(buffer, index, depth, stencil) => match buffer {
        DEPTH_STENCIL => gl.clear_depth_stencil(index, Some(depth), Some(stencil)),
        _ => unknown(buffer, "GL_DEPTH_STENCIL"),
    };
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
}
