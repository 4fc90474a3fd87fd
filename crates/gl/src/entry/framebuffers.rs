//! Framebuffers and renderbuffers, and the calls that work on whole buffers.

use quadrille_types::Color;

use super::arguments::*;
use crate::objects::framebuffer::sample_counts;
use crate::translate::format::ClientFormat;

entry_points! {
    framebuffers, export_framebuffers, gl;

    glGenFramebuffers(count: i32, names: *mut u32) =>
        done!(gl.framebuffers.names.generate(new_names(names, count)?));
    glDeleteFramebuffers(count: i32, names: *const u32) =>
        each_name(names, count, |name| gl.delete_framebuffer(name));
    glIsFramebuffer(name: u32) -> u8 = 0 => Ok(gl.framebuffers.names.exists(name).into());
    glBindFramebuffer(target: u32, name: u32) => gl.bind_framebuffer(target, name);
    glCheckFramebufferStatus(target: u32) -> u32 = 0 => gl.framebuffers.status(target);
    glFramebufferTexture2D(target: u32, point: u32, texture_target: u32, texture: u32, level: i32) =>
        gl.attach_texture(target, point, texture_target, texture, level);
    glFramebufferTextureLayer(target: u32, point: u32, texture: u32, level: i32, layer: i32) =>
        gl.attach_layer(target, point, texture, level, layer);
    glFramebufferTexture3DOES(target: u32, point: u32, kind: u32, texture: u32, level: i32, layer: i32) => {
        ensure!(texture == 0 || kind == TEXTURE_3D, INVALID_ENUM, "{kind:#06x} is not GL_TEXTURE_3D");
        gl.attach_layer(target, point, texture, level, layer)
    };
    glFramebufferRenderbuffer(target: u32, point: u32, renderbuffer_target: u32, renderbuffer: u32) =>
        gl.attach_renderbuffer(target, point, renderbuffer_target, renderbuffer);
    glGetFramebufferAttachmentParameteriv(target: u32, point: u32, name: u32, out: *mut i32) =>
        put(out, gl.framebuffers.attachment_parameter(target, point, name)?);
    glDrawBuffers | glDrawBuffersEXT(count: i32, buffers: *const u32) =>
        gl.set_draw_buffers(input(buffers, count)?);
    glReadBuffer(buffer: u32) => gl.framebuffers.set_read_buffer(buffer);
    glInvalidateFramebuffer | glDiscardFramebufferEXT(target: u32, count: i32, points: *const u32) =>
        gl.framebuffers.invalidate(target, input(points, count)?);
    glInvalidateSubFramebuffer(
        target: u32, count: i32, points: *const u32, x: i32, y: i32, width: i32, height: i32
    ) => gl.framebuffers.invalidate(target, input(points, count)?).and(rectangle(x, y, width, height).map(drop));

    glGenRenderbuffers(count: i32, names: *mut u32) =>
        done!(lock(&gl.group.renderbuffers).generate(new_names(names, count)?));
    glDeleteRenderbuffers(count: i32, names: *const u32) =>
        each_name(names, count, |name| gl.delete_renderbuffer(name));
    glIsRenderbuffer(name: u32) -> u8 = 0 => Ok(lock(&gl.group.renderbuffers).exists(name).into());
    glBindRenderbuffer(target: u32, name: u32) => gl.bind_renderbuffer(target, name);
    glRenderbufferStorage(target: u32, internal: u32, width: i32, height: i32) =>
        gl.renderbuffer_storage(target, 0, internal, width, height);
    glRenderbufferStorageMultisample(target: u32, samples: i32, internal: u32, width: i32, height: i32) =>
        gl.renderbuffer_storage(target, samples, internal, width, height);
    glEGLImageTargetRenderbufferStorageOES(target: u32, image: usize) => gl.renderbuffer_from_image(target, image);
    glGetRenderbufferParameteriv(target: u32, name: u32, out: *mut i32) =>
        put(out, gl.renderbuffer_parameter(target, name)?);
    glGetInternalformativ(target: u32, internal: u32, name: u32, room: i32, out: *mut i32) =>
        put_some(out, room, std::ptr::null_mut(), sample_counts(target, internal, name)?);

    glClear(mask: u32) => gl.clear(mask);
    glClearBufferfv(buffer: u32, index: i32, at: *const f32) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Float(array(at)?)),
        DEPTH => gl.clear_depth_stencil(index, Some(first(at)?), None),
        _ => unknown(buffer, "a buffer of floats"),
    };
    glClearBufferiv(buffer: u32, index: i32, at: *const i32) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Sint(array(at)?)),
        STENCIL => gl.clear_depth_stencil(index, None, Some(first(at)?)),
        _ => unknown(buffer, "a buffer of signed integers"),
    };
    glClearBufferuiv(buffer: u32, index: i32, at: *const u32) => match buffer {
        COLOR => gl.clear_color_buffer(index, Color::Uint(array(at)?)),
        _ => unknown(buffer, "a buffer of unsigned integers"),
    };
    glClearBufferfi(buffer: u32, index: i32, depth: f32, stencil: i32) => match buffer {
        DEPTH_STENCIL => gl.clear_depth_stencil(index, Some(depth), Some(stencil)),
        _ => unknown(buffer, "GL_DEPTH_STENCIL"),
    };
    glBlitFramebuffer(
        x0: i32, y0: i32, x1: i32, y1: i32, to_x0: i32, to_y0: i32, to_x1: i32, to_y1: i32,
        mask: u32, filter: u32
    ) => gl.blit([[x0, y0], [x1, y1]], [[to_x0, to_y0], [to_x1, to_y1]], mask, filter);
    glReadPixels(x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, out: *mut c_void) => {
        let out = PointerMut::new(out, usize::MAX);
        gl.read_pixels(rectangle(x, y, width, height)?, ClientFormat::new(format, kind)?, out)
    };
    glReadnPixels | glReadnPixelsKHR | glReadnPixelsEXT(
        x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, room: i32, out: *mut c_void
    ) => {
        let out = PointerMut::new(out, room.max(0) as usize);
        gl.read_pixels(rectangle(x, y, width, height)?, ClientFormat::new(format, kind)?, out)
    };
}
