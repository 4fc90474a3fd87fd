//! Turns the pointers of a call into slices and strings, and writes its answers back.
//!
//! # Safety
//! A pointer is null, or valid for the stated length (up to its terminator, for a string) during the call.
#![expect(unsafe_op_in_unsafe_fn, reason = "each function only passes on its caller's promises")]

use std::borrow::Cow;
use std::ffi::CStr;

pub(super) use super::types::*;
pub(super) use crate::client::{Pointer, PointerMut};
pub(super) use crate::error::{Result, natural, unknown};
pub(super) use crate::names::gl::*;
pub(super) use crate::objects::Selector::{Bound, Named as ByName};
pub(super) use crate::objects::lock;
pub(super) use crate::state::Gl;
pub(super) use crate::state::raster::rectangle;
use crate::state::value::{FromValue, Values};

fn check<T>(pointer: *const T) -> Result {
    ensure!(!pointer.is_null() && pointer.is_aligned(), INVALID_VALUE, "a pointer is null or not aligned");
    Ok(())
}

pub unsafe fn input<'a, T>(pointer: *const T, count: i32) -> Result<&'a [T]> {
    match natural(count, "the count")? {
        0 => Ok(&[]),
        count => check(pointer).map(|()| std::slice::from_raw_parts(pointer, count)),
    }
}

pub unsafe fn array<T: Copy, const N: usize>(pointer: *const T) -> Result<[T; N]> {
    ensure!(!pointer.is_null(), INVALID_VALUE, "a pointer is null");
    Ok(pointer.cast::<[T; N]>().read_unaligned())
}

pub unsafe fn first<T: Copy>(pointer: *const T) -> Result<T> {
    array(pointer).map(|[value]| value)
}

/// The array that `glGen*` fills.
pub unsafe fn new_names<'a>(pointer: *mut u32, count: i32) -> Result<&'a mut [u32]> {
    let count = input(pointer.cast_const(), count)?.len();
    if count == 0 {
        return Ok(&mut []);
    }
    pointer.write_bytes(0, count);
    Ok(std::slice::from_raw_parts_mut(pointer, count))
}

/// Calls `delete` with each name of a `glDelete*`.
pub unsafe fn each_name(pointer: *const u32, count: i32, delete: impl FnMut(u32)) -> Result {
    input(pointer, count).map(|names| names.iter().copied().for_each(delete))
}

/// A string of `length` bytes, or a terminated one if that is negative.
pub unsafe fn text<'a>(pointer: *const c_char, length: i32) -> Result<&'a [u8]> {
    if length < 0 {
        check(pointer).map(|()| CStr::from_ptr(pointer).to_bytes())
    } else {
        input(pointer.cast(), length)
    }
}

pub unsafe fn identifier<'a>(pointer: *const c_char) -> Result<Cow<'a, str>> {
    text(pointer, -1).map(String::from_utf8_lossy)
}

pub unsafe fn identifiers(pointers: *const *const c_char, count: i32) -> Result<Vec<String>> {
    input(pointers, count)?.iter().map(|&pointer| identifier(pointer).map(Cow::into_owned)).collect()
}

/// Writes element `index` of an output.
pub unsafe fn put_at<T>(out: *mut T, index: usize, value: T) {
    if !out.is_null() {
        out.add(index).write_unaligned(value);
    }
}

pub unsafe fn put<T: FromValue>(out: *mut T, values: Values) -> Result {
    put_some(out, i32::MAX, std::ptr::null_mut(), values)
}

/// Writes as many values as there is `room` for, and their number.
pub unsafe fn put_some<T: FromValue>(out: *mut T, room: i32, count: *mut i32, values: Values) -> Result {
    let values = &values.0[..values.0.len().min(natural(room, "the buffer's size")?)];
    values.iter().enumerate().for_each(|(index, value)| put_at(out, index, value.get()));
    put_at(count, 0, values.len() as i32);
    Ok(())
}

/// Writes all the values, which must fit in `bytes`.
pub unsafe fn put_within<T: FromValue>(out: *mut T, bytes: i32, values: Values) -> Result {
    let needed = values.0.len() * size_of::<T>();
    ensure!(needed as i64 <= bytes.into(), INVALID_OPERATION, "{needed} bytes do not fit in {bytes}");
    put(out, values)
}

pub unsafe fn put_address(out: *mut *mut c_void, address: usize) -> Result {
    put_at(out, 0, std::ptr::with_exposed_provenance_mut(address));
    Ok(())
}

/// Writes as much of `text` as fits with a terminator, and that length.
pub unsafe fn put_text(out: *mut c_char, room: i32, length: *mut i32, text: &[u8]) -> Result {
    let room: usize = natural(room, "the buffer's size")?;
    let kept = text.len().min(room.saturating_sub(1));
    if room > 0 && !out.is_null() {
        out.copy_from_nonoverlapping(text.as_ptr().cast(), kept);
        put_at(out, kept, 0);
    }
    put_at(length, 0, kept as i32);
    Ok(())
}
