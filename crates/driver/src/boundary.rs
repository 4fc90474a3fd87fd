//! What the tables of entry points share.

use std::ffi::{CStr, c_char, c_void};

/// Defines a table's functions, and `find` to look them up by name. Each row runs inside the table's own
/// `call(name, subject, body)`, where the subject is what the row gives in brackets.
///
/// Each function is defined twice. The exported symbol can be interposed (under libglvnd it always is, by
/// the dispatcher's), so `find` gives out a private twin.
macro_rules! entry_points {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty $([$($subject:expr),*])? => $body:expr;)*) => {
        $(pub unsafe extern "system" fn $name($($argument: $type),*) -> $result {
            call(stringify!($name), ($($($subject),*)?), || $body)
        })*

        mod exported {
            use super::*;

            $(#[unsafe(no_mangle)]
            unsafe extern "system" fn $name($($argument: $type),*) -> $result {
                super::$name($($argument),*)
            })*
        }

        pub fn find(name: &str) -> Option<*const std::ffi::c_void> {
            match name {
                $(stringify!($name) => Some($name as *const std::ffi::c_void),)*
                _ => None,
            }
        }
    };
}

/// The address of a function of the table that `find` searches, or else of OpenGL, or else null.
///
/// # Safety
/// `name` is null or a C string.
pub unsafe fn proc_address(name: *const c_char, find: fn(&str) -> Option<*const c_void>) -> *const c_void {
    // SAFETY: the caller vouches for the string.
    let name = unsafe { text(name) };
    name.map_or(std::ptr::null(), |name| find(name).unwrap_or_else(|| quadrille_gl::proc_address(name)))
}

/// What libglvnd is told. It asks for each of the thousands of names that it knows, so none is logged.
///
/// # Safety
/// `name` is null or a C string.
pub unsafe fn vendor_address(name: *const c_char, find: fn(&str) -> Option<*const c_void>) -> *const c_void {
    // SAFETY: the caller vouches for the string.
    let found =
        unsafe { text(name) }.and_then(|name| find(name).or_else(|| quadrille_gl::find_entry_point(name)));
    found.unwrap_or(std::ptr::null())
}

/// # Safety
/// `name` is null or a C string that outlives the result.
unsafe fn text<'a>(name: *const c_char) -> Option<&'a str> {
    // SAFETY: the caller vouches for the string.
    (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_str().ok()).flatten()
}

/// Writes a result that the caller may have no use for.
///
/// # Safety
/// `out` is null or writable.
pub unsafe fn put_optional<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: the caller vouches for the pointer.
        unsafe { out.write_unaligned(value) }
    }
}

/// The pairs of an attribute list, read one at a time so that nothing past the first bad name is touched.
pub trait Attributes: Iterator<Item = (i32, isize)> {}

impl<T: Iterator<Item = (i32, isize)>> Attributes for T {}

/// Reads a list of names and values, which the name `end` closes.
///
/// # Safety
/// `list` is null, or valid up to its end for as long as the iterator is used.
pub unsafe fn attributes<T: Copy + TryInto<isize>>(mut list: *const T, end: i32) -> impl Attributes {
    let widen = |word: T| word.try_into().unwrap_or(-1);
    std::iter::from_fn(move || {
        // SAFETY: the list has not ended, so it holds another name.
        let name = widen(unsafe { list.as_ref().copied() }?);
        if name == end as isize {
            return None;
        }
        // SAFETY: a value follows every name but the last.
        let value = widen(unsafe { list.add(1).read() });
        list = list.wrapping_add(2);
        Some((i32::try_from(name).unwrap_or(-1), value))
    })
}
