//! The compatibility profile's rectangles of pixels, accumulation and attribute stacks.

use crate::dispatch::arguments::*;
use crate::translate::format::{ClientFormat, Content};

/// The robust queries of the optional imaging subset exist without it, and then fail.
fn without_imaging() -> Result {
    Err(error!(INVALID_OPERATION, "the imaging subset is not supported"))
}

entry_points! {
    gl;

    glDrawPixels(width, height, format, kind, pixels) => {
        // This comes before the error of a type that does not suit integers.
        let is_integer = ClientFormat { format, kind }.content() == Content::Integer;
        ensure!(!is_integer, INVALID_OPERATION, "integer pixels cannot be drawn");
        gl.draw_pixels(width, height, ClientFormat::new(gl.api, format, kind)?, Pointer::new(pixels))
    };
    glCopyPixels(x, y, width, height, buffer) => gl.copy_pixels(rectangle(x, y, width, height)?, buffer);
    glBitmap(width, height, x, y, step_x, step_y, bits) =>
        gl.bitmap([width, height], [x, y], [step_x, step_y], Pointer::new(bits.cast()));
    glPolygonStipple(bits) => gl.set_polygon_stipple(Pointer::new(bits.cast()));
    glGetPolygonStipple(out) => gl.get_polygon_stipple(PointerMut::new(out.cast(), usize::MAX));
    glGetnPolygonStipple(room, out) => gl.get_polygon_stipple(PointerMut::new(out.cast(), room.max(0) as usize));

    glPixelZoom(x, y) => done!(gl.compat.pixels.transfer.zoom = [x, y]);
    glPixelTransferf | glPixelTransferi(name, value) => gl.compat.pixels.transfer.set(name, value.into());
    glPixelMapfv(map, size, values) => gl.set_pixel_map::<f32>(map, size, Pointer::new(values.cast()));
    glPixelMapuiv(map, size, values) => gl.set_pixel_map::<u32>(map, size, Pointer::new(values.cast()));
    glPixelMapusv(map, size, values) => gl.set_pixel_map::<u16>(map, size, Pointer::new(values.cast()));
    glGetPixelMapfv(map, out) => gl.get_pixel_map::<f32>(map, PointerMut::new(out.cast(), usize::MAX));
    glGetPixelMapuiv(map, out) => gl.get_pixel_map::<u32>(map, PointerMut::new(out.cast(), usize::MAX));
    glGetPixelMapusv(map, out) => gl.get_pixel_map::<u16>(map, PointerMut::new(out.cast(), usize::MAX));
    glGetnPixelMapfv(map, room, out) => gl.get_pixel_map::<f32>(map, PointerMut::new(out.cast(), room.max(0) as usize));
    glGetnPixelMapuiv(map, room, out) => gl.get_pixel_map::<u32>(map, PointerMut::new(out.cast(), room.max(0) as usize));
    glGetnPixelMapusv(map, room, out) => gl.get_pixel_map::<u16>(map, PointerMut::new(out.cast(), room.max(0) as usize));

    glGetnColorTable | glGetnConvolutionFilter(..) => without_imaging();
    glGetnHistogram | glGetnMinmax | glGetnSeparableFilter(..) => without_imaging();

    glAccum(operation, value) => gl.accumulate(operation, value);
    glClearAccum(red, green, blue, alpha) =>
        done!(gl.compat.pixels.accumulation_clear = [red, green, blue, alpha].map(|value| value.clamp(-1.0, 1.0)));

    glPushAttrib(mask) => gl.push_attributes(mask);
    glPopAttrib() => gl.pop_attributes();
    #[unlisted] glPushClientAttrib(mask) => gl.push_client_attributes(mask);
    #[unlisted] glPopClientAttrib() => gl.pop_client_attributes();
}
