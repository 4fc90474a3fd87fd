//! What it takes to tell the kind of an untyped native display, without trusting the pointer.

use std::ffi::{CStr, c_void};
use std::io::Read;
use std::os::fd::AsRawFd;

/// The word at `address`, if it can be read. The kernel copies it through a pipe, and so reports a bad
/// address where a load would crash.
pub fn read_word(address: *const c_void) -> Option<usize> {
    let (mut reader, writer) = std::io::pipe().ok()?;
    let mut word = [0; size_of::<usize>()];
    // SAFETY: `write` only reads the memory, and checks that it may.
    let written = unsafe { libc::write(writer.as_raw_fd(), address, word.len()) };
    (written == word.len() as isize && reader.read_exact(&mut word).is_ok())
        .then(|| usize::from_ne_bytes(word))
}

/// The address of `symbol`, if the process has already loaded `library`.
pub fn loaded_symbol(library: &CStr, symbol: &CStr) -> Option<usize> {
    // SAFETY: both names are C strings, and `RTLD_NOLOAD` runs no library's initialisers.
    unsafe {
        let handle = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if handle.is_null() {
            return None;
        }
        let address = libc::dlsym(handle, symbol.as_ptr());
        libc::dlclose(handle);
        (!address.is_null()).then_some(address.addr())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_read_only_where_there_is_memory() {
        let word = 0x1234_5678_usize;
        assert_eq!(read_word((&raw const word).cast()), Some(word));
        assert_eq!(read_word(std::ptr::without_provenance(8)), None);
    }
}
