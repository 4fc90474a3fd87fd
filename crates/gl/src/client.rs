//! The caller's memory and functions, where how much of them a call uses is known only after validation.

use std::ffi::{CStr, c_char, c_void};
use std::ops::Range;

use crate::error::Result;
use crate::names::gl::*;

/// No system maps the first page: such a pointer is an offset whose buffer is not bound.
const FIRST_ADDRESS: usize = 4096;

/// A pointer argument that is an offset if a buffer is bound, and else the address of the caller's bytes.
#[derive(Clone, Copy, Default)]
pub struct Pointer(usize);

impl Pointer {
    /// # Safety
    /// When it stands for an address, all the bytes that the specification says a call reads there are valid
    /// during that call.
    pub unsafe fn new(pointer: *const c_void) -> Self {
        Self(pointer.expose_provenance())
    }

    pub fn offset(self) -> usize {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    fn start(self, range: &Range<usize>) -> Result<*mut u8> {
        let fits = self.0.checked_add(range.end).is_some_and(|end| isize::try_from(end).is_ok());
        ensure!(
            self.0 >= FIRST_ADDRESS && fits,
            INVALID_OPERATION,
            "no buffer is bound, and {:#x} is no address",
            self.0
        );
        Ok(std::ptr::with_exposed_provenance_mut(self.0 + range.start))
    }

    /// `range` is what the specification says that the present call reads.
    pub fn bytes(&self, range: Range<usize>) -> Result<&[u8]> {
        if range.is_empty() {
            return Ok(&[]);
        }
        // SAFETY: `new` requires these bytes to be valid.
        Ok(unsafe { std::slice::from_raw_parts(self.start(&range)?, range.len()) })
    }
}

/// Like [`Pointer`], for bytes that a call writes.
pub struct PointerMut {
    pointer: Pointer,
    room: usize,
}

impl PointerMut {
    /// # Safety
    /// When it stands for an address, all the bytes that the specification says the call writes there, up to
    /// `room`, are valid and not otherwise in use.
    pub unsafe fn new(pointer: *mut c_void, room: usize) -> Self {
        Self { pointer: Pointer(pointer.expose_provenance()), room }
    }

    pub fn offset(&self) -> usize {
        self.pointer.0
    }

    /// `range` is what the specification says that the present call writes.
    pub fn bytes(&mut self, range: Range<usize>) -> Result<&mut [u8]> {
        if range.is_empty() {
            return Ok(&mut []);
        }
        ensure!(range.end <= self.room, INVALID_OPERATION, "{} bytes do not fit in {}", range.end, self.room);
        // SAFETY: `new` requires these bytes to be valid and ours alone.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.pointer.start(&range)?, range.len()) })
    }
}

pub type DebugFunction = unsafe extern "system" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

/// The function that receives debug messages.
#[derive(Clone, Copy)]
pub struct DebugCallback {
    function: DebugFunction,
    user: usize,
}

impl DebugCallback {
    /// # Safety
    /// `function` may be called with `user` for as long as it is installed.
    pub unsafe fn new(function: DebugFunction, user: *const c_void) -> Self {
        Self { function, user: user.expose_provenance() }
    }

    /// The function and its argument.
    pub fn addresses(self) -> [usize; 2] {
        [(self.function as *const c_void).expose_provenance(), self.user]
    }

    pub fn call(self, [source, kind, id, severity]: [u32; 4], text: &CStr) {
        let user = std::ptr::with_exposed_provenance(self.user);
        // SAFETY: `new` requires the function to be callable, and the text outlives the call.
        unsafe { (self.function)(source, kind, id, severity, text.count_bytes() as i32, text.as_ptr(), user) }
    }
}
