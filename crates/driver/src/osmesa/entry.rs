//! The C entry points of OSMesa, as one table.
//!
//! # Safety
//! Each function requires of its pointers what `GL/osmesa.h` does.
#![expect(non_snake_case, reason = "the names are OSMesa's")]
#![expect(unsafe_op_in_unsafe_fn, reason = "each row of the table only passes on its caller's promises")]

use std::ffi::{c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use quadrille_gl::MAX_SURFACE_SIZE;
use quadrille_gl::names::gl;

use super::Result;
use super::context::{Context, Description, Handle};
use super::names::*;
use crate::boundary::{self, put_optional};

/// Runs one call. A failure returns the default value of the result.
fn call<T: Default>(name: &str, _subject: (), body: impl FnOnce() -> Result<T>) -> T {
    let result = catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err("an internal error, which is a fault in Quadrille".into()));
    result.inspect_err(|reason| quadrille_gl::log!("{name}: {reason}")).unwrap_or_default()
}

fn create(format: i32, [depth, stencil, accumulation]: [i32; 3], share: Handle) -> Result<Handle> {
    let list = [(FORMAT, format), (DEPTH_BITS, depth), (STENCIL_BITS, stencil), (ACCUM_BITS, accumulation)];
    Context::create(list.into_iter().map(|(name, value)| (name, value as isize)), share)
}

/// A failure writes zeros.
unsafe fn describe(
    found: Result<Description>,
    numbers: [*mut i32; 3],
    address: *mut *mut c_void,
) -> Result<u8> {
    let Description { size, detail, address: memory } =
        *found.as_ref().unwrap_or(&Description { size: [0; 2], detail: 0, address: std::ptr::null_mut() });
    let values = [size[0].cast_signed(), size[1].cast_signed(), detail];
    numbers.into_iter().zip(values).for_each(|(out, value)| put_optional(out, value));
    put_optional(address, memory);
    found.map(|_| 1)
}

entry_points! {
    OSMesaGetProcAddress(name: *const c_char) -> *const c_void => Ok(boundary::proc_address(name, find));
    OSMesaCreateContext(format: i32, share: Handle) -> Handle => create(format, [24, 8, 0], share);
    OSMesaCreateContextExt(format: i32, depth: i32, stencil: i32, accumulation: i32, share: Handle) -> Handle =>
        create(format, [depth, stencil, accumulation], share);
    OSMesaCreateContextAttribs(attributes: *const i32, share: Handle) -> Handle =>
        Context::create(boundary::attributes(attributes, 0), share);
    OSMesaDestroyContext(context: Handle) -> () => Context::find(context).map(|context| context.destroy());

    OSMesaMakeCurrent(context: Handle, buffer: *mut c_void, kind: u32, width: i32, height: i32) -> u8 => {
        match (context.0, buffer.is_null()) {
            (0, true) => Context::release(),
            _ => Context::find(context)?.make_current(buffer, kind, [width, height])?,
        }
        Ok(1)
    };
    OSMesaGetCurrentContext() -> Handle => Ok(Context::current().map_or(Handle(0), |context| context.handle()));

    OSMesaPixelStore(name: i32, value: i32) -> () => Context::current()?.set_pixel_store(name, value);
    OSMesaGetIntegerv(name: i32, value: *mut i32) -> () => match name {
        MAX_WIDTH | MAX_HEIGHT => Ok(MAX_SURFACE_SIZE.cast_signed()),
        _ => Context::current()?.query(name),
    }.map(|answer| put_optional(value, answer));
    OSMesaGetColorBuffer(context: Handle, width: *mut i32, height: *mut i32, format: *mut i32, buffer: *mut *mut c_void) -> u8 =>
        describe(Context::find(context).and_then(|context| context.color_buffer()), [width, height, format], buffer);
    OSMesaGetDepthBuffer(context: Handle, width: *mut i32, height: *mut i32, bytes: *mut i32, buffer: *mut *mut c_void) -> u8 =>
        describe(Context::find(context).and_then(|context| context.depth_buffer()), [width, height, bytes], buffer);

    OSMesaColorClamp(enable: u8) -> () => {
        quadrille_gl::entry::glClampColor(gl::CLAMP_FRAGMENT_COLOR, if enable == 0 { gl::FIXED_ONLY } else { gl::TRUE });
        Ok(())
    };
    OSMesaPostprocess(_context: Handle, _filter: *const c_char, _enable: u32) -> () => Err("Gallium's filters are not offered".into());
}
