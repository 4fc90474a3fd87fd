//! Attribute lists: pairs of a name and a value, ended by `EGL_NONE`.

use crate::names::*;
use crate::{Error, Result};

/// The pairs of a list, read one at a time so that nothing past the first bad name is touched.
pub trait Attributes: Iterator<Item = (i32, isize)> {}

impl<T: Iterator<Item = (i32, isize)>> Attributes for T {}

/// Reads a list of `EGLint` or `EGLAttrib`.
///
/// # Safety
/// `list` is null, or valid up to its `EGL_NONE` for as long as the iterator is used.
pub unsafe fn read<T: Copy + TryInto<isize>>(mut list: *const T) -> impl Attributes {
    let widen = |word: T| word.try_into().unwrap_or(-1);
    std::iter::from_fn(move || {
        // SAFETY: the list has not ended, so it holds another name.
        let name = widen(unsafe { list.as_ref().copied() }?);
        if name == NONE as isize {
            return None;
        }
        // SAFETY: a value follows every name but the last.
        let value = widen(unsafe { list.add(1).read() });
        list = list.wrapping_add(2);
        Some((i32::try_from(name).unwrap_or(-1), value))
    })
}

pub fn boolean(value: isize) -> Result<bool> {
    match value {
        0 | 1 => Ok(value == 1),
        _ => Err(Error(BAD_ATTRIBUTE)),
    }
}

/// `value`, if it is one of `allowed`.
pub fn one_of(value: isize, allowed: &[i32]) -> Result<i32> {
    allowed.iter().copied().find(|&choice| choice as isize == value).ok_or(Error(BAD_ATTRIBUTE))
}
